"""What shape alone says of the missing areas at a raster's edge.

A swath, a frame or a buffer is drawn: straight, or smoothly convex. That is peeled off first, so a scene is judged
alike with a frame and without. What is left is ragged: the rest of a district if the data is one body that barely
meets the edge, and otherwise bays, which are cloud if there are clouds like them inside, and in doubt if not.

The shares here were chosen on simulated clouds, districts and collars.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..window import Array
from .hull import Hull, Side, beyond
from .squares import SQUARE, dilated, edges_of, opened

_ONE_BODY = 0.9
"""A clip leaves this share of its data in one piece, and cloud breaks it up."""
_CONVEX = 0.8
"""A collar or a disc follows this share of its hull, even with some cloud on it."""
_SMALLEST_CLOUD = 6
"""In pixels. Narrower holes are specks, and narrower bays are the jags of an outline."""
_LARGEST_CLOUD = 4
"""Clouds differ in size, so a bay is like those inside up to this many times the largest."""
_BRIEFLY, _PARTLY = 0.12, 0.3
"""The share of the raster's edge that a clip touches at most, if it is deeply cut into and if not."""
_SLENDER = 5
"""A stripe is this many times longer than wide."""
_DEAD_LINES = 3
"""So many pixels along an edge are lost by a sensor or in resampling, and are no margin."""


@dataclass
class EdgeReading:
    """Masks of cells. Of the `outside`, what is `doubtful` may as well be cloud, and what is `ruled` cannot be.

    `cloud` holds the bays that were taken for it. What is `suspect` is doubtful too, but more likely a district's.
    """

    outside: Array
    ruled: Array
    doubtful: Array
    suspect: Array
    cloud: Array


class EdgeShapes:
    """`empty` marks the missing cells of `cell` pixels, and `edges` those whose outermost pixels are missing."""

    def __init__(self, empty: Array, edges: list[Array], cell: int) -> None:
        from scipy import ndimage

        self.empty, self._cell = empty, cell
        self._side = SQUARE if cell == 1 else max(1, (SQUARE + 1) // cell - 1)
        followed = empty.copy()
        for line, edge in zip(edges_of(followed), edges):
            line |= edge
        self._wide = opened(followed, self._side, past_edges=True)
        self._labels, count = ndimage.label(self._wide)
        self._corners = self._labels[[0, 0, -1, -1], [0, -1, 0, -1]]
        # For each edge of the raster, the share of it that each piece takes.
        self._along = np.array([np.bincount(line, minlength=count + 1) / len(line) for line in edges_of(self._labels)])
        self._along[:, 0] = 0
        self._at_edge, self._framed = self._along.any(0), bool((self._along.sum(1) > 0.5).all())

    @property
    def pieces(self) -> Array:
        """The cells of the pieces at the edge."""
        return self._at_edge[self._labels]

    @cached_property
    def shore(self) -> Array:
        """The cells of the pieces at the edge that lie beside data."""
        return self.pieces & dilated(~self.empty, 1)

    def read(self, agreed: Array | None = None) -> EdgeReading:
        """A bay whose shore is `agreed`, because another date has the same, is no cloud."""
        none = np.zeros_like(self.empty)
        hull = Hull.of(~self._wide, 3 * self._stripe) if self._at_edge.any() else None
        if hull is None:
            return EdgeReading((self._at_edge & self._large)[self._labels], none, none, none, none)
        shortest, corners = min(none.shape), self._corners
        convex = hull.followed_share >= _CONVEX and hull.length > 0.5 * shortest
        margins, chosen = self._margins(), self._at_edge & self._large
        if convex:
            unlike = self._unlike_stripes[corners]
            chosen[corners] |= unlike | (corners.all() and unlike.any())
        area = (chosen | margins)[self._labels]
        if not area.any():
            return EdgeReading(none, none, none, none, none)
        straight = hull.straight_sides(max(0.3 * shortest, 2 * SQUARE / self._cell))
        ruled, afar = area & beyond(straight, area.shape), area & beyond(hull.sides, area.shape)
        contact = 1 - np.concatenate(edges_of(self._wide)).mean()
        solidity = np.count_nonzero(~self._wide) / hull.area
        if not convex and chosen.any() and self._is_district(contact, straight, solidity):
            suspect = area & ~afar if self._broken or self._largest_hole else none
            return EdgeReading(self.pieces, ruled, none, suspect, none)
        torn = self._broken or (solidity < 0.75 and (self._largest_hole > 0 or np.count_nonzero(chosen) > 1))
        # Among the lobes of data that cloud has torn up, some make a curve by chance.
        arcs = hull.arcs(0.75 * shortest, SQUARE / self._cell, straight) if convex or not torn else []
        drawn = ruled | (area & beyond(arcs, area.shape))
        unbounded = none
        if self._is_clip and (convex or (contact < _PARTLY and opened(drawn, self._side).any())):
            # Where cloud hides the outline of a whole scene, nothing tells how far its ground went.
            unbounded = _joined(afar & ~drawn, ~np.pad(~none[1:-1, 1:-1], 1))
        # Unlike a frame, a flight line's thin margin may wave as it likes.
        settled = drawn | unbounded | (margins & ~self._large & (not (torn or self._framed)))[self._labels]
        # A small bay, and a large one's corners, are too narrow for the square.
        rest = (area | (self.empty & dilated(area, self._side // 2))) & ~settled
        cloud, doubtful = self._bays(rest, torn, agreed)
        return EdgeReading(area & ~cloud, ruled, area & (doubtful if convex else doubtful | unbounded), none, cloud)

    def has_collar_like(self, other: EdgeShapes) -> bool:
        """Whether the `other`'s corners are ruled off, and our data spans most of what lies between them."""
        hull = Hull.of(~self._wide) if self._is_clip and other._is_clip else None
        spans = hull is not None and hull.area > 0.5 * np.count_nonzero(~other._wide)
        return spans and other.read().ruled[[0, 0, -1, -1], [0, -1, 0, -1]].sum() >= 3

    def _margins(self) -> Array:
        """The pieces of a frame, and those that run along most of an edge, as beside a flight line."""
        if min(self.empty.shape) * self._cell <= 2:
            return np.zeros_like(self._at_edge)
        if self._framed:
            return self._at_edge
        return (self._along > 0.5).any(0) & self._unlike_stripes

    def _is_district(self, contact: float, straight: list[Side], solidity: float) -> bool:
        """A clip takes the corners, and meets the raster's edge briefly and on every side.

        The more torn the data, the briefer that must be. A frame or a collar counts as the raster's edge.
        """
        if any(line.all() for line in edges_of(self._wide)) and contact >= _BRIEFLY / 3:
            return False
        contact += sum(side.length for side in straight) / (2 * sum(self.empty.shape))
        return self._is_clip and contact < (_BRIEFLY if self._broken or solidity < 0.65 else _PARTLY)

    def _bays(self, rest: Array, torn: bool, agreed: Array | None) -> tuple[Array, Array]:
        """Of the `rest`, the cells that are cloud and those in doubt. In `torn` data, every bay is cloud."""
        from scipy import ndimage

        # Slivers along a jagged outline would join all bays.
        labels, count = ndimage.label(opened(rest, max(2, _SMALLEST_CLOUD // self._cell)))
        large, kept = np.zeros(count + 1, bool), np.arange(count + 1) == 0
        large[labels[opened(rest, self._side)]] = True
        cloud = torn | (np.bincount(labels.ravel()) <= (1 + self._is_clip) * _LARGEST_CLOUD * self._largest_hole)
        if not self._is_clip and self._largest_hole >= self._side**2:
            # Among wide clouds, a bay on one side is another, however large. A collar or a clip takes a corner.
            cloud |= sum(np.bincount(line, minlength=count + 1) > 0 for line in edges_of(labels)) < 2
        for number, box in enumerate(ndimage.find_objects(labels), 1):
            box = tuple(slice(max(0, span.start - 8), span.stop + 8) for span in box)
            shore = (labels[box] == number) & self.shore[box]
            if agreed is not None:
                kept[number] = np.count_nonzero(agreed[box] & shore) > 0.5 * np.count_nonzero(shore)
            if self._is_clip and large[number] and not (kept[number] or torn):
                kept[number] = _is_ruled(self.empty[box], shore)
        unsettled = ~cloud & ~kept
        cloud, doubtful, spared = (
            dilated(bays[labels] & (labels > 0), 1 + 2 // self._cell) & rest
            for bays in (cloud & ~kept, unsettled & (unsettled & large).any(), kept)
        )
        if not spared.any() and (torn or not self._is_clip):
            # With no outline to be jagged, slivers go with the bay that they join.
            cloud = rest if torn else _joined(rest & ~doubtful, cloud)
        return cloud, doubtful & ~cloud

    @cached_property
    def _is_clip(self) -> bool:
        """Whether three corners are missing, by more than a frame of dead lines."""
        side = _DEAD_LINES // self._cell + 1
        ends = (slice(side), slice(-side, None))
        return sum(bool(self._wide[rows, columns].all()) for rows in ends for columns in ends) >= 3

    @cached_property
    def _large(self) -> Array:
        """The pieces that hold a whole square within the raster."""
        large = np.zeros_like(self._at_edge)
        large[self._labels[opened(self.empty, self._side)]] = True
        return large

    @cached_property
    def _broken(self) -> bool:
        from scipy import ndimage

        bodies = np.bincount(ndimage.label(~self._wide)[0].ravel())[1:]
        return bool(bodies.max(initial=0) < _ONE_BODY * bodies.sum())

    @cached_property
    def _inner_holes(self) -> tuple[Array, Array, Array, Array]:
        """Of each hole that is no part of a piece at the edge: area, length, thickness, and whether it joins one."""
        from scipy import ndimage

        pieces = self.pieces
        inner = self.empty & ~pieces
        labels, count = ndimage.label(inner)
        thickness, joins = np.zeros(count + 1, int), np.zeros(count + 1, bool)
        joins[labels[dilated(pieces, 1)]] = True
        for side in range(1, self._side + 1):
            thickness[labels[: len(inner), : inner.shape[1]][inner]] = side
            inner = inner[1:, 1:] & inner[:-1, 1:] & inner[1:, :-1] & inner[:-1, :-1]
        lengths = [max(span.stop - span.start for span in box) for box in ndimage.find_objects(labels)]
        return np.bincount(labels.ravel())[1:], np.array(lengths), thickness[1:], joins[1:]

    @cached_property
    def _largest_hole(self) -> int:
        """The area of the largest hole inside that is no speck, stripe or inlet."""
        areas, lengths, thickness, joins = self._inner_holes
        compact = (thickness >= _SMALLEST_CLOUD // self._cell) & (lengths**2 < _SLENDER * areas) & ~joins
        wide = np.bincount(self._labels.ravel())[self._large & ~self._at_edge]
        return int(max(areas[compact].max(initial=0), wide.max(initial=0)))

    @cached_property
    def _stripe(self) -> int:
        """The thickness of the thickest stripe or dead line inside."""
        _, lengths, thickness, _ = self._inner_holes
        # A winding cloud is slender too, but thick in places.
        stripes = lengths > np.maximum(2 * _SLENDER * thickness, 0.25 * min(self.empty.shape))
        return int(thickness[stripes & (thickness < self._side)].max(initial=0))

    @cached_property
    def _unlike_stripes(self) -> Array:
        """The pieces at the edge that are too thick to be a stripe like those inside, or dead lines."""
        # The stripe at the edge may be the widest, and a slant costs its square a pixel or two.
        unlike = self._large.copy()
        unlike[self._labels[opened(self._wide, max(self._stripe + _DEAD_LINES // self._cell + 1, 2))]] = True
        return unlike & self._at_edge


def _joined(cells: Array, seeds: Array) -> Array:
    """The connected parts of `cells` that hold one of the `seeds`."""
    from scipy import ndimage

    labels, count = ndimage.label(cells)
    return (np.bincount(labels[seeds], minlength=count + 1) > 0)[labels] & cells


def _is_ruled(missing: Array, shore: Array) -> bool:
    """Whether nearly all of a `shore` faces a few ways, as a parcel's does and no cloud's."""
    from scipy import ndimage

    down, across = np.gradient(ndimage.gaussian_filter(missing.astype(np.float32), 2))
    counts = np.histogram(np.arctan2(down[shore], across[shore]), 72, (-np.pi, np.pi))[0]
    common = counts + np.roll(counts, 1) + np.roll(counts, -1) > 0.15 * counts.sum()
    return bool(counts[common | np.roll(common, 1) | np.roll(common, -1)].sum() > 0.8 * counts.sum())
