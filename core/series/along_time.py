"""Kriging of whole images along time: which dates stand in for a day, and with what weights."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from ..window import Array

YEAR = 365.25
_SEASONAL_DATES = 8
_DOUBT_OF_GAPS = 1.5
_POWER_OF_LOSS = 6


@dataclass(frozen=True)
class TimeCovariance:
    """``(1 - cyclic) * exp(-lag / days) + cyclic * exp(-sharpness * sin(pi * lag / period) ** 2)``, and a nugget."""

    days: float
    cyclic: float = 0.0
    nugget: float = 0.1
    sharpness: float = 4.0
    period: float = YEAR


class Covariances:
    """Several, which are solved at once."""

    def __init__(self, each: Sequence[TimeCovariance]) -> None:
        self.each, self._terms = list(each), np.array(list(map(astuple, each)), float).T[..., None, None]

    @classmethod
    def to_try(cls, days: Array, period: float) -> Covariances:
        """For images at these `days`."""
        spacing = np.diff(np.unique(days))
        step = float(np.median(spacing)) if len(spacing) else 1.0
        # The day's swing can dwarf the weather.
        shares = (0.3, 0.7) if period == YEAR else (0.3, 0.7, 0.95)
        cycles = [(0.0, 4), *(itertools.product(shares, (1, 4)) if np.ptp(days) > 1.1 * period else ())]
        terms = itertools.product((0.5, 2, 8, 32, 128), (0, 0.1, 0.5), cycles)
        return cls([TimeCovariance(steps * step, cycle[0], nugget, cycle[1], period) for steps, nugget, cycle in terms])

    def weights(self, lags: Array, cover: Array) -> tuple[Array, Array]:
        """Of each: simple kriging from dates at `lags`, of which only a share `cover` was seen; and its variance."""
        days, cyclic, nugget, sharpness, period = self._terms
        between = np.append(lags, 0)[:, None] - lags
        cycle = np.exp(-sharpness * np.sin(np.pi * between / period) ** 2)
        both = (1 - cyclic) * np.exp(-np.abs(between) / days) + cyclic * cycle
        noise = np.eye(len(lags)) * (nugget + 1e-3 + _DOUBT_OF_GAPS * (1 - cover) ** 2)
        towards = both[:, -1]
        weights = np.linalg.solve(both[:, :-1] + noise, towards[..., None])[..., 0] if len(lags) else towards
        return weights, 1 + nugget.ravel() + 1e-3 - (weights * towards).sum(1)


def period_of(days: Array) -> float:
    """A day if most images are hours apart, and else a year."""
    spacing = np.diff(np.unique(days))
    return 1.0 if len(spacing) and np.percentile(spacing, 75) < 0.51 else YEAR


def neighbours(lags: Array, each_side: int, period: float) -> Array:
    """Indices of ascending `lags`: the nearest before and after, then some of the same phase in other cycles."""
    middle = int(np.searchsorted(lags, 0))
    near = np.arange(max(0, middle - each_side), min(len(lags), middle + each_side))
    near = near[np.argsort(np.abs(lags[near]), kind="stable")]
    off_phase = np.abs((lags + period / 2) % period - period / 2)
    far = np.setdiff1d(np.flatnonzero((np.abs(lags) > period / 2) & (off_phase < period / 8)), near)
    far = far[np.argsort(off_phase[far] + np.abs(lags[far]) / 100, kind="stable")]
    return np.concatenate([near, far[: min(each_side, _SEASONAL_DATES)]])


@dataclass(frozen=True)
class Plausible:
    """Covariances with their `shares`, the likeliest first. A few dates cannot tell which is right, so all count."""

    covariances: Covariances
    shares: Array

    @classmethod
    def of(cls, tried: Covariances, losses: Array) -> Plausible:
        """A share falls with a power of the loss, as the likelihood of about a dozen independent errors would."""
        losses = np.maximum(losses, 1e-12)
        order = np.argsort(losses, kind="stable")
        shares = (losses.min() / losses[order]) ** _POWER_OF_LOSS
        shares = shares[shares > 0.01]
        return cls(Covariances([tried.each[place] for place in order[: len(shares)]]), shares / shares.sum())

    def weights(self, lags: Array, cover: Array) -> tuple[Array, float]:
        """The mean of the covariances' weights, and of their variances."""
        weights, variances = self.covariances.weights(lags, cover)
        return self.shares @ weights, float(self.shares @ variances)
