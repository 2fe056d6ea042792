"""A scene with some of its helpers left out, and the others moved to where they fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..numerics.blocks import cell_means
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..scenes.tile import Helper, Tile
from ..scenes.view import View
from ..window import Array

MOST_SHIFT = 3
_CLEARLY_BETTER, _LEAST_FIT = 1.1, 0.01
"""A shift must fit this many times as well as none, so that chance does not move a helper."""
_LAYERS = 4
Shift = tuple[int, int]


@dataclass(frozen=True)
class HelperChoice:
    """The helpers that are `kept`, and the `shifts` by which some are moved down and right, in their own pixels."""

    kept: Sequence[Helper]
    shifts: dict[Helper, Shift] = field(default_factory=dict)

    def applied(self, tile: Tile) -> Tile:
        kept = {helper: image for helper, image in tile.helpers.items() if helper in self.kept}
        return tile.with_helpers(
            {
                helper: replace(each, values=_moved(each.values, self.shifts.get(helper)))
                for helper, each in kept.items()
            }
        )


class HelperView(View):
    def __init__(self, scene: Scene, choice: HelperChoice) -> None:
        layout = scene.layout
        super().__init__(scene, layout.with_helpers({helper: layout.helpers[helper] for helper in choice.kept}))
        self._choice = choice

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        return self._choice.applied(tile)


def all_helpers(scene: Scene, seed: int) -> HelperChoice:
    """Every helper, each with the shift at which its detail best fits the image's."""
    layout = scene.layout
    kept = list(layout.helpers)
    if not kept:
        return HelperChoice(kept)
    side = int(np.clip(layout.coarse_factor * 12 // 32 * 32 * bool(layout.coarse_bands), 96, layout.tile_size()))
    tiles = list(parallel_map(scene.read, scene.sample(side, 8, seed)))

    def shift_of(helper: Helper) -> Shift | None:
        pairs = [(tile.image, tile.helpers[helper]) for tile in tiles]
        return _best_shift([(cell_means(own, other.window, other.factor), other.values) for own, other in pairs])

    return HelperChoice(kept, {helper: shift for helper, shift in zip(kept, parallel_map(shift_of, kept)) if shift})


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
