"""STARFM as a method for a series: each day comes from the nearest pair before it and the nearest after it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..fusion.starfm import starfm
from ..kriging.regression import Placing
from ..messages import RasterMendError, tr
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from . import curves
from .coarse_days import PAIR_REACH, Blend, CoarseDays, CoarseSeries
from .fill_date import Units
from .fillers import AlongCurves, Lent
from .frames import Shelf
from .left_out import GapTrial, LeftOutErrors
from .observed import Observed, mean_of

_UNCERTAINTY = 0.04
"""As a share of a band's deviation, about what the paper's 0.002 in the visible and 0.005 in the infrared are."""
_MOST_TRIALS = 16
_SAME_UNITS = 5
"""The most by which the sizes of two sensors' values may differ."""


@dataclass(frozen=True)
class StarfmOptions:
    """As in `starfm`. The `uncertainty` is physical, and by default follows from each band's deviation."""

    window: int = 31
    classes: int = 4
    uncertainty: float | None = None


class ByStarfm(AlongCurves):
    """Where it has nothing to go on, linear interpolation is the fallback. `roles` are those of the fine bands."""

    def __init__(self, coarse: CoarseSeries, options: StarfmOptions, further: Array, roles: list[str]) -> None:
        super().__init__(curves.linear, further)
        self._coarse, self._options, self.halo = coarse, options, options.window // 2
        self._bands = _matched(roles, coarse)
        self._pairs: dict[int, Blend] = {}
        self._blends: dict[tuple[float, int | None], Blend] = {}

    def learn(self, sample: Observed, shelf: Shelf, placing: Placing | None) -> Lent:
        histories, days = sample.histories, CoarseDays(self._coarse, sample, lambda coarse: coarse)
        pairs = {date: days.blend(histories.days[date], date, PAIR_REACH) for date in histories.usable.tolist()}
        self._pairs = {date: blend for date, blend in pairs.items() if blend}
        self._require_pairs(sample, days)
        wanted = [*((day, None) for day in self._further), *zip(histories.days, range(len(histories.days)))]
        self._blends = {(day, date): days.blend(day, date) for day, date in wanted}
        self._deviations = np.sqrt(mean_of((histories.values - mean_of(histories.values, 2)[..., None]) ** 2, 2))
        lent = super().learn(sample, shelf, placing)
        places = np.zeros((histories.bands, *sample.extent.shape), bool)
        places[(slice(None), *histories.places)] = True

        def left_out(date: int) -> Array:
            found = self._predicted(sample, days, histories.days[date], date, places)
            return histories.values[date] - found[(slice(None), *histories.places)]

        dates = list(self._pairs)[:: 1 + len(self._pairs) // _MOST_TRIALS] if len(self._pairs) > 1 else []
        kept = {date: histories.other_passes(date) for date in dates}
        trials = [GapTrial(date, own, histories.distance(histories.days[date], own)) for date, own in kept.items()]
        self.errors = LeftOutErrors(histories, trials, list(parallel_map(left_out, dates)))
        return lent

    def lend(self, block: Observed, shelf: Shelf) -> Lent:
        linear, days = super().lend(block, shelf), CoarseDays(self._coarse, block, lambda coarse: coarse)

        def references(day: float, date: int | None, window: Window) -> list[Array]:
            wanted = block.seen if date is None else block.seen & np.isnan(block.read(date, block.extent))
            found = self._predicted(block, days, day, date, wanted)
            return [found[window.within(block.extent)], *linear.references(day, date, window)]

        return replace(linear, references=references)

    def fitter(self, day: float, date: int | None, units: Units, seed: int) -> tuple[Callable[..., Model], float]:
        def predict(tile: Tile) -> Prediction:
            (own, linear), lacking = tile.references, np.isnan(tile.references[0])
            return Prediction(units.stored(np.where(lacking, linear, own), tile.image.dtype), lacking)

        def fit(scene: Scene, placing: Placing | None = None) -> Model:
            return Model(predict)

        return fit, 1.0

    def _predicted(self, block: Observed, days: CoarseDays, day: float, date: int | None, wanted: Array) -> Array:
        histories, options = block.histories, self._options
        result = np.full(wanted.shape, np.nan, np.float32)
        others = [own for own in self._pairs if own != date]
        before = [own for own in others if histories.days[own] <= day]
        dates = before[-1:] + others[len(before) :][:1]
        if not dates or not self._blends[day, date]:
            return result
        coarse = [
            self._on_fine_grid(block, days, blend)
            for blend in (self._blends[day, date], *(self._pairs[own] for own in dates))
        ]
        fine = [block.read(own, block.extent) for own in dates]
        for band, deviation in enumerate(histories.deviation[-1].ravel()):
            result[band] = starfm(
                [(own[band], theirs[band]) for own, theirs in zip(fine, coarse[1:])],
                coarse[0][band],
                wanted[band],
                deviations=self._deviations[dates, band].tolist(),
                uncertainty=options.uncertainty / deviation if options.uncertainty else _UNCERTAINTY,
                window=options.window,
                classes=options.classes,
            )
        return result

    def _on_fine_grid(self, block: Observed, days: CoarseDays, blend: Blend) -> Array:
        """Standardised as the fine dates are."""
        histories = block.histories
        whole = np.empty((histories.bands, *block.extent.shape), np.float32)
        for (place, _), coarse in zip(block.pieces, days.read(blend)):
            values = (coarse.values[self._bands] - histories.mean[-1]) / histories.deviation[-1]
            whole[place.within(block.extent)] = coarse.expanded(values.astype(np.float32))
        return whole

    def _require_pairs(self, sample: Observed, days: CoarseDays) -> None:
        if not self._pairs:
            raise RasterMendError(tr("STARFM needs a date that has both a fine and a coarse image."))
        histories, (date, blend) = sample.histories, next(iter(self._pairs.items()))
        both = (sample.read(date, sample.extent), self._on_fine_grid(sample, days, blend))
        sizes = sorted(float(np.nanmean(np.abs(each * histories.deviation[-1] + histories.mean[-1]))) for each in both)
        if sizes[1] > _SAME_UNITS * sizes[0]:
            raise RasterMendError(
                tr(
                    "STARFM needs both series in the same units, and {name} has others. Set its scale, or use the "
                    "recommended METHOD, which learns the units.",
                    name=self._coarse.name,
                )
            )


def _matched(roles: list[str], coarse: CoarseSeries) -> list[int]:
    """The coarse band of each fine one: by their roles, and if those are not known, in their order."""
    if all(roles) and len(set(roles)) == len(roles) and set(roles) <= set(coarse.roles):
        return [coarse.roles.index(role) for role in roles]
    if len(roles) != len(coarse.roles) or any(a and b and a != b for a, b in zip(roles, coarse.roles)):
        raise RasterMendError(
            tr(
                "STARFM needs the same bands in both series, and those of {name} differ. Use the recommended METHOD, "
                "which does not.",
                name=coarse.name,
            )
        )
    return list(range(len(roles)))
