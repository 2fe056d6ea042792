"""Twin of `vectorised.rings`."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....window import Array
from ..vectorised.rings import SLACK, TIE
from . import kernel

_double: Any = np.float64  # numba's float() leaves a single as it is.


def similar_pixel_fill(
    target: Array,
    reference: Array,
    means: Array,
    cells: Array,
    offsets: Array,
    distances: Array,
    first: int,
    needed: int,
    threshold: float,
    floor: float,
) -> Array:
    bands, ring = target.shape[1], 8 * _reach(offsets) + 1
    result, room = np.empty((len(cells), bands)), (np.empty((2, bands)), np.empty(ring, np.uint64), np.empty(ring))
    _similar(target, reference, means, cells, offsets, distances, first, needed, threshold, floor, *room, result)
    return result


def _reach(offsets: Array) -> int:
    return round(len(offsets) ** 0.5) // 2


@kernel
def _similar(
    target: Array,
    reference: Array,
    means: Array,
    cells: Array,
    offsets: Array,
    distances: Array,
    first: int,
    needed: int,
    threshold: float,
    floor: float,
    totals: Array,
    places: Array,
    sums: Array,
    result: Array,
) -> None:
    bands, reach, now, change = target.shape[1], len(places) // 8, totals[0], totals[1]
    widest = threshold * threshold * bands
    for number in range(len(cells)):
        cell, count = cells[number], 0
        weights = unlike = changed = 0.0
        own, own_mean = reference[cell], 0.0
        for band in range(bands):
            now[band] = change[band] = 0
            own_mean += _double(own[band]) / bands
        for radius in range(1, reach + 1):
            # Lists are thinned without branches, which no processor could predict here.
            likely = similar = 0
            for place in range(np.uint64((2 * radius - 1) ** 2), np.uint64((2 * radius + 1) ** 2)):
                places[np.uint64(likely)] = place
                likely += abs(means[np.uint64(cell + offsets[place])] - own_mean) <= threshold * SLACK
            for place in places[:likely]:
                pixel, squares = np.uint64(cell + offsets[place]), 0.0
                for band in range(bands):
                    squares += _double(reference[pixel, band] - own[band]) ** 2
                places[similar], sums[similar] = place, squares
                similar += squares <= widest
            for found in range(similar):
                place = places[found]
                pixel, rmsd, squares = np.uint64(cell + offsets[place]), np.sqrt(sums[found] / bands), 0.0
                weight = 1 / (max(rmsd, floor) * distances[place])
                for band in range(bands):
                    difference = _double(target[pixel, band] - reference[pixel, band])
                    now[band] += weight * target[pixel, band]
                    change[band] += weight * difference
                    squares += difference * difference
                count, weights = count + 1, weights + weight
                unlike, changed = unlike + rmsd, changed + np.sqrt(squares / bands)
            if radius >= first and count >= needed:
                break
        share = changed / (unlike + changed) if unlike + changed > 0 else 0.5
        for band in range(bands):
            moved = own[band] + change[band] / weights
            result[number, band] = share * now[band] / weights + (1 - share) * moved


def nearest_class_by_guide(labels: Array, guide: Array, cells: Array, radii: Array, offsets: Array) -> Array:
    span, result = int(labels.max()) + 1, np.empty(len(cells), np.int64)
    room = np.zeros((3, span), np.int64), np.zeros((span, guide.shape[1])), np.zeros(span)
    _nearest_class(labels, guide, cells, radii, offsets, *room, result)
    return result.astype(labels.dtype)


@kernel
def _nearest_class(
    labels: Array,
    guide: Array,
    cells: Array,
    radii: Array,
    offsets: Array,
    counts: Array,
    sums: Array,
    scores: Array,
    result: Array,
) -> None:
    bands, members, seen, present = guide.shape[1], counts[0], counts[1], counts[2]
    for number in range(len(cells)):
        cell, radius, found = cells[number], radii[number], 0
        for place in range((2 * radius - 1) ** 2, (2 * radius + 1) ** 2):
            pixel = cell + offsets[place]
            label = labels[pixel]
            if label < 0:
                continue
            if not members[label]:
                present[found], found = label, found + 1
            members[label] += 1
            total = 0.0
            for band in range(bands):
                total += guide[pixel, band] - guide[cell, band]
            if not np.isnan(total):
                seen[label] += 1
                for band in range(bands):
                    sums[label, band] += _double(guide[pixel, band]) - guide[cell, band]
        nearest = np.inf
        for label in present[:found]:
            squares = 0.0
            for band in range(bands):
                squares += sums[label, band] ** 2
                sums[label, band] = 0
            scores[label] = squares / seen[label] ** 2 if seen[label] else np.inf
            nearest = min(nearest, scores[label])
        most, best = 0, -1
        for label in present[:found]:
            if scores[label] <= nearest * TIE and (members[label] > most or (members[label] == most and label < best)):
                most, best = members[label], label
            members[label] = seen[label] = 0
        result[number] = best


def class_mixture(
    image: Array, donors: Array, draws: Array, cells: Array, wanted: Array, radii: Array, offsets: Array, margin: int
) -> Array:
    result = np.zeros((len(cells), image.shape[1]))
    _mix(image, donors, draws, cells, wanted, radii, offsets, _reach(offsets), margin, result)
    return result


@kernel
def _mix(
    image: Array,
    donors: Array,
    draws: Array,
    cells: Array,
    wanted: Array,
    radii: Array,
    offsets: Array,
    reach: int,
    margin: int,
    result: Array,
) -> None:
    bands = image.shape[1]
    for number in range(len(cells)):
        cell, label, radius, last, weights = cells[number], wanted[number], radii[number], reach - margin, 0.0
        while radius <= last:
            for place in range((2 * radius - 1) ** 2, (2 * radius + 1) ** 2):
                pixel = cell + offsets[place]
                if donors[pixel] == label:
                    if not weights:
                        last = radius + margin
                    drawn = draws[pixel] + draws[cell]
                    weight = 1 - (drawn - np.floor(drawn))
                    weights += weight
                    for band in range(bands):
                        result[number, band] += weight * image[pixel, band]
            radius += 1
        for band in range(bands):
            result[number, band] /= weights
