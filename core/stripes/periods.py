"""Finds the period of a set of detectors, and that of scans."""

from __future__ import annotations

import numpy as np

from ..numerics.blocks import ratio
from ..window import Array
from .evidence import Evidence

_LONGEST, _FEWEST_REPEATS = 128, 4
"""A longer period, or one that repeats less often, cannot be told from ground. MODIS, with two mirror sides, has 80."""
_PADDING = 16
"""A harmonic then falls within a thirty-second of a cycle, over the whole scene, of a computed frequency."""
_LAYERS = 6
_DETECTORS_SCORE, _SCANS_SCORE = 4, 5
"""The best of some thousands of periods must beat chance. `priors` then decides whether any band has it."""


def telling_steps(evidence: Evidence) -> Array:
    """(parts, steps, layers) in units of chance, in the few mixtures of bands on which the ends agree most."""
    variances, axes = np.linalg.eigh(evidence.covariance)
    steps = evidence.steps * np.sqrt(evidence.weights)[..., None] @ (axes / np.sqrt(variances)).astype(np.float32)
    if steps.shape[2] <= _LAYERS:
        return steps
    agreement = steps[0].T @ steps[-1]
    return steps @ np.linalg.eigh(agreement + agreement.T)[1][:, -_LAYERS:]


def detector_period(steps: Array, phases: int) -> float | None:
    """In pixels: the one whose harmonics stand out most from the spectrum around them."""
    from scipy.ndimage import median_filter

    total = steps.sum(0)
    count = len(total) // phases
    periods = _periods(count, phases)
    if not len(periods):
        return None
    length = _PADDING * count
    power = np.abs(np.fft.rfft(total - total.mean(0), length * phases, 0)[: length // 2 + 1]) ** 2
    floor = np.transpose(
        [median_filter(layer, min(41, count // 4 | 1), mode="mirror") for layer in power[::_PADDING].T]
    )
    excess = np.maximum(ratio(power, floor.repeat(_PADDING, 0)[: len(power)] / np.log(2), 0), 1)
    # The log of the likelihood ratio of a peak, less the price of one more harmonic. A lone great peak is capped.
    merit = np.sqrt(1 + (excess - 1 - np.log(excess)).sum(1)) - 1
    merit -= np.percentile(merit, 60) + 0.5
    orders = np.arange(1, _LONGEST // 2 + 1)
    exists = orders <= periods[:, None] / 2 + 1e-6
    scores = (merit[np.rint(orders / periods[:, None] * length).astype(int) * exists] * exists).sum(1)
    best = _prefer_whole(periods, scores, phases)
    return (
        _refined(float(periods[best]), power / np.median(floor, 0).clip(1e-30), phases)
        if scores[best] > _DETECTORS_SCORE
        else None
    )


def _refined(period: float, power: Array, phases: int) -> float:
    """The period nearby whose harmonics have the most `power`. A whole one stays, if it has nearly as much."""
    length = 2 * (len(power) - 1)
    nearby = period * (1 + np.linspace(-1, 1, 201) * max(_PADDING / 2 / length * min(period, 8), 1e-3))
    harmonics = np.arange(1, max(int(period / 2), 1) + 1) / nearby[:, None] * length
    around = np.rint(harmonics).astype(int).clip(1, len(power) - 2)
    below, at, above = (power.sum(1)[around + step] for step in (-1, 0, 1))
    off = np.clip(harmonics - around, -1, 1)
    sums = (at + off * (above - below) / 2 + off**2 * (above + below - 2 * at) / 2).sum(1)
    keeps = period % 1 == 0 and phases == 1 and sums[len(sums) // 2] > 0.9 * sums.max()
    return period if keeps else max(float(nearby[sums.argmax()]), 2.0)


def scan_period(steps: Array, phases: int) -> tuple[float, float] | None:
    """The period of steps that the ends agree on, whatever their sign, and where one of them lies; both in pixels.

    A step must last, as that into a road does not. Only ranks count, so that a few great steps cannot decide.
    """
    from scipy.ndimage import uniform_filter1d
    from scipy.special import ndtri

    narrow, wide = (uniform_filter1d(steps[[0, -1]], size, 1) for size in (phases, 3 * phases))
    seen = (np.abs(narrow).sum(2) > 1e-6).all(0)
    periods = _periods(len(seen) // phases, phases)
    periods = periods[periods >= 4]
    if not len(periods) or seen.sum() < 16:
        return None
    agreement = np.minimum(narrow.prod(0).sum(1), 3 * (narrow * wide[::-1]).sum((0, 2)))
    merit = np.zeros(len(seen))
    merit[seen] = ndtri((agreement[seen].argsort().argsort() + 0.5) / seen.sum())
    scores, edges = np.zeros((2, len(periods)))
    for number, period in enumerate(periods * phases):
        places = np.rint(np.arange(0, len(merit), period)).astype(int)[:, None] + np.arange(int(np.ceil(period)))
        inside = places < len(merit)
        places *= inside
        each = (merit[places] * inside).sum(0) / np.sqrt(np.maximum((seen[places] & inside).sum(0), 1))
        scores[number], edges[number] = each.max(), each.argmax()
    best = _prefer_whole(periods, scores, phases)
    return (
        (float(periods[best]), (edges[best] - (phases > 1) / 2) / phases + 0.5) if scores[best] > _SCANS_SCORE else None
    )


def _periods(count: int, phases: int) -> Array:
    """Close enough that the last repeat of one of them lies within a fraction of a pixel of the truth."""
    longest = min(_LONGEST, count // _FEWEST_REPEATS)
    whole = np.arange(2.0, longest + 1)
    if longest <= 2:
        return whole
    return np.append(whole, np.exp(np.arange(np.log(2), np.log(longest), max(0.4 / count, 1e-3))))


def _prefer_whole(periods: Array, scores: Array, phases: int) -> int:
    return int(np.argmax(scores * np.where((periods % 1 == 0) & (phases == 1), 1.1, 1)))
