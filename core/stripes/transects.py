"""The sample that stripes are learnt from: whole rows, or whole columns, at even distances."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..examine.value_kinds import saturation_level
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..window import Array, Window
from .pattern import Pattern

_MOST_CELLS = 20_000_000
_FEWEST, _MOST = 48, 1024


@dataclass(frozen=True)
class Scale:
    """Standardises the `bands` that hold varying data. Cells at a `ceiling` are saturated, and show no stripe.

    `whole` is 1 for a band of whole numbers.
    """

    bands: Array
    mean: Array
    deviation: Array
    ceiling: Array
    whole: Array

    @classmethod
    def of(cls, scene: Scene) -> Scale:
        found = []
        for band, values in enumerate(scene.census.lattice):
            values = values[~np.isnan(values)].astype(np.float64)
            if len(values) > 1 and np.ptp(values) > 0 and band not in scene.layout.bad_bands:
                found.append((band, values.mean(), values.std(), saturation_level(values), not (values % 1).any()))
        bands, mean, deviation, ceiling, whole = np.reshape(found, (-1, 5)).T
        return cls(bands.astype(int), mean, deviation, ceiling, whole)

    def standard(self, image: Array, chosen: Array | slice = slice(None)) -> Array:
        mean, deviation, ceiling = (
            each[chosen, None, None].astype(image.dtype) for each in (self.mean, self.deviation, self.ceiling)
        )
        values = image[self.bands[chosen]]
        if np.isfinite(ceiling).any():
            values[values >= ceiling] = np.nan
        values -= mean
        values /= deviation
        return values.astype(np.float32, copy=False)


@dataclass
class Transects:
    """Standardised (across, transects, bands) `values` that cross the lines at the positions `along` them."""

    by_rows: bool
    values: Array
    along: Array

    def of_bands(self, bands: Array) -> Transects:
        whole = len(bands) == self.values.shape[2]
        return self if whole else Transects(self.by_rows, self.values[..., bands], self.along)

    def take_out(self, pattern: Pattern, bands: Array) -> None:
        """`bands` are the pattern's, among these."""
        for start in range(0, len(self.values), 64):
            part = self.values[start : start + 64]
            across, order = np.arange(start, start + len(part)), (2, 0, 1) if self.by_rows else (2, 1, 0)
            rows, columns = (across, self.along) if self.by_rows else (self.along, across)
            image = part.transpose(order)
            image[bands] -= pattern.error(image[bands], rows, columns, np.arange(len(bands)))


def read_transects(scene: Scene, scale: Scale, directions: list[bool]) -> dict[bool, Transects]:
    """In one pass, for each of the `directions`: whether the lines are nearer to rows than to columns."""
    found = {}
    for by_rows in directions:
        width, length = scene.layout.extent.shape[:: 1 if by_rows else -1]
        count = int(np.clip(_MOST_CELLS // (width * len(scale.bands)), _FEWEST, _MOST))
        step = -(-length // count)
        along = np.arange(step // 2, length, step)
        found[by_rows] = Transects(by_rows, np.empty((width, len(along), len(scale.bands)), np.float32), along)

    def copy(window: Window) -> None:
        image = scene.read(window, helpers=False).image
        for each in found.values():
            lines = image if each.by_rows else image.swapaxes(1, 2)
            first, start = (window.row, window.column)[:: 1 if each.by_rows else -1]
            low, high = np.searchsorted(each.along, [start, start + lines.shape[2]])
            part = scale.standard(lines[:, :, each.along[low:high] - start])
            each.values[first : first + lines.shape[1], low:high] = np.moveaxis(part, 0, -1)

    list(parallel_map(copy, scene.tiles()))
    return found
