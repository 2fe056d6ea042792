"""The general inpainting methods of Table 3 in Cerra and others (2015), for comparison."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..options.published import require_published
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array
from .classic import inpainting
from .classic_denoise import slow_warnings

INPAINTERS = {"spatial": inpainting.WIDEST_WINDOW // 2, "spectral": 0, "pde": 12, "dct": 12, "l0tv": 12}
"""Each with the halo that it needs."""
_CELLS_A_SECOND = {"dct": 200_000, "l0tv": 100_000}


def classic_inpaint(image: Array, mask: Array | None = None, **options: Any) -> Array:
    """Repair the dead cells of a (bands, rows, columns) cube by a general method. See `fit_classic_inpaint`."""
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_classic_inpaint(scene, **options))


def fit_classic_inpaint(scene: Scene, *, method: str = "spatial") -> Model:
    """The model of `classic_inpaint`. `method` is spatial, spectral, pde, dct or l0tv. Valid cells never change."""
    require_published("classicinpaint", method=method)
    used = np.setdiff1d(np.flatnonzero(scene.census.valid.any((1, 2))), scene.layout.bad_bands).astype(int)

    def predict(tile: Tile) -> Prediction:
        values = np.full_like(tile.image, np.nan)
        if len(used):
            values[used] = getattr(inpainting, method)(tile.image[used])
        return Prediction(values)

    return Model(predict, INPAINTERS[method], warnings=slow_warnings(scene, len(used), _CELLS_A_SECOND.get(method)))
