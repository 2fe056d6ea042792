"""The part of a raster that EXTENT asks for, and the ground around it to learn from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ...core.messages import RasterMendError, tr
from ...core.window import Window
from ..rasters.grid import Grid

_FEWEST_CELLS = 3_000_000


@dataclass(frozen=True)
class Preview:
    """Both windows are in the whole raster's pixels."""

    part: Window
    around: Window

    @classmethod
    def of(
        cls, grid: Grid, extent: Sequence[float], name: str, layers: int, *, crs: str = "", margin: int = 128
    ) -> Preview:
        """`extent` is xmin, xmax, ymin and ymax, in `crs` or else the grid's. Few `layers` get a wider `margin`."""
        if len(extent) != 4 or not grid.placed:
            raise RasterMendError(tr("EXTENT needs a raster on a map grid, and four numbers: xmin,xmax,ymin,ymax."))
        left, right, bottom, top = extent
        part = Grid(1, 1, (left, right - left, 0, top, 0, bottom - top), crs).bounds_in(grid).clipped(grid.extent)
        if not (min(part.shape) and left < right and bottom < top):
            raise RasterMendError(tr("EXTENT does not overlap {name}. Check its CRS.", name=name))
        side = int((_FEWEST_CELLS / layers) ** 0.5)
        return cls(part, part.grown(max(margin, (side - min(part.shape)) // 2)).clipped(grid.extent))
