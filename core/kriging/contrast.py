"""Gives the detail that helpers show the contrast of the ground's. A regression flattens it, to lower the error."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..numerics.blocks import ratio
from ..window import Array

_SIGMAS = (1, 2.5, 5)
_MOST_GAIN = 3.0
"""Detail that needs more explains under a ninth of the ground's variance, and is more likely the helper's own."""


class Contrast:
    """Learnt by band and by scale, from (bands, rows, columns) pairs of a trend and its residual, NaN where missing.

    `unexplained` is the (scales, bands) share of the residual's amplitude that the trend cannot stand in for.
    """

    def __init__(self, examples: Sequence[tuple[Array, Array]]) -> None:
        sums = np.zeros((3, len(_SIGMAS), len(examples[0][0])))
        for trend, residual in examples:
            valid = ~np.isnan(residual)
            shown, left = (np.array(_by_scale(np.where(valid, each, 0), valid)[:-1]) for each in (trend, residual))
            sums += [(np.square(each) * valid).sum((2, 3)) for each in (shown, left, shown + left)]
        shown, left, whole = sums[..., None, None]
        gains = np.clip(np.sqrt(ratio(whole, shown, 1)), 1, _MOST_GAIN)
        self._extra = (gains - 1).astype(np.float32)
        self.unexplained = np.sqrt(np.clip(ratio(whole - gains**2 * shown, left, 0), 0, 1)).astype(np.float32)

    def restored(self, trend: Array, depth: Array) -> Array:
        """What to add at each `depth` into a hole. Near its edge, kriging has supplied the coarser scales."""
        scales = zip(_SIGMAS, self._extra, _by_scale(trend))
        return np.sum([extra * detail * np.tanh(depth / (1.5 * sigma)) for sigma, extra, detail in scales], 0)

    def thinned(self, field: Array) -> Array:
        """The part of a random `field` that is still needed. Nothing is invented at the scale of whole fields."""
        return np.sum([share * detail for share, detail in zip(self.unexplained, _by_scale(field))], 0)


def _by_scale(image: Array, valid: Array | None = None) -> list[Array]:
    """Layers that add up to the image, from the finest detail to the last blur. It is 0 where not `valid`."""
    from scipy import ndimage

    def blurred(values: Array, sigma: float) -> Array:
        return ndimage.gaussian_filter(values.astype(np.float32), (0, sigma, sigma), truncate=3)

    blurs = [image, *(blurred(image, sigma) for sigma in _SIGMAS)]
    if valid is not None:
        blurs[1:] = (ratio(blur, blurred(valid, sigma), 0) for blur, sigma in zip(blurs[1:], _SIGMAS))
    return [*(sharp - blur for sharp, blur in zip(blurs, blurs[1:])), blurs[-1]]
