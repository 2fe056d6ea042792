"""What every run on a series of files does: it opens them, makes its blocks, and writes its images from those."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Union

import numpy as np

from ...core.messages import RasterMendError, tr
from ...core.options.option import Values
from ...core.run import advice
from ...core.run.execute import Totals, Work, execute
from ...core.run.index_series import IndexSeries, index_of
from ...core.run.series import Room, SeriesPlan
from ...core.run.series_date import Turn
from ...core.run.series_reading import SeriesSource
from ...core.run.tile_results import TileProduct
from ...core.run.values import creation_options_of, resources_of
from ...core.run.workers import Monitor, Workers
from ...core.series.areas import block_side
from ...core.series.indices import Index
from ...core.window import Window
from ..rasters.description import BandProfile
from ..rasters.file_workers import FileWorkers
from ..read.places import PlacePixels
from ..read.series.coarse import read_coarse_series
from ..read.series.inputs import SeriesInputs, read_series
from ..read.series.source import FileSeries
from ..reports.figures import ReportFiles
from ..reports.markup import Html
from ..reports.pictures import bands_by_roles
from ..reports.place_curves import CURVE_LAYERS, PlaceCurves
from ..write.block_store import FinishedBlocks, StoredBlocks
from ..write.picture_sink import PictureSink
from ..write.series_outputs import LAYER_FOLDERS, DatedLayer, SeriesOutputs, made_folders, make_folder
from ..write.series_sinks import FolderSink, Write, ZarrSink
from ..write.staging import Staging
from ..write.zarr_series import is_zarr
from .cluster import cluster
from .series_blocks import bytes_beside_results, make_blocks, require_disk, resume_key

_BEST_COMPRESSION = 0.25
"""No image of real ground was seen to shrink further without loss."""

Sink = Union[FolderSink, PictureSink, ZarrSink]


@dataclass(frozen=True)
class SeriesOutcome:
    """The files that were written, where each observed date is to be seen, and the report's figures.

    `stack` is one raster of them all, unless they lie on several grids. `roles` are those of the first
    series, and `curves` is the table of CURVES.
    """

    files: list[Path]
    uncertainty_files: list[Path]
    layers: list[DatedLayer]
    figures: dict[str, Any]
    stack: Path | None = None
    roles: Sequence[str] = ()
    curves: Path | None = None
    count_files: Sequence[Path] = ()


@contextmanager
def open_series(method: str, values: Values, monitor: Monitor | None) -> Iterator[SeriesFiles]:
    """All outputs appear when this ends, or none."""
    advice.require_scipy()
    with FileWorkers(monitor, resources_of(values)) as workers, made_folders() as made, ExitStack() as stack:
        yield SeriesFiles(method, values, workers, made, stack)
        workers.poll()


class SeriesFiles:
    """The series that were `found`, the largest first, with their `sources`; and the `outputs`, still to be planned.

    `layers` are those wanted beside the images, and `parts` what is written of each series. If it `is_index`, the
    series are those of the index.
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
        found = read_series(values, scratch, workers)
        indices = _indices(values, found)
        files = {each: FileSeries(each, values.get("EXTENT_CRS", "")) for each in indices}
        coarse = read_coarse_series(values, [(each.name, each.grid) for each in files.values()], scratch, workers)
        for (series, source), own in zip(files.items(), coarse):
            source.coarse = own
            series.files.update(own.files if own else ())
        self.is_index, self.parts = any(indices.values()), [each.part for each in files.values()]
        self.found = [each if index is None else _as_index(each, index) for each, index in indices.items()]
        self.sources: list[SeriesSource] = [
            files[each] if index is None else IndexSeries(files[each], index, workers)
            for each, index in indices.items()
        ]
        places = values.get("CURVES")
        self.staging = stack.enter_context(Staging({*self.found[0].files, *filter(None, [places and places.path])}))
        self.parameters = replace(self.found[0].empty, fill_all=False).described()
        self.parameters.update({"index": self.found[0].profile.bands[0].name} if self.is_index else {})
        told: dict[str, Any] = {"scratch": scratch, "layers": self.layers, "overwrite": self.overwrite}
        self.outputs = stack.enter_context(
            SeriesOutputs(self.folder, self.staging, made, creation_options_of(values), method=method, **told)
        )
        self.stack: Path | None = None
        self._stores: list[Path] = []
        self._table = self.folder / (f"{self._target.stem}_curves.csv" if self.to_zarr else "curves.csv")
        self._curves = None if places is None else self._reserve_curves()

    def layers_made(self, number: int) -> list[str]:
        """Curves need some that may not be written."""
        return list(dict.fromkeys([*self.layers, *(CURVE_LAYERS if self._curves and number == 0 else ())]))

    def zarr_sink(self, number: int, regular: Sequence[datetime], parameters: dict[str, Any]) -> ZarrSink:
        series, target = self.found[number], self._target
        self._stores.append(target.with_stem(f"{target.stem}_{series.name}") if self._stores else target)
        told: dict[str, Any] = {"layers": self.layers, "overwrite": self.overwrite, "method": self.method}
        return ZarrSink(
            self.staging, self._stores[-1], series, regular, part=self.parts[number], parameters=parameters, **told
        )

    def finish_outputs(self, size: int) -> ReportFiles | None:
        """When all images are planned. They take `size` bytes without compression."""
        report = ReportFiles(self.staging, self.values["REPORT"]) if self.values.get("REPORT") else None
        self.outputs.finish()
        require_disk(self.folder, _BEST_COMPRESSION * size, _BEST_COMPRESSION * size, self.workers)
        return report

    def image_bytes(self, number: int) -> int:
        """Of one image of that series, without compression."""
        series = self.found[number]
        part = self.parts[number] or series.grid.extent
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
        whole = size // self.image_bytes(number) if work is not None or plan.smoothing is not None else 0
        cell = series.profile.dtype.itemsize + 4 * ("UNCERTAINTY" in self.layers_made(number))
        beside = bytes_beside_results(plan, cell, blocks, whole)
        require_disk(self.folder, beside + _BEST_COMPRESSION * size, beside + size, self.workers)
        self.workers.stage(0.88, tr("Restoring."))
        totals = make_blocks(plan, blocks, self.workers, None if alone else self._client)
        return FinishedBlocks(blocks), totals

    def write(
        self,
        number: int,
        plan: SeriesPlan,
        images: Sequence[tuple[Turn, Any]],
        blocks: FinishedBlocks,
        totals: dict[int, Totals],
        sink: Sink,
        observe: Callable[[TileProduct], object] | None,
    ) -> list[Html]:
        """The `images`, each with its bands' scales, in turn. Returns the charts of the curves, if there are any.

        What was filled beyond a date's own files goes nowhere, and is taken off the `totals`.
        """
        curves = self._curves if number == 0 else None
        if curves is not None:
            curves.start([(turn.time, turn.regular, scales) for turn, scales in images])

        def take(write: Write, footprints: list[Window] | None, product: TileProduct) -> None:
            product = replace(product, window=product.window.relative_to(plan.part))
            if curves is not None:
                curves.observe(product)
            write(replace(product, rasters={name: product.rasters[name] for name in ("OUTPUT", *self.layers)}))
            if footprints is not None:
                _discount(totals[product.turn], product, footprints)

        for place, (turn, _) in self.workers.each(list(enumerate(images))):
            with plan.source.open(turn.date) as scene, sink.writing(turn, block_side(plan.layers)) as write:
                put = functools.partial(take, write, sink.footprints(turn))
                execute(blocks.of_turn(place, scene.raster), put, self.workers, observe)
        return [] if curves is None else curves.finish(bands_by_roles(plan.source.roles, plan.reading.layout.bands)[0])

    def conclude(self, number: int, figures: dict[str, Any], others: Sequence[dict[str, Any]]) -> None:
        """Add to a series' `figures` how it was read and those of the `others`, and say its summary."""
        figures.update(self.understanding(number), other_series=list(others))
        self.workers.stage(1 if number == 0 else 0.98, figures["summary"])

    def outcome(self, figures: dict[str, Any]) -> SeriesOutcome:
        files, table = self.outputs.files, self._table if self._curves else None
        images = self._stores or files["OUTPUT"]
        return SeriesOutcome(
            images,
            files["UNCERTAINTY"],
            self.outputs.layers,
            figures,
            self.stack,
            self.found[0].roles,
            table,
            files["COUNT"],
        )

    def understanding(self, number: int) -> dict[str, Any]:
        """The figures that say how that series was read."""
        series = self.found[number]
        return {"series": series.name, "understood": series.understood, "left_out": series.left_out}

    def _reserve_curves(self) -> PlaceCurves:
        series, part = self.found[0], self.parts[0]
        places = PlacePixels(self.values["CURVES"], series.grid if part is None else series.grid.cut(part))
        bands = [
            role if role not in ("", "index") else band.name for band, role in zip(series.profile.bands, series.roles)
        ]
        if series.profile.complex_type:
            raise RasterMendError(tr("CURVES cannot be drawn of complex values."))
        return PlaceCurves(places, bands, self.staging, self._table, self.overwrite)


def _indices(values: Values, found: Sequence[SeriesInputs]) -> dict[SeriesInputs, Index | None]:
    """A series that lacks the bands of the index, such as a thermal one beside reflectance, is left out."""
    indices, refusals = {}, []
    for series in found:
        try:
            indices[series] = index_of(values, series.roles)
        except RasterMendError as refusal:
            refusals.append(refusal)
    if not indices:
        raise refusals[0]
    return indices


def _as_index(series: SeriesInputs, index: Index) -> SeriesInputs:
    """As it is to be written."""
    profile = series.profile.sibling(np.float32, [BandProfile(index.name, np.nan)])
    name, bands = "_".join(filter(None, (series.name, index.name))), [profile.bands] * len(series.times)
    return replace(series, name=name, profile=profile, roles=["index"], bands=bands)


def _discount(totals: Totals, product: TileProduct, footprints: list[Window]) -> None:
    beyond = product.filled.copy()
    for each in (each for each in footprints if each.overlaps(product.window)):
        beyond[each.clipped(product.window).within(product.window)] = False
    cells = np.count_nonzero(beyond, (1, 2))
    totals.counts[:, 0] -= cells
    totals.pixels[0] -= np.count_nonzero(beyond.any(0))
    totals.tallies.subtract(dict.fromkeys(("inside_cells", "gap_cells"), int(cells.sum())))
