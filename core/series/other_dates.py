"""Completes every usable date twice, from earlier dates and from later ones, to serve as predictors.

A day is predicted from the first kind before it and the second kind after it. So nothing that a date shows comes
back to it through a neighbour, which would make the fit on its valid pixels look better than its fill is.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..numerics.blocks import cell_sums, ratio
from ..numerics.smooth import SMOOTH_HALO, smooth_fill
from ..scenes.scene import spread
from ..parallel import Mapper
from ..window import Array, Window
from .along_time import Plausible, TimeCovariance, neighbours
from .frames import Frames
from .observed import Observed
from .regression import SAMPLE_SIDE, SAMPLE_WINDOWS, DateRegression, Images, Predictors

_SWEEP_DATES = 5
_MOST_TRIALS = 40
NewFrames = Callable[..., Frames]
"""Makes scratch frames: ``(name, dates, compact=False)``."""


class OtherDates:
    """`trials` holds, for dates that were left out in turn, their (bands, pixels) errors over the expected size."""

    def __init__(self, observed: Observed, new_frames: NewFrames, workers: Mapper, tiles: Sequence[Window]) -> None:
        self._observed, self._workers, self._tiles = observed, workers, tiles
        self._dates, self._levels = observed.usable, observed.levels()
        self._level = np.average(self._levels[self._dates], 0, observed.cover[self._dates])
        self._each_side = int(np.clip(32 // observed.bands, 3, 8))
        self._totals = new_frames("totals", 2)
        list(workers.map(self._add_up, tiles))
        self._completed = [new_frames(name, len(self._dates), compact=True) for name in ("forward", "backward")]
        for frames, direction in zip(self._completed, (1, -1)):
            order = list(range(len(self._dates)))[::direction]
            for done, place in enumerate(order):
                self._complete(frames, place, order[max(0, done - _SWEEP_DATES) : done][::-1])
        self._weigh_covariances()

    def predictors(self, day: float, date: int | None) -> tuple[Predictors, float]:
        """For a `day`, which may be that of an observed `date`; and the variance expected of their prior."""
        places, sides, lags = self._neighbours(day, date)
        weights, variance = self.plausible.weights(lags, self._cover[places])
        bands = self._observed.bands

        def read(window: Window) -> Array:
            images = np.empty((len(places) + 1, bands, *window.shape), np.float32)
            for image, place, side in zip(images, places, sides):
                self._completed[side].read(place, window, image)
            images[-1] = self._usual(
                date, window, images[0] - self._levels[self._dates[places[0]], :, None, None] if len(places) else 0
            )
            return images.reshape(-1, *window.shape)

        rest = 1 - weights.sum()
        penalties = np.append((1 + np.arange(len(places))) / 2, 1)
        return Predictors(read, np.append(weights, rest), penalties, rest * self._level), variance

    def nearest(self, day: float, date: int | None) -> Images | None:
        """Reads the nearest other date, completed."""
        places, sides, _ = self._neighbours(day, date)
        return functools.partial(self._completed[sides[0]].read, places[0]) if len(places) else None

    def _neighbours(self, day: float, date: int | None) -> tuple[Array, Array, Array]:
        others = np.flatnonzero(self._dates != date)
        lags = self._observed.days[self._dates[others]] - day
        chosen = neighbours(lags, self._each_side)
        later = lags[chosen] > 0 if date is None else self._dates[others[chosen]] > date
        return others[chosen], later.astype(int), lags[chosen]

    def _add_up(self, window: Window) -> None:
        totals = np.zeros((2, self._observed.bands, *window.shape), np.float32)
        for date in range(len(self._levels)):
            totals += self._share_of(date, window)
        self._totals.write(slice(None), window, totals)

    def _share_of(self, date: int, window: Window) -> Array:
        values = self._observed.read(date, window) - self._levels[date, :, None, None]
        valid = ~np.isnan(values)
        return np.array([np.where(valid, values, 0), valid], np.float32)

    def _usual(self, date: int | None, window: Window, otherwise: Any) -> Array:
        """Each pixel's mean over all other dates, less their levels."""
        sums, counts = self._totals.read(slice(None), window) - (0 if date is None else self._share_of(date, window))
        return np.where(counts > 0.5, sums / np.maximum(counts, 1), otherwise)

    def _complete(self, frames: Frames, place: int, helpers: list[int]) -> None:
        observed, date = self._observed, self._dates[place]

        def image(window: Window) -> Array:
            return observed.read(date, window)

        def read(window: Window) -> Array:
            images = np.empty((len(helpers), observed.bands, *window.shape), np.float32)
            for each, helper in zip(images, helpers):
                frames.read(helper, window, each)
            return images.reshape(-1, *window.shape)

        ranks = np.arange(len(helpers))
        level = self._levels[date] - (self._levels[self._dates[helpers[0]]] if helpers else 0)
        predictors = Predictors(read, 1.0 * (ranks == 0), (1 + ranks) / 2, level)
        regression = DateRegression(
            image, predictors, observed.extent, self._sample_windows(date), self._workers, cover=1, refined=False
        )

        def complete(inner: Window) -> None:
            values = image(inner)
            if np.isnan(values).any():
                window = inner.grown(SMOOTH_HALO).clipped(observed.extent)
                predicted = regression.predict(read(window))
                values = (predicted + smooth_fill(image(window) - predicted, window, regression.wide.at))[
                    inner.within(window)
                ]
            frames.write(place, inner, values)

        list(self._workers.map(complete, self._tiles))

    def _sample_windows(self, date: int) -> list[Window]:
        """Where the date is valid, judged by every eighth pixel."""
        extent = self._observed.extent
        windows = extent.tiles(SAMPLE_SIDE)
        if len(windows) <= SAMPLE_WINDOWS:
            return windows
        rows, columns = np.ogrid[: extent.rows : 8, : extent.columns : 8]
        valid = ~np.isnan(self._observed.frames.at(date, rows, columns)).all(0)
        counts = cell_sums(valid, Window(0, 0, *valid.shape), SAMPLE_SIDE // 8).ravel()
        return [windows[number] for number in spread(counts, SAMPLE_WINDOWS, 0)]

    def _weigh_covariances(self) -> None:
        observed, self._cover = self._observed, self._observed.cover[self._dates]
        completed = np.array([observed.sampled(frames) for frames in self._completed])
        anomalies = observed.sample - self._levels[..., None]
        sums, counts = np.nansum(anomalies, 0), (~np.isnan(anomalies)).sum(0)
        trials = []
        for date in self._dates[:: 1 + len(self._dates) // _MOST_TRIALS]:
            usual = ratio(sums - anomalies[date], counts - 1) + self._level[:, None]
            places, sides, lags = self._neighbours(observed.days[date], date)
            joint = np.concatenate([completed[sides, places], observed.sample[date][None]]) - usual
            flat = joint.reshape(len(joint), -1)
            flat = flat[:, ~np.isnan(flat[-1])].astype(np.float64)
            trials.append((date, lags, self._cover[places], joint, flat @ flat.T))

        def loss(covariance: TimeCovariance) -> float:
            contrasts = (np.append(-covariance.weights(*trial[1:3])[0], 1) for trial in trials)
            return sum(contrast @ trial[4] @ contrast for contrast, trial in zip(contrasts, trials))

        self.plausible = Plausible.of(observed.days[self._dates], loss)
        self.trials: dict[int, Array] = {}
        # A cloudy date's valid pixels hold haze too, which would pass for an error of the prediction.
        clear = np.percentile([observed.cover[trial[0]] for trial in trials], 25 if len(trials) > 8 else 0)
        for date, lags, cover, joint, _ in (trial for trial in trials if observed.cover[trial[0]] >= clear):
            weights, variance = self.plausible.weights(lags, cover)
            self.trials[date] = (joint[-1] - np.tensordot(weights, joint[:-1], 1)) / np.sqrt(variance)
