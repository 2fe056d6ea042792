"""The plan for one image of a series, learnt on the sample, and the two ways to know its error."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from ..check.self_check import NORMAL_90, SelfCheck, check_on_hidden_cells
from ..check.verdict import Trust, ground_variation
from ..examine.preparation import Prepared, judge_limits, look_for_rim
from ..examine.rim.evidence import RimEvidence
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
from ..series.observed import Histories
from ..window import Array
from .fitting import fitter
from .given_scene import GivenScene, StoredTile
from .methods import SERIES
from .plan import Request, unmeasured
from .series_reading import HeldScene
from .tile_results import TileProduct, TileResults

_UNTRIED = 2
"""A day this many times farther from any image than the farthest trial has an error that was not measured."""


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

    Haze like the `rim` is `replaced`, or else kept out of the fill. `flaw` and `remedy` are as in `Prepared`. The bands
    that it is `lacking` come from the other dates, and do not count in the check's RMSE.
    """

    turn: Turn
    name: str
    scales: Sequence[tuple[float, float]]
    model: Model
    trust: Trust
    checked_on: str | None
    results: TileResults
    rim: Sequence[RimEvidence]
    replaced: bool
    warnings: Sequence[str]
    flaw: str
    remedy: str
    lacking: Array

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
        trust, checked_on, empty = unmeasured(), None, tile.missing.all((1, 2))
        lacking = empty & ~empty.all()
        if self.request.measures:
            distance = self.histories.distance(turn.day, self.histories.other_passes(turn.date))
            # On whole dates that were left out: the RMSE, and the standard error that covers 90% as it should.
            gain = size * np.abs(units.gain).ravel()
            rmse, ninetieth = (each * gain for each in self.filler.errors.at(turn.day, distance))
            expected = [each if kinds is None else kinds.typical_errors(each) for each in (rmse, ninetieth / NORMAL_90)]
            trust = Trust(SelfCheck(problem=prepared.flaw), variation=ground_variation(prepared.scene, self._seed))
            if not prepared.flaw and (prepared.scene.census.gaps.any() or self.placing):
                own_check = self._on_hidden_pixels(turn, prepared, fit, model, ~lacking)
                trust.check = _joined(own_check, expected, prepared.scene.census.gaps.sum((1, 2)), ~lacking)
                checked_on = "hidden pixels" if own_check else None if trust.check.problem else "left-out dates"
            if checked_on == "left-out dates" and distance > _UNTRIED * self.filler.errors.farthest:
                trust.check.caveat = tr("No gap this long could be tried, so the real error may be larger.")
            even = lacking | (checked_on != "hidden pixels")
            if even.any() and not prepared.flaw:
                model = replace(model, predict=functools.partial(_with_even_error, model.predict, even))
        results = TileResults(given, model, list(self.request.layers), trust.check.error_scale, all_have_data=True)
        rim = prepared.rim.evidence if prepared.rim else ()
        told = (handling.replace_rim, prepared.warnings, prepared.flaw, prepared.remedy, lacking)
        return DatePlan(turn, given.raster.name, layout.scales, model, trust, checked_on, results, rim, *told)

    def _on_hidden_pixels(self, turn: Turn, prepared: Prepared, fit: Any, model: Model, own: Array) -> SelfCheck | None:
        """Of the date's `own` bands; None if it shows too little, or if another granule of its pass would show them."""
        census, bands = prepared.scene.census, np.flatnonzero(own).tolist()
        gaps, valid = (each[bands].sum((1, 2)) for each in (census.gaps, census.valid))
        learnt = len(model.details.get("learnt_bands", ())) >= np.count_nonzero(gaps + valid)
        if not (learnt and gaps.any()) or np.count_nonzero(~self.histories.other_passes(turn.date)) > 1:
            return None
        whole = fitter(SERIES, fit, prepared, self._seed)

        def fit_own(scene: Scene) -> Model:
            made = whole(scene)
            return (
                made if own.all() else replace(made, bands=bands, predict=lambda tile: _of(made.predict(tile), bands))
            )

        check = check_on_hidden_cells(prepared.scene, fit_own, bands, self._seed, self.request.baseline)
        return None if check.problem or check.caveat else check


def lend_variation(plans: Sequence[DatePlan], cover: Array) -> None:
    """A further day shows no ground, and may be all that is kept. It takes the observed dates' variation."""
    own = [(each.trust.variation, cover[each.turn.date]) for each in plans if each.turn.date is not None]
    variations, weights = np.array([each for each in own if np.isfinite(each[0]) and each[1]] or [(np.nan, 1)]).T
    for each in (each for each in plans if each.turn.date is None):
        each.trust.variation = float(np.sqrt(np.average(variations**2, weights=weights)))


def _joined(hidden: SelfCheck | None, expected: list[Array], gaps: Array, own: Array) -> SelfCheck:
    """What was measured on `hidden` pixels of the `own` bands, and for the rest what is `expected` of a whole date."""
    band_rmse, error_scale = expected
    if hidden is not None:
        band_rmse[own], error_scale[own] = hidden.band_rmse, hidden.error_scale
        return replace(hidden, band_rmse=band_rmse, error_scale=error_scale)
    shares = gaps * own if gaps[own].any() else 1.0 * own
    rmse = float(np.sqrt(np.average(band_rmse[shares > 0] ** 2, weights=shares[shares > 0])))
    problem = "" if np.isfinite(rmse) else tr("Too few dates share valid pixels.")
    return SelfCheck(rmse, band_rmse=band_rmse, error_scale=error_scale, problem=problem)


def _of(prediction: Prediction, bands: list[int]) -> Prediction:
    return Prediction(prediction.values[bands], error=None if prediction.error is None else prediction.error[bands])


def _with_even_error(predict: Callable[[Tile], Prediction], bands: Array, tile: Tile) -> Prediction:
    prediction = predict(tile)
    error = np.ones(tile.image.shape, np.float32)
    if prediction.error is not None:
        error[~bands] = prediction.error[~bands]
    return replace(prediction, error=error)
