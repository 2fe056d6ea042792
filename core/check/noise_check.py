"""How much error a denoiser leaves: the noise that gets through, and the real detail that it takes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..numerics.blocks import ratio
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..scenes.tile import Model, Tile
from ..window import Array, Window

PROBE_SIDE = 20
_PROBES = 4
_MARGIN = 0.15
"""The share of the noise's variance by which what was removed may exceed it, since the noise is an estimate too."""


@dataclass
class NoiseCheck:
    """The deviation of the error in each of the scene's bands, `before` and `after`; NaN where unknown."""

    before: Array
    after: Array
    bands: Array

    @property
    def share_left(self) -> float:
        """The error after over that before, each band counted in units of its own noise."""
        shares = ratio(self.after, self.before)[self.bands]
        return float(np.sqrt(np.nanmean(shares**2))) if np.isfinite(shares).any() else np.nan

    @property
    def rmse(self) -> float:
        known = self.after[self.bands][np.isfinite(self.after[self.bands])]
        return float(np.sqrt(np.mean(known**2))) if len(known) else np.nan


def check_noise(scene: Scene, model: Model, seed: int = 0) -> NoiseCheck:
    """A filtered cube's bands predict each other, so regression would find no noise in it.

    Instead, known noise is sent through the filter. That shows how much of it is left, and with Stein's unbiased
    risk estimate, whether the filter took more than noise. A method's own standard errors are the floor.
    """
    noise = np.asarray(model.noise, np.float64)
    bands = model.select(np.arange(len(noise)))
    if not model.rewrites:
        return NoiseCheck(noise, noise, bands)

    def sums(window: Window) -> Array:
        tile = scene.read(Window(window.row, window.column, PROBE_SIDE, PROBE_SIDE).clipped(window), model.halo)
        added = np.nan_to_num(noise)[:, None, None] * np.random.default_rng(seed).normal(size=tile.image.shape)
        before, own = tile.image[tile.core], np.zeros(tile.image[tile.core].shape)
        after = filtered(model, tile, tile.image, own)
        passed = filtered(model, tile, (tile.image + added).astype(tile.image.dtype)) - after
        terms = np.array([passed**2, (after - before) ** 2.0, passed * added[tile.core], own**2], np.float64)
        known = np.isfinite(terms).all(0)
        return np.array([*np.where(known, terms, 0).sum((2, 3)), known.sum((1, 2))])

    totals = sum(parallel_map(sums, scene.sample(32, _PROBES, seed)), np.zeros((5, len(noise))))
    passed, removed, followed, stated = (ratio(total, totals[-1]) for total in totals[:-1])
    after = noise.copy()
    after[bands] = np.sqrt(np.fmax(np.fmax(passed, stated), removed + 2 * followed - (1 + _MARGIN) * noise**2))[bands]
    return NoiseCheck(noise, after, bands)


def filtered(model: Model, tile: Tile, image: Array, errors: Array | None = None) -> Array:
    """All bands of a tile's inner window as the model leaves them if it holds `image`. Its own `errors` are set."""
    result = image[tile.core].copy()
    bands = model.select(np.arange(len(image)))
    prediction = model.predict(Tile(tile.window, tile.inner, image.copy(), tile.gaps))
    values = prediction.values[tile.core]
    if errors is not None and prediction.error is not None:
        errors[bands] = prediction.error[tile.core]
    result[bands] = values if model.rewrites else np.where(np.isnan(result[bands]), values, result[bands])
    return result
