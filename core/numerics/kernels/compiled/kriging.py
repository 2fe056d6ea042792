"""The numba twins of `vectorised.kriging`.

The inner loops run across pixels, as while loops: nested over a range, numba 0.56 does not vectorise them.
"""

from __future__ import annotations

import numpy as np

from ....window import Array
from ..vectorised.kriging import GUIDE_LAYERS
from . import inner_kernel, kernel

_LANES = 64
# A point's fields lie in one row, each for all lanes: LLVM will not vectorise a loop over many arrays.
_DOWN, _ACROSS, _PRESENT, _FIELDS = ((GUIDE_LAYERS + field) * _LANES for field in range(4))


def choose_neighbours(
    valid: Array, guide: Array, pixels: Array, steps: Array, costs: Array, candidates: int, keep: int
) -> Array:
    chosen = np.empty((len(pixels), len(steps) * keep), np.int16)
    found, counts = np.zeros((candidates + 1, _LANES), np.int16), np.zeros(_LANES, np.int64)
    cost, cheaper = np.zeros((candidates, _LANES), np.float32), np.zeros((candidates, _LANES), np.int32)
    _choose(valid, guide, pixels, steps, costs, keep, found, counts, cost, cheaper, chosen)
    return chosen


def kriging_weights(
    guide: Array, pixels: Array, chosen: Array, steps: Array, places: Array, shape: Array
) -> tuple[Array, Array]:
    count, size = chosen.shape
    weights, variance = np.empty((count, size), np.float32), np.empty(count, np.float32)
    points, factor = np.zeros((size + 1, _FIELDS), np.float32), np.zeros((size + 1, size + 1, _LANES), np.float32)
    _krige(guide, pixels, chosen, steps, places, shape, points, factor, weights, variance)
    return weights, variance


@kernel
def _choose(
    valid: Array,
    guide: Array,
    pixels: Array,
    steps: Array,
    costs: Array,
    keep: int,
    found: Array,
    counts: Array,
    cost: Array,
    cheaper: Array,
    chosen: Array,
) -> None:
    sectors, length = steps.shape
    candidates = len(cost)
    for start in range(0, len(pixels), _LANES):
        lanes = min(_LANES, len(pixels) - start)
        for sector in range(sectors):
            for lane in range(lanes):
                centre, count = pixels[start + lane], np.uint64(0)
                for step in range(length):
                    found[count, lane] = step
                    count += np.uint64(valid[np.uint64(centre + steps[sector, step])])
                    if count == candidates:
                        break
                counts[lane] = count
            if candidates > keep:
                _price(guide, pixels[start : start + lanes], steps[sector], costs, found, counts, cost)
                _rank(cost, cheaper)
            for lane in range(lanes):
                taken = np.uint64(0)
                for slot in range(counts[lane]):
                    found[taken, lane] = found[slot, lane]
                    taken += np.uint64(cheaper[slot, lane] < keep)
                for slot in range(keep):
                    step = sector * length + found[slot, lane]
                    chosen[start + lane, sector * keep + slot] = step if slot < counts[lane] else -1


@inner_kernel
def _price(guide: Array, pixels: Array, steps: Array, costs: Array, found: Array, counts: Array, cost: Array) -> None:
    for lane in range(len(pixels)):
        centre = np.uint64(pixels[lane])
        for slot in range(counts[lane]):
            step = np.uint64(found[slot, lane])
            other, total = np.uint64(pixels[lane] + steps[step]), costs[step]
            for layer in range(GUIDE_LAYERS):
                apart = guide[other, layer] - guide[centre, layer]
                total += apart * apart
            cost[slot, lane] = total
        for slot in range(counts[lane], len(cost)):
            cost[slot, lane] = np.inf


@inner_kernel
def _rank(cost: Array, cheaper: Array) -> None:
    """Counting the cheaper ones has no branch to mispredict, unlike a sort."""
    for slot in range(len(cost)):
        for lane in range(cost.shape[1]):
            cheaper[slot, lane] = 0
        for rival in range(len(cost)):
            lane = 0
            while lane < cost.shape[1]:
                cheaper[slot, lane] += np.int32(cost[rival, lane] < cost[slot, lane])
                lane += 1


@kernel
def _krige(
    guide: Array,
    pixels: Array,
    chosen: Array,
    steps: Array,
    places: Array,
    shape: Array,
    points: Array,
    factor: Array,
    weights: Array,
    variance: Array,
) -> None:
    count, size = chosen.shape
    for start in range(0, count, _LANES):
        lanes = min(_LANES, count - start)
        for lane in range(lanes):
            centre = np.uint64(pixels[start + lane])
            points[size, _PRESENT + lane] = 1
            for i in range(size):
                pick = np.uint64(max(chosen[start + lane, i], 0))
                points[i, _PRESENT + lane] = chosen[start + lane, i] >= 0
                points[i, _DOWN + lane], points[i, _ACROSS + lane] = places[pick, 0], places[pick, 1]
                if guide.shape[1]:
                    other = np.uint64(pixels[start + lane] + steps[pick])
                    for layer in range(GUIDE_LAYERS):
                        points[i, layer * _LANES + lane] = guide[other, layer] - guide[centre, layer]
        for i in range(size + 1):
            for j in range(i + 1):
                _covariance(points[i], points[j], shape, factor[i, j])
        _solve(factor, shape[7])
        for lane in range(lanes):
            variance[start + lane] = 1 / (factor[size, size, lane] * factor[size, size, lane])
            for j in range(size):
                weights[start + lane, j] = factor[size, j, lane]


@inner_kernel
def _covariance(first: Array, second: Array, shape: Array, result: Array) -> None:
    share, short_range, long_range, short_free = shape[0], shape[1], shape[2], shape[3]
    long_free, likeness, drift, one = shape[4], shape[5], shape[6], np.float32(1)
    per_short, per_long = one / (short_range * short_range), one / long_range
    for lane in range(len(result)):
        dot = apart = np.float32(0)
        for layer in range(GUIDE_LAYERS):
            a, b = first[layer * _LANES + lane], second[layer * _LANES + lane]
            dot += a * b
            apart += (a - b) * (a - b)
        rows, columns = first[_DOWN + lane] - second[_DOWN + lane], first[_ACROSS + lane] - second[_ACROSS + lane]
        squared = rows * rows + columns * columns
        distant, unlike = one + np.sqrt(squared) * per_long, one + likeness * np.sqrt(apart)
        alike = one / (unlike * unlike)
        near = share * (short_free + (one - short_free) * alike) / (one + squared * per_short)
        far = (one - share) * (long_free + (one - long_free) * alike) / (distant * distant)
        result[lane] = (near + far + drift * dot) * first[_PRESENT + lane] * second[_PRESENT + lane]


@inner_kernel
def _solve(factor: Array, nugget: float) -> None:
    """Cholesky in place, with inverted pivots. The last row, the pixel itself, becomes the weights."""
    last, lanes = len(factor) - 1, factor.shape[2]
    for j in range(last + 1):
        for i in range(j, last + 1):
            for m in range(j):
                _subtract_product(factor[i, j], factor[i, m], factor[j, m])
            lane = 0
            while lane < lanes and i == j:
                factor[j, j, lane] = np.float32(1) / np.sqrt(abs(factor[j, j, lane]) + nugget)
                lane += 1
            while lane < lanes:
                factor[i, j, lane] *= factor[j, j, lane]
                lane += 1
    for j in range(last - 1, -1, -1):
        for i in range(j + 1, last):
            _subtract_product(factor[last, j], factor[i, j], factor[last, i])
        lane = 0
        while lane < lanes:
            factor[last, j, lane] *= factor[j, j, lane]
            lane += 1


@inner_kernel
def _subtract_product(total: Array, first: Array, second: Array) -> None:
    for lane in range(len(total)):
        total[lane] -= first[lane] * second[lane]
