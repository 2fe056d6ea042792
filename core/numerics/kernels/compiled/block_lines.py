"""Twin of `vectorised.block_lines`."""

from __future__ import annotations

import numpy as np

from ....window import Array
from . import kernel


def apply_block_lines(coarse: Array, slopes: Array, intercepts: Array) -> Array:
    bands, rows, columns = coarse.shape
    factor = slopes.shape[1]
    fine = np.empty((bands, rows * factor, columns * factor), coarse.dtype)
    _apply(coarse, slopes, intercepts, fine)
    return fine


@kernel
def _apply(coarse: Array, slopes: Array, intercepts: Array, fine: Array) -> None:
    (bands, rows, columns), factor = coarse.shape, slopes.shape[1]
    for band in range(bands):
        for row in range(rows):
            for down in range(factor):
                line = fine[band, row * factor + down]
                for across in range(factor):
                    slope, intercept = slopes[band, down, across], intercepts[band, down, across]
                    for column in range(columns):
                        line[column * factor + across] = slope * coarse[band, row, column] + intercept
