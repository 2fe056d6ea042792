"""The ground's own variation, against which errors are set."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..examine.transforms import angle_differences
from ..numerics.blocks import ratio
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..window import Array, Window

VARIATION_SIDE = 128
"""About what a user sees at once when looking at a fill."""
_WINDOWS = 24


def spreads(scene: Scene, bands: list[int], seed: int, codes: bool, side: int = VARIATION_SIDE) -> Array:
    """Per band, the mean square about the mean of each square near the gaps; for codes, the share not the commonest."""

    def sums(window: Window) -> Array:
        image = scene.read(window, helpers=False).image
        squares = Window(0, 0, *window.shape).tiles(side)
        return np.sum([spread_sums(image[each.index], bands, scene.layout.turns, codes) for each in squares], 0)

    windows = scene.sample(scene.layout.tile_size(VARIATION_SIDE), _WINDOWS, seed, bands=bands, near_gaps=True)
    return ratio(*sum(parallel_map(sums, windows), np.zeros((2, len(bands)))))


def spread_sums(image: Array, bands: list[int], turns: Sequence[float], codes: bool) -> Array:
    """(2, bands): the sum that `spreads` averages, and its number of cells."""
    values = [band[~np.isnan(band)].astype(np.float64) for band in image[bands]]
    for place, turn in enumerate(turns and np.array(turns)[bands]):
        if turn:
            centre = np.angle(np.exp(2j * np.pi * values[place] / turn).sum()) * turn / (2 * np.pi)
            values[place] = angle_differences(values[place] - centre, turn)
    return np.array([(_spread(each, codes) if len(each) else 0, len(each)) for each in values]).T


def pooled(squares: Array, weights: Array) -> float:
    weights = weights * np.isfinite(squares)
    return float(np.sqrt(ratio(np.nansum(squares * weights), weights.sum())))


def _spread(values: Array, codes: bool) -> float:
    return len(values) - np.unique(values, return_counts=True)[1].max() if codes else len(values) * values.var()
