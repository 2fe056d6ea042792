"""Finds where a fill is worst. An average over all gaps hides one smeared void among many well-filled specks.

The self-check knows the error by stratum, so the error of any real gap follows from its depth and from what else is
missing there. A wide hole is set against the relief within a square of its own size, since that is what it lost.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..numerics.blocks import ratio
from ..parallel import parallel_map
from ..scenes.scene import CENSUS_CELL, Scene
from ..scenes.squares import WIDEST_STRIPE
from ..window import Array, Window
from .strata import strata
from .variation import VARIATION_SIDE, pooled, spread_sums, spreads

_GLANCE = 32
"""The side of the squares that are compared. A smaller smear passes for blur."""
_FEWEST_PIXELS = 400
"""A hole just wider than a stripe. Less damage in one place does not catch the eye."""
_HALO, _SAMPLED, _DENSEST = 32, 16, 4
_CALM = 0.5
"""Where the ground varies less than this share of the scene's, as on water, the same smear shows ever less."""


@dataclass(frozen=True)
class WorstPart:
    """The `pixels` that are gaps in a `window`, and their expected error as a share of the ground's variation."""

    window: Window
    pixels: int
    relative_error: float


@dataclass(frozen=True)
class _Candidate:
    """`square` is the expected mean square of the error, and `roughness` the variation here over the scene's."""

    window: Window
    pixels: int
    square: float
    roughness: float
    wide: bool

    @property
    def harm(self) -> float:
        return self.square * min(self.roughness, 1) ** 2 * min(self.pixels, _GLANCE**2)


def worst_part(
    scene: Scene, bands: list[int], by_stratum: Array, variation: float, within: Window, seed: int, codes: bool
) -> WorstPart | None:
    """None if no gap is large enough to be noticed. For `codes`, `variation` is the root of a share."""
    census, side = scene.census, scene.layout.tile_size(VARIATION_SIDE)
    usable, weights = np.flatnonzero(census.valid.any((1, 2))), census.gaps[bands].sum((1, 2))

    def candidate(inner: Window) -> _Candidate | None:
        tile = scene.read(inner, _HALO)
        gaps = (tile.gaps if tile.rim is None else tile.gaps & ~tile.rim)[bands]
        if np.count_nonzero(gaps.any(0)) < _FEWEST_PIXELS:
            return None
        expected = np.where(gaps, by_stratum.astype(np.float32)[strata(tile, bands, usable, (...,))], 0).sum(0)
        band = gaps.sum((1, 2)).argmax()
        window, wide = _around_worst(expected, gaps[band], np.isnan(tile.image[bands[band]]), tile.window, inner)
        window = window.clipped(within)
        cut = window.within(tile.window)
        pixels = np.count_nonzero(gaps[cut].any(0))
        here = pooled(ratio(*spread_sums(tile.image[tile.core], bands, scene.layout.turns, codes)), weights)
        roughness = here / variation if np.count_nonzero(~gaps[band][tile.core]) > _FEWEST_PIXELS and here > 0 else 1
        square = expected[cut].sum() / max(np.count_nonzero(gaps[cut]), 1)
        return _Candidate(window, pixels, float(square), roughness, wide) if pixels >= _FEWEST_PIXELS else None

    found = list(filter(None, parallel_map(candidate, _places(scene, bands, side, within, seed))))
    if not found or not variation > 0:
        return None
    worst = max(found, key=lambda each: each.harm)
    if worst.wide:
        # The hole may have been cut by the edge of the window in which it was found.
        worst = candidate(_centred(worst.window, side).clipped(within)) or worst
    if worst.wide:
        variation = pooled(spreads(scene, bands, seed, codes, max(worst.window.shape)), weights)
    share = np.sqrt(worst.square) / variation * min(1, worst.roughness / _CALM)
    return WorstPart(worst.window, worst.pixels, float(share**2 if codes else share)) if np.isfinite(share) else None


def _places(scene: Scene, bands: list[int], side: int, within: Window, seed: int) -> list[Window]:
    """Squares around the densest gaps, which a sample may miss, and a sample of the rest."""
    from scipy import ndimage

    extent, cells = scene.layout.extent, within.cells(CENSUS_CELL)
    density = scene.census.gaps[bands].sum(0)[cells.index].astype(np.float32)
    density += ndimage.uniform_filter(density, 3, mode="constant")
    places, reach = [], side // (2 * CENSUS_CELL)
    for _ in range(_DENSEST):
        row, column = np.unravel_index(density.argmax(), density.shape)
        if density[row, column] > 0:
            densest = Window(int(row) + cells.row, int(column) + cells.column, 1, 1).scaled(CENSUS_CELL)
            places.append(_centred(densest, side).clipped(extent))
            density[max(0, row - reach) : row + reach + 1, max(0, column - reach) : column + reach + 1] = 0
    # In a cube the other bands decide, and every window costs a hundred times more.
    places += scene.sample(side, _SAMPLED, seed, bands=bands, near_gaps=True) if scene.layout.bands <= 32 else []
    return [each.clipped(within) for each in places if each.overlaps(within)]


def _centred(window: Window, side: int) -> Window:
    return Window(window.row + (window.rows - side) // 2, window.column + (window.columns - side) // 2, side, side)


def _around_worst(expected: Array, gaps: Array, missing: Array, window: Window, inner: Window) -> tuple[Window, bool]:
    """The square around the most error in `inner`, and whether it is the size of a wide hole there."""
    from scipy import ndimage

    def place_of(values: Array, among: Window) -> Window:
        row, column = np.unravel_index(values[among.within(window)].argmax(), among.shape)
        return Window(among.row + int(row), among.column + int(column), 1, 1)

    peak = place_of(ndimage.uniform_filter(expected, _GLANCE, mode="constant"), inner)
    depths = gaps * (ndimage.distance_transform_cdt(missing, "taxicab") if not missing.all() else VARIATION_SIDE)
    deepest = peak
    for _ in range(3):
        deepest = place_of(depths, deepest.grown(_GLANCE // 2).clipped(window))
    depth = int(depths[deepest.within(window)].max())
    wide = depth > WIDEST_STRIPE // 2
    reach = min(max(depth, _GLANCE // 2), VARIATION_SIDE // 2) if wide else _GLANCE
    return (deepest if wide else peak).grown(reach).clipped(window), wide
