"""Checks and chooses a scene's bands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..messages import RasterMendError, tr
from ..window import Array
from .scene import Census, Layout, Scene
from .tile import Tile
from .view import View

MOST_BANDS = 256
"""Learnt together. Memory grows with their square, and this many hold EnMAP, PRISMA or Hyperion whole."""


class SomeBands(View):
    def __init__(self, scene: Scene, bands: Sequence[int]) -> None:
        self._bands, census = list(bands), scene.census
        chosen = Census(census.valid[self._bands], census.gaps[self._bands], census.lattice[self._bands])
        bad = np.flatnonzero(np.isin(bands, scene.layout.bad_bands)).tolist()
        super().__init__(scene, replace(scene.layout, bands=len(bands), scales=(), turns=(), bad_bands=bad), chosen)

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        return tile.changed(**{name: getattr(tile, name)[self._bands] for name in ("image", "gaps", "wanted")})


def band_batches(count: int) -> list[Array]:
    """Even runs of neighbouring bands, none longer than `MOST_BANDS`."""
    return np.array_split(np.arange(count), -(-count // MOST_BANDS)) if count else []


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
