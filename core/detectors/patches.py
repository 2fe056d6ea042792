"""Linear models on square patches. Images come with a margin of the patch's radius on every side."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..window import Array


def with_margin(image: Array, margin: int) -> Array:
    """A (bands, rows, columns) image with its edge pixels repeated."""
    return np.pad(image, ((0, 0), (margin, margin), (margin, margin)), "edge")


def trimmed(image: Array, margin: int) -> Array:
    """A view of an image without `margin` pixels on every side."""
    return image[..., margin : image.shape[-2] - margin, margin : image.shape[-1] - margin]


def patches_at(image: Array, side: int, chosen: Array) -> Array:
    """(pixels, side × side × bands): the patches around the `chosen` pixels of the image within its margin."""
    bands = len(image)
    # With the bands last, each row of a patch is one run in memory.
    lines = np.ascontiguousarray(np.moveaxis(image, 0, -1)).reshape(image.shape[1], -1)
    return sliding_window_view(lines, (side, side * bands))[:, ::bands][chosen].reshape(-1, side * side * bands)


def filtered(image: Array, side: int, weights: Array) -> Array:
    """``patches_at(...) @ weights`` for every pixel, without forming the patches."""
    bands, rows, columns = image.shape
    taps = (weights.reshape(-1, bands).astype(image.dtype) @ image.reshape(bands, -1)).reshape(
        side, side, rows, columns
    )
    rows, columns = rows - side + 1, columns - side + 1
    result = np.zeros((rows, columns), image.dtype)
    for down in range(side):
        for across in range(side):
            result += taps[down, across, down : down + rows, across : across + columns]
    return result
