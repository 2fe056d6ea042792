"""Twin of `vectorised.window_curves`. A window's donors are gathered ring by ring."""

from __future__ import annotations

import numpy as np

from ....window import Array
from ..vectorised.window_curves import DEPENDENT
from . import inner_kernel, kernel


def fit_in_windows(
    x: Array,
    y: Array,
    before: Array,
    columns: int,
    places: Array,
    at: Array,
    tolerances: Array,
    first: int,
    last: int,
    fewest: int,
    degree: int,
) -> Array:
    side, result = 2 * last + 1, np.empty(len(at))
    room = np.empty((2, side * side)), np.empty((2, side), np.int64), np.empty(14), np.empty((5, 7))
    _fit(
        x, y, before, columns, places, at, tolerances, (int(first), int(last), int(fewest), int(degree)), *room, result
    )
    return result


@kernel
def _fit(
    x: Array,
    y: Array,
    before: Array,
    columns: int,
    places: Array,
    at: Array,
    tolerances: Array,
    settings: tuple[int, int, int, int],
    donors: Array,
    spans: Array,
    sums: Array,
    matrix: Array,
    result: Array,
) -> None:
    rows, (first, last, fewest, degree) = (len(before) - 1) // columns, settings
    offsets, values, starts, stops = donors[0], donors[1], spans[0], spans[1]
    for query in range(len(at)):
        row, column, centre = places[query] // columns, places[query] % columns, at[query]
        result[query] = np.nan
        if tolerances[query] <= 0:
            continue
        count, summed, lowest, highest = 0, 0, np.inf, -np.inf
        for term in range(len(sums)):
            sums[term] = 0
        for radius in range(first, last + 1):
            left, right, known = max(column - radius, 0), min(column + radius + 1, columns), count
            for line in range(max(row - radius, 0), min(row + radius + 1, rows)):
                start, stop, slot = before[line * columns + left], before[line * columns + right], line - row + last
                if radius == first or abs(line - row) == radius:
                    starts[slot] = stops[slot] = stop
                for donor in range(start, starts[slot]):
                    offsets[count], values[count] = x[donor] - centre, y[donor]
                    count += 1
                for donor in range(stops[slot], stop):
                    offsets[count], values[count] = x[donor] - centre, y[donor]
                    count += 1
                starts[slot], stops[slot] = start, stop
            for donor in range(known, count):
                lowest, highest = min(lowest, offsets[donor]), max(highest, offsets[donor])
            if count < fewest or count == summed or lowest > 0 or highest < 0:
                continue
            refined = tolerances[query] < np.inf
            if refined and (lowest == 0 or highest == 0):
                continue
            _add_moments(offsets, values, summed, count, sums)
            summed = count
            _solve(sums, degree + 1, matrix)
            if not refined or _supported(offsets, values, count, matrix, degree + 1, tolerances[query]):
                result[query] = matrix[0, 5]
                break


@inner_kernel
def _add_moments(offsets: Array, values: Array, start: int, stop: int, sums: Array) -> None:
    """Add to `sums` the offsets' powers 0 to 8, then the values times powers 0 to 4. Scalars let it vectorise."""
    m1 = m2 = m3 = m4 = m5 = m6 = m7 = m8 = p0 = p1 = p2 = p3 = p4 = 0.0
    for donor in range(np.uint64(start), np.uint64(stop)):
        offset, value = offsets[donor], values[donor]
        square = offset * offset
        cube, fourth = square * offset, square * square
        m1, m2, m3, m4 = m1 + offset, m2 + square, m3 + cube, m4 + fourth
        m5, m6, m7, m8 = m5 + fourth * offset, m6 + cube * cube, m7 + fourth * cube, m8 + fourth * fourth
        p0, p1, p2, p3, p4 = (
            p0 + value,
            p1 + value * offset,
            p2 + value * square,
            p3 + value * cube,
            p4 + value * fourth,
        )
    for term, total in enumerate((float(stop - start), m1, m2, m3, m4, m5, m6, m7, m8, p0, p1, p2, p3, p4)):
        sums[term] += total


@inner_kernel
def _solve(sums: Array, size: int, matrix: Array) -> None:
    """Leave the coefficients in column 5 of `matrix`. Column 6 holds the pivots' inverses."""
    for term in range(size):
        for other in range(size):
            matrix[term, other] = sums[term + other]
        matrix[term, 5] = sums[9 + term]
    usable = True
    for term in range(size):
        usable = usable and matrix[term, term] > DEPENDENT * sums[2 * term]
        matrix[term, 6] = 1 / matrix[term, term] if usable else 0
        for lower in range(term + 1, size):
            factor = matrix[lower, term] * matrix[term, 6]
            for other in range(term + 1, size):
                matrix[lower, other] -= factor * matrix[term, other]
            matrix[lower, 5] -= factor * matrix[term, 5]
    for term in range(size - 1, -1, -1):
        for other in range(term + 1, size):
            matrix[term, 5] -= matrix[term, other] * matrix[other, 5]
        matrix[term, 5] *= matrix[term, 6]


@inner_kernel
def _supported(offsets: Array, values: Array, count: int, matrix: Array, size: int, tolerance: float) -> bool:
    """Whether a donor on each side of the query lies within `tolerance` of the curve."""
    below = above = False
    for donor in range(count):
        curve = 0.0
        for term in range(size - 1, -1, -1):
            curve = curve * offsets[donor] + matrix[term, 5]
        if abs(curve - values[donor]) < tolerance:
            below, above = below or offsets[donor] < 0, above or offsets[donor] > 0
            if below and above:
                return True
    return False
