"""Completes every usable date twice, from earlier dates and from later ones, to serve as predictors.

A day is predicted from the first kind before it and the second kind after it. So nothing that a date shows comes
back to it through a neighbour, which would make the fit on its valid pixels look better than its fill is.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..kriging.regression import SAMPLE_SIDE, SAMPLE_WINDOWS, Prior, PriorRegression
from ..numerics.blocks import cell_sums
from ..numerics.smooth import smooth_fill
from ..parallel import parallel_map
from ..scenes.scene import spread
from ..window import Array, Window
from .along_time import neighbours
from .frames import Shelf
from .observed import Histories, Observed

_SWEEP_DATES = 5
"""Chosen on test series. The nearest date already holds what the farther ones gave it."""
_PREDICTOR_LAYERS = 32
"""On each side of a day, about this many bands of other dates, to bound the regression's time."""

Sweeps = dict[tuple[int, int], PriorRegression]
"""How each usable date is completed, by direction (0 is forward) and by its place among them."""


def neighbours_of(
    histories: Histories, day: float, date: int | None, kept: Array | None = None
) -> tuple[Array, Array, Array]:
    """The places among the usable dates that predict a day, the direction in which each is completed, and its lag.

    They are among the dates that are `kept`, by default all others.
    """
    dates = histories.usable
    others = np.flatnonzero(dates != date if kept is None else kept[dates])
    lags = histories.days[dates[others]] - day
    chosen = neighbours(lags, int(np.clip(_PREDICTOR_LAYERS // histories.bands, 3, 8)), histories.period)
    later = lags[chosen] > 0 if date is None else dates[others[chosen]] > date
    return others[chosen], later.astype(int), lags[chosen]


class OtherDates:
    """The completed dates of one block. What `sweeps` lacks is learnt from this one, and added to it."""

    def __init__(self, observed: Observed, shelf: Shelf, sweeps: Sweeps) -> None:
        self._observed, self._histories, self._sweeps = observed, observed.histories, sweeps
        self._dates, extent, bands = observed.histories.usable, observed.extent, observed.histories.bands
        self._sums, self._counts = np.zeros((2, bands, *extent.shape), np.float32)
        self.completed = [shelf.frames(len(self._dates), bands, extent, compact=True) for _ in range(2)]
        steps: list[Callable[[], None]] = [lambda: self._sweep(0), lambda: self._sweep(1), self._add_up]
        list(parallel_map(lambda step: step(), steps))

    def references(self, day: float, date: int | None, window: Window) -> list[Any]:
        """For a `day`, which may be that of an observed `date`: its neighbours, nearest first, and the usual image.

        The neighbours are `Compact`.
        """
        places, sides, _ = neighbours_of(self._histories, day, date)
        images = [self.completed[side].read_compact(place, window) for place, side in zip(places, sides)]
        nearest = images[0][...] - self._histories.levels[self._dates[places[0]], :, None, None] if images else 0
        return [*images, self._usual(date, window, nearest)]

    def _add_up(self) -> None:
        for date in range(len(self._histories.days)):
            values, valid = self._share_of(date, self._observed.extent)
            self._sums += values
            self._counts += valid

    def _share_of(self, date: int, window: Window) -> tuple[Array, Array]:
        values = self._observed.read(date, window)
        values -= self._histories.levels[date, :, None, None]
        missing = np.isnan(values)
        np.copyto(values, 0, where=missing)
        return values, ~missing

    def _usual(self, date: int | None, window: Window, otherwise: Any) -> Array:
        """Each pixel's mean over all other dates, less their levels."""
        cut = window.within(self._observed.extent)
        own, valid = (0, 0) if date is None else self._share_of(date, window)
        counts = self._counts[cut] - valid
        return np.where(counts > 0.5, (self._sums[cut] - own) / np.maximum(counts, 1), otherwise)

    def _sweep(self, side: int) -> None:
        extent, order = self._observed.extent, list(range(len(self._dates)))[:: 1 - 2 * side]
        helpers: list[Array] = []
        for done, place in enumerate(order):
            values = self._observed.read(self._dates[place], extent)
            if (side, place) not in self._sweeps:
                self._sweeps[side, place] = self._learn(values, helpers, place, order[done - 1])
            missing = np.isnan(values)
            if missing.any():
                regression = self._sweeps[side, place]
                predicted = regression.predict(helpers, extent)
                values -= predicted
                values = smooth_fill(values, extent, regression.wide.at)
                values += predicted
            self.completed[side].write(place, extent, values)
            helpers = [values, *helpers[: _SWEEP_DATES - 1]]

    def _learn(self, image: Array, helpers: Sequence[Array], place: int, before: int) -> PriorRegression:
        """On the sample, whose extent starts at 0."""
        extent, levels, ranks = self._observed.extent, self._histories.levels, np.arange(len(helpers))
        level = levels[self._dates[place]] - (levels[self._dates[before]] if helpers else 0)
        counts = cell_sums(~np.isnan(image).all(0), extent, SAMPLE_SIDE).ravel()
        windows = [extent.tiles(SAMPLE_SIDE)[number] for number in spread(counts, SAMPLE_WINDOWS, 0)]
        examples = [(window, image[window.index], [each[window.index] for each in helpers]) for window in windows]
        return PriorRegression(
            examples, Prior(1.0 * (ranks == 0), (1 + ranks) / 2, level), extent, cover=1, refined=False
        )
