"""Stripes that run only a part of the way: each line keeps an offset for a stretch, and then takes another."""

from __future__ import annotations

import numpy as np

from ..cancellation import checkpoint, chunks
from ..window import Array
from .bases import Sparse, stepped
from .evidence import PIECES, Evidence
from .priors import Views, agreement, offset_covariance
from .solver import banded_solver, share_left

_LEAST_AGREEMENT, _FADING = 0.2, 0.6
"""Whole stripes agree as well far apart as near. Partial ones must lose this much, and keep less than this share."""
_MOST_VALUES = 500_000
_ROUNDS, _DAMPING, _SWING = 6, 0.7, 0.5
"""An update that takes back this share of the last one halves the damping."""
_MISFIT, _ALIKE, _MOST_CERTAINTY = 0.02, 1.5, 27
"""Steps are trusted less than their scatter suggests: the model is rough, and neighbouring pixels are alike."""
_UNMODELLED = 0.1
"""The share of the variance that is left in gains, and where a stretch ends within a segment."""
_LEVELS = np.sinh(np.linspace(-2.3, 2.3, 25)) * 0.95
"""In deviations, out to 4.7; closest near zero, where most offsets lie."""
_CHANGES = 2.0
"""How often a line is expected to change its offset."""


def stretch_variances(evidence: Evidence, steps: Sparse, known: Array | None) -> Array:
    """Each band's variance of offsets, if nearby pieces of its lines agree on them and distant pieces much less."""
    segments, _, bands = evidence.segment_sums.shape
    if segments < PIECES or (known is not None and not known.any()):
        return np.zeros(bands)
    size = segments // PIECES

    def views(lag: int) -> Views:
        starts = range(0, segments - lag - size + 1, size)
        starts = starts[:: 1 + len(starts) * steps.shape[1] * bands // _MOST_VALUES]
        pairs = [
            [
                np.array([each[at : at + size].sum(0) for at in (start, start + lag)])
                for each in (evidence.segment_sums, evidence.segment_weights)
            ]
            for start in starts
        ]
        return Views.joined([Views.of(sums, weights, steps) for sums, weights in pairs])

    near, far = views(size + size // 3), views(segments // 2)
    if not (len(near.weights) and len(far.weights)):
        return np.zeros(bands)
    precision = np.linalg.inv(
        evidence.covariance / np.median(near.weights) + 0.1 * np.diag(np.square(near.values).mean((0, 1)))
    )
    fading = np.zeros(bands, bool) if known is None else known
    for filters in (np.eye(bands), precision) if known is None else ():
        close, distant = (agreement(each.values @ filters) for each in (near, far))
        lost = (close - distant) * (distant < _FADING * close)
        fading |= lost > max(_LEAST_AGREEMENT, 4 * np.sqrt(evidence.phases / steps.shape[0]))
        fading |= np.median(lost) > _LEAST_AGREEMENT
    if not fading.any():
        return np.zeros(bands)
    covariance, striped = offset_covariance(near, evidence.covariance, np.zeros((0, bands)))
    return np.diag(covariance) * (fading & striped if known is None else known)


def solve_stretches(evidence: Evidence, basis: Sparse, variances: Array) -> tuple[Array, Array]:
    """(segments, coefficients, bands) offsets, and the variance that they leave.

    Two estimators take turns, and each passes on only what the other did not tell it (expectation propagation).
    One solves each segment across lines and bands. The other follows each line through its segments.
    """
    steps = stepped(basis, evidence.phases)
    striped, sizes = variances > 0, np.sqrt(variances[variances > 0])
    misfit = np.diag(variances) * _MISFIT * np.median(evidence.segment_weights[evidence.segment_weights > 0])
    precision = np.linalg.inv(evidence.covariance * _ALIKE + misfit)[:, striped] * sizes
    scores = np.array([steps.T @ (sums @ precision) for sums in evidence.segment_sums], np.float32)
    precision = precision[striped] * sizes[:, None]
    normals = [steps.T @ steps.multiply(weights[:, None]).tocsr() for weights in evidence.segment_weights.astype(float)]
    told, certainty = np.zeros_like(scores), np.ones(len(sizes))
    update, damping = np.zeros_like(scores), _DAMPING
    shares = np.exp(-np.abs(_LEVELS)) * np.gradient(_LEVELS) + 0.5 * (_LEVELS == 0)
    shares = shares / shares.sum()
    for _ in range(_ROUNDS):
        checkpoint()
        scale = certainty**-0.5
        strengths, axes = np.linalg.eigh(precision * np.outer(scale, scale))
        mixtures = (axes.T * scale).astype(np.float32)
        targets = (scores + told * certainty.astype(np.float32)) @ mixtures.T
        across = (
            np.array(
                [banded_solver([normal], strengths)(target[None])[0] for normal, target in zip(normals, targets)],
                np.float32,
            )
            @ mixtures
        )
        left = np.mean(
            [share_left(normal, strengths) for normal in normals[len(normals) // 8 :: len(normals) // 4]], 0
        ) @ np.square(mixtures)
        gained = np.clip(1 / left - certainty, 0.02 * certainty, _MOST_CERTAINTY)
        seen = told + (across - told) * (1 + certainty / gained).astype(np.float32)
        along, spread, shares = _follow(seen, gained, shares)
        new = np.clip(1 / spread - gained, certainty, np.minimum(2 * certainty, _MOST_CERTAINTY))
        last, update = update, seen + (along - seen) * (1 + gained / new).astype(np.float32) - told
        # Where stripes are faint beside the ground, the two can overshoot each other ever further.
        if np.vdot(last, update) < -_SWING * np.vdot(last, last):
            damping /= 2
        told += damping * update
        certainty = new
    offsets, variance_left = np.zeros((*along.shape[:2], len(variances)), np.float32), np.zeros(len(variances))
    offsets[..., striped], variance_left[striped] = along * sizes, (spread + _UNMODELLED) * sizes**2
    return offsets, variance_left


def _follow(seen: Array, precision: Array, shares: Array) -> tuple[Array, Array, Array]:
    """A hidden Markov chain over `_LEVELS`, which occur with `shares`: its means, its variance, and better shares."""
    segments, count, bands = seen.shape
    means, squares, found = np.empty_like(seen), np.zeros(bands), np.zeros(len(shares))
    change, levels, shares = np.float32(_CHANGES / segments), _LEVELS.astype(np.float32), shares.astype(np.float32)
    sharpness = (-0.5 / (1 / precision[:, None] + np.gradient(_LEVELS) ** 2 / 12)).astype(np.float32)
    for part in chunks(count, 1 + 2000 // bands):
        likelihood = np.exp(np.maximum(np.square(seen[:, part, :, None] - levels) * sharpness, -12)) * np.sqrt(
            -sharpness
        )
        chances, ahead = np.empty_like(likelihood), shares
        for segment in range(segments):
            chances[segment] = ahead * likelihood[segment]
            ahead = chances[segment] * ((1 - change) / chances[segment].sum(-1, keepdims=True)) + change * shares
        behind = np.ones_like(likelihood[0])
        for segment in reversed(range(segments)):
            chances[segment] *= behind
            behind *= likelihood[segment]
            behind *= (1 - change) / (behind @ shares)[..., None]
            behind += change
        chances /= chances.sum(-1, keepdims=True)
        means[:, part] = chances @ levels
        squares += (chances @ levels**2 - means[:, part] ** 2).sum((0, 1))
        found += chances.sum((0, 1, 2))
    return means, np.maximum(squares / segments / count, 1e-6), (found / found.sum() + 1e-4) / (1 + 1e-4 * len(found))
