"""The numba twins of `vectorised.trend`. They work a row at a time, which stays in the processor's cache."""

from __future__ import annotations

import numpy as np

from ....cancellation import chunks
from ....window import Array
from . import inner_kernel, kernel


def regional_trend(layers: Array, patched: Array, centres: Array, slopes: Array, down: Array, across: Array) -> Array:
    _, height, width = layers.shape
    spare = -slopes.shape[3] % 4
    slopes = np.pad(slopes, [(0, 0)] * 3 + [(0, spare)])
    trend, features = (
        np.zeros((slopes.shape[2], height, width), np.float32),
        np.zeros((slopes.shape[3], width), np.float32),
    )
    layers, across, total = np.ascontiguousarray(layers), np.ascontiguousarray(across), np.zeros(width, np.float32)
    for rows in chunks(height, 64):
        blended = np.tensordot(down[:, rows].T, slopes, 1)
        _trend(layers, patched, centres, rows.start, blended, across, features, total, trend)
    return trend


def with_box_means(layers: Array, side: int) -> Array:
    count, height, width = layers.shape
    result = np.empty((2 * count, height, width), np.float32)
    result[:count] = layers
    rows, columns = (np.pad(np.arange(size), side // 2, "symmetric") for size in (height, width))
    _box_means(result, rows, columns, np.zeros(len(columns), np.float32))
    return result


@kernel
def _trend(
    layers: Array,
    patched: Array,
    centres: Array,
    first: int,
    slopes: Array,
    across: Array,
    features: Array,
    total: Array,
    trend: Array,
) -> None:
    for row in range(len(slopes)):
        _features(layers, patched, centres, first + row, features)
        for node in range(len(across)):
            for band in range(len(trend)):
                for column in range(len(total)):
                    total[column] = 0
                for start in range(0, len(features), 4):
                    _add_four(total, features[start : start + 4], slopes[row, node, band, start : start + 4])
                _add_product(trend[band, first + row], total, across[node])


@inner_kernel
def _features(layers: Array, patched: Array, centres: Array, row: int, features: Array) -> None:
    count, height, width = layers.shape
    for layer in range(count):
        _copy(features[layer], layers[layer, row])
    for place in range(9):
        for layer in patched:
            if place != 4:
                source, target = layers[layer, min(max(row + place // 3 - 1, 0), height - 1)], features[count]
                target[0], target[width - 1] = source[0], source[width - 1]
                left, right = int(place % 3 == 0), int(place % 3 == 2)
                _copy(target[left : width - right], source[right : width - left])
                count += 1
    for centre in range(len(centres)):
        target = features[count + centre]
        for column in range(width):
            target[column] = 0
        for layer in range(centres.shape[1]):
            _add_square(target, features[layer], centres[centre, layer])
        _fall_with_root(target)


@inner_kernel
def _fall_with_root(squares: Array) -> None:
    """exp(-sqrt) to within 1e-5, as the 16th power of a short series, since a call of exp is not vectorised."""
    one = np.float32(1)
    for column in range(len(squares)):
        x = np.sqrt(squares[column]) * np.float32(1 / 16)
        value = one / (one + x * (one + x * (np.float32(1 / 2) + x * (np.float32(1 / 6) + x * np.float32(1 / 24)))))
        value = max(value, np.float32(0.1))  # Numbers near float32's least are very slow.
        value *= value
        value *= value
        value *= value
        squares[column] = value * value


@inner_kernel
def _copy(target: Array, source: Array) -> None:
    for column in range(len(target)):
        target[column] = source[column]


@inner_kernel
def _add(total: Array, values: Array) -> None:
    for column in range(len(total)):
        total[column] += values[column]


@inner_kernel
def _add_square(total: Array, values: Array, centre: float) -> None:
    for column in range(len(total)):
        total[column] += (values[column] - centre) * (values[column] - centre)


@inner_kernel
def _add_product(total: Array, first: Array, second: Array) -> None:
    for column in range(len(total)):
        total[column] += first[column] * second[column]


@inner_kernel
def _add_four(total: Array, values: Array, weights: Array) -> None:
    a, b, c, d = weights[0], weights[1], weights[2], weights[3]
    for column in range(len(total)):
        total[column] += a * values[0, column] + b * values[1, column] + c * values[2, column] + d * values[3, column]


@kernel
def _box_means(layers: Array, rows: Array, columns: Array, sums: Array) -> None:
    count, width = len(layers) // 2, layers.shape[2]
    side = len(columns) - width + 1
    half, scale = side // 2, np.float32(1 / side**2)
    for layer in range(count):
        for row in range(layers.shape[1]):
            inner, target = sums[half : half + width], layers[count + layer, row]
            _copy(inner, layers[layer, rows[row]])
            for step in range(1, side):
                _add(inner, layers[layer, rows[row + step]])
            for step in range(half):
                sums[step], sums[half + width + step] = inner[columns[step]], inner[columns[half + width + step]]
            _copy(target, sums[:width])
            for step in range(1, side):
                _add(target, sums[step : step + width])
            for column in range(width):
                target[column] *= scale
