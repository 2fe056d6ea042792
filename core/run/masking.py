"""Joins and grows masks, and cuts them out of the images of other dates."""

from __future__ import annotations

from ..parallel import parallel_map

import functools
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ..examine.rim.evidence import find_evidence
from ..examine.rim.finding import SAMPLE_HALO, SAMPLE_SIDE, depth_counts, width_of
from ..examine.value_kinds import filled_with
from ..scenes.footprint import dilated
from ..scenes.scene import Scene, spread
from ..scenes.tile import Tile
from ..window import Array, Window

_WINDOWS = 16


class Reader(Protocol):
    """Gives (bands, rows, columns) on the input's grid: a mask's cells, or a helper's values with NaN."""

    def read(self, window: Window) -> Array: ...


class MaskSet:
    """What any of some masks selects, grown by a square of `grow` pixels. One band may stand for all."""

    def __init__(self, masks: Sequence[Reader], extent: Window, grow: int = 0) -> None:
        self._masks, self._extent, self.grow = masks, extent, grow

    def add(self, mask: Reader) -> None:
        self._masks = [*self._masks, mask]

    def read(self, window: Window) -> Array | None:
        if not self._masks:
            return None
        wide = window.grown(self.grow).clipped(self._extent)
        cells = functools.reduce(np.logical_or, (mask.read(wide) for mask in self._masks))
        return dilated(cells, self.grow)[window.within(wide)]


class WithoutFill:
    """A helper, less a fill `value` that it does not declare."""

    def __init__(self, image: Reader, value: float) -> None:
        self._image, self._value = image, value

    def read(self, window: Window) -> Array:
        values = self._image.read(window)
        np.copyto(values, np.nan, where=filled_with(values, self._value))
        return values


class Reference:
    """An image of so many `bands`, less what its own mask selects."""

    def __init__(self, image: Reader, bands: int, mask: MaskSet) -> None:
        self.image, self.bands, self._mask = image, bands, mask

    def read(self, window: Window) -> Array:
        return self._tile(window, window).image

    def choose_growth(self, scene: Scene) -> int:
        """Grow the mask over the haze and shadow beside it. Little is lost with a reference's pixels, so evenly."""
        extent = scene.layout.extent
        windows = extent.tiles(SAMPLE_SIDE)
        chosen = [windows[number] for number in spread(np.ones(len(windows)), _WINDOWS, 0)]
        tiles = list(parallel_map(lambda inner: self._tile(inner.grown(SAMPLE_HALO).clipped(extent), inner), chosen))
        evidence = find_evidence(tiles, range(self.bands), suspect=True)
        if evidence is not None:
            self._mask.grow = width_of(np.sum([depth_counts(evidence.depths(tile)[tile.core]) for tile in tiles], 0))
        return self._mask.grow

    def _tile(self, window: Window, inner: Window) -> Tile:
        values, cells = self.image.read(window), self._mask.read(window)
        if cells is not None:
            np.copyto(values, np.nan, where=cells)
        return Tile(window, inner, values, np.broadcast_to(False if cells is None else cells, values.shape))
