"""A border that is not declared and holds another value in each band, as 0 does after each band's gain and offset."""

from __future__ import annotations

import numpy as np

from ..scenes.stored import Stored
from ..window import Array, Window

_FEWEST_PIXELS, _LEAST_SHARE = 20, 0.005
"""As for a fill value that is the same in all bands."""
_APART = 5
"""A border has this many times the pixels of anything like it. Classes, flat ground and saturation have look-alikes."""
_ALIKE = 0.02
"""Of each band's range."""


def undeclared_border(raster: Stored, lattice: Array) -> Array | None:
    """Each band's value in the border, NaN where it is declared; None if there is no such border.

    `lattice` is a (bands, pixels) sample of the valid cells.
    """
    lattice = lattice[:, ~np.isnan(lattice).all(0)]
    if len(lattice) < 2 or lattice.shape[1] < _FEWEST_PIXELS or raster.paletted:
        return None
    commonest = _commonest(lattice)
    same = _equal(lattice, commonest)
    count, known = np.count_nonzero(same), ~np.isnan(commonest)
    if len(set(commonest[known])) < 2 or not max(_FEWEST_PIXELS, _LEAST_SHARE * len(same)) <= count < len(same):
        return None
    others = lattice[:, ~same]
    distances = np.nan_to_num(np.abs(others[known] - commonest[known, None]))
    alike = (distances <= _ALIKE * distances.max(1, keepdims=True)).all(0)
    if count < _APART * max(np.count_nonzero(alike), np.count_nonzero(_equal(others, _commonest(others)))):
        return None
    rows, columns = raster.extent.shape
    corners = (Window(row, column, 1, 1) for row in (0, rows - 1) for column in (0, columns - 1))
    return commonest if any(_equal(raster.read(each)[:, 0], commonest)[0] for each in corners) else None


def _commonest(pixels: Array) -> Array:
    # Equal pixels have equal sums, and under uneven weights no others do.
    sums = sum(np.nan_to_num(band, nan=0.5) * np.sqrt(np.float64(number + np.pi)) for number, band in enumerate(pixels))
    _, first, counts = np.unique(sums, return_index=True, return_counts=True)
    return pixels[:, first[counts.argmax()]]


def _equal(pixels: Array, pixel: Array) -> Array:
    return ((pixels == pixel[:, None]) | np.isnan(pixel)[:, None]).all(0)
