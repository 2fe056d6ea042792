"""The plain fills, which follow each pixel alone through time."""

from __future__ import annotations

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import ratio
from ..window import Array

ENVELOPE = 0.9
"""The usual weight of the values above the curve, for a vegetation index that clouds only lower."""
_MOST_ROUNDS = 20
_TRENDS = [(2 * half + 1, degree) for half in range(4, 8) for degree in range(2, 5)]
_DETAIL = 9, 6
"""Chen's windows and degrees: those among which the trend is chosen, and that of the fits which follow."""
_MOST_STEPS_A_DATE = 4


def linear(values: Array, days: Array, wanted: Array) -> Array:
    """(dates, ...) `values` with NaN, at ascending `days`, on the `wanted` days. Level beyond the first and last."""
    grid, means, counts = _on_grid(values, days, wanted)
    places = np.arange(len(grid))[:, None]
    before = np.maximum.accumulate(np.where(counts > 0, places, -1), 0)
    after = np.minimum.accumulate(np.where(counts > 0, places, len(grid))[::-1], 0)[::-1]
    before, after = np.where(before < 0, after, before), np.where(after == len(grid), before, after)
    before, after = (np.clip(each, 0, len(grid) - 1) for each in (before, after))
    first, second = (np.take_along_axis(means, each, 0) for each in (before, after))
    share = ratio(grid[:, None] - grid[before], grid[after] - grid[before], 0)
    return (first + share * (second - first))[np.searchsorted(grid, wanted)].reshape(-1, *values.shape[1:])


def whittaker(values: Array, days: Array, wanted: Array, smoothing: float, above: float = 0) -> Array:
    """Eilers's (2003) smoother, of second divided differences, with the median step of `days` as the unit of time.

    Differences are scaled to be plain second differences on an even grid. A pixel seen on one day stays level.
    For an upper envelope, values over the curve have the weight `above`, and the others 1 less that.
    """
    spacing = np.diff(np.unique(days))
    # Steps of minutes between days apart would make the equations singular.
    days, wanted = (np.round(each * 8) / 8 for each in (days, wanted))
    grid, means, counts = _on_grid(values, days, wanted)
    length, seen = len(grid), np.count_nonzero(counts, 0)
    if length < 3:
        return linear(values, days, wanted)
    steps = np.diff(grid) / np.median(spacing if len(spacing) else np.diff(grid))
    outer = 2 / (steps[:-1] + steps[1:])
    rows = np.array([outer / steps[:-1], -outer * (1 / steps[:-1] + 1 / steps[1:]), outer / steps[1:]])
    bands = np.zeros((3, length))
    for offset in range(3):
        for first in range(3 - offset):
            bands[offset, first : first + length - 2] += smoothing * rows[first] * rows[first + offset]
    weights = np.where(seen > 1, counts, 1)
    level = ratio(np.nansum(means, 0), seen)
    centred = np.nan_to_num(means - level)
    smooth, over = _solve_pentadiagonal(bands, weights, weights * centred), None
    for _ in range(_MOST_ROUNDS if above else 0):
        over, before = (centred > smooth) & (counts > 0), over
        if before is not None and np.array_equal(over, before):
            break
        uneven = weights * np.where(over, above, 1 - above)
        smooth = _solve_pentadiagonal(bands, uneven, uneven * centred)
    return (smooth + level)[np.searchsorted(grid, wanted)].reshape(-1, *values.shape[1:])


def savitzky_golay(values: Array, days: Array, wanted: Array) -> Array:
    """Chen et al.'s (2004) upper envelope, by repeated Savitzky-Golay fits.

    It needs even steps, so the values are first interpolated to about the median step of `days`. With fewer than nine
    such steps, this is `linear`.
    """
    from scipy.signal import savgol_filter

    spacing = np.diff(np.unique(days))
    steps = min(round(np.ptp(days) / np.median(spacing)), _MOST_STEPS_A_DATE * len(days)) if len(spacing) else 0
    if steps + 1 < _DETAIL[0]:
        return linear(values, days, wanted)
    even = np.linspace(days[0], days[-1], steps + 1)
    given = linear(values, days, even).reshape(len(even), -1)
    unseen, given = np.isnan(given[0]), np.nan_to_num(given)
    fit, misfit = np.zeros_like(given), np.full(given.shape[1], np.inf)
    for window, degree in (each for each in _TRENDS if each[0] <= len(even)):
        trend = savgol_filter(given, window, degree, axis=0)
        squares = ((trend - given) ** 2).sum(0)
        fit, misfit = np.where(squares < misfit, trend, fit), np.minimum(squares, misfit)
    weights = np.where(given >= fit, 1, 1 - ratio(fit - given, np.abs(fit - given).max(0), 0))
    effect, going = np.full(len(misfit), np.inf), np.arange(len(misfit))
    for _ in range(_MOST_ROUNDS):
        checkpoint()
        new = savgol_filter(np.maximum(given, fit)[:, going], *_DETAIL, axis=0)
        own = (np.abs(new - given[:, going]) * weights[:, going]).sum(0)
        better = own < effect[going]
        going = going[better]
        fit[:, going], effect[going] = new[:, better], own[better]
        if not len(going):
            break
    return linear(np.where(unseen, np.nan, fit), even, wanted).reshape(-1, *values.shape[1:])


def _on_grid(values: Array, days: Array, wanted: Array) -> tuple[Array, Array, Array]:
    """All days, and on each the (days, cells) mean and number of the values."""
    grid = np.union1d(days, wanted)
    sums, counts = np.zeros((2, len(grid), values[0].size))
    for place, image in zip(np.searchsorted(grid, days), values.reshape(len(values), -1)):
        sums[place] += np.nan_to_num(image)
        counts[place] += ~np.isnan(image)
    return grid, ratio(sums, counts), counts


def _solve_pentadiagonal(bands: Array, weights: Array, right: Array) -> Array:
    """For each column, by LDL: the symmetric matrix of these `bands`, with its `weights` added to the diagonal."""
    length = len(right)
    pivots, near, far, solved = np.zeros((4, length + 2, right.shape[1]))
    for row in range(length):
        checkpoint()
        one, two = row - 1, row - 2
        pivots[row] = bands[0, row] + weights[row] - near[one] ** 2 * pivots[one] - far[two] ** 2 * pivots[two]
        near[row] = (bands[1, row] - far[one] * near[one] * pivots[one]) / pivots[row]
        far[row] = bands[2, row] / pivots[row]
        solved[row] = right[row] - near[one] * solved[one] - far[two] * solved[two]
    for row in reversed(range(length)):
        solved[row] = solved[row] / pivots[row] - near[row] * solved[row + 1] - far[row] * solved[row + 2]
    return solved[:length]
