"""The noise in each band of a cube, from a sample of pixels that may have dead cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..cancellation import checkpoint, chunks
from ..window import Array
from .subspace import Subspace

LEAST_VALUES = 30
"""A band with fewer valid cells in the sample cannot be modelled."""

_RIDGE = 1e-9
_REFINEMENTS = 6
_LEAST_NOISE_SHARE = 0.2  # Of a band's residual. Without a floor, the refinements could drive its noise to 0.
_IMPUTATIONS = 4


def noise_deviations(pixels: Array) -> Array:
    """The deviation of the noise in each band of a (bands, pixels) sample with NaN for missing cells.

    Noise is what the other bands cannot predict, so noise that bands share is taken for signal. The
    result is NaN for empty and constant bands, and for all if there are no more pixels than bands.
    """
    deviations = np.full(len(pixels), np.nan)
    varying = varying_bands(pixels)
    sample = pixels[varying]
    sample = sample[:, ~np.isnan(sample).all(0)]
    if 1 < len(sample) < sample.shape[1] - 1:
        deviations[varying] = Moments.of(sample, 0).noise
    return deviations


def varying_bands(pixels: Array) -> Array:
    """Which bands of a (bands, pixels) sample have enough valid cells, not all alike."""
    lowest, highest = np.fmin.reduce(pixels, 1, initial=np.nan), np.fmax.reduce(pixels, 1, initial=np.nan)
    return (highest > lowest) & ((~np.isnan(pixels)).sum(1) >= LEAST_VALUES)


@dataclass
class Moments:
    """A (bands, pixels) sample with its dead cells drawn from the model, and what it says of the cube."""

    pixels: Array
    mean: Array
    covariance: Array
    noise: Array
    worth: float
    """The number of whole pixels that would pin the covariance down as well."""

    @classmethod
    def of(cls, pixels: Array, seed: int) -> Moments:
        """Estimate by stochastic EM. Dead cells get draws, as expected values would hide their noise."""
        missing = np.isnan(pixels)
        if not missing.any():
            return cls._of_complete(pixels, pixels.shape[1])
        coverage = 1 - missing.mean(1)
        worth = pixels.shape[1] * float(min(coverage.mean() ** 2, np.quantile(coverage, 0.1)))
        generator = np.random.default_rng(seed)
        moments = cls._of_complete(_first_guess(pixels, missing, generator), worth)
        for _ in range(_IMPUTATIONS):
            _redraw(moments.pixels, missing, moments.subspace(), generator)
            moments = cls._of_complete(moments.pixels, worth)
        return moments

    @classmethod
    def _of_complete(cls, pixels: Array, worth: float) -> Moments:
        bands, count = pixels.shape
        mean, covariance = pixels.mean(1, dtype=np.float64), np.zeros((bands, bands))
        for part in chunks(count, 2048):
            centred = pixels[:, part] - mean[:, None]
            covariance += centred @ centred.T
        covariance /= count - 1
        return cls(pixels, mean, covariance, _noise(mean, covariance, count, worth), worth)

    @property
    def count(self) -> int:
        return self.pixels.shape[1]

    @property
    def power(self) -> Array:
        """The mean square of each band, noise included."""
        return self.mean**2 + np.diag(self.covariance)

    def subspace(self, components: int | None = None) -> Subspace:
        return Subspace.of(self.mean, self.covariance, self.noise, self.worth, components)


def precision_matrix(covariance: Array) -> Array:
    """The inverse, kept finite where some bands are combinations of others."""
    scale = np.outer(*[np.sqrt(np.diag(covariance))] * 2)
    return np.linalg.inv(covariance / scale + _RIDGE * np.eye(len(scale))) / scale


def _noise(mean: Array, covariance: Array, count: int, worth: float) -> Array:
    """Each band's residual on the others, less the part that is due to the noise in those others."""
    bands = len(mean)
    residual = (count - 1) / (count - bands) / np.diag(precision_matrix(covariance))
    noise = np.sqrt(residual)
    for _ in range(_REFINEMENTS):
        checkpoint()
        subspace = Subspace.of(mean, covariance, noise, worth)
        # With more components than this, noise and signal can no longer be told apart.
        axes, variances = subspace.axes[:, : max(1, bands // 3)], subspace.variances[: max(1, bands // 3)]
        leverage = axes**2 @ (variances / (variances + 1))
        noise = np.sqrt(residual * np.maximum(1 - leverage, _LEAST_NOISE_SHARE))
    return noise


def _first_guess(pixels: Array, missing: Array, generator: np.random.Generator) -> Array:
    """Fill each band, the fullest first, by regression on a few that are done, with noise to match.

    From band means, EM would need hundreds of rounds for a band that covers little of the scene.
    """
    filled = pixels.copy()
    order = np.argsort(missing.sum(1), kind="stable")
    for position, band in enumerate(order):
        dead = missing[band]
        if not dead.any():
            continue
        checkpoint()
        done = np.sort(order[:position])
        nearest = done[np.argsort(np.abs(done - band), kind="stable")[:4]]
        guides = filled[np.union1d(nearest, done[:: max(1, -(-position // 4))])]
        known = np.flatnonzero(~dead)
        known = known[:: max(1, len(known) // 2000)]
        x, y = guides[:, known].astype(np.float64), pixels[band, known].astype(np.float64)
        centre = x.mean(1, keepdims=True)
        x -= centre
        slopes = np.linalg.pinv(x @ x.T, 1e-10) @ (x @ y) if position else np.zeros(0)
        scatter = (y - slopes @ x).std() * generator.standard_normal(np.count_nonzero(dead))
        filled[band, dead] = y.mean() + slopes @ (guides[:, dead] - centre) + scatter
    return filled


def _redraw(filled: Array, missing: Array, subspace: Subspace, generator: np.random.Generator) -> None:
    """Draw the missing cells anew, given the valid ones: a free draw, corrected by how it misses them."""
    damaged = np.flatnonzero(missing.any(0))
    for part in chunks(len(damaged), 500_000 // len(filled)):
        pixels, dead = filled.take(damaged[part], 1), missing.take(damaged[part], 1)
        signal = generator.standard_normal((subspace.rank, dead.shape[1])) * np.sqrt(subspace.variances)[:, None]
        draw = subspace.noise[:, None] * generator.standard_normal(dead.shape, np.float32) + subspace.loadings @ signal
        drawn = subspace.completed(np.where(dead, np.nan, pixels - draw)) + draw
        bands, places = np.nonzero(dead)
        filled[bands, damaged[part][places]] = drawn[bands, places]
