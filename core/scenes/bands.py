"""Checks and chooses a scene's bands."""

from __future__ import annotations

from collections.abc import Sequence

from ..messages import RasterMendError, tr
from .scene import Layout, Scene


def require_bands(layout: Layout, bands: Sequence[int]) -> None:
    """Refuse band indices, counted from 0, that the scene does not have."""
    for band in bands:
        if not 0 <= band < layout.bands:
            raise RasterMendError(
                tr("There is no band {band}: choose from 1 to {bands}.", band=band + 1, bands=layout.bands)
            )


def most_damaged_band(scene: Scene) -> int:
    """Among those that have valid cells to learn from."""
    gaps = scene.census.gaps.sum((1, 2)) * scene.census.valid.any((1, 2))
    if not gaps.any():
        raise RasterMendError(tr("No band has gaps. Give NODATA or a MASK to say what is missing."))
    return int(gaps.argmax())
