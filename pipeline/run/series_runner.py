"""Fills a series of files, a date at a time."""

from __future__ import annotations

import functools
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...core.messages import RasterMendError, tr
from ...core.options.option import Values
from ...core.run import advice
from ...core.run.series import SeriesRestoration
from ...core.run.series_date import DateRestoration
from ...core.run.tile_results import TileProduct
from ...core.run.values import creation_options_of, given_fields, resources_of, series_options_of
from ...core.run.workers import Monitor, Workers
from ...core.series.dates import label_of, listed_dates
from ...core.series.fill_date import HALO
from ...core.window import Array, Window
from ..check.fill_nodata import gdal_fill
from ..rasters.file_workers import FileWorkers
from ..read.documents import read_text
from ..read.file_scene import FileScene
from ..read.inputs import Inputs
from ..read.preview import Preview
from ..read.series_images import SeriesImage, series_images
from ..read.series_sources import SeriesSources
from ..reports.figures import ReportFiles
from ..reports.series import SeriesReport
from ..reports.series_figures import SeriesFigures
from ..write.output_layers import Products
from ..write.series_outputs import DatedLayer, SeriesOutputs, made_folders, make_folder
from ..write.staging import Staging

_KINDS = {"scl": "sentinel2", "qa_pixel": "landsat", r"hls\..*fmask": "hls", "fmask": "fmask"}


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
        dates = _given_dates(values["DATES"] or "")
        images = workers.call(lambda: series_images(values["INPUTS"], values["MASKS"] or (), dates, folder))
        parts = [part for image in images for each in (image, image.mask) if each for part in each.parts]
        make_folder(folder, made)
        staging = stack.enter_context(Staging({path for part in parts for path in part.file.files}))
        run = _SeriesRun(images, values, staging.scratch_in(folder), workers)
        outputs = SeriesOutputs(
            folder, staging, made, creation_options_of(values), uncertainty=bool(values.get("UNCERTAINTY"))
        )
        stack.push(outputs.abandon)
        run.plan(outputs)
        report_files = ReportFiles(staging, values["REPORT"]) if values.get("REPORT") else None
        figures = run.fill(outputs, report_files)
        workers.poll()
    return SeriesOutcome(outputs.files["OUTPUT"], outputs.files["UNCERTAINTY"], outputs.layers, figures)


def _given_dates(given: str) -> list[tuple[str, datetime]]:
    given = given.strip()
    if os.path.isfile(given):
        dates = listed_dates(read_text(Path(given)))
    elif re.fullmatch(r"[^,\n]*\.(txt|csv)", given, re.IGNORECASE):
        raise RasterMendError(tr("There is no file {path}.", path=given))
    else:
        dates = listed_dates(given)
    if given and not dates:
        raise RasterMendError(tr("'{text}' in DATES is no date. Write dates as 2017-08-29.", text=given[-60:]))
    return dates


class _SeriesRun:
    def __init__(self, images: list[SeriesImage], values: Values, scratch: Path, workers: Workers) -> None:
        self._images, self._values, self._workers = images, values, workers
        self._inputs = Inputs("", **{**given_fields(values), "fill_all": True})
        times = [image.time or datetime.min for image in images]
        self._series = SeriesRestoration(times, self._open, series_options_of(values), scratch)
        self._sources = sources = workers.call(lambda: SeriesSources(images, scratch, values["NODATA"]))
        self._dates = workers.call(lambda: [self._inputs_of(image) for image in images])
        self._empty = sources.empty(images[0])
        self._profile = sources.empty_profile(images[0])
        self._preview = None
        if len(self._inputs.extent):
            layers, crs = len(images) * images[0].bands, values.get("EXTENT_CRS", "")
            self._preview = Preview.of(sources.grid, self._inputs.extent, images[0].name, layers, crs=crs, margin=HALO)
        self._parameters = {**replace(self._inputs, fill_all=False).described(), "method": values["METHOD"]}
        self._tell()

    def plan(self, outputs: SeriesOutputs) -> None:
        nodata = None if self._inputs.nodata_in_all_bands else self._inputs.nodata
        part = None if self._preview is None else self._preview.part
        outputs.plan(self._images, self._sources, self._parameters, nodata, part)
        for time in self._series.regular:
            outputs.plan_regular(time, self._profile)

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
                image, size = None if date is None else self._images[date], scene.layout.tile_size(run.model.tile_size)
                products = Products(scene, run.model, layers, run.trust.check.error_scale)
                counts, pixels = np.zeros((scene.layout.bands, 3), np.int64), np.zeros(3, np.int64)
                with outputs.writing(image, regular, size) as writer:
                    produce = functools.partial(_produce, run, products, None if date is None else report, date)
                    for product, filled in workers.map(produce, run.tiles):
                        writer.write(replace(product, window=product.window.relative_to(scene.part)), filled)
                        counts += product.counts
                        pixels += product.pixels
                told.add(run, time, date, counts, pixels)
        workers.warn(*outputs.warnings, *told.warnings())
        figures = told.conclude(self._parameters, workers.warnings)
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
        inputs = replace(self._inputs, source=self._empty) if date is None else self._dates[date]
        with ExitStack() as stack:
            yield FileScene(inputs, self._workers, stack, self._preview)

    def _inputs_of(self, image: SeriesImage) -> Inputs:
        """A mask's name tells its kind, unless the user did."""
        inputs = replace(self._inputs, source=self._sources.image(image))
        if image.mask is None:
            return (
                replace(inputs, mask_grow=None)
                if any(each.mask for each in self._images) and not inputs.grow_nodata
                else inputs
            )
        kind = inputs.mask_kind
        if kind == "values" and not (inputs.mask_values or inputs.mask_bits):
            name = image.mask.name.lower()
            kind = next((kind for word, kind in _KINDS.items() if re.search(rf"(?<![a-z]){word}(?![a-z])", name)), kind)
        return replace(inputs, mask=self._sources.mask(image.mask), mask_kind=kind)

    def _tell(self) -> None:
        workers, bare = self._workers, [image.name for image in self._images if image.mask is None]
        for image, time, inputs in zip(self._images, self._series.times, self._dates):
            mask = f"; {tr('mask')} {image.mask.name} ({inputs.mask_kind})" if image.mask else ""
            workers.monitor.info(f"{label_of(time)}: {image.name}; {tr('{count} band(s)', count=image.bands)}{mask}")
        if 0 < len(bare) < len(self._images):
            workers.warn(tr("{count} image(s) have no mask, such as {name}.", count=len(bare), name=bare[0]))
        if self._sources.moved:
            workers.warn(
                tr(
                    "{count} file(s), such as {name}, were moved to the grid of the others by nearest neighbour.",
                    count=len(self._sources.moved),
                    name=next(iter(self._sources.moved)).name,
                )
            )


def _produce(
    run: DateRestoration, products: Products, report: SeriesReport | None, date: int | None, window: Window
) -> tuple[TileProduct, Array]:
    tile, restored = run.restore(window)
    if report is not None and date is not None:
        report.observe(date, run, tile, restored)
    return products.of(tile, restored), restored.filled
