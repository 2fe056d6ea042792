"""STARFM: Gao, Masek, Schwaller and Hall (2006), IEEE Transactions on Geoscience and Remote Sensing 44(8)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..cancellation import chunks
from ..numerics.blocks import ratio
from ..window import Array

_CELLS_AT_ONCE = 60_000
"""So many stay in the processor's cache."""
_COUNTS_IN_UNCERTAINTY = 20
"""A count of the published products is 0.0001 in reflectance, and their uncertainty 0.002."""


def starfm(
    pairs: Sequence[tuple[Array, Array]],
    coarse: Array,
    wanted: Array,
    *,
    deviations: Sequence[float],
    uncertainty: float,
    window: int = 31,
    classes: int = 4,
) -> Array:
    """Predict one band of a fine image from its coarse one, and from fine and coarse images of other dates.

    Each pixel of the window offers its fine value plus its coarse change. Offers count if the pixel is like the central
    one in the fine image, and if neither its spectral difference (fine from coarse) nor its temporal one (coarse from
    coarse) exceeds the centre's by more than the uncertainty. They are weighed by the inverse product of both
    differences and the relative distance. One count is added to each difference, so that no weight is infinite. A
    centre that has a difference of zero keeps its own offer.

    Parameters
    ----------
    pairs : sequence of two (rows, columns) arrays each
        The fine and the coarse image of a date. All images are on the fine grid, in the same units, NaN where missing.
    coarse : (rows, columns) array
        Of the day to predict.
    wanted : (rows, columns) bool array
    deviations : sequence of float
        The standard deviation of each pair's whole fine image. Like pixels lie within twice that, over `classes`.
    uncertainty : float
        Of a value of either sensor.
    window : int
        Its odd side, in pixels.
    classes : int

    Returns
    -------
    (rows, columns) float32 array
        NaN where not wanted, and where no pair has the pixel.
    """
    half, count = window // 2, np.float32(uncertainty / _COUNTS_IN_UNCERTAINTY)
    nearness = (1 / (1 + np.hypot(*np.ogrid[-half : half + 1, -half : half + 1]) / (window / 2))).astype(np.float32)
    layers = []
    for fine, before in pairs:
        offer = fine + (coarse - before)
        spectral, temporal = np.abs(fine - before), np.abs(coarse - before)
        weight = count**2 / ((spectral + count) * (temporal + count))
        layers.append(np.where(np.isnan(offer), np.nan, [fine, spectral, temporal, weight, offer]).astype(np.float32))
    rows, columns = np.nonzero(wanted & ~np.isnan([own[0] for own in layers]).all(0))
    centres = np.array([own[:, rows, columns] for own in layers])
    limits = np.fmax.reduce(centres[:, 1:3]) + np.float32(2**0.5 * uncertainty)
    sums = np.zeros((2, len(rows)))
    for own, centre, deviation in zip(layers, centres, deviations):
        own = np.pad(own, ((0, 0), (half, half), (half, half)), constant_values=np.nan)
        own[3:] = np.nan_to_num(own[3:])
        views = sliding_window_view(own, nearness.shape, (1, 2))  # type: ignore[call-overload]
        for part in chunks(len(rows), max(1, _CELLS_AT_ONCE // window**2)):
            fine, spectral, temporal, weight, offer = (view[rows[part], columns[part]] for view in views)
            fine -= centre[0, part, None, None]
            counted = np.abs(fine, out=fine) <= 2 * deviation / classes
            counted &= spectral < limits[0, part, None, None]
            counted &= temporal < limits[1, part, None, None]
            weight *= counted
            weight *= nearness
            sums[:, part] += np.einsum("pij,pij->p", weight, offer), weight.sum((1, 2))
    exact = (centres[:, 1:3] == 0).any(1)
    kept = ratio(np.where(exact, centres[:, 4], 0).sum(0), exact.sum(0))
    result = np.full(coarse.shape, np.nan, np.float32)
    result[rows, columns] = np.where(exact.any(0), kept, ratio(*sums))
    return result
