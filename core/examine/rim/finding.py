"""Looks for a contaminated rim in a sample of a scene, and then marks it all over."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...parallel import parallel_map
from ...scenes.amendments import StoredMask
from ...scenes.scene import Scene
from ...scenes.tile import Tile
from ...window import Array, Window
from .evidence import RIM_HALO, WIDEST_RIM, RimEvidence, find_evidence

SAMPLE_SIDE, SAMPLE_HALO = 160, 24
_WINDOWS = 12
_MOST_SINGLE_BANDS = 16


@dataclass
class Rim:
    """The contaminated cells, in so many `pixels`. Growing the holes by `width` takes in nearly all of them."""

    mask: StoredMask
    pixels: int
    width: int
    evidence: Sequence[RimEvidence] = ()


def find_rim(scene: Scene, seed: int = 0, *, suspect: bool = False) -> Rim | None:
    """None if the ground beside the holes is like the rest. `suspect` holes are known to be clouds."""
    if not scene.census.gaps.any():
        return None
    bands = np.flatnonzero(scene.census.valid.any((1, 2)))
    windows = scene.sample(scene.layout.tile_size(SAMPLE_SIDE), _WINDOWS, seed, near_gaps=True)
    tiles = list(parallel_map(lambda window: scene.read(window, SAMPLE_HALO), windows))
    groups = _groups(tiles, np.setdiff1d(bands, scene.layout.bad_bands).tolist())
    found = parallel_map(lambda group: find_evidence(tiles, group, suspect=suspect), groups)
    evidence = [each for each in found if each is not None]
    if not evidence:
        return None
    mask = StoredMask(scene)
    counts = sum(parallel_map(lambda window: _mark(scene, window, evidence, mask), scene.tiles()), np.zeros(1, int))
    return Rim(mask, int(counts.sum()), width_of(counts), evidence) if mask else None


def depth_counts(depths: Array) -> Array:
    """The rim's pixels at each distance from a hole."""
    return np.bincount(depths[depths > 0], minlength=WIDEST_RIM + 1)


def width_of(counts: Array) -> int:
    """The distance within which nine tenths of a rim lie."""
    return int(np.searchsorted(np.cumsum(counts), 0.9 * counts.sum()))


def _groups(tiles: Sequence[Tile], bands: list[int]) -> list[list[int]]:
    """Clouds take every band. If the bands are dates, each has its own."""
    if not (tiles and bands):
        return []
    shared = sum(np.count_nonzero(tile.gaps[bands].all(0)) for tile in tiles)
    each = np.sum([np.count_nonzero(tile.gaps[bands], (1, 2)) for tile in tiles], 0)
    if 2 * shared >= each.mean() or len(bands) > _MOST_SINGLE_BANDS:
        return [bands]
    return [[band] for band, count in zip(bands, each) if count]


def rim_cells(tile: Tile, evidence: Sequence[RimEvidence]) -> tuple[Array, Array]:
    """A tile's contaminated cells, and each pixel's distance from its hole. Exact beyond `RIM_HALO` from its edges."""
    cells, deepest = np.zeros(tile.image.shape, bool), np.zeros(tile.window.shape, np.uint8)
    for each in evidence:
        if tile.gaps[each.bands].all(0).any():
            depths = each.depths(tile)
            cells[each.bands] = depths > 0
            np.maximum(deepest, depths, out=deepest)
    return cells & ~np.isnan(tile.image), deepest


def _mark(scene: Scene, window: Window, evidence: Sequence[RimEvidence], mask: StoredMask) -> Array:
    tile = scene.read(window, RIM_HALO)
    cells, deepest = rim_cells(tile, evidence)
    mask.put(window, cells[tile.core])
    return depth_counts(deepest[tile.core])
