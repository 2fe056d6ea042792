"""Joins and grows masks, and cuts them out of the images of other dates."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..examine.clouds.finder import CLOUD, SHADOW
from ..examine.rim.evidence import find_evidence
from ..examine.rim.finding import SAMPLE_HALO, SAMPLE_SIDE, depth_counts, width_of
from ..examine.value_kinds import filled_with
from ..parallel import parallel_map
from ..scenes.amendments import StoredLayer
from ..scenes.description import Description
from ..scenes.footprint import dilated
from ..scenes.scene import Scene, spread
from ..scenes.tile import Coarse, Tile
from ..sensors.quality_bands import MaskRule
from ..window import Array, Window

_WINDOWS = 16


class Reader(Protocol):
    """Gives (bands, rows, columns) on the input's grid: a mask's cells, or a helper's values with NaN."""

    def read(self, window: Window) -> Array: ...


class Mask(Reader, Protocol):
    """A raster that a `rule` reads."""

    rule: MaskRule
    bands: int

    def classes(self, window: Window) -> Array:
        """As `MaskRule.classes` gives them."""


def is_cloudy(classes: Array) -> Array:
    return (classes >= CLOUD) & (classes <= SHADOW)


@dataclass
class CloudyCells:
    classes: StoredLayer

    def read(self, window: Window) -> Array:
        return is_cloudy(self.classes.read(window))


@dataclass
class CloudView:
    """An `image` as the cloud finder sees it. `unused` cells are missing in it, and its `mask` may mark clouds."""

    image: Reader
    description: Description
    mask: Mask | None
    unused: Sequence[MaskSet] = ()

    def physical(self, window: Window, with_plain_mask: bool) -> Array:
        values = self.image.read(window).astype(np.float32, copy=False)
        lost = [self.mask] if self.mask and not self._tells_clouds(with_plain_mask) else []
        for cells in [each.read(window) for each in self.unused] + [each.read(window) for each in lost]:
            if cells is not None:
                np.copyto(values, np.nan, where=cells)
        scale, offset = np.array(self.description.scales, np.float32).T[..., None, None]
        return np.add(np.multiply(values, scale, out=values), offset, out=values)

    def delivered(self, window: Window, with_plain_mask: bool) -> Array | None:
        return self.mask.classes(window)[0] if self.mask and self._tells_clouds(with_plain_mask) else None

    def valid(self, window: Window) -> Array:
        """The pixels that no mask marks."""
        valid = ~np.isnan(self.physical(window, False)).all(0)
        return valid if self.mask is None else valid & ~self.mask.read(window).all(0)

    def _tells_clouds(self, with_plain_mask: bool) -> bool:
        return self.mask is not None and self.mask.bands == 1 and (with_plain_mask or self.mask.rule.is_quality_band)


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


@dataclass
class CoarseImage:
    """`image` reads cells of `factor` pixels. See `Coarse` for the `shift`."""

    image: Reader
    bands: int
    factor: int
    shift: tuple[int, int] = (0, 0)

    def read(self, window: Window) -> Coarse:
        coarse = Coarse(np.zeros(0), self.factor, self.shift, window)
        coarse.values = self.image.read(coarse.cells)
        return coarse


class Reference:
    """An image of another date, less what its own mask selects."""

    def __init__(self, image: Reader, description: Description, mask: Mask | None, grow: int) -> None:
        self.image, self.bands, self.view = image, len(description.names), CloudView(image, description, mask)
        self._mask = MaskSet([mask] if mask else [], description.layout.extent, grow)
        self._found: Reader | None = None

    def cut_out(self, cells: Reader) -> None:
        self._found = cells

    def read(self, window: Window) -> Array:
        image = self._tile(window, window).image
        if self._found is not None:
            np.copyto(image, np.nan, where=self._found.read(window))
        return image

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
