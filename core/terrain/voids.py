"""Gives each whole void of a fill to one function, however many tiles it spans, so that it has no seam."""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..messages import tr
from ..numerics.blocks import cell_sums, repeated
from ..parallel import parallel_map
from ..scenes.footprint import dilated
from ..scenes.restore import restore_tile
from ..scenes.scene import CENSUS_CELL, Scene, window_generator
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .draining import drained
from .valleys import with_valleys

Reshape = Callable[[Array, Array, Window], Array]
"""Takes the filled (rows, columns) heights of a window, its voids, and the window."""

_BLOCK = 512
_MOST_CELLS = 4_000_000
_LARGEST_VOID = 1_000_000
"""The pixels of its bounding box. Routing water takes about 400 bytes for each."""
_SPECK, _AROUND_SPECKS, _AROUND_VOIDS = 3, 16, 128
"""Water is followed this many pixels beyond a void, and less far beyond one that is only a speck deep."""
_REMEMBERED = 32


def as_terrain(scene: Scene, model: Model, *, texture: bool, seed: int) -> Model:
    """A `model` of one band of heights, with fills that drain, and with `texture` also have valleys and ridges."""

    def reshape(heights: Array, void: Array, window: Window) -> Array:
        heights = drained(heights, void)
        return with_valleys(heights, void, window_generator(seed, window)) if texture else heights

    if min(scene.layout.extent.shape) < 3:
        return model
    voids = WholeVoids(scene, model, reshape)
    left = tr("{count} void(s) span over a million pixels, too many to drain or to texture.", count=voids.too_large)
    warnings = [*model.warnings, left] if voids.too_large else model.warnings
    return replace(model, predict=voids.predict, warnings=warnings, details={**model.details, "drained": True})


class WholeVoids:
    """Small voids are reshaped together by blocks, and large ones alone, when a tile first needs them."""

    def __init__(self, scene: Scene, model: Model, reshape: Reshape) -> None:
        from scipy import ndimage

        self._scene, self._model, self._reshape = scene, model, reshape
        extent, self._cell = scene.layout.extent, 1
        while extent.rows * extent.columns > _MOST_CELLS * self._cell**2:
            self._cell *= 2
        labels, count = ndimage.label(self._gap_cells(), np.ones((3, 3)))
        groups: dict[tuple[int, ...], int] = {}
        numbers, self.too_large = np.zeros(count + 1, np.int32), 0
        for label, place in enumerate(ndimage.find_objects(labels), 1):
            box = self._window_of(place)
            if box.rows * box.columns > _LARGEST_VOID:
                self.too_large += 1
            else:
                key = (label,) if max(box.shape) > _BLOCK // 2 else (box.row // _BLOCK, box.column // _BLOCK)
                numbers[label] = groups.setdefault(key, len(groups) + 1)
        self._groups = numbers[labels]
        self._boxes = [self._window_of(place) for place in ndimage.find_objects(self._groups)]
        self.__setstate__({})

    def __getstate__(self) -> dict[str, Any]:
        """A cluster's workers each remember for themselves."""
        return {name: value for name, value in vars(self).items() if name not in ("_solved", "_lock")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._solved, self._lock = functools.lru_cache(_REMEMBERED)(self._solve), threading.Lock()

    def predict(self, tile: Tile) -> Prediction:
        prediction = self._model.predict(tile)
        values, inner = prediction.values[tile.core][0], tile.inner
        for group in np.setdiff1d(self._groups[inner.cells(self._cell).index], 0):
            with self._lock:  # One at a time bounds the memory, and none is solved twice at once.
                rows, columns, heights = self._solved(int(group))
            here = (rows >= inner.row) & (rows < inner.bottom) & (columns >= inner.column) & (columns < inner.right)
            values[rows[here] - inner.row, columns[here] - inner.column] = heights[here]
        return prediction

    def _solve(self, group: int) -> tuple[Array, Array, Array]:
        """The rows, columns and new heights of a group's pixels."""
        scene, model = self._scene, self._model
        window = self._boxes[group - 1].grown(_AROUND_VOIDS).cells(CENSUS_CELL).scaled(CENSUS_CELL)
        window = window.clipped(scene.layout.extent)
        heights, void = np.zeros(window.shape), np.zeros(window.shape, bool)
        for part in window.tiles(_BLOCK):
            tile = scene.read(part, model.halo)
            restored, place = restore_tile(scene, model, tile), part.within(window)
            heights[place] = np.where(restored.changed, restored.values, tile.image[tile.core])[0]
            void[place] = restored.changed[0]
        cells = window.cells(self._cell)
        own = void & repeated(self._groups[cells.index] == group, cells, self._cell, window)
        near = dilated(own, _AROUND_SPECKS) | dilated(~dilated(~own, _SPECK), _AROUND_VOIDS)
        if own.any():
            heights = self._reshape(np.where(near, heights, np.nan), void & near, window)
        rows, columns = np.array(np.nonzero(own), np.int32)
        return rows + window.row, columns + window.column, heights[own]

    def _gap_cells(self) -> Array:
        scene, cell = self._scene, self._cell
        cells, windows = np.zeros(scene.layout.extent.cells(cell).shape, bool), scene.tiles()
        counts = parallel_map(lambda each: cell_sums(scene.read(each, helpers=False).gaps[0], each, cell), windows)
        for window, count in zip(windows, counts):
            cells[window.cells(cell).index] |= count > 0
        return cells

    def _window_of(self, place: tuple[slice, slice]) -> Window:
        rows, columns = place
        return Window(rows.start, columns.start, rows.stop - rows.start, columns.stop - columns.start).scaled(
            self._cell
        )
