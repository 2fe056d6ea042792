"""Tells a scene's outside (its collar, or what a clip removed) from the gaps within it.

The outside is missing, and joined to the raster's edge. So is cloud at the edge. A helper that was cut along the same
line tells them apart. Failing that, shape does (`edge_shapes`), and what it leaves in doubt is cloud if a helper shows
ground there. That is settled on a coarse grid of the whole scene, and the outline pixel by pixel, a tile at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..window import Array
from .edge_shapes import EdgeReading, EdgeShapes
from .squares import SQUARE, edges_of, opened
from .squares import WIDEST_STRIPE as WIDEST_STRIPE
from .squares import dilated as dilated

_NOTCH = 2 * SQUARE
"""A square misses this much of a notch of 30 degrees."""
OUTLINE_HALO = SQUARE + _NOTCH + 4
_FEWEST_POINTS = 20
"""Fewer cells have no spacing to speak of."""
_CUT_ALIKE = 1 / 3
"""The share of an outline that two dates must have in common, to a cell. Clouds come nowhere near it by chance."""


@dataclass
class Footprint:
    """The cells `near` the outside, and how many of its pixels are `doubtful`. With `cloud_at_edge`, some are gaps."""

    near: Array
    doubtful: int = 0
    cloud_at_edge: bool = False


def near_outside(empty: Array, edges: Sequence[Array], cell: int) -> Array:
    """The cells in or beside the outside; if they are single pixels, the outside itself. See `footprint`."""
    return footprint(empty, edges, cell).near


def footprint(empty: Array, edges: Sequence[Array], cell: int, shown: Callable[[], Array] | None = None) -> Footprint:
    """Find one band's outside.

    `empty` marks the cells of `cell` pixels that are wholly missing. `edges` says the same of the
    outermost pixels alone (top, bottom, left, right), so that a collar's thin ends are followed.
    `shown` gives the cells in which a helper has data, and is asked only if they can matter.
    """
    if not any(edge.any() for edge in edges):
        return Footprint(np.zeros_like(empty))
    between = _beyond_points(empty)
    if between is not None:
        found = footprint(between, edges_of(between), cell, shown)
        found.near &= between
        return found
    own = EdgeShapes(empty, list(edges), cell)
    reading = own.read()
    if shown is not None and opened((reading.outside | reading.cloud) & ~reading.ruled, -(-SQUARE // 2 // cell)).any():
        reading = _with_helpers(own, reading, shown(), cell)
    outside, doubtful = reading.outside, np.count_nonzero(reading.doubtful | reading.suspect) * cell**2
    if outside.any() and cell == 1:
        # A ruled edge has no notches, and what touches it is a hole.
        notched = outside | dilated(outside & ~reading.ruled, SQUARE)
        outside = outside_pixels(empty, outside) & notched & ~reading.cloud
    elif outside.any():
        outside = dilated(outside, 1 + SQUARE // (2 * cell)) & (dilated(outside, 1) | ~dilated(reading.cloud, 1))
    return Footprint(outside, doubtful, bool(opened(reading.cloud & own.pieces, -(-SQUARE // 2 // cell)).any()))


def _with_helpers(own: EdgeShapes, reading: EdgeReading, shown: Array, cell: int) -> EdgeReading:
    """A ruled edge stays whatever they show: one date's swath may end where another's goes on."""
    helpers, none = EdgeShapes(~shown, edges_of(~shown), cell), np.zeros_like(shown)
    theirs = helpers.shore
    agreed = own.shore & dilated(theirs, 1)
    shorter = min(np.count_nonzero(own.shore), np.count_nonzero(theirs))
    if np.count_nonzero(agreed) > max(_CUT_ALIKE * shorter, 2 * SQUARE / cell):
        unseen = own.empty & ~shown
        outside = EdgeShapes(unseen, edges_of(unseen), cell).read(dilated(agreed, 1)).outside | reading.ruled
        # A helper that was resampled may reach a pixel farther.
        outside |= reading.outside & dilated(outside & dilated(agreed, 2), 1) & dilated(agreed, 1)
        return EdgeReading(outside, reading.ruled, none, none, own.empty & shown & ~outside)
    # The helper's own stripes and small holes do not end its ground.
    unsure = reading.outside & ~reading.ruled if own.has_collar_like(helpers) else reading.doubtful
    ground = unsure & ~opened(~shown, max(1, SQUARE // cell), past_edges=True)
    doubtful, suspect = reading.doubtful & ~ground, reading.suspect & ~ground
    return EdgeReading(reading.outside & ~ground, reading.ruled, doubtful, suspect, reading.cloud | ground)


def _beyond_points(empty: Array) -> Array | None:
    """If the data are scattered points, the cells that are farther from them than they are from each other."""
    count = empty.size - np.count_nonzero(empty)
    if not _FEWEST_POINTS <= count < 0.3 * empty.size:
        return None
    if any(np.count_nonzero(~(lines[1:] | lines[:-1])) > count / 2 for lines in (empty, empty.T)):
        return None
    reach = 1
    while reach < max(empty.shape) and np.count_nonzero(dilated(~empty, reach)) > 0.25 * count * (2 * reach + 1) ** 2:
        reach += 1 + reach // 4
    return ~dilated(~empty, 2 * reach)


def outside_pixels(missing: Array, near: Array) -> Array:
    """The outside of one band's tile, exact beyond `OUTLINE_HALO` from edges that are not the scene's."""
    from scipy import ndimage

    if missing.all() and near.all():
        return missing
    outside = opened(missing, SQUARE, past_edges=True) & near
    rest = missing & ~outside
    touching = dilated(outside, 1) & rest
    if not touching.any():
        return outside
    # The square misses the outline's jags and notches. A stripe, however short, is far deeper than it is wide.
    lines = (np.flatnonzero(touching.any(axis)) for axis in (1, 0))
    around = tuple(slice(max(0, line[0] - _NOTCH - 1), line[-1] + _NOTCH + 2) for line in lines)
    jags = touching[around]
    labels, count = ndimage.label(rest[around] & ~jags)
    behind = dilated(jags, 1) & (labels > 0)
    owners, mouths = labels[behind], ndimage.label(behind)[0][behind]
    widest = np.zeros(count + 1, int)
    np.maximum.at(widest, owners, np.bincount(mouths)[mouths])
    # What is open at both ends runs through the data.
    depths = widest * (1 + (np.bincount(owners, minlength=count + 1) < 1.5 * widest))
    notches, boxes = np.bincount(labels.ravel()) <= widest * depths, ndimage.find_objects(labels)
    for label in np.flatnonzero(notches[1:]):
        notches[label + 1] = all(span.stop - span.start <= _NOTCH for span in boxes[label])
    notches[0] = False
    outside[around] |= notches[labels] | (jags & ~dilated((labels > 0) & ~notches[labels], 1))
    return outside


def without_dead_lines(empty: Array, cell: int = 1) -> Array:
    """(bands, rows, columns) `empty` cells, less the thin parts where most bands have data. Those are never outside."""
    shared = 2 * empty.sum(0, dtype=np.int16) > len(empty)
    kept = empty & shared
    for band in np.flatnonzero((empty != kept).any((1, 2))):
        # A band's own footprint is thicker than the ten dead rows of Aqua.
        kept[band] |= empty[band] & dilated(opened(empty[band], -(-SQUARE // (2 * cell))) & ~shared, 2)
    return kept
