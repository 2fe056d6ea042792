"""The way that water takes from every cell of a surface to its edge, over the lowest pass where it must."""

from __future__ import annotations

import numpy as np

from ..cancellation import checkpoint
from ..window import Array

_STEPS = ((0, 1), (1, -1), (1, 0), (1, 1))


class Flow:
    """A tree of the cells of (rows, columns) `heights`. Water leaves at the edge and beside NaN.

    It is the minimum spanning tree in which a step costs its higher end, so that every path keeps as low as it can.
    Results are NaN where the heights are.
    """

    def __init__(self, heights: Array) -> None:
        from scipy.sparse import csgraph, csr_matrix

        checkpoint()
        self._cells = ~np.isnan(heights)
        own = heights[self._cells].astype(np.float64)
        sea = len(own)
        ranks = np.empty(sea)
        ranks[np.argsort(own, kind="stable")] = np.arange(1, sea + 1)
        numbers = np.full(np.add(heights.shape, 2), sea, np.int32)
        numbers[1:-1, 1:-1][self._cells] = np.arange(sea)
        places, numbers, width = np.flatnonzero(numbers < sea), numbers.ravel(), numbers.shape[1]
        shore, relief, edges = np.zeros(sea, bool), np.ptp(own) + 1e-30 if sea else 1, []
        for down, across in _STEPS:
            ahead, behind = (numbers[places + sign * (down * width + across)] for sign in (1, -1))
            shore |= (ahead == sea) | (behind == sea)
            first = np.flatnonzero(ahead < sea).astype(np.int32)
            second = ahead[first]
            # Of the steps down from one cell, the steepest is the cheapest.
            steepness = np.abs(own[first] - own[second]) / (np.hypot(down, across) * relief)
            edges.append((np.maximum(ranks[first], ranks[second]) - steepness / 2, first, second))
        edges.append((ranks[shore] + 0.25, np.flatnonzero(shore), np.full(np.count_nonzero(shore), sea)))
        costs, starts, ends = map(np.concatenate, zip(*edges))
        tree = csgraph.minimum_spanning_tree(csr_matrix((costs, (starts, ends)), (sea + 1,) * 2), overwrite=True)
        below = csgraph.breadth_first_order(tree, sea, directed=False)[1]
        below[sea] = sea
        # The cells 1, 2, 4, ... steps downstream. With them a whole path takes a few vectorised rounds.
        self._jumps = [below]
        while (self._jumps[-1] < sea).any():
            self._jumps.append(self._jumps[-1][self._jumps[-1]])

    def highest_downstream(self, values: Array) -> Array:
        """Of the heights themselves, this is the level at which water stands."""
        found = np.append(values[self._cells], -np.inf)
        for jump in self._jumps:
            found = np.maximum(found, found[jump])
        return self._laid_out(found)

    def lowest_upstream(self, values: Array) -> Array:
        found = np.append(values[self._cells], np.inf)
        for jump in self._jumps:
            lower = np.flatnonzero(found < found[jump])
            np.minimum.at(found, jump[lower], found[lower])
        return self._laid_out(found)

    def summed_downstream(self, values: Array) -> Array:
        found = np.append(values[self._cells], 0)
        for jump in self._jumps:
            found = found + found[jump]
        return self._laid_out(found)

    def catchments(self) -> Array:
        """How many cells drain through each, itself included."""
        found = np.ones(len(self._jumps[0]))
        for jump in self._jumps:
            found += np.bincount(jump, found, len(found))
        return self._laid_out(found)

    def _laid_out(self, found: Array) -> Array:
        result = np.full(self._cells.shape, np.nan)
        result[self._cells] = found[:-1]
        return result


def water_levels(heights: Array) -> Array:
    """The heights with every sink filled to its brim."""
    return Flow(heights).highest_downstream(heights)
