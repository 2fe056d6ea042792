"""Leaves out whole passes, and gaps as long as the series' own, to weigh the covariances and to measure the error.

What holds for a day is learnt from the trials that lay about as far from any image as it does.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import ratio
from ..window import Array
from .along_time import Covariances, Plausible
from .observed import Histories
from .other_dates import OtherDates, neighbours_of

_MOST_DATES = 40
"""A bound on time. The covariances' losses change little beyond it."""
_MOST_REACHES = 7
_OCTAVES = 0.5
"""A trial whose distance differs by this many doublings counts 0.6 times. Chosen on test series."""
_SEASON, _OTHER_SEASONS = 8, 0.03
"""Errors come with the season, or the time of day: a trial a tenth of the cycle off counts half. Chosen likewise."""
_KEPT_CELLS = 1000
_MOST_GROWTH = 3


@dataclass(frozen=True)
class GapTrial:
    """The `date` is predicted from those that are `kept`, which are at that `Histories.distance`."""

    date: int
    kept: Array
    distance: float


def gap_trials(histories: Histories, most: int = _MOST_DATES) -> list[GapTrial]:
    """Some usable dates, each left out with its pass, and then with ever more of the days around it."""
    days, usable = histories.days, histories.usable
    spacing = np.diff(np.unique(days[usable]))
    longest = max(spacing.max(initial=0) / 2, days[usable[0]] - days[0], days[-1] - days[usable[-1]])
    step = float(np.median(spacing)) if len(spacing) else np.inf
    count = min(int(np.log2(max(longest / step, 0.5)) + 1.5), _MOST_REACHES)
    reaches = [-1, *(np.geomspace(1.1 * step, max(longest, 1.1 * step), count) if count else ())]
    trials = {}
    for date, reach in itertools.product(usable[:: 1 + len(usable) // most], reaches):
        kept = histories.other_passes(date) & (np.abs(days - days[date]) > reach)
        if kept[usable].any():
            trials[date, kept.sum()] = GapTrial(int(date), kept, histories.distance(days[date], kept))
    return list(trials.values())


def _likeness(distances: Array, distance: float) -> Array:
    octaves = np.log2(np.maximum(distances, 1e-3) / max(distance, 1e-3))
    return np.exp(-0.5 * (octaves**2 - np.min(octaves**2, initial=np.inf)) / _OCTAVES**2)


class LeftOutErrors:
    """From the standardised (bands, pixels) `errors` of some `trials`, over their expected size."""

    def __init__(self, histories: Histories, trials: Sequence[GapTrial], errors: Sequence[Array]) -> None:
        bands, pixels = histories.bands, errors[0].shape[1] if errors else 1
        self._days, self._period = histories.days[[trial.date for trial in trials]], histories.period
        some = slice(None, None, max(1, pixels // max(30, _KEPT_CELLS // bands)))
        self._distances = np.array([trial.distance for trial in trials])
        days = histories.days[histories.usable]
        self._span, self._step = np.ptp(days), float(self._distances.min(initial=np.inf))
        self.farthest = float(self._distances.max(initial=0))
        self._squares = np.reshape([np.nansum(each**2, 1) for each in errors], (-1, bands))
        self._counts = np.reshape([(~np.isnan(each)).sum(1) for each in errors], (-1, bands))
        sizes = np.abs(np.concatenate([np.zeros((bands, 0)), *(each[:, some] for each in errors)], 1))
        order = np.argsort(sizes, 1)
        self._sizes = np.take_along_axis(sizes, order, 1).astype(np.float32)
        self._trials = (order // len(range(pixels)[some])).astype(np.int16)

    def at(self, day: float, distance: float) -> tuple[Array, Array]:
        """By band, for a `day` this far from any image: the RMSE, and the error that 90% stay within.

        Beyond the `farthest` trial they grow as a random walk would.
        """
        if not len(self._distances):
            return (np.full(len(self._sizes), np.nan),) * 2
        season = np.exp(-_SEASON * np.sin(np.pi * (self._days - day) / self._period) ** 2)
        likeness = _likeness(self._distances, distance) * (_OTHER_SEASONS + season)
        rmse = np.sqrt(ratio(likeness @ self._squares, likeness @ self._counts))
        totals = np.cumsum(likeness[self._trials] * ~np.isnan(self._sizes), 1)
        ninetieth = np.take_along_axis(self._sizes, np.argmax(totals >= 0.9 * totals[:, -1:], 1)[:, None], 1)[:, 0]
        growth = np.clip(np.sqrt(distance / max(self.farthest, 1e-3)), 1, _MOST_GROWTH)
        # A series holds few gaps of that length, and a date errs as a whole: about Student's t over the normal.
        gaps = max(self._span / max(2 * distance - self._step, self._step), 2)
        return growth * rmse, growth * ninetieth * (1 + 1 / gaps)


class ByDistance:
    """The covariances that are plausible for a day, from their (trials, covariances) `losses`."""

    def __init__(self, tried: Covariances, trials: Sequence[GapTrial], losses: Array) -> None:
        self._tried, self._losses = tried, losses.reshape(len(trials), len(tried.each))
        self._distances = np.array([trial.distance for trial in trials])

    def at(self, distance: float) -> Plausible:
        return Plausible.of(self._tried, _likeness(self._distances, distance) @ self._losses)


def usual_level(histories: Histories, kept: Array | None = None) -> Array:
    dates = histories.usable if kept is None else histories.usable[kept[histories.usable]]
    return np.average(histories.levels[dates], 0, histories.cover[dates])


def weigh_covariances(histories: Histories, others: OtherDates) -> tuple[ByDistance, LeftOutErrors]:
    dates, sample, trials = histories.usable, histories.values, gap_trials(histories)
    completed = np.array([histories.sampled(frames) for frames in others.completed])
    anomalies = sample - histories.levels[..., None]
    sums, counts = np.nansum(anomalies, 0), (~np.isnan(anomalies)).sum(0)

    def posed(trial: GapTrial) -> tuple[Array, Array, Array]:
        """The neighbours' lags and cover; and their departures from the usual image, then the date's own."""
        checkpoint()
        gone = anomalies[~trial.kept]
        usual = ratio(sums - np.nansum(gone, 0), counts - (~np.isnan(gone)).sum(0))
        usual += usual_level(histories, trial.kept)[:, None]
        places, sides, lags = neighbours_of(histories, histories.days[trial.date], trial.date, trial.kept)
        joint = np.concatenate([completed[sides, places], sample[trial.date][None]]) - usual
        return lags, histories.cover[dates[places]], joint

    def losses(trial: GapTrial) -> Array:
        lags, cover, joint = posed(trial)
        flat = joint.reshape(len(joint), -1)
        flat = flat[:, ~np.isnan(flat[-1])].astype(np.float64)
        contrasts = np.pad(-tried.weights(lags, cover)[0], ((0, 0), (0, 1)), constant_values=1)
        return ((contrasts @ (flat @ flat.T)) * contrasts).sum(1)

    def errors(trial: GapTrial) -> Array:
        lags, cover, joint = posed(trial)
        weights, variance = plausible.at(trial.distance).weights(lags, cover)
        return (joint[-1] - np.tensordot(weights, joint[:-1], 1)) / np.sqrt(variance)

    tried = Covariances.to_try(histories.days[dates], histories.period)
    plausible = ByDistance(tried, trials, np.array(list(map(losses, trials))))
    # A cloudy date's valid pixels hold haze too, which would pass for an error of the prediction.
    covers = histories.cover[list({trial.date for trial in trials})]
    least = np.percentile(covers, 25) if len(covers) > 8 else 0
    clear = [trial for trial in trials if histories.cover[trial.date] >= least]
    return plausible, LeftOutErrors(histories, clear, list(map(errors, clear)))
