"""Finds the defective detector elements of a push-broom cube that no mask declares."""

from __future__ import annotations

import numpy as np

from ..cancellation import chunks
from ..numerics.blocks import ratio
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..window import Array, Window

_LEAST_ROWS = 16
_NEAR_COLUMNS = 8
_NEAR_BANDS = 4
_LEAST_CHANGE_RATE = 0.5
"""A constant column is a defect only beside columns that change so often that it cannot be chance."""
_CHANCE = 1e-9
_DEVIATIONS = 8  # An offset must exceed 2 typical steps, plus this many over the root of the rows that show it.
_SPIKE = 5  # A step over this many times the column's mean step is left out of its level.


def find_dead_columns(scene: Scene) -> dict[str, Array]:
    """The ``dead``, ``stuck`` and ``hot`` columns, each as a (bands, columns) mask; no element is in two.

    A column is defective if it never changes while those around it do, or if its level departs far from
    both the columns and the bands around it. Up to four adjacent constant columns are found. Detector
    elements must run down the columns, so a map-projected cube will not do.
    """
    columns = _ColumnStatistics(scene, scene.tiles())
    constant = columns.constant()
    offset = columns.offsets(constant)
    value = columns.lowest
    dead = constant & ((value == 0) | (value < _around(columns.lowest, _NEAR_COLUMNS)))
    hot = constant & ~dead & (value > _around(columns.highest, _NEAR_COLUMNS))
    found = {"dead": dead | (offset < 0), "stuck": constant & ~dead & ~hot, "hot": hot | (offset > 0)}
    for mask in found.values():
        mask[list(scene.layout.bad_bands)] = False
    return found


def count_zero_columns(scene: Scene) -> int:
    """How many elements give nothing but 0, judged quickly from the middle rows."""
    rows = min(scene.layout.rows, 4 * _LEAST_ROWS)
    top = (scene.layout.rows - rows) // 2
    strip = [Window(top, each.column, rows, each.columns) for each in scene.tiles() if each.row == 0]
    columns = _ColumnStatistics(scene, strip)
    return int(np.count_nonzero(columns.constant() & (columns.lowest == 0)))


class _ColumnStatistics:
    """Per band and column: the range, how often a cell differs from the one above, and the step from the left."""

    def __init__(self, scene: Scene, windows: list[Window]) -> None:
        shape = scene.layout.bands, scene.layout.columns
        self.lowest, self.highest = np.full((2, *shape), np.nan)
        sums = np.zeros((5, *shape))

        def measure(window: Window) -> tuple[Array, Array, Array]:
            tile = scene.read(window, 1, helpers=False)
            top, left = int(window.row == 0), int(window.column == 0)
            image = np.pad(tile.image, ((0, 0), (top, 0), (left, 0)), constant_values=np.nan)
            image = image[:, : window.rows + 1, : window.columns + 1]
            own = image[:, 1:, 1:]
            down, across = np.abs(own - image[:, :-1, 1:]), own - image[:, 1:, :-1]
            usual = ~np.isnan(across)
            np.copyto(across, 0, where=~usual)
            sizes = np.abs(across)
            # A few spikes must not pass for an offset.
            usual &= sizes * usual.sum(1, keepdims=True, dtype=sizes.dtype) <= _SPIKE * sizes.sum(1, keepdims=True)
            totals = np.array([each.sum(1) for each in (down >= 0, down > 0, usual, across * usual, sizes * usual)])
            return np.fmin.reduce(own, 1), np.fmax.reduce(own, 1), totals

        for window, (lowest, highest, totals) in zip(windows, parallel_map(measure, windows)):
            part = np.s_[..., window.column : window.right]
            self.lowest[part] = np.fmin(self.lowest[part], lowest)
            self.highest[part] = np.fmax(self.highest[part], highest)
            sums[part] += totals
        self._pairs, self._changes, self._steps, self._step_sums, self._step_sizes = sums

    def constant(self) -> Array:
        """The columns whose one value cannot be chance. Water and saturated cloud make their neighbours flat too."""
        rate = _around(ratio(self._changes, self._pairs), _NEAR_COLUMNS)
        unlikely = (rate >= _LEAST_CHANGE_RATE) & ((1 - rate) ** self._pairs < _CHANCE)
        return (self.lowest == self.highest) & (self._pairs >= _LEAST_ROWS - 1) & unlikely

    def offsets(self, constant: Array) -> Array:
        """How far a column lies above or below the level of its surroundings, where that is a defect; else 0."""
        enough = self._steps >= _LEAST_ROWS
        # Summed steps compare a column with the next on the rows that both have, whatever else is masked.
        level = np.cumsum(np.where(enough, ratio(self._step_sums, self._steps), 0), 1)
        rows = np.maximum(self._steps, np.roll(self._steps, -1, 1))
        judged = (rows >= _LEAST_ROWS) & ~constant
        # Along a shore the level changes so fast that leaving a column out would make the next look offset.
        for values, known in zip(level, judged):
            if known.any():
                values[~known] = np.interp(np.flatnonzero(~known), np.flatnonzero(known), values[known])
        sizes = np.where(enough & ~constant & ~np.roll(constant, 1, 1), ratio(self._step_sizes, self._steps), np.nan)
        spatial = np.where(judged, ratio(_beyond(level, _NEAR_COLUMNS), _around(sizes, 4 * _NEAR_COLUMNS)), np.nan)
        # A road or a shore along the column shows in the bands next to this one as well.
        spectral = _beyond(spatial.T, _NEAR_BANDS).T
        offset = np.where(spatial * spectral > 0, np.minimum(np.abs(spatial), np.abs(spectral)), 0)
        limit = 2 + _DEVIATIONS / np.sqrt(np.maximum(rows, 1))
        return np.where((offset > limit) & (2 * offset > np.abs(spatial)), spatial, 0)


def _around(values: Array, count: int, upper: bool = False) -> Array:
    """The lower (or `upper`) median of the `count` others nearest in the same row, leaving out NaN."""
    length = values.shape[1]
    count, place = min(count, length - 1), np.arange(length)[:, None]
    others = np.clip(place - count // 2, 0, length - 1 - count) + np.arange(count)
    others += others >= place
    medians = np.full(values.shape, np.nan)
    for part in chunks(len(values) if count else 0, 1_000_000 // max(1, others.size)):
        near = np.sort(values[part][:, others], 2)
        middle = np.maximum((~np.isnan(near)).sum(2, keepdims=True) - (not upper), 0) // 2
        medians[part] = np.take_along_axis(near, middle, 2)[:, :, 0]
    return medians


def _beyond(values: Array, count: int) -> Array:
    """How far each value lies outside the two medians of those around it, so that an edge gives 0."""
    return values - np.clip(values, _around(values, count), _around(values, count, upper=True))
