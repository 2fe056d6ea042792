"""Turns a coarse image into block means of the damaged one, and makes a fill agree with them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.blocks import cell_means, cell_sums, interpolated, padded_to, ratio
from ..numerics.smooth import self_filled
from ..scenes.tile import Coarse
from ..window import Array
from .components import Components, pixels_of

_MOST_COMPONENTS = 32
_COMPONENTS_AROUND = 6
_SWEEPS = 12
_WITHIN_BLOCK = 0.25
"""The share of a correction that stays in its block. A wholly smooth one overshoots."""
_AROUND = [(down, across) for down in range(3) for across in range(3)]


@dataclass(frozen=True)
class BlockMeans:
    """A regression of block means on the coarse pixel and its neighbours, which absorbs gain, blur and shift.

    `noise` is the variance that it leaves in each band.
    """

    components: Components
    slopes: Array
    noise: Array

    @classmethod
    def fit(cls, examples: Sequence[tuple[Array, Coarse]]) -> BlockMeans | None:
        """From standardised images with their coarse pixels, on the blocks that have the fewest gaps."""
        components = Components.of(pixels_of([coarse.values for _, coarse in examples]), _MOST_COMPONENTS)
        if components is None:
            return None
        parts = []
        for image, coarse in examples:
            features, known = _features(components, coarse)
            share = cell_sums(~np.isnan(image).any(0), coarse.window, coarse.factor) / coarse.factor**2
            parts.append(np.concatenate([[share], features, cell_means(image, coarse.window, coarse.factor)])[:, known])
        blocks = np.concatenate(parts, 1)
        blocks = blocks[:, blocks[0] > 0]
        count = len(features)
        if blocks.shape[1] < 3 * (len(components) + 1):
            return None
        blocks = blocks[1:, blocks[0] >= np.sort(blocks[0])[-min(4 * count, blocks.shape[1])]]
        used = count if blocks.shape[1] >= 3 * count else len(components) + 1
        x, y = blocks[:used], blocks[count:]
        slopes = np.zeros((len(y), count), np.float32)
        slopes[:, :used] = np.linalg.lstsq(x.T, y.T, rcond=1e-6)[0].T
        noise = ((y - slopes[:, :used] @ x) ** 2).sum(1) / (x.shape[1] - used)
        return cls(components, slopes, noise.astype(np.float32))

    def __call__(self, coarse: Coarse) -> tuple[Array, Array]:
        """Means for all of the coarse pixels, and which of those the coarse image really has."""
        features, known = _features(self.components, coarse)
        return np.tensordot(self.slopes, features, 1), known


def _features(components: Components, coarse: Coarse) -> tuple[Array, Array]:
    values = components.project(coarse.values)
    known = ~np.isnan(values[0])
    values = np.nan_to_num(self_filled(values, coarse.cells))
    around = [shifted for step, shifted in zip(_AROUND, _shifted(values[:_COMPONENTS_AROUND])) if step != (1, 1)]
    return np.concatenate([np.ones_like(values[:1]), values, *around]), known


def _shifted(values: Array) -> list[Array]:
    rows, columns = values.shape[-2:]
    padded = np.pad(values, ((0, 0), (1, 1), (1, 1)), "edge")
    return [padded[:, down : down + rows, across : across + columns] for down, across in _AROUND]


def balance(filled: Array, variance: Array, band_variance: Array, means: BlockMeans, coarse: Coarse) -> Array:
    """What to add to `filled` so that its block means approach the coarse image's, as far as that can be trusted.

    `variance` is each pixel's relative error variance, 0 where valid, and `band_variance` scales it.
    """
    window, cells, factor = coarse.window, coarse.cells, coarse.factor
    target, known = means(coarse)
    excess = target - cell_sums(filled, window, factor) / factor**2
    usable = known & ~np.isnan(excess).any(0) & (cell_sums(np.ones(window.shape, bool), window, factor) == factor**2)
    excess = np.where(usable, excess, 0)
    effects = (1 - _WITHIN_BLOCK) * _effects(variance, coarse)
    effects[_AROUND.index((1, 1))] += _WITHIN_BLOCK * cell_sums(variance, window, factor) / factor**2
    effects *= usable
    reach = effects.sum(0)
    noise = (means.noise + 1e-9)[:, None, None] + _local_noise(excess, usable & (reach == 0))
    damping = noise / np.maximum(band_variance, 1e-9)[:, None, None] + 1e-3 * reach
    excess, damping = excess.astype(np.float32), damping.astype(np.float32)
    rate = ratio(np.ones_like(damping), (reach + damping) * (reach > 0), 0)
    amounts, term = rate * excess, np.empty_like(excess)
    for _ in range(_SWEEPS - 1):
        left = excess - damping * amounts
        for effect, near in zip(effects, _shifted(amounts)):
            left -= np.multiply(effect, near, out=term)
        amounts += np.multiply(left, rate, out=left)
    change = interpolated((1 - _WITHIN_BLOCK) * amounts, cells, factor, window)
    change += coarse.expanded(_WITHIN_BLOCK * amounts)
    return np.multiply(change, variance, out=change)


def _local_noise(excess: Array, whole: Array) -> Array:
    """The disagreement in nearby blocks that have no gap, such as under a cloud in the coarse image."""
    from scipy import ndimage

    squares = ndimage.uniform_filter(excess**2 * whole, (1, 7, 7), mode="constant")
    return np.maximum(squares, 0) / (ndimage.uniform_filter(whole.astype(np.float32), 7, mode="constant") + 0.02)


def _effects(variance: Array, coarse: Coarse) -> Array:
    """How each of the nine amounts around a block, interpolated linearly, moves that block's mean."""
    cells, factor = coarse.cells, coarse.factor
    offset = (np.arange(factor) + 0.5) / factor - 0.5
    hats = np.array([np.maximum(-offset, 0), 1 - np.abs(offset), np.maximum(offset, 0)], np.float32) / factor
    blocks = padded_to(variance, coarse.window, cells.scaled(factor)).reshape(cells.rows, factor, -1)
    effects = ((hats @ blocks).reshape(-1, factor) @ hats.T).reshape(cells.rows, 3, cells.columns, 3)
    return effects.transpose(1, 3, 0, 2).reshape(9, *cells.shape)
