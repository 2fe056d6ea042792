"""A restored raster and its truth, read on the restored raster's grid."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from ...core.cancellation import checkpoint
from ...core.messages import RasterMendError, tr
from ...core.metrics.tally import extremes_of
from ...core.numerics.blocks import cell_sums
from ...core.run.workers import Workers
from ...core.scenes.scene import CENSUS_CELL, Census, Layout
from ...core.scenes.tile import Tile
from ...core.window import Array, Window
from ..rasters.raster import Raster, SourceLike
from ..read.aligning import Aligned
from ..read.masks import RasterMask
from ..reports.subjects import PairTile, RasterScene


@dataclass(frozen=True)
class Pair:
    """A `restored` raster and its `truth`. The gaps of `damaged` and the cells of `mask` are what was restored.

    `nodata` is a further missing value in all three rasters.
    """

    restored: SourceLike
    truth: SourceLike
    damaged: SourceLike | None = None
    mask: SourceLike | None = None
    mask_values: Sequence[float] = ()
    nodata: float | None = None


def refuse_class_codes(raster: Raster) -> None:
    if raster.paletted:
        raise RasterMendError(
            tr(
                "{name} holds class codes, which have no numeric error. Give a raster of values, or use assessclasses.",
                name=raster.name,
            )
        )


def counterpart(raster: Raster, restored: Raster, workers: Workers, codes: bool = False) -> Aligned:
    """Another version of the `restored` raster, on its grid and in its units."""
    if raster.bands != restored.bands:
        raise RasterMendError(
            tr(
                "{name} has {bands} band(s), but {input} has {expected}. Give rasters with the same bands in the "
                "same order.",
                name=raster.name,
                bands=raster.bands,
                input=restored.name,
                expected=restored.bands,
            )
        )
    aligned = Aligned(raster, restored.grid, codes=codes)
    aligned.use_units_of(restored)
    if raster.grid.placed and restored.grid.placed and restored.grid.offset_in(raster.grid) is None:
        workers.warn(
            tr("{name} lies on another grid and was resampled, which affects every measure.", name=raster.name)
        )
    return aligned


class PairScene(RasterScene):
    """The truth as a scene whose gaps are the restored cells. `take_survey` must come before `census` is used."""

    def __init__(self, pair: Pair, workers: Workers, stack: ExitStack, *, codes: bool = False) -> None:
        self._workers = workers
        self.files: list[str] = []

        def opened(source: SourceLike, nodata: float | None) -> Raster:
            raster = stack.enter_context(Raster(source, nodata))
            self.files += raster.files
            return raster

        self.raster = raster = opened(pair.restored, pair.nodata)
        if not codes:
            refuse_class_codes(raster)
        self._truth = counterpart(opened(pair.truth, pair.nodata), raster, workers, codes)
        self._damaged = (
            None if pair.damaged is None else counterpart(opened(pair.damaged, pair.nodata), raster, workers, codes)
        )
        self._mask = None if pair.mask is None else RasterMask(opened(pair.mask, None), raster, pair.mask_values)
        scales = [(band.scale, band.offset) for band in raster.profile.bands[: raster.bands]]
        self.layout = Layout(raster.bands, *raster.grid.extent.shape, scales=scales)

    def take_survey(self) -> Array:
        """Count the cells, and return the truth's (2, bands) extremes."""
        shape = (self.layout.bands, *self.layout.extent.cells(CENSUS_CELL).shape)
        self.census = census = Census(np.zeros(shape, np.int16), np.zeros(shape, np.int16))

        def look(window: Window) -> Array:
            tile, cells = self.read(window), window.cells(CENSUS_CELL).index
            census.valid[cells] = cell_sums(~np.isnan(tile.image), window, CENSUS_CELL)
            census.gaps[cells] = cell_sums(tile.gaps, window, CENSUS_CELL)
            return extremes_of(tile.image)

        return extremes_of(np.concatenate(list(self._workers.map(look, self.tiles()))).T)

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        window = inner.grown(halo).clipped(self.layout.extent)
        truth, _, cells = self._known(window)
        return Tile(window, inner, truth, cells)

    def read_pair(self, inner: Window, halo: int = 0) -> PairTile:
        window = inner.grown(halo).clipped(self.layout.extent)
        return PairTile(window, inner, self.raster.read(window), *self._known(window))

    def _known(self, window: Window) -> tuple[Array, Array | None, Array]:
        checkpoint()
        truth = self._truth.read(window)
        damaged = None if self._damaged is None else self._damaged.read(window)
        cells = np.zeros(truth.shape, bool) if damaged is None else np.isnan(damaged)
        if self._mask is not None:
            cells |= self._mask.read(window)
        return truth, damaged, cells & ~np.isnan(truth)
