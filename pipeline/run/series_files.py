"""What every run on a series of files begins with, and the making of its blocks."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...core.messages import tr
from ...core.options.option import Values
from ...core.run import advice
from ...core.run.execute import Totals, Work
from ...core.run.series import Room, SeriesPlan
from ...core.run.values import creation_options_of, resources_of
from ...core.run.workers import Monitor, Workers
from ..rasters.file_workers import FileWorkers
from ..read.series.coarse import read_coarse_series
from ..read.series.inputs import read_series
from ..read.series.source import FileSeries
from ..reports.figures import ReportFiles
from ..write.block_store import FinishedBlocks, StoredBlocks
from ..write.series_outputs import LAYER_FOLDERS, SeriesOutputs, made_folders, make_folder
from ..write.staging import Staging
from ..write.zarr_series import is_zarr
from .cluster import cluster
from .series_blocks import bytes_beside_results, make_blocks, require_disk, resume_key

_BEST_COMPRESSION = 0.25
"""No image of real ground was seen to shrink further without loss."""


@contextmanager
def open_series(method: str, values: Values, monitor: Monitor | None) -> Iterator[SeriesFiles]:
    """All outputs appear when this ends, or none."""
    advice.require_scipy()
    with FileWorkers(monitor, resources_of(values)) as workers, made_folders() as made, ExitStack() as stack:
        yield SeriesFiles(method, values, workers, made, stack)
        workers.poll()


class SeriesFiles:
    """The series that were `found`, the largest first, with their `sources`; and the `outputs`, still to be planned.

    `layers` are those wanted beside the images, and `stores` the Zarr stores that were named so far.
    """

    def __init__(self, method: str, values: Values, workers: Workers, made: list[Path], stack: ExitStack) -> None:
        self.method, self.values, self.workers = method, values, workers
        self._target = Path(os.path.realpath(values["OUTPUT_FOLDER"]))
        self.to_zarr, self.overwrite = is_zarr(self._target), bool(values.get("OVERWRITE"))
        self.folder = self._target.parent if self.to_zarr else self._target
        self.layers = [name for name in LAYER_FOLDERS if values.get(name)]
        self._client = stack.enter_context(cluster(values["SCHEDULER"])) if values.get("SCHEDULER") else None
        make_folder(self.folder, made)
        scratch = stack.enter_context(Staging()).scratch_in(self.folder)
        self.room = Room.of(workers, scratch)
        self.found = read_series(values, scratch, workers)
        self.sources = [FileSeries(each, values.get("EXTENT_CRS", "")) for each in self.found]
        coarse = read_coarse_series(values, [(each.name, each.grid) for each in self.sources], scratch, workers)
        for series, source, own in zip(self.found, self.sources, coarse):
            source.coarse = own
            series.files.update(own.files if own else ())
        self.staging = stack.enter_context(Staging(self.found[0].files))
        self.parameters = replace(self.found[0].empty, fill_all=False).described()
        told: dict[str, Any] = {"scratch": scratch, "layers": self.layers, "overwrite": self.overwrite}
        self.outputs = stack.enter_context(
            SeriesOutputs(self.folder, self.staging, made, creation_options_of(values), method=method, **told)
        )
        self.stores: list[Path] = []

    def new_store(self, number: int) -> Path:
        name = self.found[number].name
        self.stores.append(self._target.with_stem(f"{self._target.stem}_{name}") if self.stores else self._target)
        return self.stores[-1]

    def finish_outputs(self, size: int) -> ReportFiles | None:
        """When all images are planned. They take `size` bytes without compression."""
        report = ReportFiles(self.staging, self.values["REPORT"]) if self.values.get("REPORT") else None
        self.outputs.finish()
        require_disk(self.folder, _BEST_COMPRESSION * size, _BEST_COMPRESSION * size, self.workers)
        return report

    def image_bytes(self, number: int) -> int:
        """Of one image of that series, without compression."""
        series = self.found[number]
        part = self.sources[number].part or series.grid.extent
        return len(series.roles) * part.rows * part.columns * series.profile.dtype.itemsize

    def blocks(
        self, number: int, plan: SeriesPlan, size: int, work: Work | None = None
    ) -> tuple[FinishedBlocks, dict[int, Totals]]:
        """Those of the `plan`, or of other `work` that is made from it. The results take `size` bytes."""
        series, alone = self.found[number], len(plan.parts) == 1
        if alone:
            folder = self.staging.scratch_in(self.folder)
        else:
            folder = self.staging.kept_folder(self.folder, resume_key(self.values, series.files, series.name))
        blocks = StoredBlocks(work or plan, folder)
        beside = bytes_beside_results(plan, series.profile.dtype.itemsize + 4 * ("UNCERTAINTY" in self.layers), blocks)
        require_disk(self.folder, beside + _BEST_COMPRESSION * size, beside + size, self.workers)
        self.workers.stage(0.88, tr("Restoring."))
        totals = make_blocks(plan, blocks, self.workers, None if alone else self._client)
        return FinishedBlocks(blocks), totals

    def understanding(self, number: int) -> dict[str, Any]:
        """The figures that say how that series was read."""
        series = self.found[number]
        return {"series": series.name, "understood": series.understood, "left_out": series.left_out}
