"""Local fitting: a cubic from a predictor band, fitted anew around each missing pixel."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..options.published import require_published
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array
from .curves import Curve
from .destripe import Matching
from .local_curves import LocalCurves, with_fallback
from .predictors import BandSample, band_numbers


def local_fit(image: Array, mask: Array, band: int, **options: Any) -> Array:
    """Restore one band by polynomials in another, each fitted in a window that brackets the pixel's value.

    The working detectors' histograms are matched first, for the fit only: valid cells are unchanged.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (bands, rows, columns) bool array
        True where data is missing.
    band : int
        The band to restore, counted from 0.
    **options
        See `fit_local_fit`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    Rakwatin, Takeuchi and Yasuoka (2009), Restoration of Aqua MODIS band 6 using histogram matching
    and local least squares fitting, IEEE Trans. Geosci. Remote Sens. 47, 613-627.
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_local_fit(scene, band=band, **options))


def fit_local_fit(
    scene: Scene,
    *,
    band: int,
    predictors: Sequence[int] | None = None,
    degree: int = 3,
    window: int = 17,
    largest_window: int = 65,
    fewest_pixels: int = 30,
    period: int = 20,
    direction: str = "rows",
    reference_detector: int | None = None,
    seed: int = 0,
) -> Model:
    """The model of `local_fit`.

    Parameters
    ----------
    predictors : sequence of one int, optional
        By default band 7 for MODIS band 6, and otherwise the best correlated band.
    window, largest_window : int
        Odd sides. A pixel that not even the largest window brackets falls back to the scene's curve.
    fewest_pixels : int
        The window grows until it holds this many valid pixels.
    period, direction, reference_detector
        As in `fit_destripe`. A period of 1 leaves out the matching.
    """
    curves = LocalCurves(degree, window, largest_window, fewest_pixels)
    require_published("localfit", period=period)
    sample = BandSample.of(scene, band, seed)
    predictor = sample.choose_one(predictors)
    matching = Matching.of(scene, band, period, direction, reference_detector, seed)
    overall = Curve.fitted(sample.pixels[predictor], sample.pixels[band], degree, sample.plausible)

    def predict(tile: Tile) -> Prediction:
        x, values = tile.image[predictor], tile.image[[band]]
        wanted, fallback = tile.wanted[band] & ~np.isnan(x), np.zeros(values.shape, bool)
        local = curves.estimate(x, matching.applied(values[0], tile.window), True, wanted)
        values[0][wanted], fallback[0][wanted] = with_fallback(local, overall(x[wanted]), sample.plausible)
        return Prediction(values, fallback)

    return Model(predict, curves.halo, [band], details={"predictors": band_numbers([predictor]), **matching.details})
