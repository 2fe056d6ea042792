"""Ridge regression of the damaged image on its helpers, by region."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..numerics.blocks import DETAIL_CELL, cell_sums, ratio, repeated
from ..numerics.kernels.vectorised.kriging import GUIDE_LAYERS
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..scenes.tile import Tile
from ..window import Array, Window
from .components import Scaling, pixels_of, principal_axes
from .features import Features

_MOST_REGIONS = 64
_SMALLEST_REGION = 1024
_WEIGHT_OF_MEANS = {False: 0.03, True: 0.1}
"""By whether holes are wide. Kriging supplies the cells' means, but less so far from valid pixels."""
_RIDGE = 2e-3
_SCENE_WEIGHT = 8000
"""A region's fit counts the scene's as this many pixels."""


class Trend:
    """Predicts the standardised image from `features`.

    The fit is to the detail within small cells, since kriging supplies what varies slowly; across
    `wide` holes it cannot, and there the cells' means count for more. Each node of a coarse grid has
    slopes of its own, shrunk to those of the scene and blended linearly.
    """

    def __init__(
        self, scene: Scene, examples: Sequence[Tile], scaling: Scaling, features: Features, wide: bool
    ) -> None:
        self._features = features
        layout = scene.layout
        spacing = max(_SMALLEST_REGION, np.sqrt(layout.rows * layout.columns / _MOST_REGIONS))
        self._nodes = [
            np.linspace(0, size, round(size / spacing) + (size > 1.5 * spacing) or 1) for size in layout.extent.shape
        ]
        between = _WEIGHT_OF_MEANS[wide]
        regional: Array = np.zeros(0)
        counts = np.zeros([len(nodes) for nodes in self._nodes])
        for tile, (products, count) in zip(
            examples, parallel_map(lambda tile: self._products(tile, scaling, between), examples)
        ):
            if not regional.size:
                regional = np.zeros(counts.shape + products.shape)
            inner = tile.inner
            hats = self._hats(0, inner.row + inner.rows // 2, 1) * self._hats(1, inner.column + inner.columns // 2, 1).T
            for node in zip(*np.nonzero(hats)):
                regional[node] += hats[node] * products
            counts += hats * count
        size, total = regional.shape[2], max(counts.sum(), 1)
        overall = regional.sum((0, 1)) / total
        regional = (regional + _SCENE_WEIGHT * overall) / (counts + _SCENE_WEIGHT)[..., None, None]
        penalty = (_RIDGE + size / total) * np.diag(np.diag(overall)) + 1e-7 * np.eye(size)
        slopes = np.linalg.solve(regional[..., :size] + penalty, regional[..., size:])
        self._slopes = np.ascontiguousarray(slopes.swapaxes(-1, -2), np.float32)

        stacks = [np.concatenate(self._evaluate(tile)) for tile in examples[:: 1 + len(examples) // 24]]
        bands = len(scaling.bands)
        centred = pixels_of([stack - stack.mean((1, 2), keepdims=True) for stack in stacks])
        weights = np.ones(len(centred), np.float32)
        for part in (slice(bands), slice(bands, None)):
            weights[part] /= np.sqrt(max(np.mean(centred[part] ** 2, 1).sum(), 1e-12))
        self._guide_axes = principal_axes(centred * weights[:, None], GUIDE_LAYERS) * weights

    def __call__(self, tile: Tile) -> tuple[Array, Array]:
        """The trend, and the guide: a few layers in which pixels that behave alike are close."""
        trend, references = self._evaluate(tile)
        guide = np.tensordot(self._guide_axes[:, : len(trend)], trend, 1)
        guide += np.tensordot(self._guide_axes[:, len(trend) :], references, 1)
        return trend, guide

    def _evaluate(self, tile: Tile) -> tuple[Array, Array]:
        layers, window = self._features.layers(tile), tile.window
        down, across = self._hats(0, window.row, window.rows), self._hats(1, window.column, window.columns)
        used = np.flatnonzero(down.any(1)), np.flatnonzero(across.any(1))
        trend = self._features.times(layers, self._slopes[np.ix_(*used)], down[used[0]], across[used[1]])
        return trend, layers[: self._features.fine_count]

    def _hats(self, axis: int, start: int, count: int) -> Array:
        """(nodes, count): each node's weight along an axis."""
        nodes = self._nodes[axis]
        return np.array(
            [np.interp(np.arange(start, start + count), nodes, one) for one in np.eye(len(nodes))], np.float32
        )

    def _products(self, tile: Tile, scaling: Scaling, between: float) -> tuple[Array, int]:
        """The features' sums of products with themselves and with the image, and the count of pixels."""
        _, rows, columns = tile.core
        features = self._features.of(self._features.layers(tile), rows)[..., columns]
        image = scaling.standard(tile.image[tile.core])
        valid = ~np.isnan(image).any(0)
        values = np.concatenate([features, image])
        detail, means, counts = detail_of(values, valid, Window(0, 0, *valid.shape), DETAIL_CELL)
        apart = (means - (means @ counts / max(counts.sum(), 1))[:, None]) * np.sqrt(between * counts)
        used = np.concatenate([detail, apart], 1).astype(np.float64)
        return (used @ used.T)[: len(features)], detail.shape[1]


def detail_of(values: Array, valid: Array, window: Window, cell: int) -> tuple[Array, Array, Array]:
    """The (layers, valid pixels) less their cells' means; those (layers, cells) means; and the cells' counts.

    It overwrites `values`.
    """
    np.copyto(values, 0, where=~valid)
    counts = cell_sums(valid, window, cell).astype(np.float32)
    means = ratio(cell_sums(values, window, cell), counts, 0)
    values -= repeated(means, window.cells(cell), cell, window)
    return values.reshape(len(values), -1).compress(valid.ravel(), 1), means.reshape(len(values), -1), counts.ravel()
