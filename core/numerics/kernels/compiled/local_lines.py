"""Twin of `vectorised.local_lines`."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....window import Array
from ..vectorised.local_lines import ROUNDING
from . import kernel

_double: Any = np.float64  # numba's float() leaves a single as it is.


def match_locally(
    target: Array, reference: Array, cells: Array, first: int, last: int, needed: int, max_gain: float
) -> Array:
    tables = np.zeros((target.shape[0] + 1, target.shape[1] + 1, 6))
    _accumulate(target, reference, tables)
    values = np.full(len(cells), np.nan)
    _match(tables, reference, cells, first, last, needed, float(max_gain), np.empty(6), values)
    return values


@kernel
def _accumulate(target: Array, reference: Array, tables: Array) -> None:
    for row in range(target.shape[0]):
        above, here = tables[row], tables[row + 1]
        count = sum_x = sum_y = xx = yy = xy = 0.0
        for column in range(target.shape[1]):
            x, y = _double(reference[row, column]), _double(target[row, column])
            if not np.isnan(x + y):
                count, sum_x, sum_y = count + 1, sum_x + x, sum_y + y
                xx, yy, xy = xx + x * x, yy + y * y, xy + x * y
            for term, total in enumerate((count, sum_x, sum_y, xx, yy, xy)):
                here[column + 1, term] = above[column + 1, term] + total


@kernel
def _match(
    tables: Array,
    reference: Array,
    cells: Array,
    first: int,
    last: int,
    needed: int,
    max_gain: float,
    sums: Array,
    values: Array,
) -> None:
    rows, columns = reference.shape
    for number in range(len(cells)):
        row, column = divmod(cells[number], columns)
        for radius in range(first, last + 1):
            top, bottom = max(row - radius, 0), min(row + radius + 1, rows)
            left, right = max(column - radius, 0), min(column + radius + 1, columns)
            count = tables[bottom, right, 0] - tables[top, right, 0] - tables[bottom, left, 0] + tables[top, left, 0]
            if count < needed:
                continue
            for term in range(1, 6):
                to_right = tables[bottom, right, term] - tables[top, right, term]
                sums[term] = to_right - (tables[bottom, left, term] - tables[top, left, term])
            mean_x, mean_y = sums[1] / count, sums[2] / count
            spread, gain = sums[3] - sums[1] * mean_x, 1.0
            if spread > ROUNDING * tables[bottom, right, 3]:
                gain = (sums[5] - sums[1] * mean_y) / spread
                if not 1 / max_gain <= gain <= max_gain:
                    gain = np.sqrt(abs(sums[4] - sums[2] * mean_y) / spread)
                if not 1 / max_gain <= gain <= max_gain:
                    gain = 1.0
            values[number] = mean_y + gain * (reference[row, column] - mean_x)
            break
