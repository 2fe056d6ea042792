"""A trend for an image whose references are complete and have its bands: a regression that shrinks to a prior.

Unlike `Trend`, it needs no valid pixel, and so serves the dates of a series.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.blocks import interpolated, valid_sums
from ..numerics.compact import STEPS, Compact
from ..numerics.smooth import push_pull
from ..parallel import parallel_map
from ..scenes.tile import Tile
from ..window import Array, Window
from .components import principal_axes
from .trend import detail_of

SAMPLE_SIDE, SAMPLE_WINDOWS = 64, 48
"""About 200,000 pixels, a thousand for each coefficient."""
_CELL, _BETWEEN_CELLS, _RIDGE = 16, 0.07, 0.005
"""Detail is what varies within a cell, and the cells' means count this much. All chosen on test series."""
_FEWEST_PIXELS = 30
_SMALL_COVER = 0.01
"""With this share of a date in view, half of its mean misfit is believed. Chosen on test series."""
_GUIDE_LAYERS = 6
_STRIP_PIXELS = 4096
_CELLS_ACROSS_SCENE = 24
"""A mosaic has at most 16 patches, and says nothing finer of the scene."""

Example = tuple[Window, Array, Sequence[Array]]
"""A window, the standardised image there, and its references."""


@dataclass(frozen=True)
class Prior:
    """With nothing to learn from, a band is the sum of that band in each reference by `weights`, plus its `level`.

    `penalties` say how firmly each reference's coefficients are held to that.
    """

    weights: Array
    penalties: Array
    level: Array


@dataclass(frozen=True)
class Placing:
    """Where each (row, column) of a mosaic lies in the scene of this `extent`."""

    in_scene: Callable[[int, int], tuple[int, int]]
    extent: Window


class WideResidual:
    """What the regression leaves, in cells of `size` over the whole scene, so that tiles agree in wide holes."""

    def __init__(self, sums: Array, counts: Array, extent: Window, size: int, trust: float) -> None:
        self._cells, self._size = extent.cells(size), size
        self._values = trust * np.nan_to_num(push_pull(sums, counts, self._cells, _CELL**2 / 4))

    def at(self, cells: Window, size: int) -> Array:
        return interpolated(self._values, self._cells, self._size // size, cells)

    def of_bands(self, bands: Array) -> WideResidual:
        some = copy.copy(self)
        some._values = self._values[bands]
        return some


class PriorRegression:
    """Learnt from the `examples` of a scene of this `extent`. Local detail counts most, since kriging mends the rest.

    With `refined`, a second step sees the first one's neighbouring pixels too, which mends blur and small shifts.
    `bands` are those that were learnt; a pixel counts as valid if all of them are. `errors` is the covariance of what
    it leaves of each band.
    """

    def __init__(
        self, examples: Sequence[Example], prior: Prior, extent: Window, *, cover: float, refined: bool
    ) -> None:
        count = len(prior.level)
        self._level = prior.level.astype(np.float32)[:, None, None]
        # numpy 1.20's kron fails on an empty array.
        first = np.kron(prior.weights, np.eye(count)) if len(prior.weights) else np.zeros((count, 0))
        self._first: Array = first.astype(np.float32)
        self._second: Array | None = None
        self._bias: Array = np.zeros((count, 1, 1), np.float32)
        # A glimpse of ground between clouds says little of the whole scene.
        self._trust = cover / (cover + _SMALL_COVER)
        parts = [(window, own, _stacked(references, window)) for window, own, references in examples]
        known = sum((np.count_nonzero(~np.isnan(own), (1, 2)) for _, own, _ in parts), np.zeros(count))
        self.bands = np.flatnonzero(known >= max(_FEWEST_PIXELS, known.max() / 4))
        if sum(np.count_nonzero(self.valid(own)) for _, own, _ in parts) < _FEWEST_PIXELS:
            self.bands = self.bands[:0]
        if len(self.bands) and len(prior.penalties):
            self._learn(parts, np.repeat(prior.penalties, count), refined)
        predicted = list(parallel_map(lambda part: self.predict([part[2]], part[0]), parts))
        self._learn_residual(parts, predicted, extent)
        if refined and parts:
            thinned = (_joined(own[:, ::3, ::3], part[2][:, ::3, ::3]) for own, part in zip(predicted, parts))
            pixels = np.concatenate([each.reshape(len(each), -1) for each in thinned], 1)
            self._axes = principal_axes(pixels - pixels.mean(1, keepdims=True), _GUIDE_LAYERS)

    def __call__(self, tile: Tile) -> tuple[Array, Array]:
        """The trend of all bands, and the guide: a few layers in which alike pixels lie close."""
        count = len(self._level)
        own, others = self._axes[:, :count], self._axes[:, count:]
        predicted, guide = self._predicted(
            tile.references, tile.window, others * np.float32(_share(count, others.shape[1]))
        )
        guide += np.tensordot(2 * own, predicted, 1)
        return predicted, guide

    def valid(self, image: Array) -> Array:
        return ~np.isnan(image[self.bands]).any(0) & bool(len(self.bands))

    def predict(self, references: Sequence[Array], window: Window) -> Array:
        return self._predicted(references, window, self._first[:0])[0]

    def placed(self, placing: Placing) -> PriorRegression:
        """The same for the scene, if it was learnt from a mosaic."""
        size = max(_CELL, 1 << int(np.log2(max(placing.extent.shape) / _CELLS_ACROSS_SCENE + 1)))
        totals = np.zeros((2, len(self._level), *placing.extent.cells(size).shape), np.float32)
        for window, measured in self._glimpses:
            row, column = placing.in_scene(window.row + window.rows // 2, window.column + window.columns // 2)
            totals[..., row // size, column // size] += measured
        placed = copy.copy(self)
        placed.wide = WideResidual(totals[0], totals[1], placing.extent, size, self._trust)
        return placed

    def _predicted(self, references: Sequence[Array], window: Window, further: Array) -> tuple[Array, Array]:
        """The trend, and `further` weighted sums of the references."""
        count, given = self._first.shape
        steps = [self._first] if self._second is None else [self._first + self._second[:, :given], self._first]
        sums = _weighted_sums(np.concatenate([further, *steps]), references, window)
        further, result, first = np.split(sums, [len(further), len(further) + count])
        if self._second is not None:
            _add_shifts(result, self._second[:, given:], first)
        result += self._level + self._bias
        return result, further

    def _learn(self, parts: list[tuple[Window, Array, Array]], penalties: Array, refined: bool) -> None:
        prior = self._first.copy()
        change, centre = self._solve(parts, penalties, prior, lambda given: given)
        self._first = prior + change
        if refined:
            change, centre = self._solve(
                parts,
                np.append(penalties, np.ones(8 * len(prior))),
                prior,
                lambda given: np.concatenate([given, _shifts(np.tensordot(self._first, given, 1))]),
            )
            self._second = change.copy()
            self._second[:, : prior.shape[1]] += prior - self._first
        self._bias = -(change @ centre)[:, None, None]

    def _solve(
        self,
        parts: list[tuple[Window, Array, Array]],
        penalties: Array,
        prior: Array,
        features: Callable[[Array], Array],
    ) -> tuple[Array, Array]:
        """Ridge coefficients for what the `prior` leaves, and the features' means."""

        def moments(part: tuple[Window, Array, Array]) -> tuple[Array, Array, Array, int]:
            window, own, given = part
            joint = np.concatenate([features(given), (own - np.tensordot(prior, given, 1))[self.bands]])
            detail, means, counts = detail_of(joint, self.valid(own), window, _CELL)
            sums = means.astype(np.float64) * counts
            return (detail @ detail.T).astype(np.float64), sums @ means.T, sums.sum(1), detail.shape[1]

        within, between, sums, pixels = (np.sum(each, 0) for each in zip(*parallel_map(moments, parts)))
        centre, count = sums / pixels, len(penalties)
        gram = within / pixels + _BETWEEN_CELLS * (between / pixels - np.outer(centre, centre))
        ridge = (_RIDGE + count / pixels) * np.diag(gram)[:count].mean() * penalties + 1e-7
        change = np.zeros((len(prior), count), np.float32)
        change[self.bands] = np.linalg.solve(gram[:count, :count] + np.diag(ridge), gram[:count, count:]).T
        return change, centre[:count].astype(np.float32)

    def _learn_residual(self, parts: list[tuple[Window, Array, Array]], predicted: list[Array], extent: Window) -> None:
        count = len(self._level)
        totals = np.zeros((2, count, *extent.cells(_CELL).shape), np.float32)
        products, pixels, self._glimpses = np.zeros((count, count)), 0, []
        for (window, own, _), trend in zip(parts, predicted):
            valid = self.valid(own)
            residual = np.where(valid, own - trend, np.nan)
            totals[window.cells(_CELL).index] = measured = np.array(valid_sums(residual, window, _CELL))
            self._glimpses.append((window, measured.sum((2, 3))))
            left = np.nan_to_num(residual[:, valid])
            products, pixels = products + left @ left.T, pixels + left.shape[1]
        self.wide = WideResidual(totals[0], totals[1], extent, _CELL, self._trust)
        self.errors = products / pixels + 1e-12 * np.eye(count) if pixels else np.eye(count)


def _stacked(references: Sequence[Array], window: Window) -> Array:
    return np.concatenate([np.zeros((0, *window.shape), np.float32), *references])


def _weighted_sums(weights: Array, references: Sequence[Array], window: Window) -> Array:
    """In strips, which stay in the processor's cache, and spare a copy of all the references."""
    sums = np.empty((len(weights), *window.shape), np.float32)
    layers = [each.steps if isinstance(each, Compact) else each for each in references]
    units = [1 / STEPS if isinstance(each, Compact) else 1 for each in references]
    weights = weights * np.repeat(np.array(units, np.float32), list(map(len, layers)))
    step = max(1, _STRIP_PIXELS // window.columns)
    stacked = np.empty((weights.shape[1], step, window.columns), np.float32)
    for start in range(0, window.rows, step):
        strip, part = np.s_[:, start : start + step], stacked[:, : window.rows - start]
        np.concatenate([part[:0], *(each[strip] for each in layers)], out=part)
        sums[strip] = np.tensordot(weights, part, 1)
    return sums


def _add_shifts(result: Array, weights: Array, image: Array) -> None:
    """Add the `weights` times ``_shifts(image)``, as one 3 by 3 filter."""
    around = weights.reshape(len(result), 8, len(image))
    taps = np.insert(around, 4, -around.sum(1), 1).reshape(len(result), -1)
    padded, (rows, columns) = np.pad(image, ((0, 0), (1, 1), (1, 1)), "edge"), image.shape[1:]
    views = [padded[:, down : down + rows, across : across + columns] for down in range(3) for across in range(3)]
    result += _weighted_sums(taps, views, Window(0, 0, rows, columns))


def _shifts(image: Array) -> Array:
    """Each of the eight neighbouring pixels, less the pixel itself."""
    rows, columns = image.shape[1:]
    padded = np.pad(image, ((0, 0), (1, 1), (1, 1)), "edge")
    places = [(down, across) for down in range(3) for across in range(3) if (down, across) != (1, 1)]
    return np.concatenate([padded[:, down : down + rows, across : across + columns] - image for down, across in places])


def _share(predicted: int, given: int) -> float:
    return (predicted / max(given, 1)) ** 0.5


def _joined(predicted: Array, given: Array) -> Array:
    return np.concatenate([2 * predicted, given * _share(len(predicted), len(given))])
