"""Changes the fill of voids so that it holds no water, and holds none back in the valleys around it."""

from __future__ import annotations

import numpy as np

from ..window import Array
from .flow import Flow, water_levels

_DETOURS = (0, 1, 4, 16)
"""A dam's way out is sought in a fill that is lowered by so many times the dam's depth, the least first."""
_WIDEST_VALLEY = 48
_AROUND = np.hypot(*np.mgrid[-1:2, -1:2])


def drained(heights: Array, void: Array) -> Array:
    """(rows, columns) `heights`, changed only in the `void`. Water leaves at the edge and beside NaN."""
    if not (~void & ~np.isnan(heights)).any():
        return heights
    heights = heights.astype(np.float64)
    ground = _Demands(heights, void)
    for detour in _DETOURS:
        flow = Flow(heights)
        backed_up = np.where(void, 0, np.nan_to_num(flow.highest_downstream(heights) - ground.levels))
        dammed = backed_up > ground.usual_sink
        if not dammed.any():
            break
        # The lowest pass may lead to ground that is higher than the valley, while the true outlet lies behind a ridge.
        flow = Flow(heights - void * detour * backed_up.max()) if detour else flow
        heights = ground.widened(heights, np.minimum(heights, ground.bounds(flow, dammed)[1]))
    return ground.settled(ground.widened(heights, ground.settled(heights)))


class _Demands:
    """What the measured cells demand. `levels` are those of standing water if the voids held nothing back."""

    def __init__(self, heights: Array, void: Array) -> None:
        from scipy import ndimage

        self._void, self._measured = void, np.where(void, -np.inf, heights)
        self.levels = water_levels(np.where(void, np.nanmin(heights), heights))
        # Measured ground has sinks too, and a dam like those is not worth a gorge.
        self.usual_sink = np.nanmax((self.levels - heights)[~void]) / 2
        labels, count = ndimage.label(void, np.ones((3, 3)))
        beside = ndimage.minimum_filter(np.where(void | np.isnan(heights), np.inf, heights), 3)
        lowest_rim = np.append(np.inf, ndimage.minimum(beside, labels, np.arange(1, count + 1)))
        self._true_lake = np.maximum(self.levels - lowest_rim[labels], 0)
        steps = np.concatenate([np.abs(np.diff(heights, 1, axis)).ravel() for axis in (0, 1)])
        self._valley_side = np.nanmean(steps)
        self._depth = ndimage.distance_transform_edt(void)

    def bounds(self, flow: Flow, sources: Array) -> tuple[Array, Array]:
        """The least height at which a cell drains, and the greatest at which it lets the `sources` drain."""
        least = flow.highest_downstream(self._measured)
        return least, np.maximum(least, flow.lowest_upstream(np.where(sources, self.levels, np.inf)))

    def settled(self, heights: Array) -> Array:
        """Falling all the way: a sink is half filled, and its barrier half cut."""
        flow = Flow(heights)
        between = (flow.highest_downstream(heights) + flow.lowest_upstream(heights)) / 2
        falling = np.clip(between, *self.bounds(flow, ~self._void))
        # A void on the floor of a real hollow, such as a crater, must not rise to the hollow's brim.
        under_water = np.clip(self._true_lake - (falling - self.levels), 0, self._true_lake)
        return np.where(self._void, np.maximum(np.minimum(heights, falling), falling - under_water), heights)

    def widened(self, heights: Array, changed: Array) -> Array:
        """`changed`, with its trenches opened into valleys whose sides are as steep as the ground's."""
        from scipy import ndimage

        change = np.where(self._void, changed - heights, 0)
        cut, side = ndimage.maximum_filter(np.maximum(-change, 0), 3), self._valley_side
        for _ in range(int(min(cut.max() / side, _WIDEST_VALLEY)) if side > 0 else 0):
            cut = ndimage.grey_dilation(cut, structure=-side * _AROUND)
        cut = np.minimum(ndimage.gaussian_filter(cut, 1), 2 * side * self._depth)
        return heights + np.minimum(change, np.maximum(change, 0) - cut)
