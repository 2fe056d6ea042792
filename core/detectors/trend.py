"""The scene-wide part of `restore_band`: ridge regression on patches and on radial functions of the spectrum."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..cancellation import checkpoint, chunks
from ..numerics.clustering import nearest_centre, seeded_centres
from ..window import Array
from .patches import filtered, patches_at, trimmed, with_margin
from .ridge import correlation_within, grouped_ridge, ridge

TREND_HALO = 2
_SIDE = 2 * TREND_HALO + 1
_PATCH_COMPONENTS, _GATES, _SLOPED_COMPONENTS = 8, 4, 2
_MOST_CENTRES, _PIXELS_PER_CENTRE = 160, 20
"""Each centre is a regressor, so their number sets the time, and a small sample gets fewer."""
_THRIFTY_CENTRES = 40
_FLATNESS = 2.0  # Added to squared distances. It rounds the tip of each radial function.
# Ridge shrinks a feature less the larger it is, so these state what is trusted most.
_CENTRE_GAIN, _PRODUCT_GAIN = 5.0, 0.3
_SMALLEST_SCATTER = 1e-5
_CACHED_CELLS = 640_000


@dataclass
class Surroundings:
    """What a tile's predictors say at each pixel: its principal components, and their fine detail."""

    components: Array
    guide: Array
    """The components, most of the way to unit variance. Distances between spectra are taken here."""
    padded: Array
    detail: Array


class BandFeatures:
    """Turns scaled predictors into the regressors of the trend."""

    def __init__(self, covariance: Array, spectra: Array, seed: int, *, thrifty: bool = False) -> None:
        """`spectra` is a (predictors, pixels) sample with that `covariance`."""
        variances, axes = np.linalg.eigh(covariance)
        self._axes = np.ascontiguousarray(axes.T[::-1], np.float32)
        self._gains = (1.2 * variances[::-1, None, None] ** -0.375).astype(np.float32)
        centres = _radial_centres(
            (self._gains[:, 0] * (self._axes @ spectra)).T, _THRIFTY_CENTRES if thrifty else _MOST_CENTRES, seed
        )
        self.radial, self.patch_cells = len(centres), _SIDE**2 * min(len(axes), _PATCH_COMPONENTS)
        # One product with (guide, 1, squared length) then gives every squared distance.
        lengths = (centres**2).sum(1) + _FLATNESS
        self._distances = np.column_stack([-2 * centres, lengths, np.ones(len(centres))]).astype(np.float32)

    def surroundings(self, predictors: Array) -> Surroundings:
        """It clips the `predictors` in place."""
        components = np.tensordot(self._axes, np.clip(predictors, -100, 100, out=predictors), 1)
        guide = components * self._gains
        np.clip(guide, -100, 100, out=guide)
        count, sloped = (min(len(guide), most) for most in (_PATCH_COMPONENTS, _SLOPED_COMPONENTS))
        detail = np.empty((count + 2 * sloped, *guide.shape[1:]), np.float32)
        for number in range(count):  # One at a time stays in the cache.
            (near,) = with_margin(guide[number][None], 1)
            np.subtract(trimmed(near, 1), blurred(near), out=detail[number])
            if number < sloped:
                np.subtract(near[1:-1, 2:], near[1:-1, :-2], out=detail[count + number])
                np.subtract(near[2:, 1:-1], near[:-2, 1:-1], out=detail[count + sloped + number])
        return Surroundings(components, guide, with_margin(components[:_PATCH_COMPONENTS], TREND_HALO), detail)

    def radial_functions(self, guide: Array) -> Array:
        """(centres, pixels) multiquadrics. They grow only linearly, so an unseen spectrum gives no wild value."""
        squares = self._distances @ np.concatenate([guide, np.ones_like(guide[:1]), (guide * guide).sum(0)[None]])
        return np.sqrt(squares, out=squares)

    def pointwise(self, around: Surroundings, pixels: Array) -> Array:
        """(features, pixels): the components, and the detail as each kind of cover weighs it; last, the roughness."""
        components, guide, detail = (
            _flat(each)[:, pixels] for each in (around.components, around.guide, around.detail)
        )
        products = (_gates(guide)[:, None] * detail).reshape(-1, detail.shape[1])
        return np.concatenate([components * _CENTRE_GAIN, products, _roughness(detail)[None]])

    def pointwise_sum(self, around: Surroundings, pixels: slice, weights: Array) -> tuple[Array, Array]:
        """``weights @ pointwise(...)`` without forming the products; and the roughness."""
        components, guide, detail = (
            _flat(each)[:, pixels] for each in (around.components, around.guide, around.detail)
        )
        roughness, by_gate = _roughness(detail), weights[len(components) : -1].reshape(-1, len(detail)) @ detail
        total = _CENTRE_GAIN * weights[: len(components)] @ components + weights[-1] * roughness
        return total + np.einsum("gp,gp->p", _gates(guide), by_gate), roughness

    def rows(self, around: Surroundings, chosen: Array) -> Array:
        """(pixels, features) at the `chosen` pixels: radial, blurred radial, pointwise, patches."""
        radial = self.radial_functions(_flat(around.guide)).reshape(-1, *chosen.shape)
        pixels = np.flatnonzero(chosen)
        columns = [_flat(each).take(pixels, 1).T for each in (radial, blurred(with_margin(radial, 1)))]
        return np.hstack([*columns, self.pointwise(around, pixels).T, patches_at(around.padded, _SIDE, chosen)])


class BandTrend:
    """Predicts the scaled damaged band, and the scatter to be expected about that prediction."""

    def __init__(
        self, features: BandFeatures, rows: Array, targets: Array, added_variance: Array, groups: Array
    ) -> None:
        """Learn from `BandFeatures.rows`. `added_variance` is what holes in the predictors cost each example.

        Examples that lie close together have the same number in `groups`.
        """
        self._features, radial = features, features.radial
        patches = rows.shape[1] - features.patch_cells
        some = slice(None, None, 1 + len(rows) // 20_000)
        weights, constant = ridge(rows[some], targets[some], np.ones(len(targets[some])))
        residuals = targets - rows @ weights - constant
        misses = np.abs(residuals)
        typical = float(misses.mean()) + _SMALLEST_SCATTER
        self._scatter_range = np.log(typical / 8), np.log(typical * 16)
        # The scatter follows the kind of cover and the roughness. The logarithm keeps outliers from ruling it.
        cues = np.column_stack([rows[:, :radial], rows[:, patches - 1]])
        by_cue, level = ridge(cues, np.log(misses + typical / 4), np.ones(len(rows)))
        self._scatter_level = level
        scatter = np.exp(np.clip(cues @ by_cue + level, *self._scatter_range))
        # Half way to inverse variances: noisy pixels mislead less, but it is their errors that make up an RMSE.
        trust = (scatter**2 + added_variance) ** -0.5
        # The first fit has absorbed part of what neighbours share, so its residuals understate it.
        shared = correlation_within(residuals / scatter, groups) ** 0.5
        weights, self._constant = grouped_ridge(rows, targets, trust, groups, shared)
        self.typical_scatter = float(np.median(scatter))
        self._radial = np.stack([weights[:radial], weights[radial : 2 * radial], by_cue[:-1]])
        self._pointwise, self._by_roughness = weights[2 * radial : patches], by_cue[-1]
        self._patch = weights[patches:]

    def apply(self, around: Surroundings) -> tuple[Array, Array]:
        """The (rows, columns) trend and scatter. Sums are blurred instead of their many terms."""
        guide, (rows, columns) = _flat(around.guide), around.guide.shape[1:]
        sums = np.empty((3, rows * columns), np.float32)
        for part in chunks(rows * columns, _CACHED_CELLS // max(self._features.radial, _THRIFTY_CENTRES)):
            sums[:, part] = self._radial @ self._features.radial_functions(guide[:, part])
            pointwise, roughness = self._features.pointwise_sum(around, part, self._pointwise)
            sums[0, part] += pointwise
            sums[2, part] += self._by_roughness * roughness
        direct, spread, scatter = sums.reshape(3, rows, columns)
        trend = direct + blurred(with_margin(spread[None], 1))[0] + self._constant
        for part in chunks(rows, 32):
            trend[part] += filtered(around.padded[:, part.start : part.stop + _SIDE - 1], _SIDE, self._patch)
        return trend, np.exp(np.clip(scatter + self._scatter_level, *self._scatter_range))


def blurred(padded: Array) -> Array:
    """The 3×3 binomial blur of an image with a margin of one pixel, which it uses up."""
    down = padded[..., 1:, :] + padded[..., :-1, :]
    down = down[..., 1:, :] + down[..., :-1, :]
    across = down[..., 1:] + down[..., :-1]
    return (across[..., 1:] + across[..., :-1]) * 0.0625


def _gates(guide: Array) -> Array:
    return guide[:_GATES] * _PRODUCT_GAIN / (2 + np.abs(guide[:_GATES]))


def _roughness(detail: Array) -> Array:
    return np.log(np.einsum("dp,dp->p", detail, detail) + 0.01)


def _radial_centres(points: Array, most: int, seed: int) -> Array:
    """K-means++ centres after a few steps of k-means, which leaves rare kinds of cover their own."""
    count = int(np.clip(len(points) // _PIXELS_PER_CENTRE, 1, most))
    points = np.clip(points[:: 1 + len(points) // 20_000], -100, 100)
    centres = seeded_centres(points.astype(np.float64), count, seed)
    for _ in range(3):
        checkpoint()
        labels = nearest_centre(points, centres)
        centres = np.array([points[labels == label].mean(0, np.float64) for label in np.unique(labels)])
    return centres


def _flat(image: Array) -> Array:
    return image.reshape(len(image), -1)


Features, Trend = BandFeatures, BandTrend  # Their names in release 1.0.
