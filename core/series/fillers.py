"""The methods for a series, each as a maker of one day's model."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any, Protocol

import numpy as np

from ..scenes.scene import Scene
from ..parallel import Mapper
from ..scenes.tile import Model, Prediction
from ..window import Array, Window
from .fill_date import Units, fit_fill_date
from .observed import Observed
from .other_dates import NewFrames, OtherDates
from .regression import Images
from .spikes import remove_spikes

_STRIP_CELLS = 1_000_000
_MOST_TRIALS = 24
Curve = Callable[[Array, Array, Array], Array]


class Filler(Protocol):
    """`trials` are the standardised (bands, pixels) errors on dates that were left out, over their expected size.

    One that `learns_from_date` is better checked on that date's own hidden pixels.
    """

    trials: dict[int, Array]
    details: dict[str, Any]
    spikes: Array
    learns_from_date: bool

    def fitter(self, day: float, date: int | None, units: Units, seed: int) -> tuple[Callable[[Scene], Model], float]:
        """For a `day`, which may be that of an observed `date`; with the expected size of the error."""

    def other_date(self, day: float, date: int | None) -> Images | None:
        """Reads a complete image of the same ground, if the method keeps any."""


class Recommended:
    learns_from_date = True

    def __init__(
        self, observed: Observed, new_frames: NewFrames, workers: Mapper, tiles: Sequence[Window], texture: bool
    ) -> None:
        self._texture = texture
        self.spikes = remove_spikes(observed, workers, tiles)
        self._others = OtherDates(observed, new_frames, workers, tiles)
        self.trials, self.details = self._others.trials, asdict(self._others.plausible.covariances[0])

    def fitter(self, day: float, date: int | None, units: Units, seed: int) -> tuple[Callable[[Scene], Model], float]:
        predictors, variance = self._others.predictors(day, date)
        fit = functools.partial(fit_fill_date, predictors=predictors, units=units, seed=seed, texture=self._texture)
        return fit, variance**0.5

    def other_date(self, day: float, date: int | None) -> Images | None:
        return self._others.nearest(day, date)


class AlongCurves:
    """A `curve` through each pixel's values, on the observed days and the `further` ones."""

    learns_from_date = False

    def __init__(
        self, observed: Observed, new_frames: NewFrames, workers: Mapper, curve: Curve, further: Array
    ) -> None:
        self._observed, self._days = observed, np.union1d(observed.days, further)
        self._frames = new_frames("curves", len(self._days))
        self.spikes = np.zeros(len(observed.days), np.int64)
        self.details: dict[str, Any] = {}

        def fill(window: Window) -> None:
            values = observed.frames.read(slice(None), window)
            self._frames.write(slice(None), window, curve(values, observed.days, self._days))

        def left_out(date: int) -> Array:
            others = observed.sample.copy()
            others[date] = np.nan
            return observed.sample[date] - curve(others, observed.days, observed.days[[date]])[0]

        side = max(8, int((_STRIP_CELLS / len(self._days) / observed.bands) ** 0.5))
        list(workers.map(fill, observed.extent.tiles(side)))
        dates = observed.usable[:: 1 + len(observed.usable) // _MOST_TRIALS]
        self.trials = dict(zip(dates, workers.map(left_out, dates)))

    def fitter(self, day: float, date: int | None, units: Units, seed: int) -> tuple[Callable[[Scene], Model], float]:
        observed, place = self._observed, int(np.searchsorted(self._days, day))
        gain = units.gain / observed.deviation
        bias = units.bias - observed.mean * gain
        model = Model(
            lambda tile: Prediction((self._frames.read(place, tile.window) * gain + bias).astype(tile.image.dtype))
        )
        return lambda scene: model, 1.0

    def other_date(self, day: float, date: int | None) -> Images | None:
        return None
