"""Rulloni's methods C and C1: fill the class map first, then draw values from each class."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cancellation import chunks
from ..messages import RasterMendError, tr
from ..numerics.blocks import ratio
from ..numerics.clustering import k_means, nearest_centre
from ..numerics.kernels.vectorised.rings import class_mixture, nearest_class_by_guide
from ..options.published import require_published
from ..scenes.damage import hashed_uniform
from ..scenes.holdout import has_wide_holes
from ..scenes.restore import restore_tile
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array
from .class_enhancement import enhanced
from .frame import Frame
from .helpers import coarse_of, require_coarse
from .statistics import sample_tiles, stacked

_STRIPE_REACH, _HOLE_REACH = 32, 96
_MOST_CLUSTERED = 30_000
_MOST_COMPARISONS = 300_000_000


def class_map_fill(
    image: Array, mask: Array, coarse: Array, *, factor: int | None = None, classes: Array | None = None, **options: Any
) -> tuple[Array, Array]:
    """Give each gap a class, guided by a coarse image, and a random mixture of that class's nearby pixels.

    It is meant for the class map. The values are plausible, but less accurate than any other method's.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array
        True where data is missing.
    coarse : (any bands, rows / factor, columns / factor) array
        The same date, sharing the image's top left corner; NaN where missing.
    factor : int, optional
        Fine pixels across a coarse one. By default it follows from the shapes.
    classes : (rows, columns) array, optional
        Whole class codes, NaN where unknown, to use instead of k-means. Codes inside gaps are kept,
        except a 0 that no valid pixel has.
    **options
        See `fit_class_map_fill`.

    Returns
    -------
    image : (bands, rows, columns) float array
    classes : (rows, columns) float array
        The filled class map, NaN where a pixel has no class. K-means counts from 1, darkest first.

    References
    ----------
    Rulloni, Bustos and Flesia (2012), "Large gap imputation in remote sensed imagery of the
    environment", sections 2.3 and 3.3.
    """
    scene = ArrayScene(image, mask, coarse=coarse, factor=factor, classes=classes)
    model = fit_class_map_fill(scene, **options)
    result, codes = scene.image.copy(), np.empty(scene.image.shape[1:])
    for window in scene.tiles(model.tile_size):
        restored = restore_tile(scene, model, scene.read(window, model.halo), always=True)
        np.copyto(result[window.index], restored.values, where=restored.changed)
        codes[window.index] = restored.layers["CLASSES"][0]
    return result, codes


def fit_class_map_fill(
    scene: Scene, *, class_count: int = 8, enhance: bool = False, margin: int = 2, seed: int = 0
) -> Model:
    """The model of `class_map_fill`, with the filled class map as the layer CLASSES.

    Parameters
    ----------
    class_count : int
        The classes that k-means finds, if the scene has no class map.
    enhance : bool
        Relabel isolated pixels first: the paper's method C. Without it this is C1, which did better.
    margin : int
        Values are mixed from the smallest square that holds a pixel of the class, grown by so many pixels.
    seed : int
        Draws the sample, the starting centres and the mixtures.
    """
    require_coarse(scene.layout, same_bands=False)
    require_published("classmapfill", class_count=class_count, margin=margin)
    legend = _Legend(sample_tiles(scene, seed), class_count, seed)
    reach = _HOLE_REACH if has_wide_holes(scene) else _STRIPE_REACH

    def predict(tile: Tile) -> Prediction:
        image, guide = tile.image[legend.bands], coarse_of(tile).expanded()[legend.guide_bands]
        codes, labels = legend.labelled(tile)
        if enhance:
            labels = enhanced(labels, image)
        frame, gaps = Frame(tile, reach + margin), tile.wanted.any(0)
        donors = np.where(np.isnan(image).any(0), -1, labels)
        fallback = _fill_labels(frame, labels, gaps, guide, reach)

        values = np.full_like(tile.image, np.nan)
        rows, columns, mixed = _mixtures(frame, image, donors, np.where(gaps, labels, -1), margin, seed)
        values[legend.bands[:, None], rows, columns] = mixed.T
        classes = np.append(codes, np.nan)[labels]

        far = gaps & (labels < 0)
        classes[far] = legend.nearest_by_guide(guide[:, far].T)
        unmixed = gaps & np.isnan(values).all(0)
        # Where some bands survive, their neighbours are near, and smoothing beats a class's mean.
        blank = unmixed & np.isnan(image).all(0)
        values[:, blank] = legend.means_of(classes[blank]).T
        return Prediction(values, np.broadcast_to(fallback | unmixed, values.shape), layers={"CLASSES": classes[None]})

    details = {"classes": len(legend.codes), "variant": "C" if enhance else "C1"}
    return Model(predict, halo=reach + margin + enhance, layers={"CLASSES": [tr("Class")]}, details=details)


class _Legend:
    """The classes of a sample, and their means in the image and in the coarse image. Empty bands are left out."""

    def __init__(self, sample: Sequence[Tile], count: int, seed: int) -> None:
        image, guide = stacked(tile.image for tile in sample), stacked(coarse_of(tile).expanded() for tile in sample)
        self.bands, self.guide_bands = _bands_with_data(image), _bands_with_data(guide)
        whole = ~np.isnan(image[self.bands]).any(0)
        points, self._centres = image[self.bands][:, whole].T, np.zeros((0, len(self.bands)))
        given = [tile.classes[None] for tile in sample if tile.classes is not None]
        if given:
            codes = _whole_codes(stacked(given)[0, whole])
        elif len(points):
            centres = k_means(points[:: -(-len(points) // _MOST_CLUSTERED)], count, seed)
            self._centres = centres[np.argsort(centres.sum(1))]
            codes = nearest_centre(points, self._centres) + 1.0
        else:
            codes = np.zeros(0)
        known = ~np.isnan(codes)
        self.codes, members = np.unique(codes[known], return_inverse=True)
        self._means = _class_means(image[:, whole][:, known], members, len(self.codes))
        self._guide_means = _class_means(guide[self.guide_bands][:, whole][:, known], members, len(self.codes))

    def labelled(self, tile: Tile) -> tuple[Array, Array]:
        """Rising codes, and each pixel's index among them; -1 for none."""
        image = tile.image[self.bands]
        whole, labels = ~np.isnan(image).any(0), np.full(tile.window.shape, -1, np.int32)
        if tile.classes is None:
            if len(self._centres):
                found = nearest_centre(image.reshape(len(image), -1).T, self._centres)
                np.copyto(labels, found.reshape(labels.shape), where=whole)
            return np.arange(len(self._centres)) + 1.0, labels
        known = ~np.isnan(tile.classes)
        if 0 not in self.codes:  # The paper's class 0, the gaps of a map made from the damaged image.
            known &= whole | (tile.classes != 0)
        codes, labels[known] = np.unique(tile.classes[known], return_inverse=True)
        return _whole_codes(codes.astype(np.float64)), labels

    def nearest_by_guide(self, spectra: Array) -> Array:
        """The code whose mean in the coarse image is nearest to each of its (pixels, bands) `spectra`, or NaN."""
        usable = ~np.isnan(self._guide_means).any(1)
        if not usable.any():
            return np.full(len(spectra), np.nan)
        nearest = self.codes[usable][nearest_centre(spectra, self._guide_means[usable])]
        return np.where(np.isnan(spectra).any(1), np.nan, nearest)

    def means_of(self, codes: Array) -> Array:
        """The (pixels, bands) means of `codes`; NaN for a class with no valid pixel."""
        means = np.full((len(codes), self._means.shape[1]), np.nan)
        known = np.isin(codes, self.codes)
        means[known] = self._means[np.searchsorted(self.codes, codes[known])]
        return means


def _fill_labels(frame: Frame, labels: Array, gaps: Array, guide: Array, reach: int) -> Array:
    """Label, in place, the `gaps` within `reach` of a label. Returns those that had no `guide` to go by."""
    unlabelled = gaps & (labels < 0)
    known, radii = frame.flat(labels, -1).copy(), frame.flat(_ring_of_nearest(labels >= 0))
    cells = np.flatnonzero(frame.flat(unlabelled) & (radii <= reach))
    spectra = frame.spectra(guide, guide.dtype)
    for part in chunks(len(cells), _MOST_COMPARISONS // (8 * reach * len(guide))):
        chosen = cells[part]
        labels[frame.places(chosen)] = nearest_class_by_guide(known, spectra, chosen, radii[chosen], frame.offsets)
    return unlabelled & np.isnan(guide).any(0)


def _mixtures(
    frame: Frame, image: Array, donors: Array, wanted: Array, margin: int, seed: int
) -> tuple[Array, Array, Array]:
    """The rows and columns that have a `wanted` label, and their (pixels, bands) mixtures."""
    labels, radii = frame.flat(wanted, -1), frame.flat(np.maximum(_ring_of_nearest(donors >= 0), 1))
    cells = np.flatnonzero(labels >= 0)
    _, rows, columns = frame.window.index
    draws = hashed_uniform(seed, *np.ogrid[rows, columns]).ravel()
    spectra, donors, mixed = (
        frame.spectra(image, image.dtype),
        frame.flat(donors, -1),
        np.empty((len(cells), len(image))),
    )
    for part in chunks(len(cells), _MOST_COMPARISONS // (len(frame.offsets) + 100 * len(image))):
        chosen = cells[part]
        mixed[part] = class_mixture(
            spectra, donors, draws, chosen, labels[chosen], radii[chosen], frame.offsets, margin
        )
    return *frame.places(cells), mixed


def _ring_of_nearest(present: Array) -> Array:
    from scipy import ndimage

    if not present.any():
        return np.full(present.shape, np.iinfo(np.int32).max, np.int64)
    return ndimage.distance_transform_cdt(~present, "chessboard").astype(np.int64)


def _bands_with_data(pixels: Array) -> Array:
    present = ~np.isnan(pixels).all(1)
    return np.flatnonzero(present | ~present.any())


def _class_means(pixels: Array, members: Array, count: int) -> Array:
    sums = [np.bincount(members, np.nan_to_num(band), count) for band in pixels]
    return ratio(np.array(sums), np.array([np.bincount(members, ~np.isnan(band), count) for band in pixels])).T


def _whole_codes(codes: Array) -> Array:
    if (codes % 1 > 0).any():
        raise RasterMendError(tr("The class map holds fractions. Give a raster of whole class codes, or leave it out."))
    return codes
