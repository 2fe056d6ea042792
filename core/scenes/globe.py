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
            wide = continued(scene, tile, model.halo)
            whole, cut = model.predict(wide), tile.window.within(wide.window)
            return Prediction(whole.values[cut], error=None if whole.error is None else whole.error[cut])

        return replace(model, predict=predict)

    return fit_globe


def continued(scene: Scene, tile: Tile, halo: int) -> Tile:
    """The `tile`, with the part of its `halo` that lies on the scene's other side."""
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
    helpers = {}
    for helper, own in tile.helpers.items():
        helpers[helper] = moved = replace(own, tile=wide)
        moved.values = (
            np.concatenate([part.helpers[helper].values for part in parts], 2)
            if own.factor == 1 and own.shift == (0, 0)
            else padded_to(own.values, own.cells, moved.cells, np.nan)
        )
    wanted = padded_to(tile.wanted, window, wide)
    return tile.with_helpers(helpers).changed(window=wide, image=image, gaps=gaps, wanted=wanted)
