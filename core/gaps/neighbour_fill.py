"""Mohammed's neighbour fill."""

from __future__ import annotations

import numpy as np

from ..cancellation import checkpoint
from ..numerics.kernels.vectorised.sweep import sweep_fill
from ..numerics.smooth import smooth_fill
from ..scenes.holdout import has_wide_holes
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window

_STRIPE_HALO, _HOLE_HALO = 48, 160
_FADE = 96  # The sweep depends on where it starts, so the fills of two tiles are blended over this many pixels.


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
        if has_holes and not nearest:
            return Prediction(_without_seams(scene, tile))
        return Prediction(sweep_fill(tile.image, tile.gaps, nearest))

    return Model(predict, halo=_HOLE_HALO if has_holes else _STRIPE_HALO)


def _without_seams(scene: Scene, tile: Tile, axes: tuple[int, ...] = (1, 2)) -> Array:
    """Sweep a tile, and fade its last rows and columns into what the next tiles along `axes` will find.

    Sweeps carry values down and to the right through a whole hole, so the next tile, whose halo may
    start inside the hole, can arrive at other values.
    """
    checkpoint()
    if not axes:
        return sweep_fill(*_with_known_rim(scene, tile), False)
    values, window, inner = _without_seams(scene, tile, axes[1:]), tile.window, tile.inner
    if axes[0] == 1:
        end, places = inner.bottom, np.arange(window.row, window.bottom)[:, None]
        shared = Window(end - _HOLE_HALO, window.column, 2 * _HOLE_HALO, window.columns).clipped(window)
    else:
        end, places = inner.right, np.arange(window.column, window.right)
        shared = Window(window.row, end - _HOLE_HALO, window.rows, 2 * _HOLE_HALO).clipped(window)
    size, cut = scene.layout.tile_size(), shared.within(window)
    if end % size == 0 and end <= places.max() and shared != window and tile.gaps[cut].any():
        following = _without_seams(scene, Tile(shared, inner, tile.image[cut], tile.gaps[cut]), axes[1:])
        share = np.broadcast_to(np.clip(1 + (places + 1 - end) / min(_FADE, size), 0, 1), window.shape)[cut]
        values[cut] += share.astype(values.dtype) * np.nan_to_num(following - values[cut])
    return values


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
