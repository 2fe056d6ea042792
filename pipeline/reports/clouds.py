"""The report of the clouds and shadows that were found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.run.cloud_search import CloudSearch
from ...core.run.clouds import CLASS_COLOURS, CLASS_KEYS, class_names
from ...core.run.execute import Totals
from ...core.run.tile_results import TileProduct
from . import markup
from .figures import stamped
from .pictures import Canvas, bands_by_roles, pictures, stretch_of, stretched

_COLOURS = [(70, 110, 80), *(colour[:3] for colour in CLASS_COLOURS[1:])]
_KEYS = list(CLASS_KEYS.values())[: len(_COLOURS)]
_MOST_PICTURED = 6


class CloudPictures:
    """Keeps a small picture of a few of a search's images, from any thread."""

    def __init__(self, search: CloudSearch) -> None:
        roles, count = search.views.roles[0], len(search.names)
        self.names, self._shown = search.names, bands_by_roles(roles, len(roles))
        turns = np.linspace(0, count - 1, min(count, _MOST_PICTURED)).round().astype(int).tolist()
        self.canvases = {turn: Canvas(search.part, len(self._shown) + 1) for turn in turns}

    def observe(self, product: TileProduct) -> None:
        if product.turn in self.canvases:
            channels = [*(product.stored[band] for band in self._shown), product.rasters["CLOUDS"][0]]
            self.canvases[product.turn].paste(product.window, channels)


def cloud_figures(search: CloudSearch, totals: Mapping[int, Totals] | None, warnings: list[str]) -> dict[str, Any]:
    """Shares are of the pixels that have data. A lazy search has no `totals` yet."""
    tallies = [totals[turn].tallies if totals else Counter() for turn in range(len(search.names))]
    shares, details, unknown = _shares(sum(tallies, Counter())), dict(search.finder.details), [None] * len(tallies)
    bearings, veiled = details.pop("shadow_bearings", unknown), details.pop("wholly_cloud", unknown)
    images = [
        {"name": name, "shares": _shares(tally), "shadow_bearing": bearing, "wholly_cloud": bool(whole)}
        for name, tally, bearing, whole in zip(search.names, tallies, bearings, veiled)
    ]
    summary = _summary(search, shares) if totals else tr("The clouds are found when the result is computed.")
    figures = {"summary": summary, "warnings": warnings, "notes": search.finder.notes, "shares": shares}
    return stamped("clouds", {**figures, **details, "images": images})


def _shares(tally: Counter[str]) -> dict[str, float | None]:
    total = sum(tally[key] for key in _KEYS)
    return {key: tally[key] / total if total else None for key in _KEYS}


def _percent(share: float | None) -> markup.Figure:
    return markup.Figure("–" if share is None else "<0.1%" if 0 < share < 0.001 else f"{share:.1%}")


def _summary(search: CloudSearch, shares: dict[str, Any]) -> str:
    name = search.names[0] if len(search.names) == 1 else tr("{count} dates", count=len(search.names))
    if shares["clear"] is None:
        return tr("There is no valid pixel in {name}.", name=name)
    if shares["clear"] == 1:
        return tr("No cloud or shadow was found in {name}.", name=name)
    return tr(
        "Cloud covers {cloud} of {name}, thin cloud {thin_cloud} and shadow {shadow}. {clear} is clear.",
        name=name,
        **{key: _percent(share) for key, share in shares.items()},
    )


def cloud_page(figures: dict[str, Any], record: CloudPictures) -> str:
    names = class_names()
    rows = [
        [each["name"], *map(_percent, each["shares"].values()), each["shadow_bearing"]] for each in figures["images"]
    ]
    key = markup.legend([*zip(_COLOURS, names), ((0, 0, 0), tr("No data"))])
    parts = [key, *(_pictures(record.names[place], canvas) for place, canvas in record.canvases.items())]
    parts += [
        markup.heading(tr("Shares of each image")),
        markup.folded(markup.table([tr("Image"), *names, tr("Shadows fall towards (°)")], rows), len(rows)),
        markup.paragraph(
            tr(
                "Thin cloud and shadow include a margin around each patch. Directions are clockwise from the top of "
                "the image. No truth was at hand, so look at the pictures."
            ),
            "note",
        ),
        markup.heading(tr("How they were found")),
        *map(markup.paragraph, figures["notes"]),
    ]
    return markup.page(tr("Clouds and shadows"), figures["summary"], figures["warnings"], parts)


def _pictures(name: str, canvas: Canvas) -> markup.Html:
    """The stretch is that of the clear ground, which cloud would otherwise leave black."""
    values, classes = canvas.values[:-1], np.nan_to_num(canvas.values[-1], nan=255).astype(np.uint8)
    clear = classes == 0
    stretch = stretch_of(values[:, clear] if clear.mean() > 0.02 else values)
    stretch += np.diff(stretch) * (-0.25, 0.5)
    image, palette = stretched(values, stretch), np.zeros((256, 3), np.uint8)
    palette[: len(_COLOURS)] = _COLOURS
    views = image, np.moveaxis(palette[classes], -1, 0), image * clear
    return pictures(list(zip((name, tr("What was found"), tr("What is left as clear")), views)))
