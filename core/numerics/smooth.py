"""Smooth interpolation across holes of any size: the fallback of every method.

Valid values are averaged into ever larger cells, and each level fills the holes of the finer one.
Cells are anchored to the scene, so neighbouring tiles agree.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from ..parallel import parallel_map
from ..window import Array, Window
from .blocks import cell_sums, interpolated, ratio, valid_sums

SMOOTH_HALO = 48
_LOCAL_LEVELS = 4
_TOP_CELL = 2**_LOCAL_LEVELS
_MOST_BACKGROUND_CELLS = 8_000_000


class Tiled(Protocol):
    """What a `Background` needs of a scene."""

    layout: Any

    def tiles(self) -> list[Window]: ...


class Background:
    """A layer of the whole scene in large cells with no holes. It takes a pass, so it is made on first use."""

    def __init__(self, scene: Tiled, layer: Callable[[Window], Array]) -> None:
        self._scene, self._layer = scene, layer
        self._lock = threading.Lock()
        self._values: Array | None = None
        layout = scene.layout
        self._cell = _TOP_CELL
        while layout.bands * layout.rows * layout.columns > _MOST_BACKGROUND_CELLS * self._cell**2:
            self._cell *= 2
        grid = layout.extent.cells(self._cell)
        self._margin = grid.columns // 2 * layout.wraps
        self._grid = Window(0, -self._margin, grid.rows, grid.columns + 2 * self._margin)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_lock"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    def at(self, cells: Window, size: int) -> Array:
        """Values on `cells` of `size` pixels, a power of two up to 16. NaN in an empty band."""
        return interpolated(self.prepare(), self._grid, self._cell // size, cells)

    def prepare(self) -> Array:
        """Take the pass now, if it has not been taken."""
        with self._lock:
            if self._values is None:
                self._values = self._survey()
        return self._values

    def _survey(self) -> Array:
        grid = self._scene.layout.extent.cells(self._cell)
        windows = self._scene.tiles()
        totals = np.zeros(0)
        parts = parallel_map(
            lambda window: valid_sums(self._layer(window), window, self._cell), windows, others_wait=True
        )
        for window, part in zip(windows, parts):
            if not totals.size:
                totals = np.zeros((2, len(part[0]), *grid.shape), part[0].dtype)
            totals[window.cells(self._cell).index] += np.stack(part)
        sums, counts = np.pad(totals, [(0, 0)] * 3 + [(self._margin,) * 2], "wrap")
        return push_pull(sums, counts, Window(0, 0, *self._grid.shape), self._cell**2 / 4)


def push_pull(
    sums: Array,
    counts: Array,
    cells: Window,
    enough: float = 1,
    levels: int = 64,
    beyond: Callable[[Window], Array] | None = None,
) -> Array:
    """Means of cells, completed from ever larger cells where a cell has fewer than `enough` values.

    After `levels` doublings, cells that are still empty take their values from `beyond`.
    """
    means = ratio(sums, counts)
    if levels == 0 or cells.shape == (1, 1):
        empty = counts == 0
        return np.where(empty, beyond(cells), means) if beyond is not None and empty.any() else means
    trust = np.minimum(counts / enough, 1)
    if trust.min() == 1:
        return means
    wider = cells.cells(2)
    around = push_pull(cell_sums(sums, cells, 2), cell_sums(counts, cells, 2), wider, enough * 2, levels - 1, beyond)
    around = interpolated(around, wider, 2, cells)
    return np.where(trust == 1, means, around + trust * np.where(counts > 0, means - around, 0))


def smooth_fill(image: Array, window: Window, beyond: Callable[[Window, int], Array]) -> Array:
    """`image` with its NaNs interpolated. ``beyond(cells, size)`` gives values for wholly empty 16-pixel cells."""
    valid = ~np.isnan(image)
    if valid.all():
        return image
    # The finest level of `push_pull`, whose counts are 0 or 1, and mostly the same in all bands.
    shared = valid[:1] if (valid == valid[:1]).all() else valid
    sums, counts = cell_sums(np.where(valid, image, 0), window, 2), cell_sums(shared, window, 2).astype(image.dtype)
    around = push_pull(sums, counts, window.cells(2), 2, _LOCAL_LEVELS - 1, lambda cells: beyond(cells, _TOP_CELL))
    return np.where(valid, image, interpolated(around, window.cells(2), 2, window))


def self_filled(image: Array, window: Window | None = None) -> Array:
    """`image`, which covers `window`, with its NaNs interpolated from itself alone; an empty band stays NaN."""
    valid = ~np.isnan(image)
    return push_pull(np.where(valid, image, 0), valid.astype(image.dtype), window or Window(0, 0, *image.shape[-2:]))
