"""The methods for a series. Each learns from the sample, lends a block's days their references, and fits one day."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Protocol

import numpy as np

from ..kriging.regression import Placing, Prior
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..scenes.tile import Model, Prediction
from ..window import Array, Window
from .fill_date import HALO, Units, fit_fill_date
from .frames import Shelf
from .left_out import GapTrial, LeftOutErrors, gap_trials, usual_level, weigh_covariances
from .observed import Observed
from .other_dates import OtherDates, Sweeps, neighbours_of
from .spikes import SpikeRule

_STRIP_CELLS = 1_000_000
_MOST_TRIALS, _THINNED = 24, 4

Curve = Callable[[Array, Array, Array], Array]


@dataclass
class Lent:
    """What the series gives the days of one block: ``references(day, date, window)``.

    `set_aside` has, by date, the pixels that were kept from the other dates, as packed bits.
    """

    references: Callable[[float, int | None, Window], list[Array]]
    set_aside: dict[int, Array] = field(default_factory=dict)


class Filler(Protocol):
    """`errors` are those on dates that were left out.

    One that `learns_from_date` is better checked on that date's own hidden pixels. It holds no block's pixels.
    """

    errors: LeftOutErrors
    details: dict[str, Any]
    warnings: Sequence[str]
    learns_from_date: bool
    halo: int

    def learn(self, sample: Observed, shelf: Shelf, placing: Placing | None) -> Lent:
        """With a `placing`, the sample is a mosaic, and not the scene itself."""

    def lend(self, block: Observed, shelf: Shelf) -> Lent: ...

    def fitter(self, day: float, date: int | None, units: Units, seed: int) -> tuple[Callable[..., Model], float]:
        """For a `day`, which may be that of an observed `date`; with the expected size of the error.

        The fit takes a scene with the lent references, and for a model of the whole scene, the `placing`.
        """


class Recommended:
    learns_from_date, halo = True, HALO
    warnings: Sequence[str] = ()

    def __init__(self, texture: bool) -> None:
        self._texture, self._spikes = texture, list[SpikeRule]()
        self._sweeps: Sweeps = {}

    def learn(self, sample: Observed, shelf: Shelf, placing: Placing | None) -> Lent:
        self._histories = histories = sample.histories
        set_aside = {}
        for place in range(len(histories.usable) if len(histories.usable) > 2 else 0):
            self._spikes.append(rule := SpikeRule.of(histories, place))
            cells = rule.blank(sample, rule.find(sample))
            histories.values[rule.date][:, cells[histories.places]] = np.nan
            set_aside[rule.date] = np.packbits(cells)
        others = OtherDates(sample, shelf, self._sweeps)
        if placing is not None:
            self._sweeps = {key: regression.placed(placing) for key, regression in self._sweeps.items()}
        self._plausible, self.errors = weigh_covariances(histories, others)
        self.details = asdict(self._plausible.at(0).covariances.each[0])
        return Lent(others.references, set_aside)

    def lend(self, block: Observed, shelf: Shelf) -> Lent:
        found = list(parallel_map(lambda rule: rule.find(block), self._spikes))
        set_aside = {rule.date: np.packbits(rule.blank(block, cells)) for rule, cells in zip(self._spikes, found)}
        return Lent(OtherDates(block, shelf, self._sweeps).references, set_aside)

    def fitter(self, day: float, date: int | None, units: Units, seed: int) -> tuple[Callable[..., Model], float]:
        prior, size = self.prior(day, date)
        return functools.partial(fit_fill_date, prior=prior, units=units, seed=seed, texture=self._texture), size

    def prior(self, day: float, date: int | None) -> tuple[Prior, float]:
        """Over the lent references; with the expected size of its error."""
        histories = self._histories
        others, cover = histories.other_passes(date), histories.cover[histories.usable]
        plausible = self._plausible.at(histories.distance(day, others))
        places, _, lags = neighbours_of(histories, day, date, others)
        variance = plausible.weights(lags, cover[places])[1]
        places, _, lags = neighbours_of(histories, day, date)
        weights = plausible.weights(lags, cover[places])[0]
        rest = 1 - weights.sum()
        penalties = np.append((1 + np.arange(len(places))) / 2, 1)
        return Prior(np.append(weights, rest), penalties, rest * usual_level(histories)), variance**0.5


class AlongCurves:
    """A `curve` through each pixel's values, on the observed days and the `further` ones."""

    learns_from_date, halo = False, 0
    warnings: Sequence[str] = ()

    def __init__(self, curve: Curve, further: Array) -> None:
        self._curve, self._further = curve, further
        self.details: dict[str, Any] = {}

    def learn(self, sample: Observed, shelf: Shelf, placing: Placing | None) -> Lent:
        histories = sample.histories

        def left_out(trial: GapTrial) -> Array:
            others = np.where(trial.kept[:, None, None], values, np.nan)
            return values[trial.date] - self._curve(others, histories.days, histories.days[[trial.date]])[0]

        values, trials = histories.values[..., ::_THINNED], gap_trials(histories, _MOST_TRIALS)
        self.errors = LeftOutErrors(histories, trials, list(parallel_map(left_out, trials)))
        return self.lend(sample, shelf)

    def lend(self, block: Observed, shelf: Shelf) -> Lent:
        histories = block.histories
        days = np.union1d(histories.days, self._further)
        frames = shelf.frames(len(days), histories.bands, block.extent)

        def fill(window: Window) -> None:
            values = (block.frames.read(slice(None), window) - histories.mean[:-1]) / histories.deviation[:-1]
            frames.write(slice(None), window, self._curve(values, histories.days, days))

        list(parallel_map(fill, block.extent.tiles(max(8, int((_STRIP_CELLS / len(days) / histories.bands) ** 0.5)))))
        return Lent(lambda day, date, window: [frames.read(int(np.searchsorted(days, day)), window)])

    def fitter(self, day: float, date: int | None, units: Units, seed: int) -> tuple[Callable[..., Model], float]:
        def fit(scene: Scene, placing: Placing | None = None) -> Model:
            return Model(lambda tile: Prediction(units.stored(tile.references[0], tile.image.dtype)))

        return fit, 1.0
