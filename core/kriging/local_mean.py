"""Gaussian means of valid values, computed on small cells that are anchored to the scene."""

from __future__ import annotations

import functools
from typing import Protocol

import numpy as np

from ..numerics.blocks import bell_matrix, cell_sums, interpolated
from ..numerics.smooth import push_pull
from ..window import Array, Window

CELL = 4
_SIGMA = 16
_WIDE_WEIGHT = 0.05  # Where under about this share of the pixels nearby is valid, the wider mean takes over.
_SIGMAS = 2.5
MEAN_REACH = int(_SIGMA * _SIGMAS)


class CellValues(Protocol):
    """A smooth layer of the whole scene, such as a `Background`."""

    def at(self, cells: Window, size: int) -> Array: ...


def blurred(cells: Array, sigma: float) -> Array:
    """A Gaussian of `sigma` pixels over the last two axes of an array of cells."""
    down, across = (_bell(size, sigma / CELL) for size in cells.shape[-2:])
    return down @ cells @ across


@functools.lru_cache(32)
def _bell(size: int, sigma: float) -> Array:
    radius = int(_SIGMAS * sigma + 0.5)
    total = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2).sum()
    return (bell_matrix(size, sigma, radius) / total).astype(np.float32)


def local_mean(
    image: Array, window: Window, background: CellValues | None = None, layers: slice = slice(None)
) -> Array:
    """The mean of the values around each pixel that are not NaN. See `LocalMean`."""
    missing = np.isnan(image)
    return LocalMean(missing, window, background)(np.where(missing, 0, image), layers)


class LocalMean:
    """The mean of the values around each pixel that are not `missing`. In holes it fades into ever wider means.

    Holes wider than the window take the scene's `background`, so that tiles agree.
    """

    def __init__(self, missing: Array, window: Window, background: CellValues | None = None) -> None:
        self._window, self._cells = window, window.cells(CELL)
        self._background = None if background is None else background.at(self._cells, CELL)
        self._counts = cell_sums(~missing, window, CELL).astype(np.float32)
        self._near = blurred(self._counts, _SIGMA) + _WIDE_WEIGHT

    def __call__(self, image: Array, layers: slice = slice(None)) -> Array:
        """Of an `image` that is 0 where missing, and those `layers` of the background."""
        sums, cells = cell_sums(image, self._window, CELL), self._cells
        wide = push_pull(sums, self._counts, cells, CELL) if self._background is None else self._background[layers]
        means = (blurred(sums, _SIGMA) + _WIDE_WEIGHT * np.nan_to_num(wide)) / self._near
        return interpolated(means.astype(np.float32, copy=False), cells, CELL, self._window)
