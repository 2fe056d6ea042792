"""Tells an elevation model from other smooth fields, such as temperatures."""

from __future__ import annotations

import numpy as np

from ..kriging.surface import is_smooth
from ..messages import RasterMendError, tr
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..window import Array
from .flow import water_levels

_SIDE, _WINDOWS = 128, 6
_FEWEST_PEAKS = 40
_LEAST_CONTRAST = 1.8
"""Upside down, real terrain floods this many times the area or more; a field that no water carved, the same."""


def holds_terrain(scene: Scene, data_kind: str) -> bool:
    """By the user's word, else by the raster's name, else by its looks."""
    if data_kind == "terrain" and scene.layout.bands > 1:
        raise RasterMendError(tr("An elevation model has one band, and this has more. Choose another DATA_KIND."))
    return (scene.layout.is_terrain or _looks_eroded(scene)) if data_kind == "automatic" else data_kind == "terrain"


def _looks_eroded(scene: Scene) -> bool:
    """Whether a scene is one smooth band whose hollows have outlets, while its peaks stand alone."""
    if scene.layout.bands > 1:
        return False
    windows = scene.sample(_SIDE, _WINDOWS, 0)
    images = list(parallel_map(lambda window: scene.read(window, helpers=False).image, windows))
    if not images or not is_smooth(images):
        return False
    floods = np.array(list(parallel_map(_floods, images)))
    # On a flat the sensor's noise makes the hollows, so windows count by their relief.
    upright, inverted = [np.nanvar(image) for image in images] @ floods[..., 0]
    return bool(floods[:, 1, 1].sum() >= _FEWEST_PEAKS and inverted > _LEAST_CONTRAST * upright)


def _floods(image: Array) -> list[tuple[int, int]]:
    """The area and the number of lakes, upright and upside down."""
    from scipy import ndimage

    lakes = [water_levels(heights) > heights for heights in (image[0], -image[0])]
    return [(np.count_nonzero(each), ndimage.label(each)[1]) for each in lakes]
