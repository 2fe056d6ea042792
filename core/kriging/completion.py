"""A quick fill of layers from one another, so that helpers have no holes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import detail, ratio
from ..numerics.smooth import self_filled
from ..window import Array, Window

_RIDGE = 0.02
_MOST_EXPLAINED = 0.9  # Other layers never explain a missing one wholly, so some doubt is kept.
_HALF_DEPTH = 3  # The depth in a hole, in pixels, at which the doubt is half of its limit.


class Completion:
    """Gives each group of centred layers the detail that the other groups show where it has none."""

    def __init__(self, examples: Sequence[Array], sizes: Sequence[int]) -> None:
        count = sum(sizes)
        products, pairs = np.zeros((2, count, count))
        for example in examples if len(sizes) > 1 else ():
            details = detail(example).reshape(count, -1)
            present, details = (~np.isnan(details)).astype(np.float32), np.nan_to_num(details)
            products += details @ details.T
            pairs += present @ present.T
        # Pairs of layers share different pixels, so the raw matrix need not be a covariance.
        variances, axes = np.linalg.eigh(ratio(products, pairs, 0))
        covariance = axes * np.maximum(variances, 0) @ axes.T
        self._groups, self._explained = [], np.zeros((count, count), np.float32)
        for group in np.split(np.arange(count), np.cumsum(sizes)[:-1]):
            others = np.setdiff1d(np.arange(count), group)
            among = covariance[np.ix_(others, others)]
            among += np.diag(_RIDGE * np.diag(among) + 1e-9)
            slopes = np.linalg.solve(among, covariance[np.ix_(others, group)]).T
            self._groups.append((group, others, slopes.astype(np.float32)))
            shares = slopes * covariance[np.ix_(group, others)]
            self._explained[np.ix_(group, others)] = ratio(shares, np.diag(covariance)[group, None] + 0 * shares, 0)

    def doubt(self, missing: Array) -> Array:
        """The error variance of each `missing` cell over the layer's own, from its depth and its surviving company."""
        from scipy import ndimage

        explained = np.clip(np.tensordot(self._explained, (~missing).astype(np.float32), 1), 0, _MOST_EXPLAINED)
        depths = np.array([ndimage.distance_transform_cdt(cells, "chessboard") for cells in missing], np.float32)
        depths[depths < 0] = _HALF_DEPTH * 100
        return (1 - explained) * depths / (depths + _HALF_DEPTH)

    def __call__(self, layers: Array, window: Window) -> Array:
        missing = np.isnan(layers)
        if not missing.any():
            return layers
        smooth = np.nan_to_num(self_filled(layers, window), copy=False)
        completed = smooth.copy()
        for group, others, slopes in self._groups:
            if len(others) and missing[group].any() and not missing[group].all():
                checkpoint()
                borrowed = np.tensordot(slopes, smooth[others], 1)
                completed[group] = borrowed + np.nan_to_num(self_filled(layers[group] - borrowed, window))
        return completed
