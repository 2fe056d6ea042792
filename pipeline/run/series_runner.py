"""Fills a series of files: plans it, makes its blocks, and then writes one image after another from them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...core.messages import tr
from ...core.options.option import Values
from ...core.run.plan import Request
from ...core.run.series_learning import plan_series
from ...core.run.values import series_options_of
from ...core.run.workers import Monitor
from ..check.fill_nodata import gdal_fill
from ..reports.figures import ReportFiles
from ..reports.series import SeriesReport
from ..reports.series_figures import series_figures, series_warnings
from ..write.picture_sink import PictureSink
from ..write.series_sinks import FolderSink
from .series_files import SeriesFiles, SeriesOutcome, Sink, open_series


def fill_series(values: Values, monitor: Monitor | None = None) -> SeriesOutcome:
    """All appears, or nothing.

    `values` holds the options, INPUTS, OUTPUT_FOLDER, and any of REPORT, EXTENT_CRS and the keys of `LAYER_FOLDERS`.
    """
    with open_series("fillseries", values, monitor) as opened:
        run = _SeriesRun(opened)
        sinks, report_files = run.reserve_outputs()
        # The first series is the largest, and the one that the report describes.
        others = [run.fill(number, sinks[number], None) for number in range(1, len(sinks))]
        figures = run.fill(0, sinks[0], report_files, others)
    return opened.outcome(figures)


class _SeriesRun:
    def __init__(self, opened: SeriesFiles) -> None:
        self._opened, self._options = opened, series_options_of(opened.values)
        for series in opened.found:
            self._options.check(series.times)
        self._parameters = {**opened.parameters, "method": self._options.method}

    def reserve_outputs(self) -> tuple[list[Sink], ReportFiles | None]:
        """Whatever is wrong with a name or a disk shows here, before the long work."""
        opened, outputs, sinks = self._opened, self._opened.outputs, list[Sink]()
        regular = [self._options.regular(each.times) for each in opened.found]
        if opened.to_zarr:
            sinks += [opened.zarr_sink(number, days, self._parameters) for number, days in enumerate(regular)]
        else:
            outputs.plan(opened.found, self._parameters, opened.parts, dates=not opened.is_index)
            if opened.is_index:
                planned = [PictureSink(outputs, each).plan_dates(days) for each, days in zip(opened.found, regular)]
                sinks += planned
                outputs.layers += planned[0].layers
            else:
                sinks += [FolderSink(outputs, *each) for each in zip(opened.found, regular, opened.parts)]
            opened.stack = outputs.plan_stack(opened.found[0])
        return sinks, opened.finish_outputs(sum(map(self._result_bytes, range(len(sinks)))))

    def fill(
        self, number: int, sink: Sink, report_files: ReportFiles | None, others: Sequence[dict[str, Any]] = ()
    ) -> dict[str, Any]:
        """Returns the figures, with those of the `others` within them."""
        opened, workers, reports = self._opened, self._opened.workers, bool(self._opened.values.get("REPORT"))
        measures = reports or "UNCERTAINTY" in opened.layers_made(number)
        request = Request("fillseries", {}, opened.layers_made(number), measures, gdal_fill if reports else None)
        with plan_series(opened.sources[number], self._options, request, opened.room, workers) as plan:
            plan.dates = [each for each in plan.dates if sink.takes(each.turn)]
            blocks, totals = opened.blocks(number, plan, self._result_bytes(number))
        report = None if report_files is None else SeriesReport(plan, plan.part)
        workers.stage(0.98, tr("Writing {count} dates.", count=len(plan.dates)))
        images = [(each.turn, each.scales) for each in plan.dates]
        curves = opened.write(number, plan, images, blocks, totals, sink, report.observe if report else None)
        workers.warn(*(opened.outputs.warnings if number == 0 else ()), *series_warnings(plan, totals))
        figures = series_figures(plan, totals, self._parameters, workers.warnings)
        opened.conclude(number, figures, others)
        if report is not None and report_files is not None:
            report_files.write(figures, workers.call(lambda: report.page(figures, curves)))
        return figures

    def _result_bytes(self, number: int) -> int:
        times = self._opened.found[number].times
        return (len(times) + len(self._options.regular(times))) * self._opened.image_bytes(number)
