"""The recommended method for a damaged band: a learnt trend, adjusted locally, and kriged residuals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..messages import RasterMendError, tr
from ..numerics.blocks import cell_sums, interpolated
from ..parallel import parallel_map
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene, window_generator
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .imputation import IMPUTATION_HALO, Imputer
from .local_regression import LOCAL_HALO, local_regression
from .patches import with_margin
from .predictors import BandSample, band_numbers
from .residual_kriging import KRIGING_HALO, ResidualKriging
from .trend import TREND_HALO, BandFeatures, BandTrend, blurred

_MOST_DEFAULT_PREDICTORS, _MOST_PREDICTORS = 32, 300
_WINDOW, _TREND_WINDOWS, _RESIDUAL_WINDOWS = 64, 128, 24
_TREND_PIXELS = 64_000
_GROUP = 4  # Pixels in a square of this side may share an error, such as haze that only this band sees.
_LOCAL_COMPONENTS, _MOST_LOCAL_WEIGHT = (6, 4), 1.5
"""For a full and for a quick fit. The cap keeps a few calm pixels from ruling the local fit."""
_SPREAD_CELL, _SPREAD_DOUBT = 4, 8.0
"""The expected scatter counts as much as this many residuals, so that a few cannot set the error."""
_SPREAD_HALO = 2 * _SPREAD_CELL
_HALO = TREND_HALO + IMPUTATION_HALO + LOCAL_HALO + max(KRIGING_HALO, _SPREAD_HALO)
_THRIFTY_HALO = 16
"""It leaves out only the faint rim of the local regression's bell."""


def restore_band(image: Array, mask: Array, band: int, **options: Any) -> Array:
    """Restore one band from the other bands and from its own valid cells, under any mask.

    It is unsuitable where all bands are missing at once: such pixels are only interpolated.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (bands, rows, columns) bool array
        True where data is missing.
    band : int
        The band to restore, counted from 0.
    **options
        See `fit_restore_band`.

    Returns
    -------
    (bands, rows, columns) float array
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_restore_band(scene, band=band, **options))


def fit_restore_band(scene: Scene, *, band: int, predictors: Sequence[int] | None = None, seed: int = 0) -> Model:
    """The model of `restore_band`. Its predictions carry a standard error.

    Parameters
    ----------
    predictors : sequence of int, optional
        By default all other bands, or the 32 best correlated. They may have holes.
    """
    sample = BandSample.of(scene, band, seed)
    bands = sample.choose(predictors, None, _MOST_DEFAULT_PREDICTORS)
    if len(bands) > _MOST_PREDICTORS:
        raise RasterMendError(
            tr("Give at most {count} bands in PREDICTORS, or use restorecube.", count=_MOST_PREDICTORS)
        )
    regression = _Regression(scene, Imputer(sample, bands), seed)

    def residuals(window: Window) -> tuple[Array, Array]:
        tile = scene.read(window, LOCAL_HALO // 2, helpers=False)
        fit = regression.apply(tile)
        return np.where(fit.valid, fit.residuals, np.nan)[tile.core], np.diff(tile.image[band]).ravel()

    windows = scene.sample(_WINDOW, _RESIDUAL_WINDOWS, seed, bands=[band], near_gaps=True)
    examples, steps = zip(*parallel_map(residuals, windows))
    kriging, deviation = ResidualKriging(examples), float(sample.deviations[band])
    step = _root_mean_square(np.concatenate(steps), deviation)

    def predict(tile: Tile) -> Prediction:
        fit = regression.apply(tile)
        wanted = tile.wanted[band] & ~fit.blind
        kriged, unexplained = kriging.predict(fit.residuals, fit.valid, wanted)
        values, error = np.full((2, *wanted.shape), np.nan, tile.image.dtype)
        values[wanted] = np.clip(sample.unscaled(fit.values[wanted] + kriged * fit.scatter[wanted]), *sample.plausible)
        if not tile.with_errors:
            return Prediction(values[None])
        error[wanted] = deviation * (fit.scatter * _spread(fit, tile.window))[wanted] * np.sqrt(unexplained)
        blind = tile.wanted[band] & fit.blind
        if blind.any():
            error[blind] = np.minimum(step * np.sqrt(_depth(tile.image[band])[blind]), deviation)
        return Prediction(values[None], error=error[None])

    return Model(
        predict, _THRIFTY_HALO if scene.layout.thrifty else _HALO, [band], details={"predictors": band_numbers(bands)}
    )


@dataclass
class _Fit:
    """The scaled regression over a tile. `residuals` are in units of `scatter`, and 0 where not `valid`.

    `blind` pixels have no predictor at all.
    """

    values: Array
    scatter: Array
    residuals: Array
    valid: Array
    blind: Array


class _Regression:
    """The trend, learnt from windows all over the scene, and its local adjustment."""

    def __init__(self, scene: Scene, imputer: Imputer, seed: int) -> None:
        self._imputer, sample = imputer, imputer.sample
        thrifty = scene.layout.thrifty
        spectra = np.nan_to_num(sample.scaled(sample.pixels, imputer.bands)).astype(np.float32)
        self._features = BandFeatures(imputer.covariance, spectra, seed, thrifty=thrifty)
        windows = scene.sample(_WINDOW, _TREND_WINDOWS // (1 + thrifty), seed, bands=[sample.band])
        each, self._components = _TREND_PIXELS // (1 + thrifty) // len(windows), _LOCAL_COMPONENTS[thrifty]

        def examples(window: Window) -> tuple[Array, ...]:
            tile = scene.read(window, TREND_HALO, helpers=False)
            completed, target = imputer.complete(tile.image), self._target(tile)
            chosen = np.zeros(target.shape, bool)
            chosen[tile.core] = (~np.isnan(target) & ~completed.holes.all(0))[tile.core]
            chosen.flat[window_generator(seed, window).permutation(np.flatnonzero(chosen))[each:]] = False
            rows = self._features.rows(self._features.surroundings(completed.values), chosen)
            row, column = np.nonzero(chosen)
            cells = (row + tile.window.row) // _GROUP * scene.layout.columns + (column + tile.window.column) // _GROUP
            return rows, target[chosen], completed.variance[chosen], cells

        rows, targets, added_variance, cells = map(np.concatenate, zip(*parallel_map(examples, windows)))
        if not len(rows):
            raise RasterMendError(
                tr(
                    "The predictors have no data where band {band} is valid. Choose others, or use fillgaps.",
                    band=sample.band + 1,
                )
            )
        self._trend = BandTrend(self._features, rows, targets, added_variance, np.unique(cells, return_inverse=True)[1])

    def apply(self, tile: Tile) -> _Fit:
        completed, target = self._imputer.complete(tile.image), self._target(tile)
        blind = completed.holes.all(0)
        valid = ~(np.isnan(target) | blind)
        around = self._features.surroundings(completed.values)
        values, scatter = self._trend.apply(around)
        weights = valid * np.minimum(self._trend.typical_scatter / scatter, _MOST_LOCAL_WEIGHT)
        scatter = np.sqrt(scatter**2 + completed.variance)
        regressors, misses = (
            _local_regressors(around.guide[: self._components], values),
            np.where(valid, target - values, 0),
        )
        # Where a predictor that matters has a hole, the trend errs in other ways. Those pixels learn among themselves.
        in_hole = np.minimum(completed.variance / scatter**2, 1)
        for share in (1 - in_hole, in_hole):
            if share.any():
                values += share * local_regression(regressors, misses, weights * share, tile.window)
        return _Fit(values, scatter, np.where(valid, (target - values) / scatter, 0), valid, blind)

    def _target(self, tile: Tile) -> Array:
        sample = self._imputer.sample
        return sample.scaled(tile.image, [sample.band])[0].astype(np.float32)


def _local_regressors(spectrum: Array, trend: Array) -> Array:
    """A constant, the spectrum with its extremes drawn in, and what lets the trend be sharpened and shifted."""
    spectrum = spectrum * (1.4 / np.sqrt(1 + (spectrum * spectrum).mean(0)))
    near = with_margin(trend[None], 1)
    detail = [
        2 * (trend - blurred(near)),
        near[:, 1:-1, 2:] - near[:, 1:-1, :-2],
        near[:, 2:, 1:-1] - near[:, :-2, 1:-1],
    ]
    return np.concatenate([np.ones_like(trend)[None], spectrum, *detail])


def _spread(fit: _Fit, window: Window) -> Array:
    """How large the residuals nearby are beside the scatter that was expected; 1 where there are few."""
    sums = np.stack(
        [cell_sums(each, window, _SPREAD_CELL) for each in (fit.residuals**2, fit.valid.astype(np.float32))]
    )
    squares, counts = 4 * blurred(with_margin(sums, 1))
    spread = np.sqrt((squares + _SPREAD_DOUBT) / (counts + _SPREAD_DOUBT))
    return interpolated(spread, window.cells(_SPREAD_CELL), _SPREAD_CELL, window)


def _depth(values: Array) -> Array:
    """The distance to the nearest valid pixel, as far as a tile can tell it."""
    from scipy import ndimage

    distance = ndimage.distance_transform_cdt(np.isnan(values), "chessboard")
    return np.where(distance < 0, _HALO, np.minimum(distance, _HALO))


def _root_mean_square(values: Array, otherwise: float) -> float:
    values = values[~np.isnan(values)]
    return float(np.sqrt(np.mean(np.square(values, dtype=np.float64)))) if len(values) else otherwise
