"""The general denoisers of Table 1 in Cerra and others (2015), for comparison."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..messages import tr
from ..numerics.smooth import self_filled
from ..options.published import require_published
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array
from .classic import filters
from .classic.bm4d import bm4d
from .cube import Cube

DENOISERS = {"gaussian": 8, "wiener": 2, "tv": 12, "nlm": 4, "bm4d": 12}
"""Each with the halo that it needs."""
_CELLS_A_SECOND = {"nlm": 200_000, "bm4d": 80_000}


def classic_denoise(image: Array, mask: Array | None = None, **options: Any) -> Array:
    """Denoise a (bands, rows, columns) cube with a general image filter. See `fit_classic_denoise`."""
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_classic_denoise(scene, **options))


def fit_classic_denoise(
    scene: Scene,
    *,
    method: str = "gaussian",
    bands: Sequence[int] | None = None,
    snr: float | None = None,
    strength: float = 1.0,
    seed: int = 0,
) -> Model:
    """The model of `classic_denoise`. Each band is centred and divided by its noise, and dead cells are interpolated.

    Parameters
    ----------
    method : {"gaussian", "wiener", "tv", "nlm", "bm4d"}
    bands : sequence of int, optional
        The bands to restore, counted from 0.
    snr : float, optional
        The power ratio of signal to noise in every band. By default each band's noise is estimated.
    strength : float
        Scales the noise that the filter assumes, or the Gaussian's width.
    """
    require_published("classicdenoise", method=method, strength=strength)
    cube = Cube.of(scene, bands, True, snr, seed)
    # In three dimensions a band is informed only by those near it.
    near = np.abs(np.arange(len(cube.used))[:, None] - cube.targets).min(1, initial=len(cube.used))
    needed = np.flatnonzero(near <= (DENOISERS[method] if method in _CELLS_A_SECOND else 0))
    mean, noise = (each[needed, None, None] for each in (cube.moments.mean, cube.moments.noise))
    widths = strength * np.sqrt(2 / np.log(np.maximum(cube.snr[needed], np.e)))
    apply = {
        "gaussian": lambda volume: filters.gaussian(volume, widths),
        "wiener": lambda volume: filters.wiener(volume.astype(np.float64), noise=strength**2),
        "tv": lambda volume: filters.total_variation(volume, 0.7 * strength),
        "nlm": lambda volume: filters.non_local_means(volume, 0.8 * strength),
        "bm4d": lambda volume: bm4d(volume, strength),
    }[method]

    def predict(tile: Tile) -> Prediction:
        volume = ((tile.image[cube.used[needed]] - mean) / noise).astype(np.float32)
        spectra = np.full((len(cube.used), *tile.window.shape), np.nan, tile.image.dtype)
        spectra[needed] = apply(np.nan_to_num(self_filled(volume, tile.window))) * noise + mean
        spectra[:, np.isnan(volume).all(0)] = np.nan
        return Prediction(cube.values(tile, spectra))

    model = cube.model(
        predict, {}, halo=max(DENOISERS[method], int(4 * widths.max(initial=0) + 1) * (method == "gaussian"))
    )
    model.warnings += slow_warnings(scene, len(needed), _CELLS_A_SECOND.get(method))
    return model


def slow_warnings(scene: Scene, bands: int, cells_a_second: int | None) -> list[str]:
    minutes = bands * scene.layout.rows * scene.layout.columns / (cells_a_second or np.inf) / 60
    if minutes < 1:
        return []
    return [
        tr(
            "This method is slow: expect about {minutes:,.0f} minute(s), divided by the number of cores.",
            minutes=minutes,
        )
    ]
