"""Changes to a scene's gaps that take a pass over the whole scene to find."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..numerics.blocks import cell_sums
from ..parallel import parallel_map
from ..window import Array, Window
from .footprint import dilated
from .scene import CENSUS_CELL, Layout, Scene
from .tile import Tile
from .view import View


class StoredLayer:
    """Bytes for each pixel of a scene, in so many `bands`, kept compressed in `windows`. What is not put is 0."""

    def __init__(self, layout: Layout, bands: int = 1) -> None:
        self._bands, self._size, self._extent = bands, layout.tile_size(), layout.extent
        self.windows = layout.extent.tiles(self._size)
        self._parts: dict[Window, bytes] = {}

    def __bool__(self) -> bool:
        return bool(self._parts)

    def put(self, window: Window, values: Array) -> None:
        """Keep the (bands, rows, columns) `values` of one of the `windows`. Threads may put at once."""
        if values.any():
            self._parts[window] = zlib.compress(values.tobytes(), 1)

    def read(self, window: Window) -> Array:
        values = np.zeros((self._bands, *window.shape), np.uint8)
        for part in window.cells(self._size).scaled(self._size).clipped(self._extent).tiles(self._size):
            if part in self._parts:
                kept = np.frombuffer(zlib.decompress(self._parts[part]), np.uint8).reshape(self._bands, *part.shape)
                shared = part.clipped(window)
                values[shared.within(window)] = kept[shared.within(part)]
        return values


class StoredMask(StoredLayer):
    """Some cells of a scene, with eight bands to a byte. `counts` is their number in each square of the census."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene.layout, -(-scene.layout.bands // 8))
        self.counts = np.zeros_like(scene.census.gaps)

    def put(self, window: Window, values: Array) -> None:
        if values.any():
            packed = np.zeros((self._bands, *window.shape), np.uint8)
            for band, cells in enumerate(values):
                packed[band // 8] |= cells.view(np.uint8) << band % 8
            super().put(window, packed)
            self.counts[window.cells(CENSUS_CELL).index] = cell_sums(values, window, CENSUS_CELL)

    def read(self, window: Window) -> Array:
        packed = super().read(window)
        return np.array([packed[band // 8] & 1 << band % 8 != 0 for band in range(len(self.counts))])


class WithMoreGaps(View):
    """The valid cells of `mask` read as gaps. With `kept`, they are a tile's `rim`: unused, but not replaced."""

    def __init__(self, scene: Scene, mask: StoredMask, *, kept: bool = False) -> None:
        census = scene.census
        super().__init__(
            scene, census=replace(census, valid=census.valid - mask.counts, gaps=census.gaps + mask.counts)
        )
        self._mask, self._kept = mask, kept

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        return add_gaps(tile, self._mask.read(tile.window), kept=self._kept)


def add_gaps(tile: Tile, cells: Array, *, kept: bool = False) -> Tile:
    """Make the valid ones of some `cells` gaps, in place. Those that are `kept` are unused, but not replaced."""
    cells = cells & ~np.isnan(tile.image)
    np.copyto(tile.image, np.nan, where=cells)
    tile.gaps = tile.gaps | cells
    if kept:
        tile.rim = cells if tile.rim is None else tile.rim | cells
    vars(tile).pop("wanted", None)
    return tile


class WithGapsLeft(View):
    """The gaps of `mask` read as outside, and are a tile's `left`."""

    def __init__(self, scene: Scene, mask: StoredMask) -> None:
        super().__init__(scene, census=replace(scene.census, gaps=np.maximum(scene.census.gaps - mask.counts, 0)))
        self._mask = mask

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        left = self._mask.read(tile.window)
        return tile.changed(left=left, gaps=tile.gaps & ~left)


class WithoutGaps(View):
    """Every missing cell reads as outside, so nothing is filled."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene, census=replace(scene.census, gaps=np.zeros_like(scene.census.gaps)))

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        return tile.changed(gaps=np.zeros_like(tile.gaps))


def with_gaps_grown(scene: Scene, pixels: int) -> Scene:
    """Every gap takes in the valid cells within a square of so many `pixels` to each side."""
    mask = StoredMask(scene)

    def grow(window: Window) -> None:
        tile = scene.read(window, pixels, helpers=False)
        mask.put(window, (dilated(tile.gaps, pixels) & ~np.isnan(tile.image))[tile.core])

    list(parallel_map(grow, scene.tiles()))
    return WithMoreGaps(scene, mask)


class WithReferences(View):
    """Its references are what `read` gives for a window. The layout does not list them, since they have no gaps."""

    def __init__(self, scene: Scene, read: Callable[[Window], Sequence[Array]]) -> None:
        super().__init__(scene)
        self._read = read

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        return tile.changed(references=self._read(tile.window)) if helpers else tile
