"""The report of the clouds and shadows that were found."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.examine.clouds.finder import CLEAR, CLOUD, SHADOW, THIN, CloudFinder
from ...core.messages import tr
from ...core.window import Array, Window
from . import markup
from .figures import stamped
from .pictures import Canvas, pictures, stretch_of, stretched

CLASS_COLOURS = {CLEAR: (70, 130, 80), CLOUD: (255, 255, 255), THIN: (130, 200, 245), SHADOW: (230, 159, 0)}
_KEYS = {CLEAR: "clear", CLOUD: "cloud", THIN: "thin", SHADOW: "shadow"}
_REPORT_COLOURS = {**CLASS_COLOURS, CLOUD: (200, 205, 215)}
"""White would not show on the page."""
_MOST_PICTURED = 6


def class_names() -> dict[int, str]:
    return {CLEAR: tr("Clear"), CLOUD: tr("Cloud"), THIN: tr("Thin cloud"), SHADOW: tr("Shadow")}


class CloudRecord:
    """Counts the classes of each image in `names`, and keeps a picture in the bands `shown` of a few of them."""

    def __init__(self, extent: Window, names: Sequence[str], shown: Sequence[int]) -> None:
        self.names, self._shown = list(names), list(shown)
        self.counts = np.zeros((len(names), len(_KEYS)), np.int64)
        pictured = np.linspace(0, len(names) - 1, min(len(names), _MOST_PICTURED)).round().astype(int).tolist()
        self.canvases = {place: Canvas(extent, len(shown) + 1) for place in pictured}
        self._lock = threading.Lock()

    def add(self, place: int, window: Window, image: Array, classes: Array) -> None:
        """One block of the image at `place`, from any thread."""
        counts = [np.count_nonzero(classes == code) for code in _KEYS]
        with self._lock:
            self.counts[place] += counts
        if place in self.canvases:
            self.canvases[place].paste(window, [*(image[band] for band in self._shown), classes])


def cloud_figures(record: CloudRecord, finder: CloudFinder) -> dict[str, Any]:
    """Shares are of the pixels that have data."""
    shares = _shares(record.counts.sum(0))
    details = dict(finder.details)
    unknown = [None] * len(record.names)
    bearings, veiled = details.pop("shadow_bearings", unknown), details.pop("wholly_cloud", unknown)
    images = [
        {"name": name, "shares": _shares(counts), "shadow_bearing": bearing, "wholly_cloud": bool(whole)}
        for name, counts, bearing, whole in zip(record.names, record.counts, bearings, veiled)
    ]
    figures = {"summary": _summary(record, shares, finder.able), "judged": finder.able, "shares": shares}
    return stamped(
        "clouds", {**figures, **details, "images": images, "notes": finder.notes, "warnings": finder.warnings}
    )


def _shares(counts: Array) -> dict[str, float | None]:
    total = int(counts.sum())
    return {key: int(counts[code]) / total if total else None for code, key in _KEYS.items()}


def _percent(share: float | None) -> markup.Figure:
    return markup.Figure("–" if share is None else "<0.1%" if 0 < share < 0.001 else f"{share:.1%}")


def _summary(record: CloudRecord, shares: dict[str, Any], judged: bool) -> str:
    name = record.names[0] if len(record.names) == 1 else tr("{count} dates", count=len(record.names))
    if not judged or shares["clear"] is None:
        return tr("Clouds could not be looked for in {name}.", name=name)
    if shares["clear"] == 1:
        return tr("No cloud or shadow was found in {name}.", name=name)
    return tr(
        "Cloud covers {cloud} of {name}, thin cloud {thin} and shadow {shadow}. {clear} is clear.",
        name=name,
        **{key: _percent(share) for key, share in shares.items()},
    )


def cloud_page(figures: dict[str, Any], record: CloudRecord) -> str:
    names = class_names()
    rows = [
        [each["name"], *map(_percent, each["shares"].values()), each["shadow_bearing"]] for each in figures["images"]
    ]
    key = markup.legend([*((_REPORT_COLOURS[code], name) for code, name in names.items()), ((0, 0, 0), tr("No data"))])
    parts = [key, *(_pictures(record.names[place], canvas) for place, canvas in record.canvases.items())]
    parts += [
        markup.heading(tr("Shares of each image")),
        markup.folded(markup.table([tr("Image"), *names.values(), tr("Shadows fall towards (°)")], rows), len(rows)),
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
    clear = classes == CLEAR
    stretch = stretch_of(values[:, clear] if clear.mean() > 0.02 else values)
    stretch += np.diff(stretch) * (-0.25, 0.5)
    image, palette = stretched(values, stretch), np.zeros((256, 3), np.uint8)
    palette[list(_REPORT_COLOURS)] = list(_REPORT_COLOURS.values())
    views = image, np.moveaxis(palette[classes], -1, 0), image * clear
    return pictures(list(zip((name, tr("What was found"), tr("What is left as clear")), views)))
