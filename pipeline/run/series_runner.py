"""Fills a series of files, a date at a time."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.options.option import Values
from ...core.run import advice
from ...core.run.series import SeriesRestoration
from ...core.run.series_date import DateRestoration
from ...core.run.tile_results import TileProduct
from ...core.run.values import creation_options_of, resources_of, series_options_of
from ...core.run.workers import Monitor, Workers
from ...core.series.fill_date import HALO
from ...core.window import Window
from ..check.fill_nodata import gdal_fill
from ..rasters.file_workers import FileWorkers
from ..rasters.raster import name_of
from ..read.file_scene import FileScene
from ..read.preview import Preview
from ..read.series.inputs import SeriesInputs, read_series
from ..reports.figures import ReportFiles
from ..reports.series import SeriesReport
from ..reports.series_figures import SeriesFigures
from ..write.output_layers import Products
from ..write.series_outputs import DatedLayer, SeriesOutputs, made_folders, make_folder
from ..write.staging import Staging


@dataclass(frozen=True)
class SeriesOutcome:
    """The files that were written, where each observed date is to be seen, and the report's figures."""

    files: list[Path]
    uncertainty_files: list[Path]
    layers: list[DatedLayer]
    figures: dict[str, Any]


def fill_series(values: Values, monitor: Monitor | None = None) -> SeriesOutcome:
    """All appears, or nothing.

    `values` holds the options, INPUTS, OUTPUT_FOLDER, and any of REPORT, UNCERTAINTY and EXTENT_CRS.
    """
    advice.require_scipy()
    folder = Path(os.path.realpath(values["OUTPUT_FOLDER"]))
    with FileWorkers(monitor, resources_of(values)) as workers, made_folders() as made, ExitStack() as stack:
        make_folder(folder, made)
        scratch = stack.enter_context(Staging()).scratch_in(folder)
        found = read_series(values, scratch, workers)
        staging = stack.enter_context(Staging(found[0].files))
        layers, overwrite = ["UNCERTAINTY"] * bool(values.get("UNCERTAINTY")), bool(values.get("OVERWRITE"))
        options = creation_options_of(values)
        outputs = stack.enter_context(
            SeriesOutputs(folder, staging, made, options, scratch=scratch, layers=layers, overwrite=overwrite)
        )
        runs = [_SeriesRun(each, values, staging.scratch_in(folder), workers) for each in found]
        outputs.plan(found, runs[0].parameters, [run.preview.part if run.preview else None for run in runs])
        for run in runs:
            run.plan(outputs)
        report_files = ReportFiles(staging, values["REPORT"]) if values.get("REPORT") else None
        outputs.finish()
        for run in runs[1:]:
            run.fill(outputs, None)
        figures = runs[0].fill(outputs, report_files)
        workers.poll()
    return SeriesOutcome(outputs.files["OUTPUT"], outputs.files["UNCERTAINTY"], outputs.layers, figures)


class _SeriesRun:
    def __init__(self, inputs: SeriesInputs, values: Values, scratch: Path, workers: Workers) -> None:
        self._inputs, self._values, self._workers, self._profile = inputs, values, workers, inputs.profile
        self._series = SeriesRestoration(inputs.times, self._open, series_options_of(values), scratch)
        self.preview = None
        if len(inputs.empty.extent):
            layers, crs = len(inputs.times) * len(inputs.roles), values.get("EXTENT_CRS", "")
            name = name_of(inputs.dates[0].source)
            self.preview = Preview.of(inputs.grid, inputs.empty.extent, name, layers, crs=crs, margin=HALO)
        self.parameters = {**replace(inputs.empty, fill_all=False).described(), "method": values["METHOD"]}

    def plan(self, outputs: SeriesOutputs) -> None:
        for time in self._series.regular:
            outputs.plan_regular(self._inputs, time)

    def fill(self, outputs: SeriesOutputs, report_files: ReportFiles | None) -> dict[str, Any]:
        series, workers = self._series, self._workers
        series.learn(workers)
        told, report = (
            SeriesFigures(series),
            None if report_files is None else SeriesReport(series, self._profile.in_parts().bands),
        )
        workers.stage(0.98, tr("Restoring."))
        for time, date, regular in workers.each(self._turns()):
            with self._open(date) as scene:
                run = series.restoration(scene, time, date)
                run.learn(workers)
                layers = ["UNCERTAINTY"] if self._values.get("UNCERTAINTY") else []
                if report is not None or layers:
                    run.check(workers, gdal_fill if report is not None else None)
                size = scene.layout.tile_size(run.model.tile_size)
                products = Products(scene, run.model, layers, run.trust.check.error_scale)
                counts, pixels = np.zeros((scene.layout.bands, 3), np.int64), np.zeros(3, np.int64)
                with outputs.writing(self._inputs, date, regular, size) as writer:
                    produce = functools.partial(_produce, run, products, None if date is None else report, date)
                    for product in workers.map(produce, run.tiles):
                        writer.write(replace(product, window=product.window.relative_to(scene.part)))
                        counts += product.counts
                        pixels += product.pixels
                told.add(run, time, date, counts, pixels)
        workers.warn(*outputs.warnings, *told.warnings())
        figures = told.conclude(self.parameters, workers.warnings)
        workers.stage(1, figures["summary"])
        if report is not None and report_files is not None:
            report_files.write(figures, workers.call(lambda: report.page(figures)))
        return figures

    def _turns(self) -> list[tuple[datetime, int | None, datetime | None]]:
        """Each time with its observed date and its regular one. A regular date takes its day's clearest image."""
        series = self._series
        clearest = {series.times[date].date(): int(date) for date in np.argsort(series.observed.cover, kind="stable")}
        taken = {clearest[time.date()]: time for time in series.regular if time.date() in clearest}
        further = [(time, None, time) for time in series.regular if time.date() not in clearest]
        return [*((time, date, taken.get(date)) for date, time in enumerate(series.times)), *further]

    @contextmanager
    def _open(self, date: int | None) -> Iterator[FileScene]:
        inputs = self._inputs.empty if date is None else self._inputs.dates[date]
        with ExitStack() as stack:
            yield FileScene(inputs, self._workers, stack, self.preview)


def _produce(
    run: DateRestoration, products: Products, report: SeriesReport | None, date: int | None, window: Window
) -> TileProduct:
    tile, restored = run.restore(window)
    if report is not None and date is not None:
        report.observe(date, run, tile, restored)
    return products.of(tile, restored)
