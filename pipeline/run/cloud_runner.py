"""Finds the clouds of a file, or of a series of files, and writes their classes."""

from __future__ import annotations

import os
import zlib
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core.messages import RasterMendError, tr
from ...core.options.clouds import OF_A_SERIES, OF_AN_IMAGE
from ...core.options.option import Values
from ...core.run import advice
from ...core.run.cloud_search import CloudSearch, search_scene, search_series
from ...core.run.clouds import refuse_options
from ...core.run.execute import execute
from ...core.run.tile_results import TileProduct
from ...core.run.values import creation_options_of, given_fields, resources_of
from ...core.run.workers import Monitor, Workers
from ...core.series.dates import label_of
from ...core.window import Window
from ..rasters.description import Profile
from ..rasters.file_workers import FileWorkers
from ..rasters.raster import Raster
from ..read.file_scene import FileScene
from ..read.inputs import Inputs
from ..read.preview import Preview
from ..read.series.inputs import SeriesInputs, read_series
from ..read.series.source import FileSeries
from ..reports.clouds import CloudPictures, cloud_figures, cloud_page
from ..reports.figures import ReportFiles
from ..write.companions import LAYER_ITEM
from ..write.earlier_series import is_series_result, refuse_foreign
from ..write.output_layers import clouds_profile, record_of
from ..write.series_outputs import made_folders, make_folder
from ..write.staging import Staging
from ..write.writer import RasterWriter, reserve_raster


@dataclass(frozen=True)
class CloudOutcome:
    """The `files` of the dates, and the report's figures."""

    files: list[Path]
    figures: dict[str, Any]


@dataclass(frozen=True)
class _Target:
    """A staged raster, with a band for each of some turns."""

    path: Path
    profile: Profile
    turns: Sequence[int]


def find_clouds_in_files(values: Values, monitor: Monitor | None = None) -> CloudOutcome:
    """All appears, or nothing.

    `values` holds the options; INPUT and OUTPUT, or INPUTS with OUTPUT or OUTPUT_FOLDER; and REPORT and EXTENT_CRS.
    """
    advice.require_scipy()
    if bool(values.get("INPUT")) == bool(values.get("INPUTS")):
        raise RasterMendError(tr("Give either one image as INPUT, or a series as INPUTS."))
    with FileWorkers(monitor, resources_of(values)) as workers, made_folders() as made, ExitStack() as stack:
        run = _CloudRun({**values, "FIND_CLOUDS": "always"}, workers, stack)
        figures = run.in_image() if values.get("INPUT") else run.in_series(made)
        workers.poll()
    return CloudOutcome(run.files, figures)


class _CloudRun:
    def __init__(self, values: Values, workers: Workers, stack: ExitStack) -> None:
        self._values, self._workers, self._stack = values, workers, stack
        self._options, self._crs = creation_options_of(values), values.get("EXTENT_CRS", "")
        self.files: list[Path] = []

    def in_image(self) -> dict[str, Any]:
        values = self._values
        refuse_options(values, (*OF_A_SERIES, "OUTPUT_FOLDER"), series=False)
        if not values.get("OUTPUT"):
            raise RasterMendError(tr("{name} is missing. Give it a value.", name="OUTPUT"))
        inputs, preview = Inputs(values["INPUT"], **given_fields(values)), None
        if inputs.extent:
            with Raster(inputs.source, splits_complex=True, any_size=True) as raster:
                preview = Preview.of(raster.grid, inputs.extent, raster.name, raster.bands, crs=self._crs)
        scene = FileScene(inputs, self._workers, self._stack, preview)
        staging = self._stack.enter_context(Staging(scene.files))
        profile = _profile(scene.raster.profile, scene.part, inputs)
        target = _Target(reserve_raster(staging, values["OUTPUT"], self._options), profile, [0])
        report = self._report(staging)
        return self._made(search_scene(scene, values["SEED"], self._workers), [target], report, {})

    def in_series(self, made: list[Path]) -> dict[str, Any]:
        """OUTPUT and the report are of the first series, which is the largest."""
        values, workers = self._values, self._workers
        refuse_options(values, OF_AN_IMAGE, series=True)
        folder, output = (
            values.get(name) and Path(os.path.realpath(values[name])) for name in ("OUTPUT_FOLDER", "OUTPUT")
        )
        if not (folder or output):
            raise RasterMendError(tr("{name} is missing. Give it a value.", name="OUTPUT_FOLDER"))
        if folder:
            make_folder(folder, made)
        scratch = self._stack.enter_context(Staging()).scratch_in(folder or Path(values["OUTPUT"]).resolve().parent)
        found = read_series(values, scratch, workers)
        staging = self._stack.enter_context(Staging(found[0].files))
        sources, targets = [FileSeries(each, self._crs) for each in found], []
        for series, source in zip(found, sources):
            profile = _profile(replace(series.profile, grid=series.grid), source.part, series.empty)
            targets.append(self._dates(staging, folder, series, profile) if folder else [])
            if output and series is found[0]:
                bands = [replace(profile.bands[0], name=label_of(time), palette=None) for time in series.times]
                staged = reserve_raster(staging, output, self._options)
                targets[0].append(_Target(staged, replace(profile, bands=bands), range(len(bands))))
        report = self._report(staging)
        others = [
            self._made(search_series(source, values["SEED"], workers), own, None, {"series": source.name})
            for source, own in zip(sources[1:], targets[1:])
            if own and any(source.roles)
        ]
        told = {"series": sources[0].name, "other_series": others, "understood": found[0].understood}
        return self._made(search_series(sources[0], values["SEED"], workers), targets[0], report, told)

    def _dates(self, staging: Staging, folder: Path, series: SeriesInputs, profile: Profile) -> list[_Target]:
        targets, seen = [], Counter[str]()
        for turn, time in enumerate(series.times):
            day = label_of(time).replace(" ", "T").replace(":", "")
            seen[day] += 1
            path = folder / "_".join(filter(None, (series.name, day, str(seen[day]) * (seen[day] > 1), "clouds.tif")))
            if path.is_file() and not (self._values.get("OVERWRITE") or staging.uses(path) or is_series_result(path)):
                raise refuse_foreign(path)
            own = replace(profile, domains={name: dict(items) for name, items in profile.domains.items()})
            own.metadata["DATE"] = label_of(time)
            targets.append(_Target(reserve_raster(staging, path, self._options), own, [turn]))
            self.files.append(path)
        return targets

    def _report(self, staging: Staging) -> ReportFiles | None:
        return ReportFiles(staging, self._values["REPORT"]) if self._values.get("REPORT") else None

    def _made(
        self, search: CloudSearch, targets: Sequence[_Target], report: ReportFiles | None, told: dict[str, Any]
    ) -> dict[str, Any]:
        """A block has every date and a file has one, so the classes wait, compressed, in between."""
        workers, part = self._workers, search.part
        packed: dict[tuple[int, Window], bytes] = {}
        pictures = CloudPictures(search) if report else None

        def keep(product: TileProduct) -> None:
            packed[product.turn, product.window] = zlib.compress(product.rasters["CLOUDS"].tobytes(), 1)

        totals = execute(search, keep, workers, pictures.observe if pictures else None)
        workers.stage(0.99)
        for target in workers.each(targets):
            with RasterWriter(target.path, target.profile, self._options, search.side) as writer:
                workers.warn(*(text for text in writer.warnings if text not in workers.warnings))
                for window in search.parts:
                    classes = b"".join(zlib.decompress(packed[turn, window]) for turn in target.turns)
                    writer.write(window.relative_to(part), np.frombuffer(classes, np.uint8).reshape(-1, *window.shape))
        figures = {**cloud_figures(search, totals, workers.warnings), **told}
        workers.stage(1, figures["summary"])
        if report and pictures:
            report.write(figures, workers.call(lambda: cloud_page(figures, pictures)))
        return figures


def _profile(source: Profile, part: Window | None, inputs: Inputs) -> Profile:
    profile = clouds_profile(source)
    if part is not None and part != profile.grid.extent:
        profile.grid = profile.grid.cut(part)
    profile.metadata.update({**record_of("findclouds", inputs.described()), LAYER_ITEM: "CLOUDS"})
    return profile
