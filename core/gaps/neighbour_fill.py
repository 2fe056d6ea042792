"""Mohammed's neighbour fill."""

from __future__ import annotations

import numpy as np

from ..holdout import has_wide_holes
from ..kernels.vectorised.sweep import sweep_fill
from ..restore import restore_array
from ..scene import ArrayScene, Scene
from ..smooth import smooth_fill
from ..tile import Model, Prediction, Tile
from ..window import Array

_STRIPE_HALO, _HOLE_HALO = 48, 160


def neighbour_fill(image: Array, mask: Array, *, nearest: bool = False) -> Array:
    """Fill gaps by sweeps in which a pixel takes the mean of its known 4-neighbours.

    It needs nothing but the image, and smears anything wider than a few pixels.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array
        True where data is missing.
    nearest : bool
        Take the neighbour nearest in value to that mean, so that no new value is invented.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    F. G. Mohammed, "Satellite Image Gap Filling Technique", section 3.
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_neighbour_fill(scene, nearest=nearest))


def fit_neighbour_fill(scene: Scene, *, nearest: bool = False) -> Model:
    """The model of `neighbour_fill`."""
    has_holes = has_wide_holes(scene)

    def predict(tile: Tile) -> Prediction:
        image, gaps = tile.image, tile.gaps
        if has_holes and not nearest:
            image, gaps = _with_known_rim(scene, tile)
        return Prediction(sweep_fill(image, gaps, nearest))

    return Model(predict, halo=_HOLE_HALO if has_holes else _STRIPE_HALO)


def _with_known_rim(scene: Scene, tile: Tile) -> tuple[Array, Array]:
    """Where the halo ends inside a hole, start from the smooth fallback, which all tiles agree on."""
    window, extent = tile.window, scene.layout.extent
    rim = np.ones(window.shape, bool)
    rim[window.grown(-1).within(window)] = False
    rim[0] &= window.row > 0
    rim[-1] &= window.bottom < extent.bottom
    rim[:, 0] &= window.column > 0
    rim[:, -1] &= window.right < extent.right
    cut = tile.gaps & rim
    if not cut.any():
        return tile.image, tile.gaps
    return np.where(cut, smooth_fill(tile.image, window, scene.background.at), tile.image), tile.gaps & ~cut
