"""Fills the holes in a cube where every band is missing, so that its spectra have nothing to say."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..kriging.model import fit_guided
from ..scenes.scene import Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array


def with_holes_kriged(scene: Scene, model: Model, seed: int) -> Model:
    """The `model` for pixels that keep a band, and the recommended gap filler for the others."""
    filler = fit_guided(scene, seed=seed)

    def predict(tile: Tile) -> Prediction:
        near = tile.inner.grown(model.halo).clipped(tile.window)
        cut = near.within(tile.window)
        own = model.predict(
            Tile(near, tile.inner, tile.image[cut].copy(), tile.gaps[cut], with_errors=tile.with_errors)
        )
        values, errors = (np.full((len(own.values), *tile.window.shape), np.nan, tile.image.dtype) for _ in range(2))
        values[cut] = own.values
        if own.error is not None:
            errors[cut] = own.error
        holes: Array = np.isnan(tile.image).all(0) & tile.wanted.any(0)
        if holes.any():
            kriged = filler.predict(replace(tile, gaps=tile.gaps & holes))
            for target, source in ((values, kriged.values), (errors, kriged.error)):
                if source is not None:
                    target[:, holes] = model.select(source[:, holes])
        return Prediction(values, error=errors)

    return replace(model, predict=predict, halo=max(model.halo, filler.halo))
