"""Kriging of whole images along time: which dates stand in for a day, and with what weights."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..window import Array

YEAR = 365.25
_SEASONAL_DATES = 8
_DOUBT_OF_GAPS = 1.5
_POWER_OF_LOSS = 6


@dataclass(frozen=True)
class TimeCovariance:
    """``(1 - yearly) * exp(-lag / days) + yearly * exp(-sharpness * sin(pi * lag / year) ** 2)``, and a nugget."""

    days: float
    yearly: float = 0.0
    nugget: float = 0.1
    sharpness: float = 4.0

    def at(self, lags: Array) -> Array:
        seasonal = np.exp(-self.sharpness * np.sin(np.pi * lags / YEAR) ** 2)
        return (1 - self.yearly) * np.exp(-np.abs(lags) / self.days) + self.yearly * seasonal

    def weights(self, lags: Array, cover: Array) -> tuple[Array, float]:
        """Simple kriging from dates at `lags`, of which only a share `cover` was seen; and its variance."""
        noise = self.nugget + 1e-3 + _DOUBT_OF_GAPS * (1 - cover) ** 2
        towards = self.at(lags)
        weights = np.linalg.solve(self.at(lags[:, None] - lags) + np.diag(noise), towards) if len(lags) else towards
        return weights, float(1 + self.nugget + 1e-3 - weights @ towards)


def neighbours(lags: Array, each_side: int) -> Array:
    """Indices of ascending `lags`: the nearest before and after, then some of the same season in other years."""
    middle = int(np.searchsorted(lags, 0))
    near = np.arange(max(0, middle - each_side), min(len(lags), middle + each_side))
    near = near[np.argsort(np.abs(lags[near]), kind="stable")]
    off_season = np.abs((lags + YEAR / 2) % YEAR - YEAR / 2)
    far = np.setdiff1d(np.flatnonzero((np.abs(lags) > YEAR / 2) & (off_season < YEAR / 8)), near)
    far = far[np.argsort(off_season[far] + np.abs(lags[far]) / 100, kind="stable")]
    return np.concatenate([near, far[: min(each_side, _SEASONAL_DATES)]])


@dataclass(frozen=True)
class Plausible:
    """Covariances with their `shares`, the likeliest first. A few dates cannot tell which is right, so all count."""

    covariances: list[TimeCovariance]
    shares: Array

    @classmethod
    def of(cls, days: Array, loss: Callable[[TimeCovariance], float]) -> Plausible:
        """A share falls with a power of the `loss`, as the likelihood of about a dozen independent errors would."""
        spacing = np.diff(np.unique(days))
        step = float(np.median(spacing)) if len(spacing) else 1.0
        seasons = [(0.0, 4), *(itertools.product((0.3, 0.7), (1, 4)) if np.ptp(days) > 1.1 * YEAR else ())]
        every = [
            TimeCovariance(steps * step, yearly, nugget, sharpness)
            for steps, nugget, (yearly, sharpness) in itertools.product((0.5, 2, 8, 32, 128), (0, 0.1, 0.5), seasons)
        ]
        losses = np.maximum([loss(covariance) for covariance in every], 1e-12)
        order = np.argsort(losses, kind="stable")
        shares = (losses.min() / losses[order]) ** _POWER_OF_LOSS
        shares = shares[shares > 0.01]
        return cls([every[place] for place in order[: len(shares)]], shares / shares.sum())

    def weights(self, lags: Array, cover: Array) -> tuple[Array, float]:
        """The mean of each one's `TimeCovariance.weights`."""
        weights, variances = zip(*(each.weights(lags, cover) for each in self.covariances))
        return self.shares @ np.array(weights), float(self.shares @ variances)
