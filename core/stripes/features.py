"""Keeps a plume, a lake or a field that lies along some lines, for a part of their length, out of their stripes."""

from __future__ import annotations

import numpy as np

from ..numerics.blocks import ratio
from ..window import Array

_NARROWEST, _BACKGROUND = 5, 20
"""In lines. A median of five drops partial stripes that are one or two lines wide; the background is a Gaussian's."""
_STANDS_OUT = 3.5
"""In robust deviations. Here a piece of a line has half its weight. Chosen on simulated plumes."""


def feature_weights(levels: Array) -> Array:
    """(lines, segments) weights, from (lines, segments, layers) mean `levels` that are NaN where nothing is known.

    Where a run of lines is bright along one part and level along another, the level part tells its stripes.
    """
    from scipy import ndimage

    known = ~np.isnan(levels)
    cover, levels = known.astype(np.float32), np.nan_to_num(levels)

    def smooth(values: Array, across: float, along: float) -> Array:
        sums, weights = (ndimage.gaussian_filter(each, (across, along, 0)) for each in (values * cover, cover))
        return ratio(sums, weights, 0)

    relief = ndimage.median_filter((levels - smooth(levels, _BACKGROUND, 0)) * cover, (_NARROWEST, 1, 1))
    relief = smooth(relief, 1, 1)
    order = np.argsort(np.where(known, np.abs(relief), np.inf), 1)
    level_part = np.take_along_axis(order, known.sum(1, keepdims=True) // 5, 1)
    excess = np.abs(relief - np.take_along_axis(relief, level_part, 1)) * cover
    if not known.all(2).any():
        return np.ones(levels.shape[:2], np.float32)
    usual = 1.48 * np.median(excess[known.all(2)], 0)
    # A feature's flanks hold its steps, and fade below what can be seen.
    size = ndimage.maximum_filter1d(ratio(excess, usual, 0).max(2), 2 * _NARROWEST - 1, 0)
    return (1 / (1 + np.minimum(size / _STANDS_OUT, 5) ** 4)).astype(np.float32)
