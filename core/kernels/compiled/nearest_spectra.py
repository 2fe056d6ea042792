"""Twin of `vectorised.nearest_spectra`. Donors are sorted along one axis, which bounds the search."""

from __future__ import annotations

import numpy as np

from ...window import Array
from . import kernel

_RUN = 64


def mean_of_nearest(donor_u: Array, donor_v: Array, values: Array, u: Array, v: Array, count: int) -> Array:
    axis = int((donor_u.std(0) * donor_v.std(0)).argmax())
    order = np.argsort(donor_u[:, axis])
    sorted_u, sorted_v = np.ascontiguousarray(donor_u[order].T), np.ascontiguousarray(donor_v[order].T)
    runs = np.minimum(np.searchsorted(sorted_u[axis], u[:, axis]), len(order) - 1) // _RUN
    return _search(sorted_u, sorted_v, values[order], u, v, count, axis, runs)


def weighted_mean_within(
    donor_u: Array, donor_v: Array, values: Array, u: Array, v: Array, measure: int, tolerance: float, decay: float
) -> Array:
    donors = np.ascontiguousarray(donor_u.T), np.ascontiguousarray(donor_v.T)
    return _weigh(*donors, values, u, v, measure, tolerance, decay)


@kernel
def _divergences(donor_u: Array, donor_v: Array, u: Array, v: Array, start: int, stop: int, total: Array) -> None:
    total[: stop - start] = 0
    for axis in range(len(u)):
        first, second, at_u, at_v = donor_u[axis, start:stop], donor_v[axis, start:stop], u[axis], v[axis]
        for donor in range(stop - start):
            total[donor] += (at_u - first[donor]) * (at_v - second[donor])


@kernel
def _search(
    donor_u: Array, donor_v: Array, values: Array, u: Array, v: Array, count: int, axis: int, runs: Array
) -> Array:
    result, total = np.empty(len(u)), np.empty(_RUN)
    best, found = np.empty(count), np.empty(count)
    for query in range(len(u)):
        best[:] = np.inf
        own = runs[query]
        for direction in (1, -1):
            run = own if direction == 1 else own - 1
            while run >= 0 and run * _RUN < len(values):
                start, stop = run * _RUN, min(run * _RUN + _RUN, len(values))
                edge = start if direction == 1 else stop - 1
                bound = (u[query, axis] - donor_u[axis, edge]) * (v[query, axis] - donor_v[axis, edge])
                if run != own and bound > best[-1]:
                    break
                _divergences(donor_u, donor_v, u[query], v[query], start, stop, total)
                worst = best[-1]
                for donor in range(stop - start):
                    if total[donor] < worst:
                        place = count - 1
                        while place and best[place - 1] > total[donor]:
                            best[place], found[place] = best[place - 1], found[place - 1]
                            place -= 1
                        best[place], found[place] = total[donor], values[start + donor]
                        worst = best[-1]
                run += direction
        result[query] = found.sum() / count
    return result


@kernel
def _weigh(
    donor_u: Array, donor_v: Array, values: Array, u: Array, v: Array, measure: int, tolerance: float, decay: float
) -> Array:
    result, total = np.empty(len(u)), np.empty(len(values))
    widest = (tolerance if measure == 2 else tolerance**2) * 1.000001
    for query in range(len(u)):
        _divergences(donor_u, donor_v, u[query], v[query], 0, len(values), total)
        nearest, weights, weighted = np.inf, 0.0, 0.0
        for donor in range(len(values)):
            if total[donor] > widest:
                continue
            distance = total[donor] if measure == 2 else np.sqrt(total[donor])
            if measure == 1:
                distance = 2 * np.arcsin(min(distance / 2, 1.0))
            if distance < tolerance:
                # Weights are kept relative to the nearest donor so far, so that they cannot all underflow.
                if distance < nearest:
                    rescale = np.exp((distance - nearest) / decay**2) if weights else 0.0
                    weights, weighted, nearest = weights * rescale, weighted * rescale, distance
                weight = np.exp((nearest - distance) / decay**2)
                weights += weight
                weighted += weight * values[donor]
        result[query] = weighted / weights
    return result
