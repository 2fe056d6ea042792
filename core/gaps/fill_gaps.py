"""Guided kriging: the recommended way to fill gaps, with whatever helpers there are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..kriging.model import fit_guided
from ..kriging.texture import texture_warning
from ..messages import RasterMendError, tr
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model
from ..terrain.voids import as_terrain
from ..window import Array
from .missing_image import fit_missing_image, is_missing_image


def fill_gaps(
    image: Array,
    mask: Array,
    references: Sequence[Array] = (),
    coarse: Array | None = None,
    *,
    factor: int | None = None,
    **options: Any,
) -> Array:
    """Fill stripes and holes from the image itself, other dates and a coarse image, all optional.

    A regression on the helpers gives a trend, and what it leaves is kriged from pixels that are near
    and alike. The covariance is chosen on hidden valid pixels, which also show whether the helpers help.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array
        True where data is missing.
    references : sequence of (any bands, rows, columns) arrays
        Other dates, NaN where missing.
    coarse : (any bands, rows / factor, columns / factor) array, optional
        The same date, sharing the image's top left corner; NaN where missing.
    factor : int, optional
        Fine pixels across a coarse one. By default it follows from the shapes.
    **options
        See `fit_fill_gaps`.

    Returns
    -------
    (bands, rows, columns) float array
    """
    scene = ArrayScene(image, mask, references=references, coarse=coarse, factor=factor)
    return restore_array(scene, fit_fill_gaps(scene, **options))


def fit_fill_gaps(scene: Scene, *, texture: bool = False, drain: bool = False, seed: int = 0) -> Model:
    """Learn from a sample that `seed` draws.

    `texture` makes the fill as sharp as the ground, and raises its error. With `drain`, the one band holds heights,
    and the fill neither holds water nor dams a valley; so it is with `texture` on any terrain.
    """
    if drain and scene.layout.bands > 1:
        raise RasterMendError(tr("DRAIN is for an elevation model, which has one band. Switch it off."))
    if is_missing_image(scene):
        return fit_missing_image(scene, seed)
    if not (drain or (texture and scene.layout.is_terrain)):
        return fit_guided(scene, texture=texture, seed=seed)
    model = as_terrain(scene, fit_guided(scene, seed=seed), texture=texture, seed=seed)
    return replace(model, warnings=[*model.warnings, texture_warning(None)]) if texture else model
