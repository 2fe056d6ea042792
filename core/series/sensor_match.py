"""Learns each sensor's small gain and bias from the dates of the others that lie around its own."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np

from ..window import Array

_NEAR_DAYS, _SAME_DAYS = 48, 2
"""A date is compared with the others' on both sides within three of Landsat's cycles, or with one of its own days."""
_MOST_DATES, _FEWEST_PIXELS = 60, 30
_LIKELY_GAIN, _LIKELY_BIAS = 0.1, 0.3
"""How far sensors are expected to differ, the bias in deviations of the band. A noisy estimate shrinks to none."""
_WIDEST_GAIN = 1.5


def match_sensors(values: Array, days: Array, sensors: Sequence[str]) -> dict[str, tuple[Array, Array]]:
    """By sensor, the (bands, 1) gain and bias that bring its (dates, bands, pixels) `values` to the commonest's.

    One that shares no time with that is matched through those that do. Any other is left out.
    """
    names = np.array(sensors)
    if len(set(sensors)) < 2:
        return {}
    shown = (~np.isnan(values)).sum((1, 2))
    waiting = sorted(dict.fromkeys(sensors), key=lambda name: -shown[names == name].sum())
    values, settled, found = values.copy(), names == waiting.pop(0), {}
    for name in waiting * len(waiting):
        own = (names == name) & (shown > 0)
        if name not in found and (match := _match(values, days, own, settled & (shown > 0))) is not None:
            values[own] = values[own] * match[0] + match[1]
            settled, found[name] = settled | own, match
    return found


def _match(values: Array, days: Array, own: Array, others: Array) -> tuple[Array, Array] | None:
    dates = np.flatnonzero(own)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # Of a band that one of the sensors lacks.
        compared = (_compared(values, days, date, others) for date in dates[:: 1 + len(dates) // _MOST_DATES])
        known = [each for each in compared if each is not None]
        if len(known) < 2:
            return None
        level, their_level, log_gain = np.moveaxis(np.array(known), 1, 0)
        gain = np.clip(np.exp(_shrunk(log_gain, _LIKELY_GAIN)), 1 / _WIDEST_GAIN, _WIDEST_GAIN)
        pivot = np.nan_to_num(np.nanmedian(level, 0))
        shift = _shrunk(their_level - pivot - gain * (level - pivot), _LIKELY_BIAS * np.nanstd(values, (0, 2)))
    return gain[:, None], (shift + pivot * (1 - gain))[:, None]


def _compared(values: Array, days: Array, date: int, others: Array) -> Array | None:
    """By band: the date's level, the others' on that day, and the logarithm of their contrast over its own."""
    lags, sides = days - days[date], []
    for side in (lags <= 0, lags > 0):
        near = np.flatnonzero(others & side & (np.abs(lags) <= _NEAR_DAYS))
        shared = (~np.isnan(values[near] + values[date])).sum(2).max(1)
        near = near[shared >= max(_FEWEST_PIXELS, shared.max(initial=0) / 2)]
        sides += near[np.argsort(np.abs(lags[near]))[:1]].tolist()
    distances = np.abs(lags[sides])
    if len(sides) < 2 and not (distances <= _SAME_DAYS).any():
        return None
    pairs = []
    for other in sides:
        both = values[[date, other]] + 0 * values[[other, date]]
        low, level, high = np.array([_quantiles(band) for band in both.transpose(1, 0, 2)]).transpose(1, 2, 0)
        pairs.append([*level, np.log((high - low)[1] / (high - low)[0])])
    return np.average(pairs, 0, distances[::-1] if len(sides) > 1 else None)


def _quantiles(pair: Array) -> Array:
    """They heed neither a missed cloud nor, as a regression would, the noise."""
    shared = pair[:, ~np.isnan(pair[0])]
    return np.percentile(shared, [10, 50, 90], 1) if shared.shape[1] >= _FEWEST_PIXELS else np.full((3, 2), np.nan)


def _shrunk(estimates: Array, likely: Array | float) -> Array:
    """The median of (dates, bands) `estimates`, drawn towards 0 as far as they disagree."""
    estimates = np.where(np.isfinite(estimates), estimates, np.nan)
    middle, count = np.nanmedian(estimates, 0), (~np.isnan(estimates)).sum(0)
    variance = (1.86 * np.nanmedian(np.abs(estimates - middle), 0)) ** 2 / (count - 1)
    return np.nan_to_num(middle * likely**2 / (likely**2 + variance))
