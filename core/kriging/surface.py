"""Smooth ground, such as terrain, whose slopes carry on into a hole. Kriging alone levels them off."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..numerics.blocks import cell_means, interpolated, ratio, valid_sums
from ..numerics.smooth import self_filled
from ..numerics.spline import spline_fill
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..window import Array, Window

TENSIONS = (1e-6, 0.02, 0.25)
SURFACE_HALO = 64
_CELL, _MOST_CELLS = 8, 1_000_000
_ROUGHEST, _MAYBE_SMOOTH = 1.1, 0.7
"""Mean squares of bends over those of slopes. On test scenes terrain has 0.4 to 0.9, and images 1.4 and more."""
_MOST_BANDS = 16


@dataclass
class Surface:
    """A spline of this `tension` takes a `share` of the fill. `wide` gives the whole scene's, in larger cells."""

    tension: float
    share: float
    extent: Window
    aspect: float
    wide: Callable[[Window], Array] | None = None
    cell: int = _CELL

    def through(self, start: Array, known: Array, window: Window, area: Window) -> Array:
        """The spline through the `known` pixels of `start`, in the holes that reach into `area`.

        The other pixels of `start` are a first guess.
        """
        from scipy import ndimage

        missing, values = ~known, start.copy()
        labels, count = ndimage.label(ndimage.binary_dilation(missing))
        near = np.zeros(count + 1, bool)
        near[labels[area.clipped(window).within(window)]] = True
        unknown = missing & near[labels]
        if self.wide is not None:
            # Deep in a hole, and where the window cuts one, the surface is the whole scene's, so that tiles agree.
            free = Window(window.row + 2, window.column + 2, window.rows - 4, window.columns - 4)
            rows, columns = np.ogrid[window.index[1:]]
            cut = ((rows < free.row) & (window.row > 0)) | (
                (rows >= free.bottom) & (window.bottom < self.extent.bottom)
            )
            cut = cut | ((columns < free.column) & (window.column > 0))
            cut |= (columns >= free.right) & (window.right < self.extent.right)
            depth = ndimage.distance_transform_cdt(missing)
            tied = (depth > np.where(cut, 1, 3) * self.cell) | (depth < 0)
            values[:, tied] = self.wide(window)[:, tied]
            unknown &= ~tied
        return spline_fill(values, unknown, self.tension, self.aspect)

    def survey(self, scene: Scene, layer: Callable[[Window], Array]) -> None:
        """Solve the whole scene in large cells, from a `layer` of each window."""
        from scipy import ndimage

        while self.extent.rows * self.extent.columns > _MOST_CELLS * self.cell**2:
            self.cell *= 2
        windows, totals = scene.tiles(), np.zeros(0)
        for window, (sums, counts) in zip(
            windows, parallel_map(lambda each: valid_sums(layer(each), each, self.cell), windows)
        ):
            if not totals.size:
                totals = np.zeros((2, len(sums), *self.extent.cells(self.cell).shape))
            totals[window.cells(self.cell).index] += [sums, counts]
        counts = totals[1].min(0)
        around = ndimage.maximum_filter(counts, 3)
        # On a slope, the mean of a cell that a hole cuts is not that of its centre.
        unknown = (counts == 0) | ((around > self.cell**2 / 2) & (counts < 0.8 * around))
        start = np.nan_to_num(self_filled(np.where(unknown, np.nan, ratio(*totals))))
        stretching = self.tension * self.cell**2
        wide = spline_fill(start, unknown, stretching / (stretching + 1 - self.tension), self.aspect).astype(np.float32)
        self.wide = functools.partial(interpolated, wide, self.extent.cells(self.cell), self.cell, cubic=True)


def may_be_smooth(images: list[Array]) -> bool:
    """Whether slopes vary less than heights do over a few pixels, or there are too few neighbours to tell."""
    if len(images[0]) > _MOST_BANDS:
        return False
    images = images[:: 1 + len(images) // 16]
    coarser = [cell_means(image, Window(0, 0, *image.shape[1:]), 4) for image in images]
    fine, large = _roughness(images), min(images[0].shape[1:]) >= 32
    return not (fine > _ROUGHEST and (not large or _roughness(coarser) > _MAYBE_SMOOTH))


def is_smooth(images: list[Array]) -> bool:
    """Whether slopes are seen to carry on from pixel to pixel."""
    return len(images[0]) <= _MOST_BANDS and _roughness(images[:: 1 + len(images) // 16]) <= _ROUGHEST


def _roughness(images: list[Array]) -> float:
    """NaN if too few pixels have neighbours."""
    totals = np.zeros(4)
    for image in images:
        slopes = np.diff(image, 1, 2)
        bends = np.diff(slopes, 1, 2)
        known = ~np.isnan(bends)
        totals += (
            np.square(bends[known]).sum(),
            np.square(slopes[..., 1:][known]).sum(),
            known.sum(),
            np.isfinite(image).sum(),
        )
    return float(ratio(totals[0], totals[1], 0)) if totals[2] >= 0.25 * totals[3] else np.nan
