"""The numba twins of `vectorised.kriging`. The inner loops run across pixels, so that they vectorise."""

from __future__ import annotations

import numpy as np

from ...window import Array
from . import kernel

_LANES = 64


@kernel
def choose_neighbours(
    valid: Array, guide: Array, pixels: Array, steps: Array, costs: Array, candidates: int, keep: int
) -> Array:
    sectors, length = steps.shape
    chosen = np.empty((len(pixels), sectors * keep), np.int16)
    found, cost = np.empty(candidates + 1, np.int16), np.empty(candidates, np.float32)
    for number in range(len(pixels)):
        centre = pixels[number]
        for sector in range(sectors):
            count = 0
            for step in range(length):
                found[count] = step
                count += valid[np.uint64(centre + steps[sector, step])]
                if count == candidates:
                    break
            first = sector * keep
            if count <= keep:
                for slot in range(keep):
                    chosen[number, first + slot] = sector * length + found[slot] if slot < count else -1
                continue
            for slot in range(count):
                step = np.uint64(found[slot])
                other, total = np.uint64(centre + steps[sector, step]), costs[step]
                for dimension in range(guide.shape[1]):
                    apart = guide[other, dimension] - guide[np.uint64(centre), dimension]
                    total += apart * apart
                cost[slot] = total
            # Counting the cheaper ones has no branch to mispredict, unlike a sort.
            taken = 0
            for slot in range(count):
                cheaper, own = np.int32(0), cost[slot]
                for rival in range(count):
                    cheaper += np.int32(cost[rival] < own)
                found[taken] = found[slot]
                taken += cheaper < keep
            for slot in range(keep):
                chosen[number, first + slot] = sector * length + found[slot]
    return chosen


@kernel
def kriging_weights(
    guide: Array, pixels: Array, chosen: Array, steps: Array, places: Array, shape: Array
) -> tuple[Array, Array]:
    count, size = chosen.shape
    dimensions = guide.shape[1]
    weights, variance = np.empty((count, size), np.float32), np.empty(count, np.float32)
    share, short_range, long_range, short_free = shape[0], shape[1], shape[2], shape[3]
    long_free, likeness, drift, nugget = shape[4], shape[5], shape[6], shape[7]
    zero, one = np.float32(0), np.float32(1)
    per_short, per_long = one / (short_range * short_range), one / long_range
    down, across = np.zeros((size + 1, _LANES), np.float32), np.zeros((size + 1, _LANES), np.float32)
    present, norms = np.zeros((size + 1, _LANES), np.float32), np.zeros((size + 1, _LANES), np.float32)
    apart = np.zeros((size + 1, dimensions, _LANES), np.float32)
    factor = np.zeros((size + 1, size + 1, _LANES), np.float32)
    total, pivot = np.zeros(_LANES, np.float32), np.zeros(_LANES, np.float32)
    for start in range(0, count, _LANES):
        lanes = min(_LANES, count - start)
        for lane in range(lanes):
            centre = np.uint64(pixels[start + lane])
            present[size, lane] = one
            for i in range(size):
                pick = np.uint64(max(chosen[start + lane, i], 0))
                present[i, lane] = chosen[start + lane, i] >= 0
                down[i, lane], across[i, lane] = places[pick, 0], places[pick, 1]
                other, norm = np.uint64(pixels[start + lane] + steps[pick]), zero
                for dimension in range(dimensions):
                    difference = guide[other, dimension] - guide[centre, dimension]
                    apart[i, dimension, lane] = difference
                    norm += difference * difference
                norms[i, lane] = norm
        for j in range(size + 1):
            for lane in range(lanes):
                total[lane] = one + nugget + drift * norms[j, lane]
            for m in range(j):
                for lane in range(lanes):
                    total[lane] -= factor[j, m, lane] * factor[j, m, lane]
            for lane in range(lanes):
                pivot[lane] = one / np.sqrt(max(total[lane], nugget))
                factor[j, j, lane] = pivot[lane]
            for i in range(j + 1, size + 1):
                for lane in range(lanes):
                    total[lane] = zero
                for dimension in range(dimensions):
                    for lane in range(lanes):
                        total[lane] += apart[i, dimension, lane] * apart[j, dimension, lane]
                for lane in range(lanes):
                    dot, rows, columns = total[lane], down[i, lane] - down[j, lane], across[i, lane] - across[j, lane]
                    squared = rows * rows + columns * columns
                    distant = one + np.sqrt(squared) * per_long
                    unlike = one + likeness * np.sqrt(max(norms[i, lane] + norms[j, lane] - dot - dot, zero))
                    alike = one / (unlike * unlike)
                    near = share / (one + squared * per_short) * (short_free + (one - short_free) * alike)
                    far = (one - share) / (distant * distant) * (long_free + (one - long_free) * alike)
                    total[lane] = (near + far + drift * dot) * present[i, lane] * present[j, lane]
                for m in range(j):
                    for lane in range(lanes):
                        total[lane] -= factor[i, m, lane] * factor[j, m, lane]
                for lane in range(lanes):
                    factor[i, j, lane] = total[lane] * pivot[lane]
        for j in range(size - 1, -1, -1):
            for lane in range(lanes):
                total[lane] = factor[size, j, lane]
            for i in range(j + 1, size):
                for lane in range(lanes):
                    total[lane] -= factor[i, j, lane] * factor[size, i, lane]
            for lane in range(lanes):
                factor[size, j, lane] = total[lane] * factor[j, j, lane]
        for lane in range(lanes):
            variance[start + lane] = one / (factor[size, size, lane] * factor[size, size, lane])
            for j in range(size):
                weights[start + lane, j] = factor[size, j, lane]
    return weights, variance
