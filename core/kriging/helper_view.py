"""A scene with some of its helpers left out, and the others moved to where they fit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..numerics.blocks import cell_means
from ..scenes.scene import Item, Result, Scene
from ..scenes.tile import Tile
from ..window import Array, Window

COARSE = -1
"""Stands for the coarse image among the numbers of the references."""
MOST_SHIFT = 3
_CLEARLY_BETTER, _LEAST_FIT = 1.1, 0.01
_LAYERS = 4
Shift = tuple[int, int]


@dataclass(frozen=True)
class HelperChoice:
    """The helpers that are `kept`, and the `shifts` by which some are moved down and right, in their own pixels."""

    kept: Sequence[int]
    shifts: dict[int, Shift] = field(default_factory=dict)

    def without(self, helper: int) -> HelperChoice:
        return replace(self, kept=[each for each in self.kept if each != helper])

    def applied(self, tile: Tile) -> Tile:
        references = [_moved(tile.references[each], self.shifts.get(each)) for each in self.kept if each != COARSE]
        coarse = None
        if tile.coarse is not None and COARSE in self.kept:
            coarse = replace(tile.coarse, values=_moved(tile.coarse.values, self.shifts.get(COARSE)))
        changed = replace(tile, references=references, coarse=coarse)
        changed.wanted = tile.wanted
        return changed


class HelperView(Scene):
    def __init__(self, scene: Scene, choice: HelperChoice) -> None:
        self._scene, self._choice, self.census = scene, choice, scene.census
        bands = [scene.layout.reference_bands[each] for each in choice.kept if each != COARSE]
        coarse_bands = scene.layout.coarse_bands * (COARSE in choice.kept)
        self.layout = replace(scene.layout, reference_bands=bands, coarse_bands=coarse_bands)

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        tile = self._scene.read(inner, halo, helpers=helpers)
        return self._choice.applied(tile) if helpers else tile

    def sample(
        self, size: int, count: int, seed: int, *, bands: Sequence[int] | None = None, near_gaps: bool = False
    ) -> list[Window]:
        return self._scene.sample(size, count, seed, bands=bands, near_gaps=near_gaps)

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        return self._scene.map(work, items)


def all_helpers(scene: Scene, seed: int) -> HelperChoice:
    """Every helper, each with the shift at which its detail best fits the image's."""
    layout = scene.layout
    kept = [*range(len(layout.reference_bands)), *[COARSE] * bool(layout.coarse_bands)]
    if not kept:
        return HelperChoice(kept)
    side = int(np.clip(layout.coarse_factor * 12 // 32 * 32 * bool(layout.coarse_bands), 96, layout.tile_size()))
    tiles = list(scene.map(scene.read, scene.sample(side, 8, seed)))

    def shift_of(helper: int) -> Shift | None:
        pairs = []
        for tile in tiles:
            if helper != COARSE:
                pairs.append((tile.image, tile.references[helper]))
            elif tile.coarse is not None:
                pairs.append((cell_means(tile.image, tile.coarse.window, tile.coarse.factor), tile.coarse.values))
        return _best_shift(pairs)

    return HelperChoice(kept, {helper: shift for helper, shift in zip(kept, scene.map(shift_of, kept)) if shift})


def _best_shift(pairs: Sequence[tuple[Array, Array]]) -> Shift | None:
    span, totals, count = 2 * MOST_SHIFT + 1, np.zeros(()), 0
    for pair in pairs:
        own, other = map(_edges, pair)
        if min(own.shape[1:]) > 2:
            rows, columns = own.shape[1:]
            other = np.pad(other, ((0, 0), (MOST_SHIFT,) * 2, (MOST_SHIFT,) * 2))
            moved = [
                other[:, i : i + rows, j : j + columns].reshape(len(other), -1)
                for i in range(span)
                for j in range(span)
            ]
            totals = totals + np.array([own.reshape(len(own), -1) @ each.T for each in moved])
            count += np.count_nonzero(own[0])
    if count < 100:
        return None
    fits = np.square(totals / count).mean((1, 2))
    best = int(fits.argmax())
    if fits[best] < max(_CLEARLY_BETTER * fits[len(fits) // 2], _LEAST_FIT, 25 / count, 3 * np.median(fits)):
        return None
    return MOST_SHIFT - best // span, MOST_SHIFT - best % span


def _edges(image: Array) -> Array:
    """The sign of each pixel's difference from its four neighbours, in a few bands. Clouds then count for little."""
    image = image[:: -(-len(image) // _LAYERS)]
    around = image[:, :-2, 1:-1] + image[:, 2:, 1:-1] + image[:, 1:-1, :-2] + image[:, 1:-1, 2:]
    return np.nan_to_num(np.sign(4 * image[:, 1:-1, 1:-1] - around)).astype(np.float32)


def _moved(values: Array, shift: Shift | None) -> Array:
    if shift is None:
        return values
    down, across = (MOST_SHIFT - step for step in shift)
    padded = np.pad(values, ((0, 0), (MOST_SHIFT,) * 2, (MOST_SHIFT,) * 2), constant_values=np.nan)
    return padded[:, down : down + values.shape[1], across : across + values.shape[2]].copy()
