"""Predicts one date from complete images of other dates, by a regression that is learnt where the date is valid."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..kriging.components import principal_axes
from ..numerics.blocks import cell_sums, interpolated, ratio, repeated, valid_sums
from ..numerics.smooth import push_pull
from ..parallel import Mapper
from ..window import Array, Window

SAMPLE_SIDE, SAMPLE_WINDOWS = 64, 48
_CELL = 16
_BETWEEN_CELLS = 0.07
_RIDGE = 0.005
_FEWEST_PIXELS = 30
_SMALL_COVER = 0.01
_GUIDE_LAYERS = 6

Images = Callable[[Window], Array]


@dataclass
class Predictors:
    """`read` gives (images x bands, rows, columns). `prior` and `penalties` have a value for each image.

    With nothing to learn from, a band is the `prior`-weighted sum of the same band in each, plus its `level`.
    """

    read: Images
    prior: Array
    penalties: Array
    level: Array


class WideResidual:
    """What the regression leaves, in large cells over the whole scene, so that tiles agree in wide holes."""

    def __init__(self, values: Array, extent: Window) -> None:
        self._values, self._cells = values, extent.cells(_CELL)

    def at(self, cells: Window, size: int) -> Array:
        return interpolated(self._values, self._cells, _CELL // size, cells)


class DateRegression:
    """Learnt from `windows` of a standardised `image`. Local detail counts most, since kriging mends the rest.

    With `refined`, a second step sees the first one's neighbouring pixels too, which mends blur and small shifts.
    `bands` are those that were learnt; a pixel counts as valid if all of them are.
    """

    def __init__(
        self,
        image: Images,
        predictors: Predictors,
        extent: Window,
        windows: Sequence[Window],
        workers: Mapper,
        *,
        cover: float,
        refined: bool,
    ) -> None:
        count = len(predictors.level)
        self._level = predictors.level.astype(np.float32)[:, None, None]
        # numpy 1.20's kron fails on an empty array.
        first = np.kron(predictors.prior, np.eye(count)) if len(predictors.prior) else np.zeros((count, 0))
        self._first: Array = first.astype(np.float32)
        self._second: Array | None = None
        self._bias: Array = np.zeros((count, 1, 1), np.float32)
        self.wide = WideResidual(np.zeros((count, *extent.cells(_CELL).shape), np.float32), extent)
        self.variances = np.ones(count, np.float32)
        parts = list(workers.map(lambda window: (window, image(window), predictors.read(window)), windows))
        known = sum((np.count_nonzero(~np.isnan(own), (1, 2)) for _, own, _ in parts), np.zeros(count))
        self.bands = np.flatnonzero(known >= max(_FEWEST_PIXELS, known.max() / 4))
        if sum(np.count_nonzero(self.valid(own)) for _, own, _ in parts) < _FEWEST_PIXELS:
            self.bands = self.bands[:0]
            return
        penalties = np.repeat(predictors.penalties, count)
        if len(penalties):
            self._learn(parts, penalties, refined, workers)
        self._learn_residual(parts, extent, cover / (cover + _SMALL_COVER), workers)
        if refined:
            pixels = np.concatenate(
                [
                    _joined(self.predict(given), given)[:, ::3, ::3].reshape(len(given) + count, -1)
                    for *_, given in parts
                ],
                1,
            )
            self._axes = principal_axes(pixels - pixels.mean(1, keepdims=True), _GUIDE_LAYERS)

    def valid(self, image: Array) -> Array:
        return ~np.isnan(image[self.bands]).any(0) & bool(len(self.bands))

    def predict(self, given: Array) -> Array:
        first = np.tensordot(self._first, given, 1)
        if self._second is not None:
            shifts = _shifts(first)
            first += np.tensordot(self._second[:, : len(given)], given, 1)
            first += np.tensordot(self._second[:, len(given) :], shifts, 1)
        first += self._level + self._bias
        return first

    def guide(self, predicted: Array, given: Array) -> Array:
        """A few layers in which alike pixels lie close."""
        own, others = self._axes[:, : len(predicted)], self._axes[:, len(predicted) :]
        return np.tensordot(2 * own, predicted, 1) + np.tensordot(others * _share(predicted, given), given, 1)

    def _learn(
        self, parts: list[tuple[Window, Array, Array]], penalties: Array, refined: bool, workers: Mapper
    ) -> None:
        prior = self._first.copy()
        change, centre = self._solve(parts, penalties, prior, lambda given: given, workers)
        self._first = prior + change
        if refined:
            penalties = np.append(penalties, np.ones(8 * len(prior)))
            change, centre = self._solve(
                parts,
                penalties,
                prior,
                lambda given: np.concatenate([given, _shifts(np.tensordot(self._first, given, 1))]),
                workers,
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
        workers: Mapper,
    ) -> tuple[Array, Array]:
        """Ridge coefficients for what the `prior` leaves, and the features' means."""

        def moments(part: tuple[Window, Array, Array]) -> tuple[Array, Array, Array, int]:
            window, own, given = part
            valid = self.valid(own)
            joint = np.concatenate([features(given), (own - np.tensordot(prior, given, 1))[self.bands]])
            np.copyto(joint, 0, where=~valid)
            counts = cell_sums(valid, window, _CELL).astype(np.float32)
            means = ratio(cell_sums(joint, window, _CELL), counts, 0)
            joint -= repeated(means, window.cells(_CELL), _CELL, window)
            detail = joint.reshape(len(joint), -1).compress(valid.ravel(), 1)
            means = means.reshape(len(joint), -1).astype(np.float64)
            sums = means * counts.ravel()
            return (detail @ detail.T).astype(np.float64), sums @ means.T, sums.sum(1), int(valid.sum())

        within, between, sums, pixels = (np.sum(each, 0) for each in zip(*workers.map(moments, parts)))
        centre, count = sums / pixels, len(penalties)
        gram = within / pixels + _BETWEEN_CELLS * (between / pixels - np.outer(centre, centre))
        ridge = (_RIDGE + count / pixels) * np.diag(gram)[:count].mean() * penalties + 1e-7
        change = np.zeros((len(prior), count), np.float32)
        change[self.bands] = np.linalg.solve(gram[:count, :count] + np.diag(ridge), gram[:count, count:]).T
        return change, centre[:count].astype(np.float32)

    def _learn_residual(
        self, parts: list[tuple[Window, Array, Array]], extent: Window, trust: float, workers: Mapper
    ) -> None:
        """A glimpse of ground between clouds says little of the whole scene, so it has less `trust`."""

        def measure(part: tuple[Window, Array, Array]) -> Array:
            residual = np.where(self.valid(part[1]), part[1] - self.predict(part[2]), np.nan)
            return np.array([*valid_sums(residual, part[0], _CELL), valid_sums(residual**2, part[0], _CELL)[0]])

        cells = extent.cells(_CELL)
        totals = np.zeros((3, len(self._level), *cells.shape), np.float32)
        for (window, *_), measured in zip(parts, workers.map(measure, parts)):
            totals[window.cells(_CELL).index] = measured
        sums, counts, squares = totals
        self.wide = WideResidual(trust * np.nan_to_num(push_pull(sums, counts, cells, _CELL**2 / 4)), extent)
        self.variances = squares.sum((1, 2)) / np.maximum(counts.sum((1, 2)), 1) + np.float32(1e-12)


def _shifts(image: Array) -> Array:
    """Each of the eight neighbouring pixels, less the pixel itself."""
    rows, columns = image.shape[1:]
    padded = np.pad(image, ((0, 0), (1, 1), (1, 1)), "edge")
    places = [(down, across) for down in range(3) for across in range(3) if (down, across) != (1, 1)]
    return np.concatenate([padded[:, down : down + rows, across : across + columns] - image for down, across in places])


def _share(predicted: Array, given: Array) -> float:
    return (len(predicted) / max(len(given), 1)) ** 0.5


def _joined(predicted: Array, given: Array) -> Array:
    return np.concatenate([2 * predicted, given * _share(predicted, given)])
