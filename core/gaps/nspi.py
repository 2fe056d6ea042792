"""Chen's neighbourhood similar pixel interpolator."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cancellation import chunks
from ..numerics.kernels.vectorised.rings import similar_pixel_fill
from ..options.published import require_published
from ..scenes.footprint import dilated
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array
from .frame import Frame
from .helpers import require_references, window_radii
from .histogram_match import SceneLines
from .statistics import band_means, sample_tiles, stacked

_MOST_COMPARISONS = 200_000_000


def nspi(image: Array, mask: Array, references: Sequence[Array], **options: Any) -> Array:
    """Fill each gap from nearby pixels that looked like it on another date.

    It keeps small fields and edges, and stands a change of season. It cannot see into holes wider
    than its window, nor a change that lies wholly in a gap.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array
        True where data is missing.
    references : sequence of (bands, rows, columns) arrays
        Other dates, tried in order; NaN where missing.
    **options
        See `fit_nspi`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    Chen, Zhu, Vogelmann, Gao and Jin (2011), "A simple and effective method for filling gaps in
    Landsat ETM+ SLC-off images".
    """
    scene = ArrayScene(image, mask, references=references)
    return restore_array(scene, fit_nspi(scene, **options))


def fit_nspi(
    scene: Scene,
    *,
    class_count: int = 5,
    min_similar: int = 20,
    window: int = 5,
    largest_window: int = 41,
    seed: int = 0,
) -> Model:
    """The model of `nspi`.

    A gap that resembles nothing around it in any reference, as under a reference's cloud, is
    interpolated from the image alone. One with no valid pixel in its window takes the reference,
    matched by one line for the whole scene.

    Parameters
    ----------
    class_count : int
        About how many kinds of land cover there are. Pixels are similar within an RMSD of twice the
        reference's standard deviation, averaged over the bands, divided by this.
    min_similar : int
        The window grows until it holds so many similar pixels; the largest uses what it has.
    window, largest_window : int
        The odd side that the window starts with, and may grow to.
    seed : int
        Draws the sample for the standard deviations.
    """
    require_references(scene.layout)
    first, last = window_radii(window, largest_window)
    require_published("nspi", class_count=class_count, min_similar=min_similar)
    sample = sample_tiles(scene, seed)
    own = _deviations(stacked(tile.image for tile in sample))
    used_bands, thresholds = [], []
    for parts in zip(*(tile.references for tile in sample)):
        deviations = _deviations(stacked(parts))
        if np.isnan(deviations).all():  # The sample missed a reference that covers little.
            deviations = own
        bands = np.flatnonzero(~np.isnan(deviations + own))
        used_bands.append(bands)
        thresholds.append(float(2 * deviations[bands].mean() / class_count) if len(bands) else 0.0)
    lines = SceneLines(sample)

    def predict(tile: Tile) -> Prediction:
        values, frame = np.full_like(tile.image, np.nan), Frame(tile, last)
        left = tile.wanted.copy()
        for reference, bands, threshold in zip(tile.references, used_bands, thresholds):
            image, other = tile.image[bands], reference[bands]
            seen = ~np.isnan(other).any(0)
            cells = np.flatnonzero(frame.flat(left[bands].any(0) & seen))
            if not len(cells):
                continue
            means = frame.flat(np.where(np.isnan(image).any(0), np.nan, other.mean(0, np.float64)), np.nan)
            now, then = frame.spectra(image, values.dtype), frame.spectra(other, values.dtype)
            settings = first, min_similar, threshold, 1e-6 * threshold or 1.0
            for part in chunks(len(cells), _MOST_COMPARISONS // (len(frame.offsets) * len(bands))):
                found = similar_pixel_fill(now, then, means, cells[part], frame.offsets, frame.distances, *settings)
                rows, columns = frame.places(cells[part])
                values[bands[:, None], rows, columns] = found.T
            left &= np.isnan(values)
        if left.any():
            lines.fill(values, tile, left & ~dilated(~np.isnan(tile.image), last))
        return Prediction(values, left)

    return Model(predict, halo=last, details={"similarity_thresholds": thresholds})


def _deviations(pixels: Array) -> Array:
    return np.sqrt(band_means((pixels - band_means(pixels)[:, None]) ** 2))
