"""What the gap methods measure of a whole scene and its helpers."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..numerics.blocks import ratio
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..scenes.tile import Tile
from ..window import Array, Window


def sample_tiles(scene: Scene, seed: int) -> list[Tile]:
    """Small tiles with their helpers from all over the scene: at least one, and all of a small scene."""
    size = 32 if scene.layout.bands > 32 else 64
    windows = scene.sample(size, 49, seed) or [Window(0, 0, 1, 1)]
    return list(parallel_map(scene.read, windows))


def stacked(images: Iterable[Array]) -> Array:
    """The pixels of several (bands, rows, columns) images as one (bands, pixels) array of doubles."""
    return np.concatenate([image.reshape(len(image), -1) for image in images], 1, dtype=np.float64)


def band_means(pixels: Array) -> Array:
    """The mean of each band's valid values; NaN where it has none."""
    return ratio(np.nansum(pixels, 1), (~np.isnan(pixels)).sum(1))


def origin_of(pixels: Array) -> Array:
    """Whole numbers near the bands' means. They keep sums of squares small, and those of integers exact."""
    return np.rint(np.nan_to_num(band_means(pixels)))


def pair_sums(x: Array, y: Array, origin: Array) -> Array:
    """Sums down the columns of 1, x, y, x², y² and xy, less each band's `origin`, where both are valid."""
    sums = np.empty((6, len(x), x.shape[2]))
    for band, zero in enumerate(origin):
        apart = np.isnan(x[band] + y[band])
        first, second = (np.subtract(values[band], zero, dtype=np.float64) for values in (x, y))
        first[apart] = second[apart] = 0
        products = (np.einsum("ij,ij->j", *pair) for pair in ((first, first), (second, second), (first, second)))
        sums[:, band] = len(apart) - apart.sum(0), first.sum(0), second.sum(0), *products
    return sums
