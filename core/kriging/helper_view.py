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
from .shifts import Shift, best_shift, moved


@dataclass(frozen=True)
class HelperChoice:
    """The helpers that are `kept`, and the `shifts` by which some are moved down and right, in their own pixels."""

    kept: Sequence[Helper]
    shifts: dict[Helper, Shift] = field(default_factory=dict)

    def applied(self, tile: Tile) -> Tile:
        kept = {helper: image for helper, image in tile.helpers.items() if helper in self.kept}
        return tile.with_helpers(
            {
                helper: replace(each, values=moved(each.values, self._applied_shift(helper, each.factor)))
                for helper, each in kept.items()
            }
        )

    def _applied_shift(self, helper: Helper, factor: int) -> Shift:
        """Resampling would blur block means. Their regression on a coarse pixel's neighbours takes up the fraction."""
        down, across = self.shifts.get(helper, (0, 0))
        return (down, across) if factor == 1 else (round(down), round(across))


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
        return best_shift([(cell_means(own, other.window, other.factor), other.values) for own, other in pairs])

    return HelperChoice(kept, {helper: shift for helper, shift in zip(kept, parallel_map(shift_of, kept)) if shift})
