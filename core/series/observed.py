"""What the dates of a series show, on one scale, with a sample of pixels through time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..numerics.blocks import ratio
from ..window import Array, Window
from .along_time import period_of
from .frames import Frames
from .sensor_match import match_sensors

_SAMPLE_CELLS = 6_000
"""Enough for a date's mean and spread to a few per cent."""
_LEAST_COVER = 0.1
"""A date that shows less would be mostly invented as a predictor. Chosen on test series."""
_ONE_PASS = 20 / 1440
"""Days. The granules of one pass lie seconds to minutes apart, and the next orbit is 100 minutes later."""


@dataclass
class Histories:
    """Some pixels through time: (dates, bands, pixels) `values`, standardised, at the ascending `days`.

    `cover` is each date's valid share of the cells that are ever valid. `mean` and `deviation` are (dates + 1, bands,
    1, 1), since sensors differ a little; the last are the series' own. `matches` holds the gain and bias that bring
    each further one of the `sensors` to the commonest.
    """

    days: Array
    cover: Array
    places: tuple[Array, Array]
    values: Array
    mean: Array
    deviation: Array
    sensors: Array
    matches: dict[str, tuple[Array, Array]]

    @classmethod
    def of(cls, frames: Frames, days: Array, inside: Array, cover: Array, sensors: Sequence[str]) -> Histories:
        """From physical values with NaN, at pixels that are `inside`."""
        counts, (dates, bands) = inside.sum(1), frames.shape[:2]
        total = int(counts.sum())
        ranks = np.sort(np.random.default_rng(0).choice(total, min(total, max(500, _SAMPLE_CELLS // bands)), False))
        rows = np.searchsorted(np.cumsum(counts), ranks, side="right")
        before = np.cumsum(counts) - counts
        columns = np.array([np.flatnonzero(inside[row])[rank - before[row]] for row, rank in zip(rows, ranks)])
        values = np.array([frames.at(date, rows, columns) for date in range(dates)], np.float64)
        gain, bias = np.ones((dates + 1, bands, 1)), np.zeros((dates + 1, bands, 1))
        names, matches = np.array(sensors), match_sensors(values, days, sensors)
        for name, match in matches.items():
            gain[:-1][names == name], bias[:-1][names == name] = match
        values = values * gain[:-1] + bias[:-1]
        mean = np.nan_to_num(mean_of(values, (0, 2)))[:, None]
        deviation = np.sqrt(mean_of((values - mean) ** 2, (0, 2)))[:, None]
        deviation = np.where(deviation > 1e-6 * np.abs(mean), deviation, 1)
        standard = ((values - mean) / deviation).astype(np.float32)
        own_mean, own_deviation = ((mean - bias) / gain)[..., None], (deviation / gain)[..., None]
        return cls(days, cover, (rows, columns), standard, own_mean, own_deviation, names, matches)

    @property
    def bands(self) -> int:
        return int(self.values.shape[1])

    @cached_property
    def usable(self) -> Array:
        """The dates that show enough to stand for a whole image."""
        return np.flatnonzero(self.cover >= min(_LEAST_COVER, np.percentile(self.cover[self.cover > 0], 60)))

    @cached_property
    def levels(self) -> Array:
        """(dates, bands): how far each date lies above the pixels' own means, whichever pixels it shows."""
        levels = np.zeros((*self.values.shape[:2], 1), np.float32)
        for _ in range(4):
            levels = np.nan_to_num(mean_of(self.values - mean_of(self.values - levels, 0), 2))[..., None]
        return levels[..., 0]

    @cached_property
    def period(self) -> float:
        """That of the cycle to look for, in days."""
        return period_of(self.days)

    def other_passes(self, date: int | None) -> Array:
        """Which dates are not this one or another granule of its pass, which would share its weather."""
        if date is None or self.period == 1:
            return np.arange(len(self.days)) != date
        return (np.abs(self.days - self.days[date]) > _ONE_PASS) | (self.sensors != self.sensors[date])

    def lags(self, day: float, kept: Array) -> Array:
        """Days to each of the usable dates that are `kept`."""
        return self.days[self.usable[kept[self.usable]]] - day

    def distance(self, day: float, kept: Array) -> float:
        """The harmonic mean of the `lags` to either side, with which a random walk's variance grows; 0 with none."""
        lags = self.lags(day, kept)
        sides = [max(np.abs(side).min(), 1e-6) for side in (lags[lags <= 0], lags[lags > 0]) if len(side)]
        return float(2 / sum(1 / side for side in sides)) if sides else 0.0

    def sampled(self, frames: Frames) -> Array:
        """(dates, bands, pixels) at the same places."""
        return np.array([frames.at(date, *self.places) for date in range(frames.shape[0])])


@dataclass
class Observed:
    """The dates over one block, or over the sample. `frames` are physical values with NaN.

    `pieces` are as in `Area`, and `seen` marks the cells that are valid on some date.
    """

    frames: Frames
    histories: Histories
    pieces: Sequence[tuple[Window, Window]]
    seen: Array

    @property
    def extent(self) -> Window:
        return self.frames.extent

    def read(self, date: int, window: Window) -> Array:
        """With zero mean and unit deviation over the series."""
        values = self.frames.read(date, window)
        values -= self.histories.mean[date].astype(np.float32)
        values /= self.histories.deviation[date].astype(np.float32)
        return values

    def at(self, date: int, rows: Array, columns: Array) -> Array:
        """The same as (bands, pixels), at places counted from the extent's corner."""
        mean, deviation = (
            each[date, :, 0].astype(np.float32) for each in (self.histories.mean, self.histories.deviation)
        )
        return (self.frames.at(date, rows, columns) - mean) / deviation


def mean_of(values: Array, axis: int | tuple[int, ...]) -> Array:
    """The mean of what is not NaN; NaN, without a warning, where nothing is."""
    return ratio(np.nansum(values, axis), (~np.isnan(values)).sum(axis)).astype(values.dtype)
