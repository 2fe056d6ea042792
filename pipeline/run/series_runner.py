"""Fills a series of files: plans it, makes its blocks, and then writes one image after another from them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...core.messages import tr
from ...core.options.option import Values
from ...core.run import advice
from ...core.run.execute import Totals, execute
from ...core.run.plan import Request
from ...core.run.series import Room, SeriesPlan
from ...core.run.series_learning import plan_series
from ...core.run.values import creation_options_of, resources_of, series_options_of
from ...core.run.workers import Monitor, Workers
from ...core.series.areas import block_side
from ..check.fill_nodata import gdal_fill
from ..rasters.file_workers import FileWorkers
from ..read.series.inputs import SeriesInputs, read_series
from ..read.series.source import FileSeries
from ..reports.figures import ReportFiles
from ..reports.series import SeriesReport
from ..reports.series_figures import series_figures, series_warnings
from ..write.block_store import FinishedBlocks, StoredBlocks
from ..write.series_outputs import LAYER_FOLDERS, DatedLayer, SeriesOutputs, made_folders, make_folder
from ..write.series_sinks import FolderSink, SeriesSink, ZarrSink
from ..write.staging import Staging
from ..write.zarr_series import is_zarr
from .cluster import cluster
from .series_blocks import bytes_beside_results, make_blocks, require_disk, resume_key

_BEST_COMPRESSION = 0.25
"""No image of real ground was seen to shrink further without loss."""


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
    advice.require_scipy()
    with FileWorkers(monitor, resources_of(values)) as workers, made_folders() as made, ExitStack() as stack:
        run = _SeriesRun(values, workers, made, stack)
        sinks, report_files = run.reserve_outputs()
        # The first series is the largest, and the one that the report describes.
        others = [run.fill(number, sinks[number], None) for number in range(1, len(sinks))]
        figures = run.fill(0, sinks[0], report_files, others)
        workers.poll()
    files, layers = run.outputs.files, run.outputs.layers
    return SeriesOutcome(run.stores or files["OUTPUT"], files["UNCERTAINTY"], layers, figures, run.stack_path)


class _SeriesRun:
    def __init__(self, values: Values, workers: Workers, made: list[Path], stack: ExitStack) -> None:
        self._values, self._workers, self._options = values, workers, series_options_of(values)
        self._target = Path(os.path.realpath(values["OUTPUT_FOLDER"]))
        self._folder = self._target.parent if is_zarr(self._target) else self._target
        self._layers = [name for name in LAYER_FOLDERS if values.get(name)]
        self._client = stack.enter_context(cluster(values["SCHEDULER"])) if values.get("SCHEDULER") else None
        make_folder(self._folder, made)
        self._scratch = stack.enter_context(Staging()).scratch_in(self._folder)
        self._found = read_series(values, self._scratch, workers)
        for series in self._found:
            self._options.check(series.times)
        self._sources = [FileSeries(each, values.get("EXTENT_CRS", "")) for each in self._found]
        self._staging = stack.enter_context(Staging(self._found[0].files))
        self._parameters = {**replace(self._found[0].empty, fill_all=False).described(), "method": values["METHOD"]}
        told: dict[str, Any] = {
            "scratch": self._scratch,
            "layers": self._layers,
            "overwrite": bool(values.get("OVERWRITE")),
        }
        self.outputs = stack.enter_context(
            SeriesOutputs(self._folder, self._staging, made, creation_options_of(values), **told)
        )
        self.stores: list[Path] = []
        self.stack_path: Path | None = None

    def reserve_outputs(self) -> tuple[list[SeriesSink], ReportFiles | None]:
        """Whatever is wrong with a name or a disk shows here, before the long work."""
        sinks: list[SeriesSink]
        if is_zarr(self._target):
            sinks = [self._zarr_sink(*each) for each in zip(self._found, self._sources)]
        else:
            self.outputs.plan(self._found, self._parameters, [each.part for each in self._sources])
            sinks = [FolderSink(self.outputs, each, self._options.regular(each.times)) for each in self._found]
            self.stack_path = self.outputs.plan_stack(self._found[0])
        report = ReportFiles(self._staging, self._values["REPORT"]) if self._values.get("REPORT") else None
        self.outputs.finish()
        size = sum(map(self._result_bytes, range(len(sinks))))
        require_disk(self._folder, _BEST_COMPRESSION * size, _BEST_COMPRESSION * size, self._workers)
        return sinks, report

    def fill(
        self, number: int, sink: SeriesSink, report_files: ReportFiles | None, others: Sequence[dict[str, Any]] = ()
    ) -> dict[str, Any]:
        """Returns the figures, with those of the `others` within them."""
        workers, source, reports = self._workers, self._sources[number], bool(self._values.get("REPORT"))
        measures = reports or "UNCERTAINTY" in self._layers
        request = Request("fillseries", {}, self._layers, measures, gdal_fill if reports else None)
        with plan_series(source, self._options, request, Room.of(workers, self._scratch), workers) as plan:
            plan.dates = [each for each in plan.dates if sink.takes(each.turn)]
            blocks, totals = self._blocks(number, plan)
        report = None if report_files is None else SeriesReport(plan, plan.part)
        workers.stage(0.98, tr("Writing {count} dates.", count=len(plan.dates)))
        _write_dates(plan, blocks, sink, report, workers)
        workers.warn(*(self.outputs.warnings if number == 0 else ()), *series_warnings(plan, totals))
        figures = series_figures(plan, totals, self._parameters, workers.warnings)
        figures.update(series=source.name, other_series=list(others), understood=self._found[number].understood)
        figures["left_out"] = self._found[number].left_out
        workers.stage(1 if number == 0 else 0.98, figures["summary"])
        if report is not None and report_files is not None:
            report_files.write(figures, workers.call(lambda: report.page(figures)))
        return figures

    def _blocks(self, number: int, plan: SeriesPlan) -> tuple[FinishedBlocks, dict[int, Totals]]:
        series, alone = self._found[number], len(plan.parts) == 1
        if alone:
            folder = self._staging.scratch_in(self._folder)
        else:
            folder = self._staging.kept_folder(self._folder, resume_key(self._values, series.files, series.name))
        blocks, size = StoredBlocks(plan, folder), self._result_bytes(number)
        beside = bytes_beside_results(plan, series.profile.dtype.itemsize + 4 * ("UNCERTAINTY" in self._layers), blocks)
        require_disk(self._folder, beside + _BEST_COMPRESSION * size, beside + size, self._workers)
        self._workers.stage(0.88, tr("Restoring."))
        totals = make_blocks(plan, blocks, self._workers, None if alone else self._client)
        return FinishedBlocks(blocks), totals

    def _result_bytes(self, number: int) -> int:
        """Without compression."""
        series = self._found[number]
        part = self._sources[number].part or series.grid.extent
        images = len(series.times) + len(self._options.regular(series.times))
        return images * len(series.roles) * part.rows * part.columns * series.profile.dtype.itemsize

    def _zarr_sink(self, series: SeriesInputs, source: FileSeries) -> ZarrSink:
        path = self._target.with_stem(f"{self._target.stem}_{series.name}") if self.stores else self._target
        self.stores.append(path)
        return ZarrSink(
            self._staging,
            path,
            series,
            self._options.regular(series.times),
            part=source.part,
            layers=self._layers,
            parameters=self._parameters,
            overwrite=bool(self._values.get("OVERWRITE")),
        )


def _write_dates(
    plan: SeriesPlan, blocks: FinishedBlocks, sink: SeriesSink, report: SeriesReport | None, workers: Workers
) -> None:
    for number, date in workers.each(list(enumerate(plan.dates))):
        with plan.source.open(date.turn.date) as scene, sink.writing(date.turn, block_side(plan.layers)) as write:
            execute(
                blocks.of_turn(number, scene.raster),
                lambda product: write(replace(product, window=product.window.relative_to(plan.part))),
                workers,
                None if report is None else report.observe,
            )
