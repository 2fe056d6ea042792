"""The pixels of each of the points and polygons whose curves are wanted."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.run.given import VectorFeatures
from ...core.window import Array, Window
from ..rasters.grid import Grid
from .masks import PolygonMask

_SMALL = 1024
"""Pixels in the bounds of a polygon that may hold the centre of none."""


class PlacePixels:
    """Those whose centres a polygon holds. A point, or a polygon that holds none, has the pixel that it lies in."""

    def __init__(self, features: VectorFeatures, grid: Grid) -> None:
        self.ids, self.names = features.ids, features.names
        self._shapes = PolygonMask(features, grid)
        self._bounds, self._single = list(self._shapes.bounds), set[int]()
        self._kept: dict[Window, list[tuple[int, Window, Array]]] = {}
        for place, bounds in enumerate(self._bounds):
            small = bounds.overlaps(grid.extent) and bounds.rows * bounds.columns <= _SMALL
            if small and not self._shapes.read(bounds, place).any():
                self._bounds[place] = self._shapes.pixel_of(place)
                self._single.add(place)

    def within(self, block: Window) -> Iterator[tuple[int, Window, Array]]:
        """The number of each place that reaches into the `block`, with a window there and its own pixels in that."""
        if block not in self._kept:
            near = [(place, own.clipped(block)) for place, own in enumerate(self._bounds) if own.overlaps(block)]
            self._kept[block] = [(place, own, np.packbits(self._pixels(place, own))) for place, own in near]
        for place, window, bits in self._kept[block]:
            yield (
                place,
                window,
                np.unpackbits(bits, count=window.rows * window.columns).reshape(window.shape).view(bool),
            )

    def _pixels(self, place: int, window: Window) -> Array:
        return np.ones(window.shape, bool) if place in self._single else self._shapes.read(window, place)[0]
