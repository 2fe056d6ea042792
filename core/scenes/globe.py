"""On a global grid, gives a tile at the antimeridian the pixels from the other side."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..numerics.blocks import padded_to
from ..window import Window
from .scene import Scene
from .tile import Model, Prediction, Tile


def across_the_seam(fit: Callable[[Scene], Model]) -> Callable[[Scene], Model]:
    """`fit`, for a model that can predict windows which reach past the scene's sides."""

    def fit_globe(scene: Scene) -> Model:
        model = fit(scene)
        if not scene.layout.wraps:
            return model

        def predict(tile: Tile) -> Prediction:
            wide = _continued(scene, tile, model.halo)
            whole, cut = model.predict(wide), tile.window.within(wide.window)
            return Prediction(whole.values[cut], error=None if whole.error is None else whole.error[cut])

        return replace(model, predict=predict)

    return fit_globe


def _continued(scene: Scene, tile: Tile, halo: int) -> Tile:
    window, columns = tile.window, scene.layout.columns
    left, right = (
        min(max(0, reach), columns) for reach in (halo - tile.inner.column, tile.inner.right + halo - columns)
    )
    if not (left or right):
        return tile
    parts = [
        *([scene.read(Window(window.row, columns - left, window.rows, left))] if left else []),
        tile,
        *([scene.read(Window(window.row, 0, window.rows, right))] if right else []),
    ]
    wide = Window(window.row, window.column - left, window.rows, window.columns + left + right)
    image, gaps = (np.concatenate([getattr(part, name) for part in parts], 2) for name in ("image", "gaps"))
    references = [np.concatenate(each, 2) for each in zip(*(part.references for part in parts))]
    result = Tile(wide, tile.inner, image, gaps, references, with_errors=tile.with_errors)
    if tile.coarse is not None:
        result.coarse = replace(tile.coarse, tile=wide)
        result.coarse.values = padded_to(tile.coarse.values, tile.coarse.cells, result.coarse.cells, np.nan)
    result.wanted = padded_to(tile.wanted, window, wide)
    return result
