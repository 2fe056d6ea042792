"""Rulloni's method B: regression on a coarse image of the same date."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..messages import tr
from ..numerics.blocks import padded_to, ratio
from ..numerics.kernels.vectorised.block_lines import apply_block_lines
from ..parallel import parallel_map
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .helpers import coarse_of, require_coarse


def block_regression(image: Array, mask: Array, coarse: Array, *, factor: int | None = None, **options: Any) -> Array:
    """Fill gaps with one line per band and per position within a coarse pixel.

    Detail finer than a coarse pixel is lost, and a badly registered coarse image blurs the result.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array
        True where data is missing.
    coarse : (bands, rows / factor, columns / factor) array
        The same date, sharing the image's top left corner; NaN where missing.
    factor : int, optional
        Fine pixels across a coarse one. By default it follows from the shapes.
    **options
        See `fit_block_regression`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    Rulloni, Bustos and Flesia (2012), "Large gap imputation in remote sensed imagery of the
    environment", section 2.2.
    """
    scene = ArrayScene(image, mask, coarse=coarse, factor=factor)
    return restore_array(scene, fit_block_regression(scene, **options))


def fit_block_regression(scene: Scene, *, min_blocks: int = 100, seed: int = 0) -> Model:
    """Fit the lines on blocks without gaps.

    A band with fewer than `min_blocks` of them fits each position on its own valid pixels.
    """
    layout = scene.layout
    require_coarse(layout)
    factor = layout.coarse_factor
    size = max(layout.tile_size(256), -(-2 * factor // 32) * 32)
    windows = scene.sample(size, max(4, 200_000_000 // (size * size * (layout.bands + 60))), seed)
    sums = np.zeros((2, 5, layout.bands, factor, factor))
    for part in parallel_map(lambda window: _line_sums(scene.read(window, factor - 1)), windows):
        sums += part
    whole_blocks = sums[0, 0, :, 0, 0]
    too_few = whole_blocks < max(min_blocks, 2)
    count, x, y, xx, xy = np.where(too_few[:, None, None], sums[1], sums[0])
    spread = count * xx - x * x
    slopes = ratio(count * xy - x * y, np.where(spread > 1e-12 * count * xx, spread, 0), 0)
    intercepts = ratio(y - slopes * x, count)

    def predict(tile: Tile) -> Prediction:
        coarse = coarse_of(tile)
        kind = coarse.values.dtype
        fine = apply_block_lines(coarse.values, slopes.astype(kind), intercepts.astype(kind))
        return Prediction(fine[coarse.window.within(coarse.cells.scaled(factor))])

    model = Model(predict, details={"coarse_factor": factor, "whole_blocks": int(whole_blocks.min())})
    if too_few.any():
        model.warnings.append(
            tr("Few coarse pixels are free of gaps, so each position was fitted on its own valid pixels.")
        )
    return model


def _line_sums(tile: Tile) -> Array:
    """Sums for least squares per band and position: over whole blocks, and over all valid pixels."""
    coarse = coarse_of(tile)
    factor, cells = coarse.factor, coarse.cells
    fine = padded_to(tile.image, coarse.window, cells.scaled(factor), np.nan)
    fine = fine.reshape(-1, cells.rows, factor, cells.columns, factor).transpose(0, 2, 4, 1, 3)
    # A block belongs to the window that holds its last pixel, so none is counted twice.
    inner = Window(tile.inner.row + coarse.shift[0], tile.inner.column + coarse.shift[1], *tile.inner.shape)
    row, column = inner.row // factor, inner.column // factor
    own = Window(row, column, inner.bottom // factor - row, inner.right // factor - column).within(cells)
    bands = len(fine)
    x = coarse.values[own].reshape(bands, -1).astype(np.float64)
    y = fine[own].reshape(bands, factor * factor, -1).astype(np.float64)
    valid = ~np.isnan(y) & ~np.isnan(x)[:, None]
    powers = np.nan_to_num(x)[:, :, None] ** np.arange(3)
    sums = []
    for used in (valid & valid.all(1, keepdims=True), valid):
        of_x, of_y = used.astype(np.float64) @ powers, np.where(used, y, 0) @ powers
        sums.append([of_x[..., 0], of_x[..., 1], of_y[..., 0], of_x[..., 2], of_y[..., 1]])
    return np.reshape(sums, (2, 5, bands, factor, factor))
