"""Ridge regression whose coefficients vary smoothly over the scene."""

from __future__ import annotations

import numpy as np

from ..cancellation import chunks
from ..numerics.blocks import bell_matrix, interpolated, padded_to
from ..window import Array, Window

CELL = 8
_REACH = 2
LOCAL_HALO = (_REACH + 1) * CELL
_PENALTY = 20.0  # In pixels' worth of weight: where fewer are valid, the correction fades and the trend stands.


def local_regression(regressors: Array, targets: Array, weights: Array, window: Window) -> Array:
    """The fit of (rows, columns) `targets` to (count, rows, columns) `regressors`, at every pixel of `window`.

    Each cell of a grid anchored to the scene solves for its own coefficients, from the pixels around
    it under a Gaussian one cell wide. They are interpolated between cells, and fade to 0 with the `weights`.
    """
    count, cells = len(regressors), window.cells(CELL)
    weighted = np.concatenate([regressors, targets[None]])
    weighted *= np.sqrt(weights)
    weighted = padded_to(weighted, window, cells.scaled(CELL)).reshape(count + 1, cells.rows, CELL, cells.columns, CELL)
    sums = np.empty((*cells.shape, count, count + 1), np.float32)
    for part in chunks(cells.rows, 4):
        by_cell = weighted[:, part].transpose(1, 3, 0, 2, 4).reshape(-1, cells.columns, count + 1, CELL * CELL)
        sums[part] = by_cell[:, :, :count] @ by_cell.swapaxes(2, 3)
    down, across = (bell_matrix(size, 1, _REACH).astype(np.float32) for size in cells.shape)
    sums = (down @ (across @ sums.reshape(*cells.shape, -1)).reshape(cells.rows, -1)).reshape(sums.shape)
    solved = np.linalg.solve(sums[..., :count] + _PENALTY * np.eye(count), sums[..., count:])
    coefficients = interpolated(np.moveaxis(solved[..., 0], -1, 0).astype(np.float32), cells, CELL, window)
    return np.einsum("nrc,nrc->rc", regressors, coefficients)
