"""Tells the pixels that clouds hid on every date from those that lie outside the series."""

from __future__ import annotations

import numpy as np

from ..window import Array


def enclosed(unseen: Array, widest: int) -> Array:
    """Of (bands, rows, columns) cells, the holes that touch no edge and are less than `widest` pixels across.

    With a halo that wide, every block that has a part of a hole judges it alike.
    """
    from scipy import ndimage

    holes = np.zeros_like(unseen)
    for band in np.flatnonzero(unseen.any((1, 2))):
        labels, _ = ndimage.label(unseen[band])
        small = [
            all(span.start > 0 and span.stop < min(side, span.start + widest) for span, side in zip(box, labels.shape))
            for box in ndimage.find_objects(labels)
        ]
        holes[band] = np.array([False, *small])[labels]
    return holes
