"""Global fitting: one polynomial from a predictor band to the damaged one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..messages import RasterMendError, require_range, tr
from ..options.published import require_published
from ..scenes.bands import require_bands
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array
from .curves import Curve
from .predictors import MODIS_BAND_6, MODIS_BANDS, BandSample, band_numbers, scale_of

WANG_CURVES = {
    "wang_cubic": (0.012396, 1.7948, -1.9458, 1.6032),
    "wang_quadratic": (0.025409, 1.5369, -0.70472),
}
"""MODIS band 6 over snow from band 7, in top-of-atmosphere reflectance, lowest power first."""
CURVES = ("fitted", *WANG_CURVES)
_REFLECTANCES = (-0.1, 1.6)  # A median beyond these shows that the values are no reflectances, as Wang's curves need.
_MODIS_BAND_7 = 6


def global_fit(image: Array, mask: Array, band: int, **options: Any) -> Array:
    """Restore one band by a single polynomial in another. It suits scenes with one kind of cover.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (bands, rows, columns) bool array
        True where data is missing.
    band : int
        The band to restore, counted from 0.
    **options
        See `fit_global_fit`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    Wang, Qu, Xiong, Hao, Xie and Che (2006), A new method for retrieving band 6 of Aqua MODIS,
    IEEE Geosci. Remote Sens. Lett. 3, 267-270.
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_global_fit(scene, band=band, **options))


def fit_global_fit(
    scene: Scene,
    *,
    band: int,
    predictors: Sequence[int] | None = None,
    degree: int = 2,
    curve: str = "fitted",
    reflectance_scale: float | None = None,
    seed: int = 0,
) -> Model:
    """The model of `global_fit`.

    Parameters
    ----------
    predictors : sequence of one int, optional
        By default band 7 for MODIS band 6, and otherwise the best correlated band.
    degree : int
        Of the fitted polynomial, 1 to 4.
    curve : {"fitted", "wang_cubic", "wang_quadratic"}
        Wang's published curves need no valid cell in the damaged band, but hold for snow only.
    reflectance_scale : float, optional
        For Wang's curves, the reflectance of one stored unit, in place of the scene's own scales.
    """
    require_published("globalfit", curve=curve, degree=degree)
    warnings = []
    if curve == "fitted":
        sample = BandSample.of(scene, band, seed)
        predictor = sample.choose_one(predictors)
        fitted = Curve.fitted(sample.pixels[predictor], sample.pixels[band], degree, sample.plausible)
    else:
        predictor = _wang_predictor(scene, band, predictors, seed)
        fitted = _wang_curve(scene, band, predictor, WANG_CURVES[curve], reflectance_scale, seed)
        if (band, predictor) != (MODIS_BAND_6, _MODIS_BAND_7):
            warnings.append(
                tr("Wang's curves give MODIS band 6 from band 7 over snow. Check that these are the bands.")
            )

    def predict(tile: Tile) -> Prediction:
        return Prediction(fitted(tile.image[[predictor]]))

    details = {"predictors": band_numbers([predictor]), "coefficients": fitted.in_stored_units}
    return Model(predict, bands=[band], details=details, warnings=warnings)


def _wang_predictor(scene: Scene, band: int, given: Sequence[int] | None, seed: int) -> int:
    """The predictor, found without a valid cell in the damaged band if it can be."""
    chosen = [] if given is None else list(given)
    if not chosen and (scene.layout.bands, band) == (MODIS_BANDS, MODIS_BAND_6):
        return _MODIS_BAND_7
    if len(chosen) == 1 and band not in chosen:
        require_bands(scene.layout, [band, *chosen])
        return int(chosen[0])
    return BandSample.of(scene, band, seed).choose_one(given)


def _wang_curve(
    scene: Scene, band: int, predictor: int, coefficients: Sequence[float], unit: float | None, seed: int
) -> Curve:
    """A curve between reflectances as one between stored values."""
    if unit is not None:
        require_range("reflectance_scale", unit, 1e-12)
    (x_scale, x_offset), (y_scale, y_offset) = (
        scale_of(scene.layout, each) if unit is None else (unit, 0.0) for each in (predictor, band)
    )
    reflectances = scene.sample_pixels(20_000, seed, bands=[predictor])[predictor] * x_scale + x_offset
    if len(reflectances) and not _REFLECTANCES[0] <= np.median(reflectances) <= _REFLECTANCES[1]:
        raise RasterMendError(
            tr(
                "Wang's curves need reflectance from 0 to 1, but band {band} is typically {value:.4g}. "
                "Give REFLECTANCE_SCALE, or choose the fitted curve.",
                band=predictor + 1,
                value=np.median(reflectances),
            )
        )
    stored = np.array([coefficients[0] - y_offset, *coefficients[1:]]) / y_scale
    lowest, highest = sorted((limit - x_offset) / x_scale for limit in _REFLECTANCES)
    return Curve(stored, (lowest, highest), centre=-x_offset / x_scale, spread=1 / x_scale)
