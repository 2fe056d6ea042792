"""Kriging whose covariance also falls with distance in a guide image."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cancellation import chunks
from ..numerics.kernels.vectorised.kriging import GUIDE_LAYERS, choose_neighbours, kriging_weights
from ..scenes.footprint import dilated
from ..window import Array

REACH = 40
"""No neighbour is more rows or columns away than this."""
_DENSE_RADII = (9, 4)
_PER_QUADRANT = 6
"""The cost of a pixel's equations grows with the cube of its neighbours, and their number is 4 × this."""
_CANDIDATES = 20
_THRIFTY = (4, 2)
"""Candidates and neighbours in a quadrant. Twice as many cost twice the time for under 1% on test scenes."""
_PIXELS_PER_GUIDE_UNIT = 6.0  # In choosing neighbours, a unit of unlikeness weighs as much as this distance.


@dataclass(frozen=True)
class Covariance:
    """Of two pixels `d` apart on the ground and `g` apart in the guide, with ``s = (1 + likeness * g) ** -2``::

        share * (short_free + (1 - short_free) * s) / (1 + (d / short_range) ** 2)
        + (1 - share) * (long_free + (1 - long_free) * s) / (1 + d / long_range) ** 2

    `drift` is the variance of a local slope on the guide. `stretch` and `shear` make `d` anisotropic.
    """

    share: float
    short_range: float
    long_range: float
    short_free: float = 1.0
    long_free: float = 1.0
    likeness: float = 0.0
    drift: float = 0.0
    nugget: float = 0.015
    stretch: float = 0.0
    shear: float = 0.0


SPATIAL = Covariance(0.45, 2.3, 10)  # Only where tuning starts, and what is used if too few pixels can be hidden.
GUIDED = Covariance(0.3, 3, 25, 0.5, 0.15, 0.4, 0.05)


@functools.cache
def _offsets(thrifty: bool = False) -> Array:
    """(4, steps, 2): each quadrant's steps, nearest first. Far ones are sparse, so that wide holes cost little."""
    steps = np.mgrid[0 : REACH + 1, 1 : REACH + 1].reshape(2, -1).T
    radius = np.hypot(*steps.T)
    spacing = np.maximum(1, np.ceil(radius / _DENSE_RADII[thrifty])).astype(int)
    kept = (radius <= REACH) & ~(steps % spacing[:, None]).any(1)
    quadrant = steps[kept][np.argsort(radius[kept], kind="stable")]
    return np.array([quadrant @ np.linalg.matrix_power(np.array([[0, 1], [-1, 0]]), turn) for turn in range(4)])


class Neighbours:
    """The valid pixels from which each `wanted` pixel is predicted: some from each quadrant, near and alike.

    `guide` is (at most `GUIDE_LAYERS`, rows, columns). The wanted pixels are in row order. A `thrifty` guided choice
    takes a third as many neighbours.
    """

    def __init__(self, valid: Array, wanted: Array, guide: Array | None = None, *, thrifty: bool = False) -> None:
        rows, columns = valid.shape
        self._offsets = offsets = _offsets(thrifty and guide is not None)
        width = columns + 2 * REACH
        self._pixels = np.flatnonzero(np.pad(wanted, REACH))
        self._area, self._steps = rows * columns, offsets @ [width, 1]
        self._guide = np.zeros((rows + 2 * REACH, width, 0 if guide is None else GUIDE_LAYERS), np.float32)
        if guide is not None:
            self._guide[REACH:-REACH, REACH:-REACH, : len(guide)] = np.moveaxis(guide, 0, -1)
        self._guide = self._guide.reshape((rows + 2 * REACH) * width, -1 if guide is not None else 0)
        costs = ((offsets[0] ** 2).sum(1) / _PIXELS_PER_GUIDE_UNIT**2).astype(np.float32)
        counts = (_PER_QUADRANT,) * 2 if guide is None else _THRIFTY if thrifty else (_CANDIDATES, _PER_QUADRANT)
        # Deep in a hole, a search would try every step and find nothing.
        near = dilated(valid, REACH)[wanted]
        chosen = found = choose_neighbours(
            np.pad(valid, REACH).ravel(), self._guide, self._pixels[near], self._steps, costs, *counts
        )
        if not near.all():
            chosen = np.full((len(near), 4 * counts[1]), -1, np.int16)
            chosen[near] = found
        # The same steps in the unpadded image; a neighbour that is absent points at the pixel itself.
        unpadded = np.append(offsets @ [columns, 1], 0).astype(np.int32)
        self._indices = (np.flatnonzero(wanted).astype(np.int32)[:, None] + unpadded.take(chosen)).ravel()
        self._pattern: Array | slice = slice(None)
        if guide is None:
            # The weights then depend on the gap's shape alone, and few shapes occur.
            keys = chosen.view(np.uint64) @ np.random.default_rng(0).integers(1, 2**63, chosen.shape[1] // 4, np.uint64)
            _, first, self._pattern = np.unique(keys, return_index=True, return_inverse=True)
            chosen, self._pixels = chosen[first], self._pixels[first]
        self._chosen = chosen
        distances = np.append(np.hypot(*offsets.reshape(-1, 2).T), REACH).astype(np.float32)
        # A minimum along a short axis is slow.
        nearest = functools.reduce(np.minimum, (distances[column] for column in chosen.T))
        self.nearest = nearest[self._pattern]
        # Fading to nothing at the reach leaves no ring inside a wide hole.
        self._fade = np.clip(2 - 2 * nearest / REACH, 0, 1)

    def weights(self, covariance: Covariance) -> tuple[Any, Array]:
        """A sparse (wanted, all pixels) matrix of weights, and each prediction's variance."""
        from scipy.sparse import csr_matrix

        stretch, shear = np.exp(covariance.stretch), covariance.shear
        places = (self._offsets.reshape(-1, 2) @ [[stretch, shear], [0, 1 / stretch]]).astype(np.float32)
        shape = np.array(list(vars(covariance).values())[:8], np.float32)
        solved = [
            kriging_weights(self._guide, self._pixels[part], self._chosen[part], self._steps.ravel(), places, shape)
            for part in chunks(len(self._chosen), 100_000)
        ]
        weights, variance = (np.concatenate(parts) for parts in zip(*solved))
        weights = (weights * self._fade[:, None])[self._pattern]
        starts = np.arange(0, weights.size + 1, weights.shape[1], dtype=np.int32)
        matrix = csr_matrix((weights.ravel(), self._indices, starts), (len(weights), self._area))
        return matrix, variance[self._pattern]
