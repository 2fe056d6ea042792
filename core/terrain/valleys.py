"""Invents valleys and ridges for the smooth fill of a void, as steep and as curved as the ground around it."""

from __future__ import annotations

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import interpolated, ratio, valid_sums
from ..numerics.smooth import push_pull
from ..window import Array, Window
from .draining import drained
from .flow import Flow, water_levels

RING = 32
"""The ground within so many pixels of a void is its model."""
_ORDERS = (16, 4, 2, 1, 1)
"""Catchments, over that at which a stream begins. Main valleys come first, so that lesser ones run down their sides."""
_STEEPER, _MEANDER, _DEEPEST, _HIGHEST = 1.3, 0.35, 1.2, 0.7
"""A valley's side and the noise that bends streams, in the ground's mean slope; how far valleys and ridges depart from
the smooth fill, in the height of a side. Chosen by eye on hillshades."""
_RELIEFS, _GRAINS = np.linspace(0, 1.8, 19), np.linspace(0, 1.2, 25)
_ROUNDINGS = (0.7, 1.2, 2, 3.5)
"""Blurs of the ridges and valleys. Each void takes the first that leaves it no more curved than its ground."""
_SLOPE_CELL = 8
_AROUND = np.hypot(*np.mgrid[-1:2, -1:2])


def with_valleys(heights: Array, void: Array, generator: np.random.Generator) -> Array:
    """(rows, columns) `heights`, which drain, with relief added in the `void`. NaN is outside."""
    from scipy import ndimage

    voids, heights = _Voids(heights, void), heights.astype(np.float64)
    ground = np.where(void, np.nan, heights)
    side = _side_length(ground)
    slope = _slopes_nearby(ground)

    def noise(size: float) -> Array:
        field = ndimage.gaussian_filter(generator.standard_normal(heights.shape), size)
        return field / field.std() * slope * voids.fading(size)

    room = slope * side * voids.fading(side / 1.5)
    bottom, top = heights - _DEEPEST * room, heights + _HIGHEST * room
    carved, bends = heights + _MEANDER * side * noise(side / 1.5), _MEANDER * noise(1.2)
    for order in _ORDERS:
        flow = Flow(carved + bends)
        catchments = flow.catchments() / (1.5 * side) ** 2
        # As in real rivers, the gradient falls with the root of the catchment.
        rise = flow.summed_downstream(void * slope * np.minimum(1, 0.25 / np.sqrt(catchments)))
        beds = rise + flow.highest_downstream(bottom - rise)
        beds = np.where(void, np.where(catchments >= order, np.minimum(beds, heights), np.inf), heights)
        carved = np.minimum(top, _slopes_from(beds, void, _STEEPER * slope, int(3 * side * order**0.25)))
        carved = np.where(void, carved, heights)
    shaped, too_sharp = heights, void
    for rounding in _ROUNDINGS:
        if too_sharp.any():
            relief = ndimage.gaussian_filter(np.nan_to_num(carved - heights), rounding * max(1, side / 8))
            relief *= voids.fading(max(2 + rounding, side / 2))
            shaped = np.where(too_sharp, voids.matched(heights, relief, _RELIEFS, 0), shaped)
            too_sharp = too_sharp & voids.more_curved(shaped)
    shaped = drained(shaped, void)
    return _held_open(voids.matched(shaped, noise(0.7), _GRAINS, slice(None)), shaped, void)


def _held_open(rough: Array, smooth: Array, void: Array) -> Array:
    """`smooth` drains. The grain that makes it `rough` may hold only as much water as that of the measured ground."""
    flow = Flow(smooth)
    levels = flow.highest_downstream(smooth)
    usual = np.nanpercentile((levels - smooth)[~void], 95)
    rough = np.minimum(rough, np.maximum(smooth, flow.lowest_upstream(np.where(void, np.inf, levels + usual))))
    return np.where(void, np.clip(water_levels(rough) - usual, rough, np.maximum(rough, smooth)), smooth)


def _slopes_nearby(ground: Array) -> Array:
    """The mean slope around each pixel, so that a void between a plain and hills is half of each."""
    from scipy import ndimage

    window = Window(0, 0, *ground.shape)
    sums, counts = valid_sums(np.hypot(*np.gradient(ground)), window, _SLOPE_CELL)
    cells = window.cells(_SLOPE_CELL)
    means = np.nan_to_num(push_pull(sums, counts, cells, _SLOPE_CELL**2 / 2))
    return interpolated(ndimage.gaussian_filter(means, 0.7), cells, _SLOPE_CELL, window)


def _side_length(ground: Array) -> float:
    """The pixels from a stream to a ridge: the distance at which a slope says nothing of the next."""
    likeness = []
    slopes = [np.diff(lines, 1, 0) for lines in (ground, ground.T)]
    for lag in range(RING // 2 + 1):
        products = np.concatenate([(each[lag:] * each[: max(len(each) - lag, 0)]).ravel() for each in slopes])
        likeness.append(np.nansum(products) / max(np.count_nonzero(~np.isnan(products)), 1))
    # What is left at the longest distances is the tilt of the land.
    own = np.array(likeness) - min(likeness)
    return max(float(np.argmax(own <= 0.25 * own[0])), 2.0)


def _slopes_from(beds: Array, void: Array, slope: Array, reach: int) -> Array:
    """The lowest of the cones that rise from all `beds`."""
    from scipy import ndimage

    surface = np.where(np.isnan(beds), np.inf, beds)
    for _ in range(reach):
        checkpoint()
        straight, any_way = (ndimage.minimum_filter(surface, footprint=step >= _AROUND) for step in (1, 1.5))
        np.minimum(surface, np.minimum(straight + slope, any_way + 2**0.5 * slope), out=surface, where=void)
    return surface


class _Voids:
    """Each void's number, also on the ground nearest to it, and that ground's mean `slope` and `curvature`."""

    def __init__(self, heights: Array, void: Array) -> None:
        from scipy import ndimage

        labels, count = ndimage.label(void, np.ones((3, 3)))
        distance, nearest = ndimage.distance_transform_edt(~void, return_indices=True)
        self.depth, self.labels, self.own = ndimage.distance_transform_edt(void), labels[tuple(nearest)], labels[void]
        widths = np.clip(np.append(0, ndimage.maximum(self.depth, labels, np.arange(1, count + 1))), 4, RING)
        ring = (distance > 1) & (distance <= widths[self.labels])
        self.slope, self.curvature = _means(_derivatives(heights)[:, ring], self.labels[ring], count + 1)

    def fading(self, reach: float) -> Array:
        """0 on measured ground, and near 1 from twice the `reach` into a void."""
        return np.tanh(self.depth / reach)

    def more_curved(self, heights: Array) -> Array:
        """Where a void is more curved than its ground."""
        own = _means(_derivatives(heights)[:, self.depth > 0], self.own, len(self.slope))
        return (own[1] > self.curvature)[self.labels]

    def matched(self, heights: Array, relief: Array, amounts: Array, judged: int | slice) -> Array:
        """`heights` plus, in each void, the amount of `relief` that best fits the `judged` of (slope, curvature)."""
        void, aims = self.depth > 0, np.array([self.slope, self.curvature])
        plain, added = (_derivatives(each)[:, void] for each in (heights, relief))
        shares = [ratio(_means(plain + amount * added, self.own, len(self.slope)), aims, 1) for amount in amounts]
        misfits = [np.atleast_2d(np.square(each - 1)[judged]).sum(0) for each in shares]
        return heights + void * amounts[np.argmin(misfits, 0)][self.labels] * relief


def _derivatives(heights: Array) -> Array:
    """The slopes down and across, and the Laplacian."""
    from scipy import ndimage

    return np.array([*np.gradient(heights), ndimage.laplace(heights)], np.float32)


def _means(derivatives: Array, labels: Array, count: int) -> Array:
    """(2, count): the mean size of slope and curvature under each label."""
    sizes = np.array([np.sqrt(derivatives[0] ** 2 + derivatives[1] ** 2), np.abs(derivatives[2])])
    known = ~np.isnan(sizes).any(0)
    sums = [np.bincount(labels, np.where(known, each, 0), count) for each in sizes]
    return ratio(np.array(sums), np.bincount(labels, known, count), 0)
