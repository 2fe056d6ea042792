"""Clouds in a series of one vegetation index, which they can only lower, and only for a date at a time.

Each value is predicted from its pixel's other dates, and is weighed as either noise or a dip. Likely dips then count
for less in the next round. The constants are in units of the index, and were chosen on test series.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...cancellation import checkpoint
from ...window import Array

ROUNDS = 4
_MEMORY_DAYS = 60.0
"""How long a departure from the season lasts."""
_SEASON_DAYS = 14.0
_ANOMALY, _NOISE = 0.08, 0.025
_FEWEST_OTHERS = 3
_PRIOR_ODDS = 0.15
_LEAST_DIP = 0.04
_LEAST_RECOVERY = 0.45
"""Of a fall, the share that two dates make good. Crops and burnt ground grow back more slowly."""
_SAME_YEAR = 0.15
"""The weight of the weeks around a date, against that of the same days in other years."""
_DRIEST = 2.0
"""Deviations by which a whole date may lie low and still be clear."""
_POOLED = 2.0
"""How many independent witnesses nine neighbouring cells are worth."""
_YEAR = 365.25


@dataclass
class Course:
    """What the other dates predict of each value, with its variance, and the lower of the levels before and after."""

    expected: Array
    variance: Array
    lower: Array


def _season_kernel(days: Array) -> Array:
    """How much each other date says of the usual value at a date's time of year. Other years say most."""
    apart = abs(days[:, None] - days)
    in_year = abs((apart + _YEAR / 2) % _YEAR - _YEAR / 2)
    kernel = np.exp(-0.5 * (in_year / _SEASON_DAYS) ** 2) * (apart > _YEAR / 2)
    kernel += _SAME_YEAR * np.exp(-0.5 * (in_year / (3 * _SEASON_DAYS)) ** 2) + 1e-3
    np.fill_diagonal(kernel, 0)
    return kernel.astype(np.float32)


def predict_from_others(values: Array, weights: Array, base: Array, days: Array) -> Course:
    """Departures from `base` follow an Ornstein-Uhlenbeck process: a Kalman filter each way, each stopping short."""
    anomalies, precisions = values - base, weights / np.float32(_NOISE**2)
    (before, before_variance, last), (after, after_variance, following) = (
        [each[::way] for each in _filter(anomalies[::way], precisions[::way], days[::way])] for way in (1, -1)
    )
    variance = 1 / (1 / before_variance + 1 / after_variance - np.float32(_ANOMALY**-2))
    expected = base + variance * (before / before_variance + after / after_variance)
    return Course(expected, variance + np.float32(_NOISE**2), base + np.minimum(last, following))


def _filter(anomalies: Array, precisions: Array, days: Array) -> Array:
    """For each date, from the earlier ones: the prediction, its variance, and the level last seen."""
    result = np.empty((3, *anomalies.shape), np.float32)
    mean, level = np.zeros((2, anomalies.shape[1]), np.float32)
    variance = np.full_like(mean, _ANOMALY**2)
    for date, kept in enumerate(np.exp(-abs(np.diff(days, prepend=days[0])) / _MEMORY_DAYS).tolist()):
        mean = mean * kept
        variance = variance * kept**2 + _ANOMALY**2 * (1 - kept**2)
        result[0, date], result[1, date], result[2, date] = mean, variance, level
        sure = variance * precisions[date]
        gain = sure / (1 + sure)
        mean += gain * (anomalies[date] - mean)
        level += gain * (anomalies[date] - level)
        variance *= 1 - gain
    return result


@dataclass
class DateLevels:
    """For each date: how far its clear ground lies from the prediction, its scatter in units of the predicted one,
    and the odds of a dip before a value is seen."""

    offsets: Array
    scatters: Array
    odds: Array


def learn_levels(values: Array, course: Course, valid: Array, cover: Array) -> DateLevels:
    """Both come from the upper half of a date's residuals, which clouds do not reach. `cover` is the masked share."""
    offsets, scatters = np.zeros((2, len(values)), np.float32)
    deviations = np.sqrt(course.variance.mean(1))
    known = valid.sum(1) >= 10
    for date in np.flatnonzero(known):
        residuals = np.sort((values[date] - course.expected[date])[valid[date]])
        middle, upper, top = residuals[(len(residuals) * np.array([0.5, 0.7, 0.93])).astype(int)]
        scatter = max((top - upper) / 0.95, 0.015)  # These quantiles of a normal lie 0.52 and 1.47 deviations up.
        offsets[date], scatters[date] = max(middle, upper - 0.52 * scatter), scatter / deviations[date]
    usual, spread = (np.median(scatters[known]), np.median(abs(offsets / deviations)[known])) if known.any() else (1, 1)
    scatters = np.where(known, np.clip(scatters, 0.7 * usual, 1.3 * usual), usual)
    # Drought lowers a whole date, but only so far: more is haze. A cloudy date gets no benefit of the doubt.
    offsets[offsets < -_DRIEST * max(1.48 * spread, 0.3) * deviations * (1 - cover)] = 0
    return DateLevels(offsets, scatters.astype(np.float32), (_PRIOR_ODDS / (1.02 - cover) ** 2).astype(np.float32))


def _chances(values: Array, course: Course, valid: Array, levels: DateLevels, lasting: Array) -> Array:
    """`valid` is (dates, rows, columns), since the evidence is pooled over neighbours."""
    offsets = levels.offsets[:, None]
    expected = course.expected + offsets
    fall = expected - values
    deviation = np.sqrt(course.variance) * levels.scatters[:, None]
    tail = 1 + (fall / deviation) ** 2 / 4
    noise = 0.375 / (deviation * tail * tail * np.sqrt(tail))  # Student's t, with four degrees of freedom.
    # A fall that lasts, or that came before, is a harvest, a burn or a flood.
    brief = np.minimum(fall, course.lower + np.maximum(offsets, 0) - values + _LEAST_DIP)
    dip = np.clip(brief / _LEAST_DIP - 0.5, 0.01, 1) / np.maximum(expected, 0.15)
    evidence = (
        np.where(lasting | (fall < 0), np.float32(-3), np.clip(np.log(dip / noise), -3, 5)).reshape(valid.shape) * valid
    )
    pooled = _sums_of_nine(evidence) / np.maximum(_sums_of_nine(valid.view(np.uint8)), 3)
    return 1 / (1 + np.exp(-_POOLED * pooled.reshape(values.shape)) / levels.odds[:, None])


def _lasting(anomalies: Array, trusted: Array, days: Array) -> Array:
    """Where a value is low, and the two `trusted` dates soon after it are about as low: a step, and no dip."""
    fall = np.fmax(_higher_of_two(anomalies, trusted), 0) - anomalies
    elapsed = np.broadcast_to((days - days[0]).astype(np.float32)[:, None], anomalies.shape)
    rise, wait = (_higher_of_two(each[::-1], trusted[::-1])[::-1] - each for each in (anomalies, elapsed))
    return (rise < _LEAST_RECOVERY * fall) & (rise > -_LEAST_DIP) & (wait < _MEMORY_DAYS)


def _higher_of_two(values: Array, trusted: Array) -> Array:
    """Of the last two trusted values before each. NaN while there are fewer."""
    result = np.empty_like(values)
    last, earlier = np.full((2, values.shape[1]), np.nan, np.float32)
    for date, (own, believed) in enumerate(zip(values, trusted)):
        np.maximum(last, earlier, out=result[date])
        np.copyto(earlier, last, where=believed)
        np.copyto(last, own, where=believed)
    return result


def _sums_of_nine(layers: Array) -> Array:
    padded = np.pad(layers, ((0, 0), (1, 1), (1, 1)))
    rows = padded[:, :-2] + padded[:, 1:-1] + padded[:, 2:]
    return rows[..., :-2] + rows[..., 1:-1] + rows[..., 2:]


def find_dips(index: Array, days: Array, levels: DateLevels | Array) -> tuple[Array, DateLevels]:
    """Where `index`, (dates, rows, columns) with NaN for no data, dips.

    To have the levels learnt, give each date's masked share in their place.
    """
    valid = np.isfinite(index)
    values, usable = np.where(valid, index, np.float32(0)).reshape(len(index), -1), valid.reshape(len(index), -1)
    season = _season_kernel(days)
    chances = np.zeros_like(values)
    for _ in range(ROUNDS):
        checkpoint()
        weights = usable * (1 - chances) ** 3
        usual = (season @ (values * weights)) / (season @ weights + np.float32(1e-9))
        course = predict_from_others(values, weights, usual, days)
        used = levels if isinstance(levels, DateLevels) else learn_levels(values, course, usable, levels)
        chances = _chances(values, course, valid, used, _lasting(values - usual, usable & (chances < 0.5), days))
    others = usable.sum(0) > _FEWEST_OTHERS
    return ((chances > 0.5) & usable & others).reshape(index.shape), used
