"""Fills a series of files: plans it, makes its blocks, and then writes one image after another from them."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.options.option import Values
from ...core.run.execute import Totals, execute
from ...core.run.plan import Request
from ...core.run.series import SeriesPlan
from ...core.run.series_learning import plan_series
from ...core.run.tile_results import TileProduct
from ...core.run.values import series_options_of
from ...core.run.workers import Monitor, Workers
from ...core.series.areas import block_side
from ...core.window import Window
from ..check.fill_nodata import gdal_fill
from ..reports.figures import ReportFiles
from ..reports.series import SeriesReport
from ..reports.series_figures import series_figures, series_warnings
from ..write.block_store import FinishedBlocks
from ..write.series_outputs import DatedLayer
from ..write.series_sinks import FolderSink, SeriesSink, Write, ZarrSink
from .series_files import SeriesFiles, open_series


@dataclass(frozen=True)
class SeriesOutcome:
    """The files that were written, where each observed date is to be seen, and the report's figures.

    `stack` is one raster of them all, unless they lie on several grids.
    """

    files: list[Path]
    uncertainty_files: list[Path]
    layers: list[DatedLayer]
    figures: dict[str, Any]
    stack: Path | None = None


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
    files, layers = opened.outputs.files, opened.outputs.layers
    return SeriesOutcome(opened.stores or files["OUTPUT"], files["UNCERTAINTY"], layers, figures, run.stack_path)


class _SeriesRun:
    def __init__(self, opened: SeriesFiles) -> None:
        self._opened, self._options = opened, series_options_of(opened.values)
        for series in opened.found:
            self._options.check(series.times)
        self._parameters = {**opened.parameters, "method": self._options.method}
        self.stack_path: Path | None = None

    def reserve_outputs(self) -> tuple[list[SeriesSink], ReportFiles | None]:
        """Whatever is wrong with a name or a disk shows here, before the long work."""
        opened, outputs = self._opened, self._opened.outputs
        sinks: list[SeriesSink]
        if opened.to_zarr:
            sinks = [self._zarr_sink(number) for number in range(len(opened.found))]
        else:
            outputs.plan(opened.found, self._parameters, [each.part for each in opened.sources])
            sinks = [
                FolderSink(outputs, each, self._options.regular(each.times), source.part)
                for each, source in zip(opened.found, opened.sources)
            ]
            self.stack_path = outputs.plan_stack(opened.found[0])
        return sinks, opened.finish_outputs(sum(map(self._result_bytes, range(len(sinks)))))

    def fill(
        self, number: int, sink: SeriesSink, report_files: ReportFiles | None, others: Sequence[dict[str, Any]] = ()
    ) -> dict[str, Any]:
        """Returns the figures, with those of the `others` within them."""
        opened, workers, reports = self._opened, self._opened.workers, bool(self._opened.values.get("REPORT"))
        measures = reports or "UNCERTAINTY" in opened.layers
        request = Request("fillseries", {}, opened.layers, measures, gdal_fill if reports else None)
        with plan_series(opened.sources[number], self._options, request, opened.room, workers) as plan:
            plan.dates = [each for each in plan.dates if sink.takes(each.turn)]
            blocks, totals = opened.blocks(number, plan, self._result_bytes(number))
        report = None if report_files is None else SeriesReport(plan, plan.part)
        workers.stage(0.98, tr("Writing {count} dates.", count=len(plan.dates)))
        _write_dates(plan, blocks, sink, report, totals, workers)
        workers.warn(*(opened.outputs.warnings if number == 0 else ()), *series_warnings(plan, totals))
        figures = series_figures(plan, totals, self._parameters, workers.warnings)
        figures.update(opened.understanding(number), other_series=list(others))
        workers.stage(1 if number == 0 else 0.98, figures["summary"])
        if report is not None and report_files is not None:
            report_files.write(figures, workers.call(lambda: report.page(figures)))
        return figures

    def _result_bytes(self, number: int) -> int:
        times = self._opened.found[number].times
        return (len(times) + len(self._options.regular(times))) * self._opened.image_bytes(number)

    def _zarr_sink(self, number: int) -> ZarrSink:
        opened, series = self._opened, self._opened.found[number]
        return ZarrSink(
            opened.staging,
            opened.new_store(number),
            series,
            self._options.regular(series.times),
            part=opened.sources[number].part,
            layers=opened.layers,
            parameters=self._parameters,
            overwrite=opened.overwrite,
        )


def _write_dates(
    plan: SeriesPlan,
    blocks: FinishedBlocks,
    sink: SeriesSink,
    report: SeriesReport | None,
    totals: dict[int, Totals],
    workers: Workers,
) -> None:
    """What was filled beyond a date's own files goes nowhere, and is taken off the `totals`."""

    def put(write: Write, footprints: list[Window] | None, product: TileProduct) -> None:
        product = replace(product, window=product.window.relative_to(plan.part))
        write(product)
        if footprints is not None:
            _discount(totals[product.turn], product, footprints)

    for number, date in workers.each(list(enumerate(plan.dates))):
        with plan.source.open(date.turn.date) as scene, sink.writing(date.turn, block_side(plan.layers)) as write:
            execute(
                blocks.of_turn(number, scene.raster),
                functools.partial(put, write, sink.footprints(date.turn)),
                workers,
                None if report is None else report.observe,
            )


def _discount(totals: Totals, product: TileProduct, footprints: list[Window]) -> None:
    beyond = product.filled.copy()
    for each in (each for each in footprints if each.overlaps(product.window)):
        beyond[each.clipped(product.window).within(product.window)] = False
    cells = np.count_nonzero(beyond, (1, 2))
    totals.counts[:, 0] -= cells
    totals.pixels[0] -= np.count_nonzero(beyond.any(0))
    totals.tallies.subtract(dict.fromkeys(("inside_cells", "gap_cells"), int(cells.sum())))
