"""The report of a composite: some of its pictures, with what each rests on, and every period's figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.run.composite import CompositePlan
from ...core.run.tile_results import TileProduct
from ...core.scenes.stored import with_nan
from ...core.window import Window
from . import markup, pictures
from .coarse_series import coarse_series_parts
from .markup import Figure, Html
from .understood import other_series_parts, understood_parts
from .verdict_sentence import percent, verdict_titles
from .wording import stretch_note

REPORTED_LAYERS = ("COUNT", "UNCERTAINTY")
_MOST_SHOWN = 4


class CompositeReport:
    """`observe` every product in the `window`, with the `REPORTED_LAYERS`, from any thread; then take the `page`."""

    def __init__(self, plan: CompositePlan, window: Window) -> None:
        series = plan.series
        self._plan, self._shown = plan, pictures.bands_by_roles(series.source.roles, series.reading.layout.bands)
        dates = [[series.dates[turn].turn.date for turn in each.turns] for each in plan.pictures]
        seen = [sum(series.histories.cover[date] for date in own if date is not None) for own in dates]
        spread = np.linspace(0, len(seen) - 1, _MOST_SHOWN - 1).round().astype(int).tolist()
        chosen = sorted({int(np.argmin(seen)), *spread})
        self._canvases = {number: pictures.Canvas(window, len(self._shown) + 2) for number in chosen}

    def observe(self, product: TileProduct) -> None:
        if product.turn in self._canvases:
            rasters, shown, absent = product.rasters, self._shown, ~product.filled[self._shown]
            count = with_nan(rasters["COUNT"][shown[0]], absent[0])
            channels = [*with_nan(rasters["OUTPUT"][shown], absent), count, rasters["UNCERTAINTY"][shown[0]]]
            self._canvases[product.turn].paste(product.window, channels)

    def page(self, figures: dict[str, Any], further: Sequence[Html] = ()) -> str:
        parts = [*self._pictures(), *further, *_periods(figures["pictures"]), *_dates(figures["dates"])]
        parts += [*coarse_series_parts(figures), *other_series_parts(figures), *understood_parts(figures)]
        parts += [markup.heading(tr("Settings")), markup.settings((tr("Setting"), tr("Value")), figures["parameters"])]
        return markup.page(tr("Cloud-free composite"), figures["summary"], figures["warnings"], parts)

    def _pictures(self) -> list[Html]:
        every = np.concatenate([each.values for each in self._canvases.values()], 1)
        stretch = pictures.stretch_of(every)
        most, highest = 4 * -(-max(np.nan_to_num(every[-2]).max(), 1) // 4), stretch[-1, 1] or 1
        rows = []
        for number, canvas in self._canvases.items():
            rows += [
                (self._plan.pictures[number].period.title, pictures.stretched(canvas.values[:-2], stretch[:-2])),
                (tr("Clear observations"), pictures.ramped(canvas.values[-2], most)),
                (tr("Uncertainty"), pictures.ramped(canvas.values[-1], highest)),
            ]
        return [
            markup.heading(tr("Pictures")),
            pictures.pictures(rows),
            markup.paragraph(stretch_note(self._shown, None), "note"),
            markup.paragraph(tr("Clear observations"), "note"),
            pictures.ramp_legend(most, tr("Outside")),
            markup.paragraph(tr("Uncertainty of band {band}, in stored units", band=self._shown[0] + 1), "note"),
            pictures.ramp_legend(highest, tr("Outside")),
        ]


def _periods(periods: list[dict[str, Any]]) -> list[Html]:
    header = (
        tr("First date"),
        tr("Last date"),
        tr("Dates"),
        tr("Clear observations"),
        tr("Clear on none"),
        tr("Estimated RMSE"),
        tr("Verdict"),
    )
    rows = [
        (
            *(each[key] for key in ("first_day", "last_day", "dates")),
            Figure(f"{each['clear_observations']:.1f}"),
            Figure(percent(each["not_clear_share"])),
            each["estimated_rmse"],
            verdict_titles()[each["verdict"]],
        )
        for each in periods
    ]
    note = tr(
        "The error is in stored units, where some date was not clear, against the picture that cloudless dates would "
        "have given. It does not include clouds that were missed, so look at the pictures."
    )
    table = markup.folded(markup.table(header, rows), len(rows))
    return [markup.heading(tr("Period by period")), table, markup.paragraph(note, "note")]


def _dates(dates: list[dict[str, Any]]) -> list[Html]:
    rows = [(each["date"], each["input"], Figure(percent(each["cover"])), each["estimated_rmse"]) for each in dates]
    table = markup.table((tr("Date"), tr("Input"), tr("Valid"), tr("Estimated RMSE")), rows)
    return [markup.heading(tr("Date by date")), markup.folded(table, len(rows))]
