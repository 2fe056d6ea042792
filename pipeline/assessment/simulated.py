"""Scenes that are damaged, or gain a coarse image, as they are read."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.numerics.blocks import cell_sums
from ...core.parallel import parallel_map
from ...core.scenes.amendments import WithoutGaps
from ...core.scenes.damage import RULLONI_SHIFT, coarsen
from ...core.scenes.scene import CENSUS_CELL, Scene, window_generator
from ...core.scenes.tile import Coarse, Tile
from ...core.scenes.view import View
from ...core.series.observed import mean_of
from ...core.window import Array, Window
from ..prepare.simulation import Damage

_NOISE_CELL = 32


class DamagedScene(View):
    """A scene with simulated `damage` on top of its own."""

    def __init__(self, scene: Scene, damage: Damage) -> None:
        census = replace(scene.census, valid=scene.census.valid.copy(), gaps=scene.census.gaps.copy())
        super().__init__(scene, census=census)
        self._damage = damage

        def count(window: Window) -> None:
            lost = damage.mask(self.layout, window) & ~np.isnan(scene.read(window, helpers=False).image)
            cells, counts = window.cells(CENSUS_CELL).index, cell_sums(lost, window, CENSUS_CELL)
            census.valid[cells] -= counts
            census.gaps[cells] += counts

        list(parallel_map(count, scene.tiles()))

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        lost = self._damage.mask(self.layout, tile.window) & ~np.isnan(tile.image)
        tile.image[lost] = np.nan
        tile.gaps |= lost
        return tile


class CorruptedScene(View):
    """A scene with simulated stripes or noise. Its own missing cells are left alone."""

    def __init__(self, scene: Scene, damage: Damage) -> None:
        super().__init__(WithoutGaps(scene))
        self._damage = damage
        lattice = scene.census.lattice.astype(np.float64)
        self._moments = np.nan_to_num([mean_of(lattice, 1), mean_of(lattice**2, 1)])
        # Whole numbers would say that faint stripes are lost in rounding, and these are not rounded.
        self.census = replace(self.census, lattice=lattice + 1e-3 * (np.nanstd(lattice) or 0))

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        window, bands = tile.window, self.layout.bands

        def normal() -> Array:
            draws = np.empty(tile.image.shape, np.float32)
            for cell in window.cells(_NOISE_CELL).scaled(_NOISE_CELL).tiles(_NOISE_CELL):
                part, drawn = (
                    cell.clipped(window),
                    window_generator(self._damage.seed, cell).standard_normal((bands, *cell.shape), np.float32),
                )
                draws[part.within(window)] = drawn[part.within(cell)]
            return draws

        tile.image += self._damage.errors(tile.image, self.layout, window, self._moments, normal)
        return tile


class CoarsenedScene(View):
    """A `scene` whose coarse image is made from the `clean` one, in one of the kinds that `coarsen` has."""

    def __init__(self, scene: Scene, clean: Scene, factor: int, kind: str) -> None:
        super().__init__(scene, replace(scene.layout, coarse_bands=scene.layout.bands, coarse_factor=factor))
        self._clean, self._kind = clean, kind

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        if helpers:
            factor = self.layout.coarse_factor
            cells = tile.window.cells(factor)
            wide = cells.grown(-(-max(RULLONI_SHIFT) // factor)).scaled(factor).clipped(self.layout.extent)
            values = coarsen(self._clean.read(wide, helpers=False).image, factor, kind=self._kind)
            tile.coarse = Coarse(values[cells.within(wide.cells(factor))], factor, (0, 0), tile.window)
        return tile
