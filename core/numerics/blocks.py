"""Moves arrays between pixels and square cells that are anchored to the scene."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..window import Array, Window

DETAIL_CELL = 8


def padded_to(values: Array, window: Window, outer: Window, fill: float = 0) -> Array:
    """`values`, which cover `window`, set into `outer` with `fill` around them."""
    if window == outer:
        return values
    result = np.full(values.shape[:-2] + outer.shape, fill, values.dtype)
    result[window.within(outer)] = values
    return result


def cell_sums(values: Array, window: Window, size: int) -> Array:
    """Sums over the cells that `window` touches. Booleans are counted."""
    values = padded_to(values, window, window.cells(size).scaled(size))
    if values.dtype == bool:
        values = values.view(np.uint8) if size < 256 else values.astype(np.int32)
    # Strided additions are several times faster than a sum over a short axis.
    rows = values[..., 0::size, :].copy()
    for offset in range(1, size):
        rows += values[..., offset::size, :]
    sums = rows[..., 0::size].astype(np.int32 if rows.dtype == np.uint8 and size > 15 else rows.dtype)
    for offset in range(1, size):
        sums += rows[..., offset::size]
    return sums


def valid_sums(image: Array, window: Window, size: int) -> tuple[Array, Array]:
    """Sums and counts, per cell, of the values that are not NaN."""
    valid = ~np.isnan(image)
    return cell_sums(np.where(valid, image, 0), window, size), cell_sums(valid, window, size).astype(image.dtype)


def ratio(numerator: Array, denominator: Array, otherwise: float = np.nan) -> Array:
    """The quotient where the denominator is positive."""
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = np.asarray(np.true_divide(numerator, denominator))
    np.copyto(quotient, otherwise, where=~(np.asarray(denominator) > 0))
    return quotient


def cell_means(image: Array, window: Window, size: int) -> Array:
    """The mean of each cell's valid values; NaN where it has none."""
    return ratio(*valid_sums(image, window, size))


def repeated(values: Array, cells: Window, size: int, window: Window) -> Array:
    """Each cell's value at each of its pixels in `window`."""
    return values.repeat(size, -1).repeat(size, -2)[window.within(cells.scaled(size))]


def box_means(layers: Array, side: int) -> Array:
    """The mean of an odd `side` of pixels each way, edges mirrored. Sums of slices beat scipy's filter."""
    result = np.empty_like(layers, order="C")
    for layer, target in zip(layers, result):
        sums = np.pad(layer, side // 2, "symmetric")
        for length in layer.shape:
            pairs = sums[:-1] + sums[1:]
            sums = sums[side - 1 :].copy("K")
            for offset in range(0, side - 1, 2):
                sums += pairs[offset : offset + length]
            sums = sums.T
        np.multiply(sums, layers.dtype.type(1 / side**2), out=target)
    return result


def bell_matrix(size: int, sigma: float, radius: int) -> Array:
    """A Gaussian blur along a line, as a matrix with 1 on its diagonal. On few cells a product beats a filter."""
    apart = np.abs(np.arange(size)[:, None] - np.arange(size))
    return np.exp(-0.5 * (apart / sigma) ** 2) * (apart <= radius)


def detail(image: Array) -> Array:
    """What is left when the mean of each small cell is taken away."""
    window = Window(0, 0, *image.shape[-2:])
    return image - repeated(cell_means(image, window, DETAIL_CELL), window.cells(DETAIL_CELL), DETAIL_CELL, window)


def interpolated(values: Array, cells: Window, size: int, window: Window, *, cubic: bool = False) -> Array:
    """Values at cell centres, interpolated to the pixels of `window` (linearly, or by Keys's cubic)."""
    across = _between_rows(values.swapaxes(-1, -2), cells.column, size, window.column, window.columns, cubic)
    return _between_rows(across.swapaxes(-1, -2), cells.row, size, window.row, window.rows, cubic)


def _between_rows(values: Array, first: int, size: int, start: int, count: int, cubic: bool) -> Array:
    """`count` rows of pixels from `start`. Those between two cells' centres are one small matrix product."""
    taps = np.arange(-1, 3) if cubic else np.arange(2)
    below, skipped = divmod(start - size // 2, size)
    spans = -(-(skipped + count) // size)
    rows = values.take(np.arange(below + taps[0], below + taps[-1] + spans) - first, -2, mode="clip")
    position = (np.arange(size) + size // 2 + 0.5) / size - 0.5
    weights = _kernel(np.abs(position[:, None] - taps), cubic).astype(values.dtype)
    result = weights @ sliding_window_view(rows, len(taps), -2).swapaxes(-1, -2)
    return result.reshape(*values.shape[:-2], spans * size, values.shape[-1])[..., skipped : skipped + count, :]


def _kernel(distance: Array, cubic: bool) -> Array:
    if not cubic:
        return 1 - distance
    near = (1.5 * distance - 2.5) * distance**2 + 1
    return np.where(distance <= 1, near, ((2.5 - 0.5 * distance) * distance - 4) * distance + 2)
