"""One date of a series as a restoration, and the two ways to know its error."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..check.self_check import NORMAL_90, Baseline, SelfCheck
from ..check.verdict import Trust, ground_variation, measure_trust
from ..examine.preparation import Fit, prepare
from ..examine.transforms import Angles, Transform
from ..messages import tr
from ..numerics.rounding import storable_limits
from ..scenes.tile import Prediction, Tile
from ..series.observed import mean_of
from ..series.regression import Images
from ..window import Array
from .given_scene import GivenScene
from .restoration import Restoration
from .workers import Workers


@dataclass(frozen=True)
class LeftOutError:
    """Per band, on whole dates that were left out: the RMSE, and the standard error that covers 90% as it should."""

    rmse: Array
    standard: Array

    @classmethod
    def of(cls, trials: list[Array], bands: int) -> LeftOutError:
        errors = np.abs(np.concatenate([np.zeros((bands, 0)), *trials], 1))
        known = [band[~np.isnan(band)] for band in errors]
        ninetieth = np.array([np.percentile(band, 90) if len(band) else np.nan for band in known])
        return cls(np.sqrt(mean_of(errors**2, 1)), ninetieth / NORMAL_90)

    def scaled(self, factors: Array) -> LeftOutError:
        return LeftOutError(self.rmse * factors, self.standard * factors)


@dataclass(frozen=True)
class FromSeries:
    """What the series gives one date. The `fit` may be one that `learns` from the date's own pixels.

    Where the date cannot check itself, the `expected` error holds.
    """

    fit: Fit
    learns: bool
    limits: Array
    expected: LeftOutError
    transform: Transform | None
    other_date: Images | None


class DateRestoration(Restoration):
    """`checked_on` says afterwards how the error was measured: on "hidden pixels" or on "left-out dates"."""

    def __init__(self, scene: GivenScene, lent: FromSeries, seed: int) -> None:
        self._lent = lent
        super().__init__(scene, "fillseries", {"seed": seed})
        self.checked_on: str | None = None

    def learn(self, workers: Workers, *, find_dead_columns: bool = False) -> None:
        workers.call(self._learn)

    def check(self, workers: Workers, baseline: Baseline | None = None) -> None:
        workers.call(lambda: self._check(baseline))

    def _fitter(self) -> Fit:
        return self._lent.fit

    def _learn(self) -> None:
        scene = self.scene
        scene.take_survey()
        handling = replace(scene.handling, data_kind="continuous")
        scene.layout.turn = self._lent.transform.turn if isinstance(self._lent.transform, Angles) else 0
        self.prepared = prepared = prepare(
            scene, handling, avoids_rim=True, seed=self._seed, other_date=self._lent.other_date
        )
        prepared.transform = self._lent.transform
        limits = prepared.limits if len(handling.valid_range) and prepared.limits is not None else self._lent.limits
        if handling.declared_limits is not None:
            limits = np.clip(limits, *handling.declared_limits.T[..., None])
        prepared.limits = storable_limits(limits, scene.raster.dtype, scene.raster.missing_ranges)
        self._fit = prepared.fitter(self.method, self._fit)
        self.model = self._fit(prepared.scene)

    def _check(self, baseline: Baseline | None) -> None:
        prepared, gaps = self.prepared, self.prepared.scene.census.gaps.sum((1, 2))
        variation = ground_variation(prepared.scene, self._seed)
        self.trust = Trust(SelfCheck(problem=prepared.flaw), variation=variation)
        if prepared.flaw or not gaps.any():
            return
        if self._lent.learns and len(self.model.details["learnt_bands"]) >= np.count_nonzero(
            gaps + self.scene.census.valid.sum((1, 2))
        ):
            check = measure_trust(prepared, self._fit, self.model, self._seed, baseline).check
            if not (check.problem or check.caveat):
                self.trust.check, self.checked_on = check, "hidden pixels"
                return
        expected, predict = self._lent.expected, self.model.predict
        rmse = float(np.sqrt(np.average(expected.rmse[gaps > 0] ** 2, weights=gaps[gaps > 0])))
        problem = "" if np.isfinite(rmse) else tr("Too few dates share valid pixels.")
        self.trust.check = SelfCheck(rmse, band_rmse=expected.rmse, error_scale=expected.standard, problem=problem)
        self.checked_on = None if problem else "left-out dates"

        def with_even_error(tile: Tile) -> Prediction:
            return replace(predict(tile), error=np.ones(tile.image.shape, np.float32))

        self.model = replace(self.model, predict=with_even_error)
