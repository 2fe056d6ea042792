"""Ordinary kriging between scattered points, such as soundings, with the variogram that predicts them best."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ..cancellation import chunks
from ..numerics.blocks import padded_to
from ..parallel import parallel_map
from ..scenes.holdout import is_scattered
from ..scenes.scene import Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .yardstick import REACH, inverse_distance, share_earned, with_share

_FEWEST_POINTS, _MOST_VALUES = 8, 4_000_000
_TRIAL_POINTS, _TRIAL_NEIGHBOURS, _NEIGHBOURS = 1000, 14, 24
_UNEVEN = 2.5
"""If gaps lie this many times as far from a point as points do, as between a ship's tracks, they are holes."""
_POWERS = ((0.5, 0.5), (1, 0.3), (1, 1), (1.5, 0.3), (1.5, 1), (1.5, 1.5), (1.9, 0.3), (1.9, 1), (1.9, 1.8))
_NUGGETS = (0.0, 0.15)
_SKEWS = ((0.25, 0), (-0.25, 0), (0, 0.5), (0, -0.5))
_CLEAR_GAIN = 0.95
"""A direction of the ground is believed if it leaves this share of the squared error."""


@dataclass(frozen=True)
class Variogram:
    """It grows as the distance to the `near_power` within a `spacing`, and to the `far_power` beyond."""

    near_power: float
    far_power: float
    nugget: float
    spacing: float
    stretch: float
    shear: float = 0.0

    def __call__(self, down: Array, across: Array) -> Array:
        stretch, outer = float(np.exp(self.stretch)), self.far_power / self.near_power
        squares = np.square(down * (stretch / self.spacing))
        squares += np.square(across * (1 / stretch / self.spacing) + down * (self.shear / self.spacing))
        grown = np.exp(outer * np.log(1 + np.exp(self.near_power / 2 * np.log(squares + 1e-30))))
        return ((grown - 1) / (2**outer - 1) + self.nugget) * (squares > 0)

    def solved(self, offsets: Array, values: Array) -> Array:
        """For (systems, points, 2) offsets and (systems, points, bands) values: their weights, then a constant."""
        count = offsets.shape[1]
        matrix = np.ones((len(offsets), count + 1, count + 1))
        matrix[:, :count, :count] = self(*np.moveaxis(offsets[:, :, None] - offsets[:, None], -1, 0))
        matrix[:, count, count] = 0
        return np.linalg.solve(matrix, np.pad(values, ((0, 0), (0, 1), (0, 0))))


def fit_points(scene: Scene, seed: int) -> Model | None:
    """None unless the valid pixels are points that are spread about evenly, have all bands, and fit in memory."""
    from scipy.spatial import cKDTree

    valid, layout = scene.census.valid, scene.layout
    countable = _FEWEST_POINTS <= valid[0].sum() <= _MOST_VALUES / layout.bands and (valid == valid[0]).all()
    if not (countable and is_scattered(scene)):
        return None
    places, values = (np.concatenate(each) for each in zip(*parallel_map(lambda w: _points(scene, w), scene.tiles())))
    if len(places) < _FEWEST_POINTS:
        return None
    if layout.wraps:
        places = np.concatenate([places + np.array([0, turn * layout.columns]) for turn in (0, -1, 1)])
        values = np.tile(values, (3, 1))
    tree, windows = cKDTree(places), scene.sample(512, 4, seed, near_gaps=True)
    trial = _Trial(scene, tree, values, windows, seed)
    if not trial.is_even:
        return None
    variogram, errors = trial.best_variogram(float(np.log(layout.aspect)) / 2)
    surface = _Surface(tree, values, variogram, trial.node_step)
    model = Model(surface.predict, details={"points": int(valid[0].sum()), **asdict(variogram)})
    return with_share(model, share_earned(errors, trial.plain_errors))


def _points(scene: Scene, window: Window) -> tuple[Array, Array]:
    image = scene.read(window, helpers=False).image
    known = ~np.isnan(image).any(0)
    return np.argwhere(known) + np.array([window.row, window.column], float), image[:, known].T.astype(np.float64)


class _Trial:
    """Some of the points in the `windows`, each to be predicted from the others."""

    def __init__(self, scene: Scene, tree: Any, values: Array, windows: list[Window], seed: int) -> None:
        generator, places, plain, gaps = np.random.default_rng(seed), [], [], []
        for tile in parallel_map(lambda window: scene.read(window, REACH, helpers=False), windows):
            known, corner = ~np.isnan(tile.image).any(0), [tile.window.row, tile.window.column]
            chances = generator.random(known.shape) * len(windows) / _TRIAL_POINTS
            chosen, empty = (
                cells & (chances * np.count_nonzero(cells) < 1)
                for cells in (known & tile.inner.marked_in(tile.window), tile.wanted.any(0))
            )
            places.append(np.argwhere(chosen) + corner)
            gaps.append(np.argwhere(empty) + corner)
            plain.append(inverse_distance(tile.image, chosen)[0].T)
        distances, numbers = tree.query(np.concatenate(places), min(_TRIAL_NEIGHBOURS + 1, tree.n))
        own, others, depths = numbers[:, 0], numbers[:, 1:], tree.query(np.concatenate(gaps))[0]
        self.is_even = bool(len(own) and len(depths) and np.median(depths) < _UNEVEN * np.median(distances[:, 1]))
        self._distances, scale = distances, values.std(0) + 1e-30
        self._offsets, self._values = (
            tree.data[others] - tree.data[own, None],
            (values[others] - values[own, None]) / scale,
        )
        self.plain_errors = (np.concatenate(plain) - values[own]) / scale

    @property
    def node_step(self) -> int:
        """Also where points are dense, a node's neighbours must reach beyond the next node."""
        return int(np.clip(0.7 * np.percentile(self._distances[:, -1], 10), 2, 32))

    def best_variogram(self, stretch: float) -> tuple[Variogram, Array]:
        """With its errors."""
        spacing = 2 * float(np.mean(self._distances[:, 1]))
        round_one = self._best(
            [Variogram(near, far, nugget, spacing, stretch) for near, far in _POWERS for nugget in _NUGGETS]
        )
        skewed = self._best([replace(round_one[0], stretch=stretch + more, shear=shear) for more, shear in _SKEWS])
        return skewed if np.square(skewed[1]).sum() < _CLEAR_GAIN * np.square(round_one[1]).sum() else round_one

    def _best(self, variograms: list[Variogram]) -> tuple[Variogram, Array]:
        return min(zip(variograms, parallel_map(self._errors, variograms)), key=lambda each: np.square(each[1]).sum())

    def _errors(self, variogram: Variogram) -> Array:
        weights = variogram.solved(self._offsets, self._values)
        return np.einsum("pk,pkb->pb", variogram(*np.moveaxis(self._offsets, -1, 0)), weights[:, :-1]) + weights[:, -1]


@dataclass(frozen=True)
class _Surface:
    """A node every `step` pixels kriges from its nearest points. Nodes are blended, so no change of points shows."""

    tree: Any
    values: Array
    variogram: Variogram
    step: int

    def predict(self, tile: Tile) -> Prediction:
        step, bands, cells = self.step, self.values.shape[1], tile.inner.cells(self.step)
        nodes = step * np.mgrid[cells.row : cells.bottom + 1, cells.column : cells.right + 1].reshape(2, -1).T
        size = max(1, 1_000_000 // (_NEIGHBOURS * max(4 * step**2, _NEIGHBOURS)))
        patches = np.concatenate([self._around(nodes[part]) for part in chunks(len(nodes), size)])
        patches = patches.reshape(cells.rows + 1, cells.columns + 1, 2, step, 2, step, 2 * bands)
        blended = (
            patches[:-1, :-1, 1, :, 1]
            + patches[:-1, 1:, 1, :, 0]
            + patches[1:, :-1, 0, :, 1]
            + patches[1:, 1:, 0, :, 0]
        )
        whole = cells.scaled(step)
        layers = blended.transpose(4, 0, 2, 1, 3).reshape(-1, *whole.shape)[tile.inner.within(whole)]
        values, variance = np.split(padded_to(layers, tile.inner, tile.window, np.nan), 2)
        return Prediction(values.astype(tile.image.dtype), error=np.sqrt(variance).astype(np.float32))

    def _around(self, nodes: Array) -> Array:
        """(nodes, pixels, values and variances) in the square between a node's neighbours, times the node's share."""
        numbers = self.tree.query(nodes, min(_NEIGHBOURS, self.tree.n))[1]
        offsets, values = self.tree.data[numbers] - nodes[:, None], self.values[numbers]
        weights, steps = self.variogram.solved(offsets, values), np.arange(-self.step, self.step)
        down, across = ((steps[:, None] - offsets[:, None, :, axis]).astype(np.float32) for axis in (0, 1))
        down, across = np.broadcast_arrays(down[:, :, None], across[:, None])
        apart = self.variogram(down, across).reshape(len(nodes), len(steps) ** 2, -1)
        # The likeliest scale of the variogram for these points, so that rough ground is less certain than flat.
        scale = np.abs(np.einsum("nkb,nkb->nb", weights[:, :-1], values)) / (values.shape[1] - 1)
        layers = [apart @ weights[:, :-1] + weights[:, -1:], apart.min(2, keepdims=True) * scale[:, None]]
        share = (1 + np.cos(np.pi * steps / self.step)) / 2
        return np.concatenate(layers, 2) * np.outer(share, share).reshape(-1, 1)
