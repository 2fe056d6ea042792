"""How a coarse sensor sees fine ground: the mean over its cell, blurred and shifted."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.blocks import bell_matrix, cell_means, ratio
from ..scenes.tile import Coarse
from ..window import Array

_LEAST_CELL, _RESAMPLED_CELL = 4, 8
"""Smaller cells cost much time, and are merged. So are those of an image that was resampled to the fine grid."""
_LEAST_TO_HALVE = 6
_DETAIL_CELLS = 2
"""Haze and light vary over more cells than this, so only finer detail says where a cell lies."""
_MOST_BLUR, _MOST_SHIFT = 2.5, 3.0
_CELLS_TO_A_FACT = 4
"""Neighbouring cells err alike, so this many count as one."""


def cell_side(factor: int) -> int:
    """The fine pixels across a cell in which the work is done."""
    return _RESAMPLED_CELL if factor == 1 else factor * -(-_LEAST_CELL // factor)


def merged(coarse: Coarse) -> Coarse:
    side = cell_side(coarse.factor)
    if side == coarse.factor:
        return coarse
    return replace(coarse, values=cell_means(coarse.values, coarse.cells, side // coarse.factor), factor=side)


@dataclass(frozen=True)
class Optics:
    """The deviation of a Gaussian `blur`, and the `shift` of what a cell shows. Both are (down, across), in cells."""

    blur: tuple[float, float] = (0.3, 0.3)
    shift: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def of(cls, numbers: Array) -> Optics:
        down, across, *shift = map(float, numbers)
        return cls((abs(down), abs(across)), (shift[0], shift[1]))

    @property
    def numbers(self) -> Array:
        return np.array([*self.blur, *self.shift])


class Subcells:
    """Halves of the cells of a `coarse` image, as far as its tile reaches. They resolve a blur at little cost."""

    def __init__(self, coarse: Coarse) -> None:
        window, cells, factor = coarse.window, coarse.cells, coarse.factor
        parts = 2 if factor >= _LEAST_TO_HALVE else 1
        self._starts, self._edges, self.shape = [], [], cells.shape
        for start, length, first, count in zip(
            (window.row, window.column), window.shape, (cells.row, cells.column), cells.shape
        ):
            edges = np.arange(first * parts, (first + count) * parts + 1) * factor // parts
            edges = np.unique(np.clip(edges, start, start + length))
            self._starts.append(edges - start)
            self._edges.append(edges / factor - first)
        self.covered: Array = np.outer(*(np.diff(np.clip(np.arange(n + 1), *e[[0, -1]])) for n, e in self._axes()))
        """The share of each cell that lies in the tile."""

    def means(self, layers: Array) -> Array:
        down, across = self._starts
        rows = np.empty((*layers.shape[:-2], len(down) - 1, layers.shape[-1]), np.float32)
        for number, (start, end) in enumerate(zip(down, down[1:])):
            layers[..., start:end, :].sum(-2, np.float32, rows[..., number, :])
        return np.add.reduceat(rows, across[:-1], -1) / np.outer(np.diff(down), np.diff(across)).astype(np.float32)

    def response(self, optics: Optics) -> tuple[Array, Array]:
        """For rows and for columns, the (cells, subcells) weights with which each cell sees the ground."""
        down, across = (_response(*axis, *own) for axis, own in zip(self._axes(), zip(optics.blur, optics.shift)))
        return down, across

    def seen(self, means: Array, share: Array, optics: Optics) -> tuple[Array, Array]:
        """What the cells show of `means` that count only a `share` of each subcell; and that share of each cell."""
        down, across = self.response(optics)
        shares = down @ share @ across.T
        return ratio(down @ means @ across.T, shares), shares

    def bells(self, width: float) -> tuple[Array, Array]:
        """For rows and for columns, (subcells, cells): a Gaussian around the centre of each cell."""
        apart = ((edges[1:] + edges[:-1])[:, None] / 2 - np.arange(count) - 0.5 for count, edges in self._axes())
        down, across = (_without_dust(np.exp(-0.5 * (each / width) ** 2)) for each in apart)
        return down, across

    def _axes(self) -> list[tuple[int, Array]]:
        return list(zip(self.shape, self._edges))


def bells_between(shape: tuple[int, ...], width: float) -> tuple[Array, Array]:
    """For rows and for columns, a Gaussian of the distance between two cells."""
    down, across = (_without_dust(bell_matrix(size, width, size)) for size in shape[-2:])
    return down, across


def _without_dust(weights: Array) -> Array:
    """Products of tiny numbers are subnormal, and many times slower."""
    return np.where(weights > 1e-5, weights, 0).astype(np.float32)


def _response(count: int, edges: Array, blur: float, shift: float) -> Array:
    from scipy.special import ndtr

    blur = max(blur, 1e-3)
    apart = (edges - np.arange(count + 1)[:, None] - shift) / blur
    ramps = blur * (apart * ndtr(apart) + np.exp(-0.5 * np.minimum(apart**2, 200)) / np.sqrt(2 * np.pi))
    weights = _without_dust(np.diff(ramps[:-1] - ramps[1:]))
    return ratio(weights, weights.sum(1, keepdims=True), 0)


@dataclass
class Overlay:
    """Fine layers under a coarse image: their `means` in subcells, in which all but a `share` counts as 0."""

    subcells: Subcells
    means: Array
    share: Array
    coarse: Array

    @classmethod
    def of(cls, layers: Array, valid: Array, coarse: Coarse) -> Overlay:
        subcells = Subcells(coarse)
        means = subcells.means(layers if valid.all() else np.where(valid, layers, 0))
        return cls(subcells, means, subcells.means(valid), coarse.values)

    def seen(self, optics: Optics) -> Array:
        return self.subcells.seen(self.means, self.share, optics)[0]

    def known(self, optics: Optics, least_share: float, least_covered: float = 0.99) -> Array:
        """The cells that the coarse image has, and of which the fine layers show enough."""
        shares = self.subcells.seen(self.share, self.share, optics)[1]
        return (shares >= least_share) & (self.subcells.covered >= least_covered) & ~np.isnan(self.coarse).any(0)


def cell_detail(layers: Array, known: Array, width: float = _DETAIL_CELLS) -> Array:
    """(layers, known cells), less the mean of the known cells around."""
    down, across = bells_between(known.shape, width)
    layers = np.where(known, np.nan_to_num(layers), 0)
    return (layers - ratio(down @ layers @ across, down @ known.astype(np.float32) @ across, 0))[:, known]


def fit_optics(
    overlays: Sequence[Overlay], known: Sequence[Array], usual: Optics, doubt: float, *, search: bool = False
) -> tuple[Optics, float]:
    """Those with which the fine layers best explain the coarse detail in the `known` cells, and the share explained.

    They are expected within a `doubt` of the `usual` ones. A `search` first tries shifts of whole cells.
    """
    from scipy.optimize import least_squares

    target = np.concatenate([cell_detail(each.coarse, own) for each, own in zip(overlays, known)], 1).astype(float)
    target = target[target.any(1)]
    freedom = target.shape[1] - len(overlays[0].means) - len(overlays)
    if freedom < 4 or not len(target):
        return usual, np.nan
    target /= np.linalg.norm(target, axis=1, keepdims=True) * len(target) ** 0.5

    def left(numbers: Array) -> Array:
        optics = Optics.of(numbers)
        fine = np.concatenate([cell_detail(each.seen(optics), own) for each, own in zip(overlays, known)], 1)
        gram = fine.astype(float) @ fine.T
        gram += (1e-7 * np.trace(gram) + 1e-20) * np.eye(len(gram))
        return (target - np.linalg.solve(gram, fine @ target.T).T @ fine).ravel()

    start = usual.numbers
    if search:
        steps = itertools.product((0, -1, 1, -2, 2), repeat=2)
        tried = [start + np.array([0, 0, *step]) for step in steps]
        # A shift must do clearly better than none, which chance alone would not.
        start = min(tried, key=lambda each: np.sum(left(each) ** 2) * (1 + 20 / freedom * (each != start).any()))
    centre, limits = start, np.repeat([_MOST_BLUR, _MOST_SHIFT], 2)
    facts = freedom / _CELLS_TO_A_FACT

    def weighed(numbers: Array) -> Array:
        """The size of the misfit is unknown, so the prior multiplies it."""
        optics = np.clip(numbers, -limits, limits)
        misfit = left(optics)
        prior = (np.append(np.abs(numbers[:2]), numbers[2:]) - centre) / doubt / facts**0.5
        return np.append(misfit, prior * np.linalg.norm(misfit))

    # Counted from 1, the solver's relative steps are never too small for single precision.
    found = least_squares(
        lambda x: weighed(start + x - 1), np.ones(4), diff_step=0.01, ftol=3e-3, xtol=3e-3, max_nfev=12
    )
    best = np.clip(start + found.x - 1, -limits, limits)
    return Optics.of(best), float(1 - np.sum(found.fun[:-4] ** 2) * target.shape[1] / freedom)
