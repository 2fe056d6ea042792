"""Leaves whole dates out in turn, to weigh the covariances along time and to measure the error on overcast days."""

from __future__ import annotations

import numpy as np

from ..numerics.blocks import ratio
from ..window import Array
from .along_time import Plausible, TimeCovariance
from .observed import Histories
from .other_dates import OtherDates, neighbours_of

_MOST_TRIALS = 40
"""A bound on time. The covariances' losses change little beyond it."""


def usual_level(histories: Histories) -> Array:
    return np.average(histories.levels[histories.usable], 0, histories.cover[histories.usable])


def weigh_covariances(histories: Histories, others: OtherDates) -> tuple[Plausible, dict[int, Array]]:
    """With the (bands, pixels) errors of the dates that were left out, over their expected size."""
    dates, sample, level = histories.usable, histories.values, usual_level(histories)
    completed = np.array([histories.sampled(frames) for frames in others.completed])
    anomalies = sample - histories.levels[..., None]
    sums, counts = np.nansum(anomalies, 0), (~np.isnan(anomalies)).sum(0)
    trials = []
    for date in dates[:: 1 + len(dates) // _MOST_TRIALS]:
        usual = ratio(sums - anomalies[date], counts - 1) + level[:, None]
        places, sides, lags = neighbours_of(histories, histories.days[date], date)
        joint = np.concatenate([completed[sides, places], sample[date][None]]) - usual
        flat = joint.reshape(len(joint), -1)
        flat = flat[:, ~np.isnan(flat[-1])].astype(np.float64)
        trials.append((date, lags, histories.cover[dates[places]], joint, flat @ flat.T))

    def loss(covariance: TimeCovariance) -> float:
        contrasts = (np.append(-covariance.weights(*trial[1:3])[0], 1) for trial in trials)
        return sum(contrast @ trial[4] @ contrast for contrast, trial in zip(contrasts, trials))

    plausible, errors = Plausible.of(histories.days[dates], loss), {}
    # A cloudy date's valid pixels hold haze too, which would pass for an error of the prediction.
    clear = np.percentile([histories.cover[trial[0]] for trial in trials], 25 if len(trials) > 8 else 0)
    for date, lags, cover, joint, _ in (trial for trial in trials if histories.cover[trial[0]] >= clear):
        weights, variance = plausible.weights(lags, cover)
        errors[date] = (joint[-1] - np.tensordot(weights, joint[:-1], 1)) / np.sqrt(variance)
    return plausible, errors
