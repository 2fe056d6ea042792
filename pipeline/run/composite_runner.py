"""Makes the composites of a series of files: the same run as its fill, with other images to write."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...core.messages import tr
from ...core.options.option import Values
from ...core.run.composite import plan_composite
from ...core.run.composite_options import CompositeOptions
from ...core.run.series_date import Turn
from ...core.run.workers import Monitor
from ..reports.composite import REPORTED_LAYERS, CompositeReport
from ..reports.composite_figures import composite_figures, composite_warnings
from ..reports.figures import ReportFiles
from ..write.picture_sink import PictureSink
from .series_files import SeriesFiles, SeriesOutcome, Sink, open_series


def composite(values: Values, monitor: Monitor | None = None) -> SeriesOutcome:
    """All appears, or nothing.

    `values` holds the options, INPUTS, OUTPUT_FOLDER, and any of REPORT, EXTENT_CRS, COUNT, UNCERTAINTY and FILLED.
    """
    options = CompositeOptions.of(values)
    with open_series("composite", values, monitor) as opened:
        run = _CompositeRun(opened, options)
        sinks, report_files = run.reserve_outputs()
        # The first series is the largest, and the one that the report describes.
        others = [run.make(number, sinks[number], None) for number in range(1, len(sinks))]
        figures = run.make(0, sinks[0], report_files, others)
    return opened.outcome(figures)


class _CompositeRun:
    def __init__(self, opened: SeriesFiles, options: CompositeOptions) -> None:
        for series in opened.found:
            options.check(series.times)
        self._opened, self._options = opened, options
        self._periods = [options.periods(series.times) for series in opened.found]
        self._sizes = [len(periods) * opened.image_bytes(number) for number, periods in enumerate(self._periods)]
        self._parameters = {**opened.parameters, **options.described}

    def reserve_outputs(self) -> tuple[list[Sink], ReportFiles | None]:
        opened, outputs, sinks = self._opened, self._opened.outputs, list[Sink]()
        if opened.to_zarr:
            for number, periods in enumerate(self._periods):
                sinks.append(opened.zarr_sink(number, [period.middle for period in periods], self._parameters))
        else:
            outputs.plan(opened.found, self._parameters, opened.parts, dates=False)
            planned = [PictureSink(outputs, each).plan_periods(own) for each, own in zip(opened.found, self._periods)]
            sinks += planned
            outputs.layers += planned[0].layers
            opened.stack = outputs.plan_stack(opened.found[0]) if len(self._periods[0]) > 1 else None
        return sinks, opened.finish_outputs(sum(self._sizes))

    def make(
        self, number: int, sink: Sink, report_files: ReportFiles | None, others: Sequence[dict[str, Any]] = ()
    ) -> dict[str, Any]:
        """Returns the figures, with those of the `others` within them."""
        opened, workers = self._opened, self._opened.workers
        layers = list({*opened.layers_made(number), *(REPORTED_LAYERS if report_files else ())})
        with plan_composite(opened.sources[number], self._options, layers, opened.room, workers) as plan:
            blocks, totals = opened.blocks(number, plan.series, self._sizes[number], plan)
        report = None if report_files is None else CompositeReport(plan, plan.series.part)
        images = [(Turn(each.period.middle, None, each.period.middle), each.statistic.scales) for each in plan.pictures]
        workers.stage(0.98, tr("Writing {count} picture(s).", count=len(images)))
        curves = opened.write(number, plan.series, images, blocks, totals, sink, report.observe if report else None)
        workers.warn(*(opened.outputs.warnings if number == 0 else ()), *composite_warnings(plan, totals))
        figures = composite_figures(plan, totals, self._parameters, workers.warnings)
        opened.conclude(number, figures, others)
        if report is not None and report_files is not None:
            report_files.write(figures, workers.call(lambda: report.page(figures, curves)))
        return figures
