"""Completes predictors that have holes of their own, so that patches can be read anywhere."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.patterns import patterns
from ..window import Array
from .predictors import BandSample

_REACH = 3
IMPUTATION_HALO = 2 * _REACH
_SHRINKAGE = 1e-4  # The least variance along any axis, so that predictors that repeat each other can be inverted.


@dataclass
class Completed:
    """Scaled float32 predictors with no NaN, the cells that were missing, and what those cost.

    `variance` is what a pixel's holes add to the scaled variance of a linear prediction of the damaged band.
    """

    values: Array
    holes: Array
    variance: Array


class Imputer:
    """Estimates a missing predictor from the pixel's other predictors, taking them to be jointly normal."""

    def __init__(self, sample: BandSample, bands: Sequence[int]) -> None:
        self.sample, self.bands = sample, list(bands)
        pixels = sample.scaled(sample.pixels[:, :: 1 + sample.pixels.shape[1] // 100_000], [*bands, sample.band])
        valid, pixels = (~np.isnan(pixels)).astype(np.float64), np.nan_to_num(pixels)
        # Taken pair by pair, covariances need not be consistent with each other.
        variances, axes = np.linalg.eigh(pixels @ pixels.T / np.maximum(valid @ valid.T, 1))
        joint = (axes * np.maximum(np.abs(variances), _SHRINKAGE)) @ axes.T
        self.covariance = joint[:-1, :-1]
        self._precision = np.linalg.inv(self.covariance)
        self._slopes = self._precision @ joint[:-1, -1]

    def complete(self, image: Array) -> Completed:
        """The predictors of a (bands, rows, columns) image that has all of the scene's bands."""
        values = np.ascontiguousarray(self.sample.scaled(image, self.bands), np.float32)
        holes, variance = np.isnan(values), np.zeros(values.shape[1:], np.float32)
        if not holes.any():
            return Completed(values, holes, variance)
        values[holes] = 0
        flat, places = values.reshape(len(values), -1), np.flatnonzero(holes.any(0))
        for lost, members in patterns(holes.reshape(len(values), -1)[:, places]):
            these, spread = places[members], np.linalg.inv(self._precision[np.ix_(lost, lost)])
            flat[np.ix_(lost, these)] = -(spread @ self._precision[lost]) @ flat[:, these]
            variance.flat[these] = self._slopes[lost] @ spread @ self._slopes[lost]
        self._borrow_from_neighbours(values, holes)
        return Completed(values, holes, variance)

    def _borrow_from_neighbours(self, values: Array, holes: Array) -> None:
        """Add what the other bands fail to explain at nearby valid cells. A pixel with none takes its neighbours'."""
        empty = holes.all(0)
        partial = np.flatnonzero((holes & ~empty).any((1, 2)))
        weights = (self._precision / np.diag(self._precision)[:, None])[partial].astype(np.float32)
        for band, unexplained in zip(partial, np.tensordot(weights, values, 1)):
            values[band] += holes[band] * _nearby_mean(unexplained, ~holes[band], 0.02)
        if empty.any():
            values[:, empty] = _nearby_mean(values, ~empty, 1e-9)[:, empty]


def _nearby_mean(values: Array, valid: Array, doubt: float) -> Array:
    """A Gaussian mean of the `valid` values, which fades to 0 where they weigh less than `doubt`."""
    from scipy import ndimage

    def blurred(image: Array) -> Array:
        sigmas = (0,) * (image.ndim - 2) + (1, 1)
        return ndimage.gaussian_filter(image, sigmas, mode="constant", truncate=_REACH)

    return blurred(values * valid) / (blurred(valid.astype(np.float32)) + doubt)
