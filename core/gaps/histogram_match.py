"""The USGS's local linear histogram matching."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cancellation import checkpoint
from ..messages import require_range
from ..numerics.kernels.vectorised.local_lines import gain_and_bias, match_locally
from ..options.published import require_published
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array
from .helpers import require_references, window_radii
from .statistics import origin_of, pair_sums, sample_tiles, stacked


def histogram_match(image: Array, mask: Array, references: Sequence[Array], **options: Any) -> Array:
    """Fill gaps with another date's pixels, matched to the image by a local gain and bias.

    It suits references of the same season. Clouds and changes in a reference are copied into the gaps.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array
        True where data is missing.
    references : sequence of (bands, rows, columns) arrays
        Other dates, tried in order; NaN where missing.
    **options
        See `fit_histogram_match`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    USGS (2004), "SLC-off Gap-Filled Products: Gap-Fill Algorithm Methodology", phase 2.
    """
    scene = ArrayScene(image, mask, references=references)
    return restore_array(scene, fit_histogram_match(scene, **options))


def fit_histogram_match(
    scene: Scene,
    *,
    window: int = 19,
    largest_window: int = 51,
    min_common: int = 144,
    max_gain: float = 3,
    seed: int = 0,
) -> Model:
    """The model of `histogram_match`.

    Parameters
    ----------
    window, largest_window : int
        The odd side that the window starts with, and may grow to.
    min_common : int
        The pixels in it that must be valid in both images. Where no reference has so many, one line
        for the whole scene is the fallback.
    max_gain : float
        A least-squares gain beyond this or its inverse gives way to the ratio of the standard
        deviations, and that to 1.
    seed : int
        Draws the sample for the whole scene's line.
    """
    require_references(scene.layout)
    first, last = window_radii(window, largest_window)
    require_range("min_common", min_common, 2, (2 * last + 1) ** 2)
    require_published("histogrammatch", max_gain=max_gain)
    lines = SceneLines(sample_tiles(scene, seed), max_gain)

    def predict(tile: Tile) -> Prediction:
        values = np.full(tile.image.shape, np.nan, tile.image.dtype)
        for band in np.flatnonzero(tile.wanted.any((1, 2))):
            zero = values.dtype.type(lines.origin[band])
            target, cells, result = tile.image[band] - zero, np.flatnonzero(tile.wanted[band]), values[band].ravel()
            for reference in tile.references:
                checkpoint()
                seen = cells[~np.isnan(reference[band].take(cells))]
                if len(seen):
                    other = np.ascontiguousarray(reference[band] - zero, target.dtype)
                    result[seen] = zero + match_locally(target, other, seen, first, last, min_common, max_gain)
                    cells = cells[np.isnan(result[cells])]
        left = tile.wanted & np.isnan(values)
        lines.fill(values, tile, left)
        return Prediction(values, left)

    return Model(predict, halo=last)


class SceneLines:
    """One gain and bias per reference and band, from a sample of the whole scene. An empty band has none."""

    def __init__(self, sample: Sequence[Tile], max_gain: float = 3) -> None:
        image = stacked(tile.image for tile in sample)
        self.origin, empty = origin_of(image), np.isnan(image).all(1)
        self._lines = []
        for parts in zip(*(tile.references for tile in sample)):
            sums = pair_sums(stacked(parts)[..., None], image[..., None], self.origin)[..., 0]
            gain, bias = gain_and_bias(sums, max_gain, sums[3])
            self._lines.append((gain, np.where(empty, np.nan, bias + (1 - gain) * self.origin)))

    def fill(self, values: Array, tile: Tile, wanted: Array) -> None:
        """Set the `wanted` cells of `values` from the first reference that has them."""
        cells = np.flatnonzero(wanted)
        for reference, (gain, bias) in zip(tile.references, self._lines):
            band = cells // wanted[0].size
            values.flat[cells] = matched = gain[band] * reference.flat[cells] + bias[band]
            cells = cells[np.isnan(matched)]
