"""Which bands are striped, and how strongly. A stripe is what the two far ends of a line agree on; ground is not."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..numerics.blocks import ratio
from ..window import Array
from .bases import Sparse
from .evidence import Evidence

_ROUNDS = 4
_LEAST_GAIN = 0.4
"""Some gain is always allowed for, or one that hides among the ground's components would never be found."""
_UNSEEN_GAIN = 0.02
"""But no more than this: where stripes make most of a band's variance, a gain can pose as an offset."""
_MOST_GAIN = 3
_FALSE_GAIN = 0.03
"""Over even ground, such as a sea, a noisier detector passes for one with more gain, which would stripe the land.

That false gain is half the difference of the noise's variances over the level's: this, where they differ by an eighth.
"""
_SIGNIFICANT = 4.5
"""In standard errors, since hundreds of bands may each be tested in three directions."""
_LEAST_AGREEMENT = 0.35
"""Long fields and roads make the ends agree a little, and in a large scene that little is significant."""


@dataclass
class Views:
    """Two independent (2, coefficients, bands) estimates, whose noise is about ``covariance / weights``.

    A coefficient's variance shows in them `gain` times over.
    """

    values: Array
    weights: Array
    gain: float

    @classmethod
    def of(cls, sums: Array, weights: Array, steps: Sparse) -> Views:
        """From two sets of weighted sums of steps."""
        precisions = np.array([steps.power(2).T @ each for each in weights])
        both = ratio(2 * precisions.prod(0), precisions.sum(0), 0)
        seen = both > 0.02 * both.mean()
        values = np.array([(steps.T @ each)[seen] for each in sums]) / precisions[:, seen, None]
        first, last = (steps.T @ steps.multiply(each[:, None]).tocsr() for each in weights)
        gains = np.asarray(first.multiply(last).sum(1)).ravel()[seen] / precisions[:, seen].prod(0)
        return cls(values, both[seen], float(gains.mean()) if seen.any() else 1.0)

    @classmethod
    def joined(cls, views: list[Views]) -> Views:
        values, weights = (
            np.concatenate([each.values for each in views], 1),
            np.concatenate([each.weights for each in views]),
        )
        return cls(values, weights, float(np.mean([each.gain for each in views])))


def offset_covariance(views: Views, noise: Array, shapes: Array, chance: Array | None = None) -> tuple[Array, Array]:
    """The covariance between bands of a coefficient, and the bands in which that is beyond doubt.

    It is a variance for each band, plus one for each of the `shapes` of spectrum that stripes may share. `chance` holds
    rows of weight 1 that show how large the views would be with no stripes; by default they show it themselves.
    """
    bands, count = len(noise), len(views.weights)
    covariance = np.zeros((bands, bands))
    if count < (10 if chance is None else 1):
        return covariance, np.zeros(bands, bool)
    typical = np.median(views.weights)
    trust = np.sqrt(np.minimum(views.weights / typical, 1))
    values = views.values * (trust / np.sqrt(np.mean(trust**2)))[:, None]
    chance = None if chance is None else chance / np.sqrt(typical)
    alone, striped = _support(values, chance), np.zeros(bands, bool)
    for _ in range(_ROUNDS):
        precision = np.linalg.inv(noise / typical + covariance)
        shared = np.array([*shapes, np.sqrt(np.diag(covariance))])[: None if bands > 2 else 0]
        directions = np.concatenate([np.eye(bands), shared.T], 1)
        variances, errors = _variances(values, precision, directions, chance is None)
        if variances[bands:] @ (1 / errors[bands:]) < 2:
            directions = directions[:, :bands]
            variances, errors = _variances(values, precision, directions, chance is None)
        covariance = directions * variances @ directions.T
        # A band's stripes also spoil what it predicts of the others, so these need a variance of their own.
        own = (variances > (3 * errors if chance is None else 0.01 * variances[:bands].max()))[:bands]
        support = np.maximum(alone, own * _support(values @ precision, None if chance is None else chance @ precision))
        striped = support > (0.5 if np.mean(support > 1) >= 0.5 else 1)
        if not (support > 0.7).any():
            break
    covariance[np.diag_indices(bands)] *= 1 + 1e-4
    return covariance / views.gain, striped & (np.diag(covariance) > 0)


def agreement(values: Array) -> Array:
    """Per band, about the correlation of two views. Large values are clipped, so that a few roads count for little."""
    first, last = np.clip(values / _spread(values.reshape(-1, values.shape[2])), -2, 2)
    return (first * last).mean(0)


def _spread(rows: Array) -> Array:
    sizes = np.abs(rows)
    return np.maximum(1.48 * np.median(sizes, 0), 0.3 * sizes.mean(0)) + 1e-12


def _support(values: Array, chance: Array | None) -> Array:
    """Above 1 where the views agree by more than chance, and by more than ground does."""
    root = np.sqrt(values.shape[1])
    if chance is None:
        return agreement(values) / max(_LEAST_AGREEMENT, _SIGNIFICANT / root)
    return (values / _spread(chance)).prod(0).mean(0) * root / (3 * _SIGNIFICANT)


def _variances(values: Array, precision: Array, directions: Array, clip: bool) -> tuple[Array, Array]:
    """One step of Fisher's scoring for the variances along `directions`, kept positive; with their standard errors."""
    from scipy.linalg import solve_triangular
    from scipy.optimize import nnls

    filters = precision @ directions
    sizes = np.sqrt(np.maximum((directions * filters).sum(0), 1e-30))
    scores = values @ (filters / sizes)
    if clip:
        limit = 10 * 1.48 * np.median(np.abs(scores), (0, 1))
        scores = np.clip(scores, -limit, limit)
    information = np.square(directions.T @ filters / np.outer(sizes, sizes)) + 1e-6 * np.eye(len(sizes))
    root = np.linalg.cholesky(information)
    target = solve_triangular(root, scores.prod(0).mean(0), lower=True)
    variances = nnls(root.T, target, maxiter=30 * len(sizes))[0]
    return variances / sizes**2, 1 / np.sqrt(values.shape[1]) / sizes**2


def with_gains(offsets: Array, evidence: Evidence, steps: Sparse, means: Array) -> Array:
    """The covariance of a coefficient's offsets and then gains. `means` are the bands', in their own deviations."""
    sizes = np.sqrt(np.diag(offsets))
    correlation = ratio(offsets, np.outer(sizes, sizes), 0)
    gain = np.sqrt(_gain_variance(evidence, steps, correlation))
    gains = np.clip(gain, np.minimum(_LEAST_GAIN * sizes / np.hypot(means, 3), _UNSEEN_GAIN), _MOST_GAIN * sizes)
    gains *= np.maximum(ratio(gains**4, gains**4 + (_FALSE_GAIN * evidence.roughness()) ** 4, 0), 1e-3)
    # A gain acts about zero, so it moves the mean too. If the offsets are too small for that, zero lies elsewhere.
    implied = ratio(gains * means, sizes, 0)
    link = 0.95 * np.where(np.abs(implied) > 1, ratio(np.sign(implied), np.abs(implied), 0), implied)
    both = correlation * np.outer(link * sizes, gains)
    of_gains = correlation * np.outer(gains, gains)
    shift = ratio(link * sizes, gains, 0)
    rest = np.sqrt(1 - link**2)
    of_offsets = offsets * np.outer(rest, rest) + of_gains * np.outer(shift, shift)
    return np.block([[of_offsets, both], [both.T, of_gains]])


def _gain_variance(evidence: Evidence, steps: Sparse, correlation: Array) -> float:
    """How far the two ends agree on the gains, over how far they would on gains of variance 1."""
    precision, bands = np.linalg.inv(evidence.covariance).astype(np.float32), len(correlation)
    striped = np.diag(correlation) > 0
    used = np.flatnonzero(steps.getnnz(1))
    used = used[: max(200, 60_000 // bands)] if bands > 16 else used
    steps = steps[used]
    variances, axes = np.linalg.eigh(correlation)
    generator = np.random.default_rng(0)
    seen, expected = [], []
    probes = [
        steps @ generator.choice([-1.0, 1.0], (steps.shape[1], bands)) @ (axes * np.sqrt(np.maximum(variances, 0))).T
        for _ in range(1 + 200 // (steps.shape[1] * bands))
    ]
    for part in (0, -1):
        gram, sums = evidence.gram[part, used], evidence.sums[part, used]
        level = ratio(gram[:, 1:, :1], gram[:, :1, :1], 0)
        centred = gram[:, 1:, 1:] - level * gram[:, :1, 1:]
        information = np.einsum("nkb,kb->nb", centred @ evidence.loadings, evidence.loadings) * np.diag(precision)
        scale = steps.power(2).T @ information
        scale = scale + np.median(scale, 0) + 1e-12

        def estimate(values: Array, scale: Array = scale) -> Array:
            scores = (values.reshape(-1, bands).astype(np.float32) @ precision).reshape(values.shape)
            return (steps.T @ np.einsum("nkb,kb->nb", scores, evidence.loadings) / scale)[:, striped]

        seen.append(estimate(sums[:, 1:] - level * sums[:, :1]))
        expected.append([estimate(centred @ (probe[:, None] * evidence.loadings)) for probe in probes])
    reference = np.prod(expected, 0).mean((0, 1))
    noise = np.square(seen).mean((0, 1))
    weights = ratio(reference, noise**2, 0)
    result = float(ratio(np.prod(seen, 0).mean(0) @ weights, reference @ weights, 0))
    return max(result, 0)
