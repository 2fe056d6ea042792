"""The statistics that make one picture of several dates.

Each takes (dates, bands, pixels) `values` with NaN, and returns (bands, pixels), with NaN where no date has a value.
"""

from __future__ import annotations

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import ratio
from ..window import Array

_ROUNDS = 6
_LEAST_SHOWN = 0.1


def mean(values: Array, weights: Array | float = 1) -> Array:
    """`weights` are (dates, pixels)."""
    known = ~np.isnan(values)
    shares = known * (np.asarray(weights, np.float32)[:, None] if np.ndim(weights) else np.float32(1))
    return ratio((np.where(known, values, 0) * shares).sum(0), shares.sum(0)).astype(np.float32)


def median(values: Array) -> Array:
    ordered, count = np.sort(values, 0), np.count_nonzero(~np.isnan(values), 0)[None]
    lower, upper = (np.take_along_axis(ordered, place, 0)[0] for place in (np.maximum(count - 1, 0) // 2, count // 2))
    return (lower + upper) / 2


def soft_median(values: Array, weights: Array | float, spread: Array) -> Array:
    """A mean of the dates that lie within about a `spread` of each other, and a geometric median of the others.

    It minimises the weighted pseudo-Huber loss of the spectra's distances, each band counted in its own `spread`. It
    varies smoothly with values and weights alike, so it makes no seam of its own, and a missed cloud pulls it little.
    """
    known, scaled = ~np.isnan(values), np.nan_to_num(values / spread[:, None].astype(np.float32))
    shares, bands = known.astype(np.float32), np.maximum(known.sum(1, np.float32), 1)
    pull = weights = np.broadcast_to(np.asarray(weights, np.float32), bands.shape)
    for _ in range(_ROUNDS):
        checkpoint()
        total = np.maximum(np.einsum("dbp,dp->bp", shares, pull), np.float32(1e-30))
        apart = (scaled - np.einsum("dbp,dp->bp", scaled, pull) / total) * shares
        pull = weights / np.sqrt(1 + np.einsum("dbp,dbp->dp", apart, apart) / bands)
    return mean(values, pull)


def distance_sums(values: Array) -> Array:
    """(dates, pixels): from each date's spectrum to all the others. The least is the medoid's."""
    whole, plain = _whole(values), np.nan_to_num(values)
    sums = np.zeros(whole.shape, np.float32)
    for date in range(1, len(values)):
        checkpoint()
        apart = plain[:date] - plain[date]
        distances = np.sqrt(np.einsum("dbp,dbp->dp", apart, apart)) * (whole[:date] & whole[date])
        sums[:date] += distances
        sums[date] += distances.sum(0)
    return sums


def greatest(values: Array, scores: Array) -> Array:
    """The whole spectrum of the date with the highest of the (dates, pixels) `scores`; of equals, the first."""
    whole = _whole(values)
    best = np.where(whole, np.nan_to_num(scores, nan=-3e38), -np.inf).argmax(0)
    return np.where(whole.any(0), np.take_along_axis(values, best[None, None], 0)[0], np.nan)


def _whole(values: Array) -> Array:
    """(dates, pixels): whether a date has every band that any has there."""
    known = ~np.isnan(values)
    return (known == known.any(0)).all(1)


def date_levels(sample: Array, spread: Array) -> Array:
    """(dates, bands, 1): how far each date of a `sample` lies from their typical level; 0 if it shows too little.

    A median polish, so that it does not matter which pixels each date shows.
    """
    shown = (~np.isnan(sample)).mean(2)
    levels = np.zeros((*shown.shape, 1), np.float32)
    sample = np.where((np.count_nonzero(~np.isnan(sample), 0) > 1) & (shown >= _LEAST_SHOWN)[..., None], sample, np.nan)
    for _ in range(_ROUNDS):
        levels = median(np.moveaxis(sample - mean(sample - np.nan_to_num(levels)), 2, 0))[..., None]
    return np.nan_to_num(levels - soft_median(levels, shown.mean(1, keepdims=True), spread)).astype(np.float32)
