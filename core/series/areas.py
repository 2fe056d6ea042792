"""Cuts a series into blocks of space, and draws the bounded sample that is learnt from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..scenes.scene import Layout, spread
from ..window import Array, Window

_BLOCK, _LEAST_BLOCK, _BLOCK_CELLS = 512, 128, 160_000_000
"""A block is narrower in a series with so many dates and bands that it would hold more cells than this."""
_PATCH, _LEAST_PATCH, _PATCH_CELLS = 192, 64, 15_000_000
"""Three of the regression's windows across, so that a patch can hold a whole cloud with ground around it."""
_MOST_PATCHES, _FEWEST_PATCHES, _SHARE_IN_SAMPLE = 16, 4, 0.15


@dataclass(frozen=True)
class Area:
    """A `window` that is made of `pieces`: each is a part of it, and the part of the scene that goes there."""

    window: Window
    pieces: Sequence[tuple[Window, Window]]

    @classmethod
    def around(cls, block: Window, halo: int, layout: Layout) -> Area:
        """On a global grid, the halo goes on across the antimeridian."""
        extent = layout.extent
        turns = (-1, 0, 1) if layout.wraps else (0,)
        window = block.grown(halo).clipped(
            Window(0, turns[0] * extent.columns, extent.rows, len(turns) * extent.columns)
        )
        copies = [Window(0, turn * extent.columns, *extent.shape) for turn in turns]
        return cls(
            window,
            [
                (window.clipped(each), window.clipped(each).relative_to(each))
                for each in copies
                if each.overlaps(window)
            ],
        )

    @classmethod
    def mosaic(cls, patches: Sequence[Window]) -> Area:
        """Equal patches side by side, as near to a square as their count allows."""
        down = next(count for count in range(int(len(patches) ** 0.5), 0, -1) if len(patches) % count == 0)
        (rows, columns), across = patches[0].shape, len(patches) // down
        places = [Window(n // across * rows, n % across * columns, rows, columns) for n in range(len(patches))]
        return cls(Window(0, 0, down * rows, across * columns), list(zip(places, patches)))

    def in_scene(self, row: int, column: int) -> tuple[int, int]:
        """Where one of its pixels lies."""
        place, true = next(piece for piece in self.pieces if piece[0].overlaps(Window(row, column, 1, 1)))
        return row - place.row + true.row, column - place.column + true.column


def block_side(layers: int) -> int:
    """For a series of so many dates times bands. Nothing else decides it, so no result varies with the machine."""
    side = _BLOCK
    while side > _LEAST_BLOCK and layers * side**2 > _BLOCK_CELLS:
        side //= 2
    return side


def is_one_block(extent: Window, layers: int, halo: int) -> bool:
    """Whether the scene is no larger than a block with its halo. It is then its own sample."""
    return extent.rows * extent.columns <= (block_side(layers) + 2 * halo) ** 2


def candidate_patches(extent: Window, layers: int, side: int = 0) -> list[Window]:
    """Equal windows that cover the scene, in row order. The last of a row or a column may overlap its neighbour."""
    side = side or int(np.clip((_PATCH_CELLS / layers) ** 0.5 // _LEAST_PATCH * _LEAST_PATCH, _LEAST_PATCH, _PATCH))
    rows, columns = min(side, extent.rows), min(side, extent.columns)
    return [
        Window(min(each.row, extent.rows - rows), min(each.column, extent.columns - columns), rows, columns)
        for each in extent.tiles(side)
    ]


def patch_count(candidates: int) -> int:
    count = int(np.clip(_SHARE_IN_SAMPLE * candidates, _FEWEST_PATCHES, _MOST_PATCHES))
    return min(count // 2 * 2, candidates)


def spread_patches(patches: Sequence[Window], weights: Array, count: int, seed: int) -> list[Window]:
    """Up to `count` of them by weight, from all over the scene: they are drawn along a Z curve, and not row by row."""
    down, across = (np.unique(axis, return_inverse=True)[1] for axis in zip(*((p.row, p.column) for p in patches)))
    order = np.argsort(sum((down >> bit & 1) << 2 * bit + 1 | (across >> bit & 1) << 2 * bit for bit in range(16)))
    return [patches[number] for number in np.sort(order[spread(weights[order], count, seed)])]
