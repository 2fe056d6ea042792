"""Mohammed's row-order sweep."""

from __future__ import annotations

import numpy as np

from ...window import Array
from .. import twinned


@twinned
def sweep_fill(image: Array, gaps: Array, nearest: bool) -> Array:
    """Fill the `gaps` of a (bands, rows, columns) image that is NaN where unknown.

    A pixel depends on the new values above and to its left and on the old ones below and to its
    right, so a sweep by anti-diagonals equals one in row order.
    """
    values = np.pad(image, ((0, 0), (1, 1), (1, 1)), constant_values=np.nan)
    flat, width = values.ravel(), values.shape[2]
    band, row, column = np.nonzero(gaps)
    order = np.argsort((row + column).astype(np.min_scalar_type(sum(image.shape))), kind="stable")
    band, diagonal = band[order], (row + column)[order]
    cell = (band * values.shape[1] + row[order] + 1) * width + column[order] + 1
    steps = np.array([[-1], [1], [-width], [width]])
    needed = np.full(len(image), 2)
    while len(cell):
        edges = np.flatnonzero(np.diff(diagonal, prepend=-1, append=-1))
        for start, stop in zip(edges[:-1], edges[1:]):
            here = cell[start:stop]
            around = flat[here + steps].astype(np.float64)
            known = around == around
            count = known.sum(0)
            mean = np.where(known, around, 0).sum(0) / np.maximum(count, 1)
            if nearest:
                mean = around[np.where(known, np.abs(around - mean), np.inf).argmin(0), np.arange(len(here))]
            flat[here] = np.where(count >= needed[band[start:stop]], mean, np.nan)
        left = np.isnan(flat[cell])
        progressed = np.bincount(band[~left], minlength=len(image)) > 0
        left &= (progressed | (needed == 2))[band]
        needed = np.where(progressed, 2, 1)
        cell, band, diagonal = cell[left], band[left], diagonal[left]
    return values[:, 1:-1, 1:-1]
