"""The report of a filled series: each date's cover and error, some dates before and after, and some pixels' curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.check.verdict import FAIR, GOOD
from ...core.messages import tr
from ...core.run import clouds
from ...core.run.series import SeriesPlan
from ...core.run.tile_results import TileProduct
from ...core.scenes.stored import with_nan
from ...core.series.dates import days_of, label_of
from ...core.window import Window
from . import markup, pictures
from .charts import Series, chart
from .coarse_series import coarse_series_parts
from .markup import Figure, Html
from .series_verdicts import INDEX_YARDSTICK
from .understood import other_series_parts, understood_parts
from .verdict_sentence import percent, verdict_titles
from .wording import stretch_note

_CURVES = 4


class SeriesReport:
    """`observe` every product that lies in the `window` to be shown, from any thread; then take the `page`."""

    def __init__(self, plan: SeriesPlan, window: Window) -> None:
        self._plan, self._window, histories, roles = plan, window, plan.histories, list(plan.source.roles)
        self._shown = pictures.bands_by_roles(roles, plan.reading.layout.bands)
        with plan.source.open(None) as scene:
            names = zip(scene.description.names, roles)
        self._names = [name or role or tr("Band {band}", band=band) for band, (name, role) in enumerate(names, 1)]
        observed = [turn for turn, each in enumerate(plan.dates) if each.turn.date is not None]
        # Further days are only interpolated, unless a coarse series shows something of them.
        self._shows_all = plan.options.has_coarse or not observed
        every = sorted(range(len(plan.dates)), key=lambda turn: plan.dates[turn].turn.time)
        self._turns = every if self._shows_all else observed
        self._times = [plan.dates[turn].turn.time for turn in self._turns]
        covers = {
            turn: 0 if (date := plan.dates[turn].turn.date) is None else histories.cover[date] for turn in self._turns
        }
        damaged = [turn for turn, cover in covers.items() if cover < 0.999]
        chosen = {min(damaged, key=lambda turn: abs(covers[turn] - cover)) for cover in (0.8, 0.55, 0.3, 0) if damaged}
        self._canvases = {turn: pictures.Canvas(window, 2 * len(self._shown)) for turn in sorted(chosen)}
        pixels = [Window(*plan.in_scene(int(row), int(column)), 1, 1) for row, column in zip(*histories.places)]
        pixels = [pixel for pixel in pixels if pixel.overlaps(window)] or [Window(window.row, window.column, 1, 1)]
        self._pixels = [pixels[(2 * curve + 1) * len(pixels) // (2 * _CURVES)] for curve in range(_CURVES)]
        self._curves = np.full((_CURVES, 2, len(plan.dates)), np.nan)

    def observe(self, product: TileProduct) -> None:
        turn, window, shown = product.turn, product.window, self._shown
        pixels = [(curve, pixel) for curve, pixel in zip(self._curves, self._pixels) if pixel.overlaps(window)]
        if not (pixels or turn in self._canvases):
            return
        scale, offset = np.array(self._plan.dates[turn].scales, np.float32)[shown].T[..., None, None]
        absent, filled = product.absent[shown], product.filled[shown]
        before = with_nan(product.stored[shown], absent) * scale + offset
        after = with_nan(product.rasters["OUTPUT"][shown], absent & ~filled) * scale + offset
        if turn in self._canvases:
            self._canvases[turn].paste(window, [*before, *after])
        for curve, pixel in pixels:
            at = pixel.within(window)
            curve[:, turn] = np.nan if filled[0][at].item() else before[0][at].item(), after[0][at].item()

    def page(self, figures: dict[str, Any], further: Sequence[Html] = ()) -> str:
        parts = [*self._pictures(), *further, *self._through_time(figures), *self._pixel_curves()]
        parts += [
            *coarse_series_parts(figures),
            *other_series_parts(figures),
            *self._sensors(figures),
            *understood_parts(figures),
        ]
        parts += [markup.heading(tr("Settings")), markup.settings((tr("Setting"), tr("Value")), figures["parameters"])]
        return markup.page(tr("Filled time series"), figures["summary"], figures["warnings"], parts)

    def _pictures(self) -> list[Html]:
        if not self._canvases:
            return []
        count = len(self._shown)
        stretch = pictures.stretch_of(np.concatenate([each.values[count:] for each in self._canvases.values()], 1))
        shown = markup.joined(
            pictures.before_and_after(
                [pictures.stretched(half, stretch) for half in np.split(canvas.values, 2)],
                label_of(self._plan.dates[turn].turn.time),
                across=2,
            )
            for turn, canvas in self._canvases.items()
        )
        return [
            markup.heading(tr("Before and after")),
            shown,
            markup.paragraph(stretch_note(self._shown, None, names=self._names), "note"),
        ]

    def _through_time(self, figures: dict[str, Any]) -> list[Html]:
        dates, days = figures["dates"], days_of(self._times)
        observed = [each for each in dates if each["input"] is not None or self._shows_all]
        cover = Series("", days, [100 * each["cover"] for each in observed], "marked")
        sizes = np.array([each["estimated_rmse"] for each in observed], float)
        verdicts = np.array([each["verdict"] for each in observed])
        errors = [
            Series(verdict_titles()[verdict], days, np.where(verdicts == verdict, sizes, np.nan), "points")
            for verdict in ("poor", "fair", "good")
        ]
        charts = [
            ("", chart([cover], "", tr("Valid (%)"), dated=True)),
            ("", chart(errors, "", tr("Estimated RMSE"), dated=True)),
        ]
        checks = {"hidden pixels": tr("hidden pixels"), "left-out dates": tr("left-out dates"), None: None}
        header = (
            tr("Date"),
            tr("Input"),
            tr("Valid"),
            tr("Nearest image (days)"),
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
                each["days_to_nearest"] and Figure(f"{round(each['days_to_nearest'], 2):g}"),
                each["estimated_rmse"],
                checks[each["checked_on"]] or "–",
                verdict_titles()[each["verdict"]] if each["filled_cells"] != 0 else "–",
                each["set_aside_pixels"],
            )
            for each in dates
        ]
        note = tr(
            "Errors are in stored units. Pixels that are set aside differ strongly from the dates before and after, "
            "as a missed cloud or a flood does. They stay on their own date, and do not fill the others."
        )
        if any(clouds.is_noticed(each["cloud_left"]) for each in dates):
            note += " " + tr("A date with cloud left in it is fair at best.")
        if figures["index_rmse"] is not None:
            good, fair = GOOD * INDEX_YARDSTICK, FAIR * INDEX_YARDSTICK
            note += " " + tr(
                "An index is good up to an error of {good:g}, and fair up to {fair:g}.", good=good, fair=fair
            )
        for caveat in dict.fromkeys(each["caveat"] for each in dates if each["caveat"]):
            note += f" {', '.join(each['date'] for each in dates if each['caveat'] == caveat)}: {caveat}"
        table = markup.folded(markup.table(header, rows), len(rows))
        return [markup.heading(tr("Date by date")), markup.gallery(charts, 2), table, markup.paragraph(note, "note")]

    def _pixel_curves(self) -> list[Html]:
        days, part = days_of(self._times), self._window
        charts = [
            (
                tr("Row {row}, column {column}", row=pixel.row - part.row + 1, column=pixel.column - part.column + 1),
                chart(
                    [
                        Series(tr("Filled"), days, np.where(np.isnan(before), after, np.nan), "points"),
                        Series(tr("Valid"), days, before, "points"),
                        Series("", days, after, "guide"),
                    ],
                    "",
                    self._names[self._shown[0]],
                    dated=True,
                ),
            )
            for pixel, (before, after) in zip(self._pixels, self._curves[..., self._turns])
        ]
        return [markup.heading(tr("Pixels through time")), markup.gallery(charts, 2)]

    def _sensors(self, figures: dict[str, Any]) -> list[Html]:
        rows = [
            (sensor, *each)
            for sensor, match in figures["sensors"].items()
            for each in zip(self._names, match["gain"], match["bias"])
            if each[1:] != (1, 0)
        ]
        note = tr(
            "Learnt from the series: these bring each sensor's physical values to those of the commonest, for the "
            "fill alone. Every date is written as its own sensor would have seen it."
        )
        table = markup.table((tr("Sensor"), tr("Band"), tr("Gain"), tr("Bias")), rows)
        return [markup.heading(tr("Sensors")), table, markup.paragraph(note, "note")] if rows else []
