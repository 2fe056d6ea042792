"""The recommended fill of one date: a regression on other dates, and guided kriging of what that leaves."""

from __future__ import annotations

from ..parallel import parallel_map

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..kriging.components import Scaling
from ..kriging.kriging import GUIDED, Neighbours
from ..kriging.local_mean import local_mean
from ..kriging.surface import Surface, may_be_smooth
from ..kriging.texture import Texture
from ..kriging.tuning import add_texture, choose_surface, probes
from ..scenes.holdout import has_wide_holes
from ..scenes.scene import Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .regression import SAMPLE_SIDE, SAMPLE_WINDOWS, DateRegression, Predictors

HALO = 64
_RESIDUAL_WINDOWS = 12
_LEAST_COVER_FOR_SPLINE = 0.3


@dataclass(frozen=True)
class Units:
    """A date's stored values are ``standardised * gain + bias``; both are (bands, 1, 1)."""

    gain: Array
    bias: Array

    def standard(self, stored: Array) -> Array:
        return ((stored - self.bias.astype(stored.dtype)) / self.gain.astype(stored.dtype)).astype(
            np.float32, copy=False
        )

    def stored(self, standard: Array, dtype: np.dtype) -> Array:
        return standard * self.gain.astype(dtype) + self.bias.astype(dtype)


def fit_fill_date(scene: Scene, predictors: Predictors, units: Units, seed: int = 0, *, texture: bool = False) -> Model:
    """A date with next to no valid pixel is the predictors' prior. `texture` is as in `fit_fill_gaps`."""
    valid, gaps = (int(cells.sum()) for cells in (scene.census.valid, scene.census.gaps))
    windows, cover = scene.sample(SAMPLE_SIDE, SAMPLE_WINDOWS, seed) if gaps else [], valid / max(valid + gaps, 1)

    def image(window: Window) -> Array:
        return units.standard(scene.read(window, helpers=False).image)

    regression = DateRegression(image, predictors, scene.layout.extent, windows, scene, cover=cover, refined=True)
    bands, details = regression.bands, dict[str, Any](learnt_bands=regression.bands + 1)
    if not len(bands):
        return Model(
            lambda tile: Prediction(units.stored(regression.predict(predictors.read(tile.window)), tile.image.dtype)),
            details=details,
        )

    def residual(window: Window) -> Array:
        return (image(window) - regression.predict(predictors.read(window)))[bands]

    estimator = DateEstimator(regression, predictors, units, scene.layout.thrifty)
    residuals = list(parallel_map(residual, windows[:: 1 + len(windows) // _RESIDUAL_WINDOWS]))
    smooth = cover >= _LEAST_COVER_FOR_SPLINE and may_be_smooth(residuals)
    hidden = probes(scene, estimator.scaling, HALO, seed) if smooth or texture else []
    if smooth and hidden:
        estimator.surface = choose_surface(scene, estimator, hidden)
    if estimator.surface is not None and has_wide_holes(scene):
        estimator.surface.survey(scene, residual)
    if texture:
        details["texture_cost"] = add_texture(scene, estimator, hidden, Texture(residuals, seed))

    def predict(tile: Tile) -> Prediction:
        values, error = estimator.fill_all_bands(tile, tile.inner)
        return Prediction(
            units.stored(values, tile.image.dtype), error=None if error is None else error * np.abs(units.gain)
        )

    return Model(predict, halo=HALO, details=details)


@dataclass
class DateEstimator:
    """Fills standardised tiles. The `surface` and the `texture` are those of what the regression leaves."""

    regression: DateRegression
    predictors: Predictors
    units: Units
    thrifty: bool
    surface: Surface | None = None
    texture: Texture | None = None

    @property
    def scaling(self) -> Scaling:
        bands = self.regression.bands
        return Scaling(bands, self.units.bias[bands].ravel(), self.units.gain[bands].ravel())

    def filled(self, tile: Tile, area: Window) -> Array:
        return self.fill_all_bands(tile, area)[0][self.regression.bands]

    def splined(self, tile: Tile, filled: Array, known: Array, area: Window, surface: Surface) -> Array:
        trend = self.regression.predict(self.predictors.read(tile.window))[self.regression.bands]
        return trend + surface.through(filled - trend, known, tile.window, area)

    def fill_all_bands(self, tile: Tile, area: Window) -> tuple[Array, Array | None]:
        """With the expected size of the error, if the tile wants it."""
        regression, window, bands = self.regression, tile.window, self.regression.bands
        given, image = self.predictors.read(window), self.units.standard(tile.image)
        trend, valid = regression.predict(given), regression.valid(image)
        guide = regression.guide(trend, given)
        del given
        residual = np.where(valid, image - trend, np.nan)
        change = local_mean(residual, window, regression.wide)
        residual -= change
        variances = regression.variances[:, None, None]
        energy = np.zeros(0)
        if tile.with_errors or self.texture:
            energy = np.nan_to_num(local_mean((np.square(residual) / variances)[bands].mean(0)[None], window), nan=1)
        wanted, variance = tile.wanted.any(0) & ~valid, np.ones(valid.shape, np.float32)
        residual = np.nan_to_num(residual, copy=False)
        change += residual
        if wanted.any():
            weights, variance[wanted] = Neighbours(valid, wanted, guide, thrifty=self.thrifty).weights(GUIDED)
            change[:, wanted] += (weights @ residual.reshape(len(change), -1).T).T
            own = change[bands]
            if self.surface is not None:
                own += self.surface.share * (self.surface.through(own, valid, window, area) - own)
            if self.texture is not None:
                strength = np.sqrt(variances[bands].mean() * energy[0][wanted])
                own[:, wanted] += strength * self.texture.missed(window, area, valid, wanted, weights, self.surface)
            change[bands] = own
        error = np.sqrt(variances * (0.25 + energy) * np.maximum(variance, 1e-3)) if tile.with_errors else None
        return trend + change, error
