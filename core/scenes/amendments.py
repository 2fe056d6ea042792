"""Changes to a scene's gaps that take a pass over the whole scene to find."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..numerics.blocks import cell_sums
from ..window import Array, Window
from .footprint import dilated
from .scene import CENSUS_CELL, Census, Item, Result, Scene
from .tile import Tile


class StoredMask:
    """Some cells of a scene, kept compressed tile by tile. `counts` is their number in each square of the census."""

    def __init__(self, scene: Scene) -> None:
        self._bands, self._size, self._extent = scene.layout.bands, scene.layout.tile_size(), scene.layout.extent
        self._parts: dict[Window, bytes] = {}
        self.counts = np.zeros_like(scene.census.gaps)

    def __bool__(self) -> bool:
        return bool(self._parts)

    def put(self, window: Window, cells: Array) -> None:
        """Keep the (bands, rows, columns) `cells` of one of the scene's tiles. Threads may put at once."""
        if cells.any():
            self._parts[window] = zlib.compress(np.packbits(cells).tobytes(), 1)
            self.counts[window.cells(CENSUS_CELL).index] = cell_sums(cells, window, CENSUS_CELL)

    def read(self, window: Window) -> Array:
        cells = np.zeros((self._bands, *window.shape), bool)
        for part in window.cells(self._size).scaled(self._size).clipped(self._extent).tiles(self._size):
            if part in self._parts:
                bits = np.unpackbits(np.frombuffer(zlib.decompress(self._parts[part]), np.uint8))
                kept = bits[: self._bands * part.rows * part.columns].reshape(self._bands, *part.shape)
                shared = part.clipped(window)
                cells[shared.within(window)] = kept[shared.within(part)]
        return cells


class _Amended(Scene):
    def __init__(self, scene: Scene, mask: StoredMask, census: Census) -> None:
        self._scene, self._mask, self.layout, self.census = scene, mask, scene.layout, census

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        return self._scene.map(work, items)


class WithMoreGaps(_Amended):
    """The valid cells of `mask` read as gaps. With `kept`, they are a tile's `rim`: unused, but not replaced."""

    def __init__(self, scene: Scene, mask: StoredMask, *, kept: bool = False) -> None:
        census = scene.census
        super().__init__(scene, mask, Census(census.valid - mask.counts, census.gaps + mask.counts, census.lattice))
        self._kept = kept

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        tile = self._scene.read(inner, halo, helpers=helpers)
        cells = self._mask.read(tile.window)
        tile.image[cells] = np.nan
        tile.gaps = tile.gaps | cells
        if self._kept:
            tile.rim = cells
        return tile


class WithGapsLeft(_Amended):
    """The gaps of `mask` read as outside, and are a tile's `left`."""

    def __init__(self, scene: Scene, mask: StoredMask) -> None:
        census = scene.census
        super().__init__(scene, mask, Census(census.valid, np.maximum(census.gaps - mask.counts, 0), census.lattice))

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        tile = self._scene.read(inner, halo, helpers=helpers)
        tile.left = self._mask.read(tile.window)
        tile.gaps = tile.gaps & ~tile.left
        return tile


class WithoutGaps(_Amended):
    """Every missing cell reads as outside, so nothing is filled."""

    def __init__(self, scene: Scene) -> None:
        census = scene.census
        super().__init__(scene, StoredMask(scene), Census(census.valid, np.zeros_like(census.gaps), census.lattice))

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        tile = self._scene.read(inner, halo, helpers=helpers)
        tile.gaps = np.zeros_like(tile.gaps)
        return tile


def with_gaps_grown(scene: Scene, pixels: int) -> Scene:
    """Every gap takes in the valid cells within a square of so many `pixels` to each side."""
    mask = StoredMask(scene)

    def grow(window: Window) -> None:
        tile = scene.read(window, pixels, helpers=False)
        mask.put(window, (dilated(tile.gaps, pixels) & ~np.isnan(tile.image))[tile.core])

    list(scene.map(grow, scene.tiles()))
    return WithMoreGaps(scene, mask)


class WithReference(_Amended):
    """Its only reference is what `read` gives for a window."""

    def __init__(self, scene: Scene, read: Callable[[Window], Array]) -> None:
        super().__init__(scene, StoredMask(scene), scene.census)
        self._read = read

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        tile = self._scene.read(inner, halo, helpers=False)
        tile.references = [self._read(tile.window)] if helpers else []
        return tile
