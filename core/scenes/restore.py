"""Applies a fitted model to a tile and completes what it leaves, for files and arrays alike."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..numerics.smooth import SMOOTH_HALO, self_filled, smooth_fill
from ..window import Array
from .scene import ArrayScene, Scene
from .tile import Model, Tile


@dataclass
class Restored:
    """A model's bands over a tile's inner window.

    `values` count only where `changed`. `filled` marks the gaps among those cells, and `fallback`
    the gaps among these that the method proper could not fill.
    """

    values: Array
    changed: Array
    filled: Array
    fallback: Array
    error: Array | None = None
    layers: dict[str, Array] = field(default_factory=dict)


def restore_tile(scene: Scene | None, model: Model, tile: Tile, *, always: bool = False) -> Restored:
    """Predict a tile; gaps for which the model gives no finite value are interpolated smoothly.

    A tile with nothing to change is not computed, unless `always`. With no `scene`, the tile alone is interpolated.
    """
    core = tile.core
    gaps = model.select(tile.wanted[core])
    if not (always or model.rewrites or gaps.any()):
        return Restored(model.select(tile.image[core]), gaps, gaps, gaps)
    prediction = model.predict(tile)
    values = prediction.values[core]
    known = np.isfinite(values)
    fallback = gaps & ~known
    if model.smooth_fallback and fallback.any():
        bands = np.flatnonzero(fallback.any((1, 2)))
        in_scene = model.select(np.arange(len(tile.image)))[bands]
        if scene is None:
            smooth = self_filled(np.where(np.isnan(tile.image), prediction.values, tile.image)[in_scene], tile.window)[
                core
            ]
        else:
            wide = tile if model.halo >= SMOOTH_HALO else scene.read(tile.inner, SMOOTH_HALO, helpers=False)
            smooth = smooth_fill(wide.image[in_scene], wide.window, lambda *at: scene.background.at(*at)[in_scene])[
                wide.core
            ]
        values[bands] = np.where(fallback[bands], smooth, values[bands])
        known = np.isfinite(values)
    _hold_to_possible(values, model, model.select(np.arange(len(tile.image))))
    if prediction.fallback is not None:
        fallback |= prediction.fallback[core]
    filled = gaps & known
    changed = filled | (known & ~np.isnan(model.select(tile.image[core]))) if model.rewrites else filled
    error = None if prediction.error is None else prediction.error[core]
    layers = {name: layer[core] for name, layer in prediction.layers.items()}
    return Restored(values, changed, filled, fallback & filled, error, layers)


def _hold_to_possible(values: Array, model: Model, bands: Array) -> None:
    for own, band in zip(values, bands):
        if model.limits is not None and np.isfinite(model.limits[band]).any():
            low, high = model.limits[band].astype(own.dtype)
            np.minimum(np.maximum(own, low, out=own), high, out=own)  # Quicker than np.clip.
        if model.codes is not None and len(model.codes[band]):
            codes = model.codes[band]
            np.copyto(own, codes[np.searchsorted((codes[1:] + codes[:-1]) / 2, own)], where=np.isfinite(own))


def restore_array(scene: ArrayScene, model: Model) -> Array:
    """The scene's image in floating point with the model applied. Cells that nothing could fill are NaN."""
    result = scene.image.copy()
    bands = model.select(np.arange(len(result)))
    for window in scene.tiles(model.tile_size):
        restored = restore_tile(scene, model, scene.read(window, model.halo))
        part = result[window.index]
        part[bands] = np.where(restored.changed, restored.values, part[bands])
    return result
