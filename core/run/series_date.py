"""The plan for one image of a series, learnt on the sample, and the two ways to know its error."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from ..check.self_check import NORMAL_90, SelfCheck
from ..check.verdict import Trust, ground_variation, measure_trust
from ..examine.preparation import Prepared, judge_limits, look_for_rim
from ..examine.rim.evidence import Evidence
from ..examine.rim.finding import rim_cells
from ..examine.transforms import Kinds
from ..kriging.regression import Placing
from ..messages import tr
from ..scenes.amendments import WithReferences, add_gaps
from ..scenes.restore import restore_tile
from ..scenes.scene import Scene
from ..scenes.tile import Model, Prediction, Tile
from ..series.dates import days_of
from ..series.fill_date import Units
from ..series.fillers import Filler, Lent
from ..series.observed import Histories, mean_of
from ..window import Array
from .fitting import fitter
from .given_scene import GivenScene, StoredTile
from .methods import SERIES
from .plan import Request, unmeasured
from .series_reading import HeldScene
from .tile_results import TileProduct, TileResults


@dataclass(frozen=True)
class Turn:
    """One image to make: that of an observed `date`, of a `regular` day, or one that is both."""

    time: datetime
    date: int | None
    regular: datetime | None = None

    @property
    def day(self) -> float:
        return days_of([self.time])[0]


@dataclass(frozen=True)
class DatePlan:
    """It holds no pixels. `checked_on` says how the error was measured: on "hidden pixels" or on "left-out dates".

    Haze like the `rim` is `replaced`, or else kept out of the fill. `flaw` and `remedy` are as in `Prepared`.
    """

    turn: Turn
    name: str
    scales: Sequence[tuple[float, float]]
    model: Model
    trust: Trust
    checked_on: str | None
    results: TileResults
    rim: Sequence[Evidence]
    replaced: bool
    warnings: Sequence[str]
    flaw: str
    remedy: str

    def product(self, tile: StoredTile, lent: Lent) -> TileProduct:
        tile.with_errors = self.trust.asked
        if tile.wanted.any() or (self.rim and tile.gaps.any()):
            tile.references = lent.references(self.turn.day, self.turn.date, tile.window)
        if self.rim:
            add_gaps(tile, rim_cells(tile, self.rim)[0], kept=not self.replaced)
        restored, tile.references = restore_tile(None, self.model, tile), ()
        return self.results.of(tile, restored)


@dataclass
class DatePlanner:
    """What the series has learnt that each date needs. `limits` are physical."""

    request: Request
    filler: Filler
    lent: Lent
    histories: Histories
    kinds: Kinds | None
    limits: Array
    placing: Placing | None

    def __post_init__(self) -> None:
        self._seed: int = self.request.options["seed"]
        errors = np.abs(np.concatenate([np.zeros((self.histories.bands, 0)), *self.filler.trials.values()], 1))
        known = [band[~np.isnan(band)] for band in errors]
        ninetieth = np.array([np.percentile(band, 90) if len(band) else np.nan for band in known])
        # Per layer, on whole dates that were left out: the RMSE, and the standard error that covers 90% as it should.
        self._left_out = np.sqrt(mean_of(errors**2, 1)), ninetieth / NORMAL_90

    def plan(self, turn: Turn, given: GivenScene, tile: StoredTile) -> DatePlan:
        """From the date's `tile` of the sample. Of the `given` scene, no pixel is read."""
        kinds, handling, place = self.kinds, given.handling, -1 if turn.date is None else turn.date
        layout = replace(
            given.layout,
            rows=tile.window.rows,
            columns=tile.window.columns,
            wraps=False,
            turns=kinds.turns if kinds else (),
            effort="quick" if given.layout.thrifty else "full",
        )
        references = functools.partial(self.lent.references, turn.day, turn.date)
        own: Scene = HeldScene(tile, layout)
        prepared = Prepared(WithReferences(own, references) if self.filler.learns_from_date else own, kinds=kinds)
        judge_limits(prepared, handling)
        look_for_rim(prepared, handling, avoids_rim=True, seed=self._seed)
        scale, offset = np.array(layout.scales if kinds is None else [(1.0, 0.0)]).T[..., None, None]
        if not len(handling.valid_range):
            own_limits = np.sort((self.limits - offset[:, 0]) / scale[:, 0], 1)
            declared = handling.declared_limits
            prepared.limits = own_limits if declared is None else np.clip(own_limits, *declared.T[..., None])
        prepared.limits = given.storable(prepared.limits)
        units = Units(self.histories.deviation[place] / scale, (self.histories.mean[place] - offset) / scale)
        fit, size = self.filler.fitter(turn.day, turn.date, units, self._seed)
        model = fitter(SERIES, functools.partial(fit, placing=self.placing), prepared, self._seed)(prepared.scene)
        trust, checked_on = unmeasured(), None
        if self.request.measures:
            expected = [each * size * np.abs(units.gain).ravel() for each in self._left_out]
            expected = [each if kinds is None else kinds.typical_errors(each) for each in expected]
            trust, checked_on = self._check(prepared, fitter(SERIES, fit, prepared, self._seed), model, expected)
            if checked_on != "hidden pixels" and not prepared.flaw:
                model = replace(model, predict=functools.partial(_with_even_error, model.predict))
        results = TileResults(given, model, list(self.request.layers), trust.check.error_scale, all_have_data=True)
        rim = prepared.rim.evidence if prepared.rim else ()
        told = (handling.replace_rim, prepared.warnings, prepared.flaw, prepared.remedy)
        return DatePlan(turn, given.raster.name, layout.scales, model, trust, checked_on, results, rim, *told)

    def _check(self, prepared: Prepared, fit: Any, model: Model, expected: list[Array]) -> tuple[Trust, str | None]:
        census = prepared.scene.census
        gaps, valid = census.gaps.sum((1, 2)), census.valid.sum((1, 2))
        trust = Trust(SelfCheck(problem=prepared.flaw), variation=ground_variation(prepared.scene, self._seed))
        if prepared.flaw or not (gaps.any() or self.placing):
            return trust, None
        learnt = len(model.details.get("learnt_bands", ())) >= np.count_nonzero(gaps + valid)
        if learnt and gaps.any():
            check = measure_trust(prepared, fit, model, self._seed, self.request.baseline).check
            if not (check.problem or check.caveat):
                return replace(trust, check=check), "hidden pixels"
        shares = gaps if gaps.any() else np.ones(len(gaps))
        rmse = float(np.sqrt(np.average(expected[0][shares > 0] ** 2, weights=shares[shares > 0])))
        problem = "" if np.isfinite(rmse) else tr("Too few dates share valid pixels.")
        trust.check = SelfCheck(rmse, band_rmse=expected[0], error_scale=expected[1], problem=problem)
        return trust, None if problem else "left-out dates"


def _with_even_error(predict: Callable[[Tile], Prediction], tile: Tile) -> Prediction:
    return replace(predict(tile), error=np.ones(tile.image.shape, np.float32))
