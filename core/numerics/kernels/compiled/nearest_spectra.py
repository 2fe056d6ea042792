"""Twin of `vectorised.nearest_spectra`.

Donors lie in a tree of boxes. Every term of a divergence grows with the distance along its axis, so
the divergence to a box bounds that to any donor in it, for all three measures.
"""

from __future__ import annotations

import numpy as np

from ....window import Array
from . import kernel

_LEAF = 64


def mean_of_nearest(donor_u: Array, donor_v: Array, values: Array, u: Array, v: Array, count: int) -> Array:
    return _searched(_tree(donor_u, donor_v, values), u, v, count, 0, 0.0, 1.0)


def weighted_mean_within(
    donor_u: Array, donor_v: Array, values: Array, u: Array, v: Array, measure: int, tolerance: float, decay: float
) -> Array:
    return _searched(_tree(donor_u, donor_v, values), u, v, 0, measure, float(tolerance), float(decay))


def _searched(tree: tuple[Array, Array, Array], u: Array, v: Array, count: int, *settings: float) -> Array:
    result, total, kept = np.empty(len(u)), np.empty(tree[0].shape[3]), np.empty((2, count))
    _search(*tree, tree[0].ravel(), u, v, *settings, total, kept, np.empty(64, np.int64), np.empty(64), result)
    return result


def _tree(donor_u: Array, donor_v: Array, values: Array) -> tuple[Array, Array, Array]:
    """(leaves, 2, axes, size) donors, their values, and (nodes, 4, axes) boxes.

    Node n has the children 2n and 2n + 1. A box is the lowest u and v, then the highest. Leaves are
    brought to one size by copies of donors, whose value is NaN.
    """
    count = len(values)
    depth = ((count - 1) // _LEAF).bit_length()
    members = np.arange((-(-count >> depth)) << depth)[None]
    lines = np.ascontiguousarray(np.stack([donor_u.T, donor_v.T]))
    for _ in range(depth):
        some = lines.take(members[:, :: 1 + members.shape[1] // 64], 2, mode="wrap")
        widest = some.var(-1).prod(0).argmax(0)
        order = lines[0][widest[:, None], members % count].argpartition(members.shape[1] // 2, 1)
        members = np.take_along_axis(members, order, 1).reshape(2 * len(members), -1)
    leaves = lines.take(members, 2, mode="wrap").transpose(2, 0, 1, 3)
    levels = [np.concatenate([leaves.min(-1), leaves.max(-1)], 1)]
    while len(levels[0]) > 1:
        pairs = levels[0].reshape(-1, 2, *levels[0].shape[1:])
        levels.insert(0, np.concatenate([pairs[:, :, :2].min(1), pairs[:, :, 2:].max(1)], 1))
    boxes = np.concatenate([levels[0], *levels])
    held = np.where(members < count, values[members % count], np.nan)
    return np.ascontiguousarray(leaves), held, np.ascontiguousarray(boxes)


@kernel
def _search(
    leaves: Array,
    values: Array,
    boxes: Array,
    flat: Array,
    u: Array,
    v: Array,
    measure: int,
    tolerance: float,
    decay: float,
    total: Array,
    kept: Array,
    stack: Array,
    bounds: Array,
    result: Array,
) -> None:
    """The mean of as many nearest as can be `kept`; or, with none, the weighted mean within the tolerance.

    Unsigned indices into the `flat` leaves let the innermost loop vectorise.
    """
    best, found, count = kept[0], kept[1], kept.shape[1]
    for query in range(len(u)):
        for place in range(count):
            best[place] = np.inf
        worst = np.inf if count else (tolerance if measure == 2 else tolerance**2) * 1.000001
        nearest, weights, weighted = np.inf, 0.0, 0.0
        stack[0], bounds[0], depth = 1, 0.0, 1
        while depth:
            depth -= 1
            node = stack[depth]
            if bounds[depth] >= worst:
                continue
            if node < len(leaves):
                for side in range(2):
                    child, bound = 2 * node + side, 0.0
                    for axis in range(u.shape[1]):
                        at_u, at_v = u[query, axis], v[query, axis]
                        off_u = at_u - min(max(at_u, boxes[child, 0, axis]), boxes[child, 2, axis])
                        bound += off_u * (at_v - min(max(at_v, boxes[child, 1, axis]), boxes[child, 3, axis]))
                    stack[depth + side], bounds[depth + side] = child, bound
                if bounds[depth] < bounds[depth + 1]:
                    stack[depth], stack[depth + 1] = stack[depth + 1], stack[depth]
                    bounds[depth], bounds[depth + 1] = bounds[depth + 1], bounds[depth]
                depth += 2
                continue
            leaf = node - len(leaves)
            for donor in range(len(total)):
                total[donor] = 0
            for axis in range(u.shape[1]):
                at_u, at_v = u[query, axis], v[query, axis]
                first = np.uint64((2 * leaf * u.shape[1] + axis) * len(total))
                second = first + np.uint64(u.shape[1] * len(total))
                for slot in range(np.uint64(len(total))):
                    total[slot] += (at_u - flat[first + slot]) * (at_v - flat[second + slot])
            for donor in range(len(total)):
                if total[donor] >= worst or np.isnan(values[leaf, donor]):
                    continue
                if count:
                    place = count - 1
                    while place and best[place - 1] > total[donor]:
                        best[place], found[place] = best[place - 1], found[place - 1]
                        place -= 1
                    best[place], found[place] = total[donor], values[leaf, donor]
                    worst = best[count - 1]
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
                    weighted += weight * values[leaf, donor]
        for place in range(count):
            weights, weighted = weights + 1, weighted + found[place]
        result[query] = weighted / weights
