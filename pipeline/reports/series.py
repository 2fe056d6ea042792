"""The report of a filled series: each date's cover and error, some dates before and after, and some pixels' curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.run.series import SeriesRestoration
from ...core.run.series_date import DateRestoration
from ...core.scenes.restore import Restored
from ...core.scenes.tile import Tile
from ...core.series.dates import label_of
from ...core.window import Array, Window
from ..rasters.description import BandProfile
from . import markup, pictures
from .charts import Series, chart
from .markup import Figure, Html
from .verdict_sentence import percent, verdict_titles
from .wording import stretch_note

_CURVES = 4


class SeriesReport:
    """`observe` every tile of every observed date, from any thread; then take the `page`."""

    def __init__(self, series: SeriesRestoration, bands: Sequence[BandProfile]) -> None:
        self._series, observed = series, series.observed
        self._shown = pictures.display_bands(bands, range(min(len(bands), observed.bands)))
        damaged = np.flatnonzero(series.cover < 0.999)
        chosen = {
            int(damaged[np.abs(series.cover[damaged] - cover).argmin()])
            for cover in (0.8, 0.55, 0.3, 0)
            if len(damaged)
        }
        self._canvases = {date: pictures.Canvas(series.part, 2 * len(self._shown)) for date in sorted(chosen)}
        pixels = [Window(int(row), int(column), 1, 1) for row, column in zip(*observed.places)]
        pixels = [pixel for pixel in pixels if pixel.overlaps(series.part)] or [
            Window(series.part.row, series.part.column, 1, 1)
        ]
        self._pixels = [pixels[(2 * curve + 1) * len(pixels) // (2 * _CURVES)] for curve in range(_CURVES)]
        self._curves = np.full((_CURVES, 2, len(series.times)), np.nan)

    def observe(self, date: int, run: DateRestoration, tile: Tile, restored: Restored) -> None:
        scale, offset = np.array(run.scene.layout.scales, np.float32)[self._shown].T[..., None, None]
        pixels = [(curve, pixel) for curve, pixel in zip(self._curves, self._pixels) if pixel.overlaps(tile.inner)]
        if not (pixels or date in self._canvases):
            return
        before = tile.image[tile.core][self._shown] * scale + offset
        after = np.where(restored.filled[self._shown], restored.values[self._shown] * scale + offset, before)
        if date in self._canvases:
            self._canvases[date].paste(tile.inner, [*before, *after])
        for curve, pixel in pixels:
            curve[:, date] = [each[0][pixel.within(tile.inner)].item() for each in (before, after)]

    def page(self, figures: dict[str, Any]) -> str:
        parts = [*self._pictures(), *self._through_time(figures["dates"]), *self._pixel_curves()]
        parts += [markup.heading(tr("Settings")), markup.settings((tr("Setting"), tr("Value")), figures["parameters"])]
        return markup.page(tr("Filled time series"), figures["summary"], figures["warnings"], parts)

    def _pictures(self) -> list[Html]:
        if not self._canvases:
            return []
        count, rows = len(self._shown), []
        stretch = pictures.stretch_of(np.concatenate([each.values[count:] for each in self._canvases.values()], 1))
        for title, half in ((tr("Before"), slice(count)), (tr("After"), slice(count, None))):
            for date, canvas in self._canvases.items():
                rows.append(
                    (f"{title}, {label_of(self._series.times[date])}", pictures.stretched(canvas.values[half], stretch))
                )
        shown = pictures.pictures(rows, max(2, len(self._canvases)))
        return [
            markup.heading(tr("Before and after")),
            shown,
            markup.paragraph(stretch_note(self._shown, None), "note"),
        ]

    def _through_time(self, dates: list[dict[str, Any]]) -> list[Html]:
        observed = [each for each in dates if each["input"] is not None]
        days, label = self._days()
        cover = Series("", days, [100 * each["cover"] for each in observed], "marked")
        errors = Series("", days, np.array([each["estimated_rmse"] for each in observed], float), "marked")
        charts = [("", chart([cover], label, tr("Valid (%)"))), ("", chart([errors], label, tr("Estimated RMSE")))]
        checks = {"hidden pixels": tr("hidden pixels"), "left-out dates": tr("left-out dates"), None: None}
        header = (
            tr("Date"),
            tr("Input"),
            tr("Valid"),
            tr("Estimated RMSE"),
            tr("Measured on"),
            tr("Verdict"),
            tr("Set aside"),
        )
        rows = [
            (
                each["date"],
                each["input"],
                Figure(percent(each["cover"])),
                each["estimated_rmse"],
                checks[each["checked_on"]] or "–",
                verdict_titles()[each["verdict"]] if each["filled_pixels"] else "–",
                each["set_aside_pixels"],
            )
            for each in dates
        ]
        note = tr(
            "Errors are in stored units. Pixels that are set aside differ strongly from the dates before and after, "
            "as a missed cloud or a flood does. They stay on their own date, and do not fill the others."
        )
        table = markup.folded(markup.table(header, rows), len(rows))
        return [markup.heading(tr("Date by date")), markup.gallery(charts, 2), table, markup.paragraph(note, "note")]

    def _pixel_curves(self) -> list[Html]:
        (days, label), part = self._days(), self._series.part
        charts = [
            (
                tr("Row {row}, column {column}", row=pixel.row - part.row + 1, column=pixel.column - part.column + 1),
                chart(
                    [
                        Series(tr("Filled"), days, np.where(np.isnan(before), after, np.nan), "points"),
                        Series(tr("Valid"), days, before, "points"),
                        Series("", days, after, "guide"),
                    ],
                    label,
                    tr("Band {band}", band=self._shown[0] + 1),
                ),
            )
            for pixel, (before, after) in zip(self._pixels, self._curves)
        ]
        return [markup.heading(tr("Pixels through time")), markup.gallery(charts, 2)]

    def _days(self) -> tuple[Array, str]:
        days = self._series.observed.days
        return days - days[0], tr("Days since {date}", date=self._series.times[0].date())
