"""Kriging whose covariance also falls with distance in a guide image."""

from __future__ import annotations

import functools
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ..kernels.vectorised.kriging import choose_neighbours, kriging_weights
from ..window import Array

REACH = 40
"""No neighbour is more rows or columns away than this."""
_DENSE_RADIUS = 9
KEEP = [4, 20, 6]
PULL = [6.0]


@dataclass(frozen=True)
class Covariance:
    """Of two pixels `d` apart on the ground and `g` apart in the guide, with ``s = (1 + likeness * g) ** -2``::

        share * (short_free + (1 - short_free) * s) / (1 + (d / short_range) ** 2)
        + (1 - share) * (long_free + (1 - long_free) * s) / (1 + d / long_range) ** 2

    `drift` is the variance of a local slope on the guide. `stretch` and `shear` make `d` anisotropic.
    """

    share: float = 0.3
    short_range: float = 1.8
    long_range: float = 15.0
    short_free: float = 0.5
    long_free: float = 0.2
    likeness: float = 0.7
    drift: float = 0.02
    nugget: float = 0.02
    stretch: float = 0.0
    shear: float = 0.0


@functools.cache
def _offsets() -> Array:
    """(4, steps, 2): each quadrant's steps, nearest first. Far ones are sparse, so that wide holes cost little."""
    steps = np.mgrid[0 : REACH + 1, 1 : REACH + 1].reshape(2, -1).T
    radius = np.hypot(*steps.T)
    spacing = np.maximum(1, np.ceil(radius / _DENSE_RADIUS)).astype(int)
    kept = (radius <= REACH) & ~(steps % spacing[:, None]).any(1)
    quadrant = steps[kept][np.argsort(radius[kept], kind="stable")]
    return np.array([quadrant @ np.linalg.matrix_power(np.array([[0, 1], [-1, 0]]), turn) for turn in range(4)])


class Neighbours:
    """The valid pixels from which each `wanted` pixel is predicted: some from each quadrant, near and alike.

    `guide` is (dimensions, rows, columns). The wanted pixels are in row order.
    """

    def __init__(self, valid: Array, wanted: Array, guide: Array | None = None) -> None:
        rows, columns = valid.shape
        offsets, width = _offsets(), columns + 2 * REACH
        self._pixels = np.flatnonzero(np.pad(wanted, REACH))
        self._own = np.flatnonzero(wanted).astype(np.int32)
        self._area, self._own_steps = rows * columns, (offsets @ [columns, 1]).ravel().astype(np.int32)
        self._steps = offsets @ [width, 1]
        self._guide = np.zeros((rows + 2 * REACH, width, 0 if guide is None else len(guide)), np.float32)
        if guide is not None:
            self._guide[REACH:-REACH, REACH:-REACH] = np.moveaxis(guide, 0, -1)
        self._guide = self._guide.reshape((rows + 2 * REACH) * width, -1 if guide is not None else 0)
        costs = ((offsets[0] ** 2).sum(1) / PULL[0]**2).astype(np.float32)
        counts = (KEEP[0], KEEP[0]) if guide is None else KEEP[1:]
        self.chosen = choose_neighbours(np.pad(valid, REACH).ravel(), self._guide, self._pixels, self._steps, costs, *counts)

    def weights(self, covariance: Covariance) -> tuple[Any, Array]:
        """A sparse (wanted, all pixels) matrix of weights, and each prediction's variance."""
        from scipy.sparse import csr_matrix

        stretch, shear = np.exp(covariance.stretch), covariance.shear
        places = (_offsets().reshape(-1, 2) @ [[stretch, shear], [0, 1 / stretch]]).astype(np.float32)
        shape = np.array(astuple(covariance)[:8], np.float32)
        weights, variance = kriging_weights(self._guide, self._pixels, self.chosen, self._steps.ravel(), places, shape)
        indices = self._own[:, None] + np.append(self._own_steps, np.int32(0))[self.chosen]
        starts = np.arange(0, weights.size + 1, weights.shape[1], dtype=np.int32)
        return csr_matrix((weights.ravel(), indices.ravel(), starts), (len(weights), self._area)), variance
