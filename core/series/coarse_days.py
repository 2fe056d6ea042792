"""A coarse series over one block or the sample, and which of its dates stand for a day."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from typing import Protocol

import numpy as np

from ..scenes.tile import Coarse
from ..window import Array, Window
from .dates import days_of
from .observed import Observed

PAIR_REACH, _REACH = 4, 16
"""In days: half the period of MODIS's composites, and that of Landsat's passes."""
_LEAST_COVER = 0.25

Blend = Sequence[tuple[int, float]]
"""Coarse dates, each with its weight."""


class CoarseSeries(Protocol):
    """Dates at ascending `times`, on cells as in `Coarse`. It can be sent to another process."""

    name: str
    times: list[datetime]
    roles: list[str]
    factor: int
    shift: tuple[int, int]

    def read(self, date: int, cells: Sequence[Window]) -> list[Array]:
        """Physical values, NaN where they are missing or masked."""


class CoarseDays:
    """The `series` over each piece of what is `observed`. Every date is read once, and `prepared` for keeping."""

    def __init__(self, series: CoarseSeries, observed: Observed, prepared: Callable[[Coarse], Coarse]) -> None:
        self._series, self._histories, self._prepared = series, observed.histories, prepared
        self._days = np.array(days_of(series.times))
        self._empty = [Coarse(np.zeros(0), series.factor, series.shift, true) for _, true in observed.pieces]
        self._kept: dict[int, list[Coarse]] = {}

    def blend(self, day: float, date: int | None, reach: float = _REACH, without: Collection[int] = ()) -> Blend:
        """The coarse date of that very day; else the nearest before and after, if no other fine date is about as near.

        Whole images are chosen, since a patchwork of days would show the weather of each.
        """
        histories, lags = self._histories, self._days - day
        others = np.abs(histories.days[histories.usable[histories.usable != date]] - day)
        apart = np.abs(np.floor(self._days) - np.floor(day))

        def nearest(allowed: Array) -> list[int]:
            order = np.flatnonzero(allowed)[np.argsort(np.abs(lags[allowed]), kind="stable")].tolist()
            return next(([own] for own in order if own not in without and self._is_clear(own)), [])

        near = (apart > 0) & (apart <= min(reach, others.min(initial=np.inf) / 2))
        chosen = nearest(apart == 0) or nearest(near & (lags < 0)) + nearest(near & (lags > 0))
        weights = 1 / (np.abs(lags[chosen]) + 1e-3)
        return [(own, float(weight / weights.sum())) for own, weight in zip(chosen, weights)]

    def read(self, blend: Blend) -> list[Coarse]:
        """For each piece."""
        weights, dates = [weight for _, weight in blend], (self._date(date) for date, _ in blend)
        return [
            Coarse(np.tensordot(weights, [each.values for each in own], 1), own[0].factor, own[0].shift, own[0].tile)
            for own in zip(*dates)
        ]

    def _date(self, date: int) -> list[Coarse]:
        if date not in self._kept:
            values = self._series.read(date, [each.cells for each in self._empty])
            self._kept[date] = [
                self._prepared(Coarse(np.where(np.isfinite(own), own, np.nan), each.factor, each.shift, each.tile))
                for own, each in zip(values, self._empty)
            ]
        return self._kept[date]

    def _is_clear(self, date: int) -> bool:
        """Beside the clearest of the dates around it, since the series may cover only a part of the scene."""
        count = self._count(date)
        cells = sum(each.values[0].size for each in self._date(date))
        around = range(max(date - 3, 0), min(date + 4, len(self._days)))
        return count > _LEAST_COVER * cells or count > _LEAST_COVER * max(map(self._count, around))

    def _count(self, date: int) -> int:
        return sum(np.count_nonzero(~np.isnan(each.values).any(0)) for each in self._date(date))
