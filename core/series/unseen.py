"""Tells the pixels that clouds hid on every date from those that lie outside the series."""

from __future__ import annotations

import numpy as np

from ..window import Array

_EDGE_SHARE = 4
"""At the edge of a scene, a hole that is wider than one part in so many of it is taken for its collar."""


def small_holes(unseen: Array, widest: int, scene: tuple[int, int]) -> Array:
    """Of (bands, rows, columns) cells in a `scene` of that shape, the holes that are less than `widest` pixels across.

    With a halo that wide, every block that has a part of a hole judges it alike.
    """
    from scipy import ndimage

    def is_small(box: tuple[slice, slice]) -> bool:
        at_edge = any(not span.start or span.stop == side for span, side in zip(box, unseen.shape[1:]))
        limit = min(widest, min(scene) / _EDGE_SHARE) if at_edge else widest
        return all(span.stop - span.start < limit for span in box)

    holes = np.zeros_like(unseen)
    for band in np.flatnonzero(unseen.any((1, 2))):
        labels, _ = ndimage.label(unseen[band])
        holes[band] = np.array([False, *map(is_small, ndimage.find_objects(labels))])[labels]
    return holes
