"""Twin of `vectorised.lars`. Sums run in while loops, as some builds of numba do not vectorise them over a range."""

from __future__ import annotations

import numpy as np

from ....window import Array
from ..vectorised.lars import DEPENDENT, RIDGE, STEPS_PER_ATOM
from . import inner_kernel, kernel

_LANES = 64


def lars(
    atoms: Array, spectra: Array, weights: Array, chosen: Array, start: Array, delta: float
) -> tuple[Array, Array]:
    size = chosen.shape[1]
    abundances, fitted = np.zeros(chosen.shape), np.zeros(spectra.shape)
    # Rows of zeros pad the atoms to whole blocks; being dependent, they never enter. One more pads the tableau.
    padded = -(-size // 4) * 4
    weighted, tableau = np.zeros((padded + 1, atoms.shape[1])), np.zeros((padded + 4) * padded)
    atoms, spectra, weights, chosen, start = map(np.ascontiguousarray, (atoms, spectra, weights, chosen, start))
    scratch, active = np.zeros((3, padded + 4)), np.zeros(padded)
    _solve(atoms, spectra, weights, chosen, start, float(delta), weighted, tableau, scratch, active, abundances, fitted)
    return abundances, fitted


def largest(scores: Array, barred: Array, count: int) -> Array:
    columns = np.zeros((len(scores), count), np.intp)
    row = np.full(-(-scores.shape[1] // _LANES) * _LANES, -np.inf, np.float32)
    _select(
        np.ascontiguousarray(scores),
        np.ascontiguousarray(barred),
        row,
        row.reshape(-1, _LANES),
        np.empty(_LANES, np.float32),
        columns,
    )
    return columns


@kernel
def _select(scores: Array, barred: Array, row: Array, table: Array, peaks: Array, columns: Array) -> None:
    """Deal each row into lanes, whose peaks vectorise. Taking a peak then means searching one lane again."""
    lanes = len(peaks)
    for pixel in range(len(scores)):
        column = 0
        while column < scores.shape[1]:
            row[column] = scores[pixel, column]
            column += 1
        for place in range(barred.shape[1]):
            if barred[pixel, place] >= 0:
                row[barred[pixel, place]] = -np.inf
        for lane in range(lanes):
            peaks[lane] = -np.inf
        for level in range(len(table)):
            lane = 0
            while lane < lanes:
                peaks[lane] = table[level, lane] if table[level, lane] > peaks[lane] else peaks[lane]
                lane += 1
        for place in range(columns.shape[1]):
            best, peak = 0, peaks[0]
            for lane in range(lanes):
                if peaks[lane] > peak:
                    best, peak = lane, peaks[lane]
            found = 0
            while table[found, best] < peak:
                found += 1
            columns[pixel, place] = found * lanes + best
            table[found, best] = -np.inf
            peak = table[0, best]
            for level in range(len(table)):
                peak = max(peak, table[level, best])
            peaks[best] = peak


@kernel
def _solve(
    atoms: Array,
    spectra: Array,
    weights: Array,
    chosen: Array,
    start: Array,
    delta: float,
    weighted: Array,
    room: Array,
    scratch: Array,
    flags: Array,
    abundances: Array,
    fitted: Array,
) -> None:
    bands = atoms.shape[1]
    floor, end, column = scratch[0], scratch[1], scratch[2]
    for pixel in range(len(spectra)):
        size = 0
        while size < chosen.shape[1] and chosen[pixel, size] >= 0:
            size += 1
        padded = (size + 3) // 4 * 4
        tableau, active = room[: (padded + 4) * padded].reshape(padded + 4, padded), flags[:padded]
        for band in range(bands):
            weighted[padded, band] = spectra[pixel, band] * weights[pixel, band]
        for atom in range(padded):
            product = 0.0
            if atom < size:
                source = np.uintp(chosen[pixel, atom])
                band = 0
                while band < bands:
                    value = atoms[source, band] * weights[pixel, band]
                    weighted[atom, band] = value
                    product += value * weighted[padded, band]
                    band += 1
            else:
                for band in range(bands):
                    weighted[atom, band] = 0.0
            tableau[padded, atom] = product
            tableau[padded + 1, atom] = 0.0 if atom < size and start[pixel, atom] > 0 else 1.0
            tableau[padded + 2, atom], tableau[padded + 3, atom] = 1.0, 0.0
            active[atom] = 0.0
        _gram(weighted, tableau)
        for atom in range(padded):
            tableau[atom, atom] *= 1 + RIDGE
            floor[atom] = DEPENDENT * tableau[atom, atom]
        for atom in range(size):
            if start[pixel, atom] > 0 and tableau[atom, atom] > floor[atom]:
                _sweep(tableau, atom, active, column)
        _follow(tableau, active, delta, floor, end, column)
        for atom in range(size):
            if active[atom] > 0 and end[atom] > 0:
                share, source = end[atom], np.uintp(chosen[pixel, atom])
                abundances[pixel, atom] = share
                band = 0
                while band < bands:
                    fitted[pixel, band] += share * atoms[source, band]
                    band += 1


@inner_kernel
def _gram(rows: Array, gram: Array) -> None:
    """Products in blocks of 4 by 2, which stay in registers."""
    size = gram.shape[1]
    for block in range(size // 4):
        for pair in range(2 * block + 2):
            i, j = 4 * block, 2 * pair
            a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = 0.0
            band = 0
            while band < rows.shape[1]:
                a, b = rows[j, band], rows[j + 1, band]
                a0 += a * rows[i, band]
                a1 += a * rows[i + 1, band]
                a2 += a * rows[i + 2, band]
                a3 += a * rows[i + 3, band]
                b0 += b * rows[i, band]
                b1 += b * rows[i + 1, band]
                b2 += b * rows[i + 2, band]
                b3 += b * rows[i + 3, band]
                band += 1
            gram[j, i], gram[j, i + 1], gram[j, i + 2], gram[j, i + 3] = a0, a1, a2, a3
            gram[j + 1, i], gram[j + 1, i + 1], gram[j + 1, i + 2], gram[j + 1, i + 3] = b0, b1, b2, b3
    for i in range(size):
        for j in range(i):
            gram[i, j] = gram[j, i]


@inner_kernel
def _follow(tableau: Array, active: Array, delta: float, floor: Array, end: Array, column: Array) -> None:
    size = len(active)
    bound, last = False, -1
    for step in range(STEPS_PER_ATOM * size):
        excess, rate, scale = -delta, 0.0, 0.0
        for atom in range(size):
            excess += active[atom] * tableau[size, atom]
            rate += active[atom] * tableau[size + 1, atom]
            scale += active[atom] * tableau[size + 2, atom]
        if step == 0:
            bound = excess > 0
        shift, tilt = (excess / scale, rate / scale) if bound else (0.0, 0.0)
        for atom in range(size):
            value = tableau[size, atom] - shift * tableau[size + 2, atom]
            slope = tableau[size + 1, atom] - tilt * tableau[size + 2, atom]
            end[atom] = value
            column[atom] = value / slope if value * (1 - 2 * active[atom]) > 0 else 0.0
        latest, event = 0.0, -1
        for atom in range(size):
            if column[atom] > latest and atom != last and (active[atom] > 0 or tableau[atom, atom] > floor[atom]):
                latest, event = column[atom], atom
        if last != size and (excess < 0 if bound else excess > 0) and excess / rate > latest:
            event = size
        if event < 0:
            return
        last = event
        if event == size:
            bound = not bound
        else:
            _sweep(tableau, event, active, column)


@inner_kernel
def _sweep(tableau: Array, atom: int, active: Array, column: Array) -> None:
    size = len(active)
    for row in range(size + 3):
        column[row] = tableau[row, atom]
    inverse, sign = 1 / column[atom], 1 - 2 * active[atom]
    for block in range(size // 4 + 1):
        i = 4 * block
        a, b, c, d = column[i] * inverse, column[i + 1] * inverse, column[i + 2] * inverse, column[i + 3] * inverse
        for other in range(size):
            value = column[other]
            tableau[i, other] -= a * value
            tableau[i + 1, other] -= b * value
            tableau[i + 2, other] -= c * value
            tableau[i + 3, other] -= d * value
    for row in range(size + 3):
        tableau[row, atom] = sign * column[row] * inverse
    for other in range(size):
        tableau[atom, other] = sign * column[other] * inverse
    tableau[atom, atom] = -inverse
    active[atom] = 1 - active[atom]
