"""The recommended fill of one date: a regression on other dates, and guided kriging of what that leaves."""

from __future__ import annotations

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..kriging.components import Scaling
from ..kriging.estimator import Estimator
from ..kriging.kriging import GUIDED
from ..kriging.learning import stretched
from ..kriging.regression import SAMPLE_SIDE, SAMPLE_WINDOWS, Placing, Prior, PriorRegression
from ..kriging.surface import may_be_smooth
from ..kriging.tuning import add_texture, choose_surface, probes
from ..parallel import parallel_map
from ..scenes.holdout import has_wide_holes
from ..scenes.scene import Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array

HALO = 64
"""Kriging and the local mean reach 40 pixels, and the rest is for the other dates' own completion."""
_RESIDUAL_WINDOWS = 12
_LEAST_COVER_FOR_SPLINE = 0.3
"""With less, too few pixels can be hidden to choose one. Chosen on test series."""
_LEAST_ENERGY = 0.25
"""The share of a date's mean misfit that is expected even where the ground nearby fits. Chosen on test series."""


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


def fit_fill_date(
    scene: Scene, prior: Prior, units: Units, seed: int = 0, *, texture: bool = False, placing: Placing | None = None
) -> Model:
    """The scene's references are other dates, and a date with next to no valid pixel is their `prior`.

    `texture` is as in `fit_fill_gaps`. With a `placing`, the scene is a mosaic, and the model is for the whole.
    """
    layout = scene.layout
    valid, gaps = (int(cells.sum()) for cells in (scene.census.valid, scene.census.gaps))
    windows, cover = scene.sample(SAMPLE_SIDE, SAMPLE_WINDOWS, seed), valid / max(valid + gaps, 1)
    # What a mosaic does not show, gaps or valid pixels, the scene may still have.
    windows = (windows if gaps else []) if placing is None else windows or layout.extent.tiles(SAMPLE_SIDE)[::8]
    tiles = list(parallel_map(scene.read, windows))
    examples = [(tile.window, units.standard(tile.image), tile.references) for tile in tiles]
    regression = PriorRegression(examples, prior, layout.extent, cover=cover, refined=True)
    details: dict[str, Any] = {"learnt_bands": regression.bands + 1}
    bands = regression.bands if len(regression.bands) or placing is None else np.arange(layout.bands)
    if not len(bands):
        return Model(functools.partial(_predict, regression, None, units), details=details)

    def residual(tile: Tile) -> Array:
        return (units.standard(tile.image) - regression.predict(tile.references, tile.window))[bands]

    estimator = Estimator(
        Scaling(bands, units.bias[bands].ravel(), units.gain[bands].ravel()),
        stretched(GUIDED, layout.aspect),
        regression.errors[np.ix_(bands, bands)],
        trend=functools.partial(_trend, regression, bands),
        background=regression.wide.of_bands(bands),
        thrifty=layout.thrifty,
        sure=True,
    )
    residuals = list(parallel_map(residual, tiles[:: 1 + len(tiles) // _RESIDUAL_WINDOWS]))
    smooth = cover >= _LEAST_COVER_FOR_SPLINE and may_be_smooth(residuals)
    hidden = probes(scene, estimator.scaling, HALO, seed) if smooth or texture else []
    if smooth and hidden:
        estimator.surface = choose_surface(scene, estimator, hidden)
    if estimator.surface is not None and placing is None and has_wide_holes(scene):
        estimator.surface.survey(scene, lambda window: residual(scene.read(window)))
    if texture and len(regression.bands):
        details["texture_cost"] = add_texture(scene, estimator, hidden, tiles, seed)
    if placing is not None:
        estimator.background = wide = regression.placed(placing).wide.of_bands(bands)
        if estimator.surface is not None:
            estimator.surface = replace(
                estimator.surface, extent=placing.extent, wide=functools.partial(wide.at, size=1)
            )
    return Model(functools.partial(_predict, regression, estimator, units), halo=HALO, details=details)


def _trend(regression: PriorRegression, bands: Array, tile: Tile) -> tuple[Array, Array]:
    trend, guide = regression(tile)
    return trend if len(bands) == len(trend) else trend[bands], guide


def _predict(regression: PriorRegression, estimator: Estimator | None, units: Units, tile: Tile) -> Prediction:
    """A band that the date does not show is the trend alone."""
    if estimator is None or (not len(regression.bands) and np.isnan(tile.image).all()):
        return Prediction(units.stored(regression.predict(tile.references, tile.window), tile.image.dtype))
    bands, variances = estimator.scaling.bands, estimator.band_variances
    values, variance, energy = estimator.fill(tile, tile.inner)
    if len(bands) < len(tile.image):
        own, values = values, regression.predict(tile.references, tile.window)
        values[bands] = own
    prediction = Prediction(units.stored(values, tile.image.dtype))
    if tile.with_errors:
        relative = np.sqrt((_LEAST_ENERGY + energy / variances.mean()) * np.maximum(variance, 1e-3))
        prediction.error = relative * (np.sqrt(np.diag(regression.errors))[:, None, None] * np.abs(units.gain)).astype(
            np.float32
        )
    return prediction
