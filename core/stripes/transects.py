"""The sample that stripes are learnt from: whole rows, or whole columns, at even distances."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..examine.transforms import Logarithm
from ..examine.value_kinds import saturation_level
from ..parallel import parallel_map
from ..scenes.bands import MOST_BANDS, band_batches
from ..scenes.scene import Scene
from ..window import Array, Window
from .pattern import Pattern

_MOST_CELLS = 20_000_000
"""80 MB for each direction."""
_FEWEST, _MOST = 48, 1024
"""Crossings of each line. The fewest make the eight segments that partial stripes need."""


@dataclass(frozen=True)
class Scale:
    """Standardises the `bands` that hold varying data. Cells at a `ceiling` are saturated, and show no stripe.

    Of a band with one of the `logarithms`, that is standardised. In a band of whole numbers, `whole` is the usual step
    from one to the next; in the others it is 0.
    """

    bands: Array
    mean: Array
    deviation: Array
    ceiling: Array
    whole: Array
    logarithms: Mapping[int, Logarithm]

    @classmethod
    def of(cls, scene: Scene, logarithms: Mapping[int, Logarithm] | None = None) -> Scale:
        found, logarithms = [], logarithms or {}
        for band, values in enumerate(scene.census.lattice):
            values = values[~np.isnan(values)].astype(np.float64)
            if len(values) > 1 and np.ptp(values) > 0 and band not in scene.layout.bad_bands:
                seen = logarithms[band].forward(values) if band in logarithms else values
                count = (not (values % 1).any()) / (logarithms[band].slope if band in logarithms else 1)
                if np.ptp(seen) > 0:
                    found.append((band, seen.mean(), seen.std(), saturation_level(values), count))
        bands, mean, deviation, ceiling, whole = np.reshape(found, (-1, 5)).T
        return cls(bands.astype(int), mean, deviation, ceiling, whole, logarithms)

    def batches(self) -> list[tuple[Array, Scale]]:
        """Runs of neighbouring bands: their places among these, and their own scale."""
        return [(run, self._of_some(run)) for run in band_batches(len(self.bands))]

    def _of_some(self, run: Array) -> Scale:
        mean, deviation, ceiling, whole = (each[run] for each in (self.mean, self.deviation, self.ceiling, self.whole))
        return Scale(self.bands[run], mean, deviation, ceiling, whole, self.logarithms)

    def standard(self, image: Array, chosen: Array | slice = slice(None)) -> Array:
        mean, deviation, ceiling = (
            each[chosen, None, None].astype(image.dtype) for each in (self.mean, self.deviation, self.ceiling)
        )
        values = image[self.bands[chosen]]
        if np.isfinite(ceiling).any():
            values[values >= ceiling] = np.nan
        for place, logarithm in self.logarithms_among(chosen):
            values[place] = logarithm.forward(values[place])
        values -= mean
        values /= deviation
        return values.astype(np.float32, copy=False)

    def logarithms_among(self, chosen: Array | slice) -> list[tuple[int, Logarithm]]:
        bands = self.bands[chosen].tolist()
        return [(place, self.logarithms[band]) for place, band in enumerate(bands) if band in self.logarithms]

    def read(self, scene: Scene, window: Window) -> Array:
        """Standardised. It is read in pieces, since the scene may have many more bands than these."""
        values = np.empty((len(self.bands), *window.shape), np.float32)
        for piece in window.tiles(scene.layout.tile_size()):
            values[piece.within(window)] = self.standard(scene.read(piece, helpers=False).image)
        return values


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
        # The tiles of a scene in several batches are heavy, so each batch's sample is cut, to a quarter at most.
        bands = min(scene.layout.bands, 4 * MOST_BANDS) if scene.layout.bands > MOST_BANDS else len(scale.bands)
        count = int(np.clip(_MOST_CELLS // (width * bands), _FEWEST, _MOST))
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
