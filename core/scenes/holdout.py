"""Hides valid pixels in the shape of the real damage, so that a method can be tried where the truth is known.

The shape is the real gaps, moved. The move is chosen to keep hidden cells as far from valid ones as
real gaps are, and what mismatch remains is weighted away by that distance, the depth.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.blocks import cell_sums, padded_to
from ..parallel import parallel_map
from ..window import Array, Window
from .damage import hashed_uniform
from .footprint import dilated
from .scene import CENSUS_CELL, Scene
from .tile import Tile
from .view import View

_DEPTH_EDGES = np.array([1.2, 2.1, 3.1, 4.1, 6.1, 9, 14, 22, 35, 60])
"""Pixels from valid ground. The error grows fastest near the edge, so the classes are finest there."""
DEPTHS = len(_DEPTH_EDGES) + 1
DEPTH_MIDDLES = np.array([1, 2, 3, 4, 5.5, 8, 12, 18, 28, 45, 75])
_SHIFT_HALO = 32
_MOST_BANDS_WITH_DEPTH = 16
_MOST_HIDDEN = 0.6
"""Of the valid cells. A placement that hides more leaves too little to fill from, and is marked down."""
_POINT_TURNS = 10


@dataclass
class Hidden:
    """The (bands, rows, columns) cells that are hidden in one window, and judged.

    What is missing together with the real gaps is hidden with them: `companions` in the other bands, and the
    pixels of each helper (in the order of `Tile.helpers`).
    """

    window: Window
    cells: Array
    companions: Array | None = None
    helpers: Sequence[Array] = ()


class HidingScene(View):
    """A scene in which some valid cells read as gaps. Samples are cut to a `share`, to make a second fit cheap."""

    def __init__(self, scene: Scene, hidden: Sequence[Hidden], share: float = 1) -> None:
        super().__init__(scene)
        self.hidden, self.sample_share = hidden, share

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        for hidden in self.hidden:
            if hidden.window.overlaps(tile.window):
                shared = hidden.window.clipped(tile.window)
                theirs, ours = shared.within(hidden.window), shared.within(tile.window)
                cells = hidden.cells[theirs]
                if hidden.companions is not None:
                    cells = cells | hidden.companions[theirs]
                tile.image[ours][cells] = np.nan
                tile.gaps[ours] |= cells
                for image, pixels in zip(tile.helpers.values(), hidden.helpers):
                    if pixels.any():
                        counts = cell_sums(padded_to(pixels[theirs], shared, tile.window), image.window, image.factor)
                        image.values[:, counts > image.factor**2 / 2] = np.nan
        return tile


def has_wide_holes(scene: Scene) -> bool:
    """Whether some gaps are far wider than stripes."""
    return bool((scene.census.gaps > 0.9 * CENSUS_CELL**2).any())


def trial_windows(scene: Scene, bands: Sequence[int], seed: int, share: float = 0.02) -> list[Window]:
    """A small scene whole; of a large one, about `share`, where the gaps are."""
    layout = scene.layout
    if max(layout.rows, layout.columns) <= layout.tile_size(768):
        return [layout.extent]
    size = 32 if layout.bands > 32 else layout.tile_size(384) if has_wide_holes(scene) else 96
    count = np.clip(share * layout.rows * layout.columns / size**2, 6 if size > 128 else 16, 12 if size > 128 else 48)
    return scene.sample(size, int(count), seed, bands=bands, near_gaps=True)


def hide_like_damage(
    scene: Scene, windows: Sequence[Window], bands: Sequence[int], rounds: int, *, helpers: bool = False
) -> list[list[Hidden]]:
    """Up to `rounds` different ways to hide cells of `bands` in the `windows`, and perhaps of the `helpers` too."""
    if is_scattered(scene):
        return _hidden_points(scene, windows, bands, rounds)
    others = np.setdiff1d(np.arange(scene.layout.bands), bands)

    def masks(window: Window) -> tuple[Tile, Array, Array, list[Array]]:
        tile = scene.read(window, _SHIFT_HALO, helpers=helpers)
        damaged, companions = tile.gaps[list(bands)].any(0), np.zeros_like(tile.gaps)
        whole = ~np.isnan(tile.image[list(bands)]).any(0)
        companions[others] = _together(tile.gaps[others], damaged, whole)
        tile.gaps[others] = False
        lost = [image.lost() for image in tile.helpers.values()]
        return tile, ~np.isnan(tile.image), companions, [_together(pixels, damaged, whole) for pixels in lost]

    tiles = list(parallel_map(masks, windows))
    examples = []
    for tile, valid, *_ in tiles[:: max(1, len(tiles) // 3)][:3]:
        band = int(np.count_nonzero(tile.gaps, (1, 2)).argmax())
        examples.append((tile.gaps[band], valid[band]))
    return [
        [
            Hidden(
                tile.inner,
                (_moved(tile.gaps, shift) & valid)[tile.core],
                (_moved(companions, shift) & valid)[tile.core] if companions.any() else None,
                [_moved(pixels, shift)[tile.core] for pixels in lost],
            )
            for tile, valid, companions, lost in tiles
        ]
        for shift in best_shifts(examples, rounds)
    ]


def is_scattered(scene: Scene) -> bool:
    """Whether the valid pixels are single points, such as soundings, and no areas."""
    valid, gaps = scene.census.valid.sum(), scene.census.gaps.sum()
    if valid > 0.7 * gaps:
        return False
    seen = [~np.isnan(scene.read(window, helpers=False).image).all(0) for window in scene.sample(64, 8, 0)]
    pairs = [
        sum(np.count_nonzero(lines[1:] & lines[:-1]) for lines in turned)
        for turned in (seen, [each.T for each in seen])
    ]
    return max(pairs, default=0) < 0.5 * sum(map(np.count_nonzero, seen))


def _hidden_points(scene: Scene, windows: Sequence[Window], bands: Sequence[int], rounds: int) -> list[list[Hidden]]:
    """Moved gaps would hide most points, and the rest would lie too far apart. So a few are hidden at a time."""
    chosen = np.isin(np.arange(scene.layout.bands), bands)[:, None, None]
    valid = list(parallel_map(lambda window: ~np.isnan(scene.read(window, helpers=False).image) & chosen, windows))
    turns = [(hashed_uniform(0, *np.ogrid[window.index[1:]]) * _POINT_TURNS).astype(int) for window in windows]
    return [
        [Hidden(window, cells & (turn == number)) for window, cells, turn in zip(windows, valid, turns)]
        for number in range(min(rounds, _POINT_TURNS))
    ]


def _together(lost: Array, damaged: Array, whole: Array) -> Array:
    """What is `lost` at `damaged` pixels, if it is so more often than at `whole` ones, where cells will be hidden."""
    with_damage, by_chance = (np.count_nonzero(lost & each, (-2, -1)) / max(each.sum(), 1) for each in (damaged, whole))
    return lost & damaged & np.asarray(with_damage > 1.5 * by_chance + 0.01)[..., None, None]


def has_own_gaps(scene: Scene, window: Window, bands: Sequence[int]) -> bool:
    """Whether the bands lose much, each in other places, as a stack of dates does."""
    tile = scene.read(window, helpers=False)
    gaps = tile.gaps[list(bands)]
    inside = (gaps | ~np.isnan(tile.image[list(bands)])).all(0)
    if len(bands) < 2 or not inside.any():
        return False
    lost = gaps[:, inside].mean(0)
    share = lost.mean()
    # The spread of a pixel's losses, from that of independent bands (0) to that of shared gaps (1).
    return bool(0.05 < share < 1 and (lost.var() / (share * (1 - share)) * len(bands) - 1) / (len(bands) - 1) < 0.3)


def best_shifts(examples: Sequence[tuple[Array, Array]], count: int) -> list[tuple[int, int]]:
    """Moves of the gaps that imitate them best on (gaps, valid) examples; later ones favour cells not yet hidden."""
    examples = [(gaps, valid) for gaps, valid in examples if gaps.any() and valid.any()]
    if not examples:
        return []
    real = np.sum([_depth_counts(valid, gaps) for gaps, valid in examples], 0)
    gap_count, valid_count = real.sum(), sum(int(valid.sum()) for _, valid in examples)
    beside = [dilated(gaps, 2) for gaps, _ in examples]
    costs, hides = {}, {}
    for shift in _candidates(examples, wide=real[-3:].any()):
        hidden = [_moved(gaps, shift) & valid for gaps, valid in examples]
        total = sum(np.count_nonzero(cells) for cells in hidden)
        if 0 < total < 0.9 * valid_count:
            touching = sum(np.count_nonzero(cells & near) for cells, near in zip(hidden, beside)) / total
            too_many = max(0, total / valid_count - _MOST_HIDDEN)
            too_few = 1 - min(1, total / min(gap_count, valid_count / 3))
            costs[shift], hides[shift] = touching + 5 * too_many + too_few, hidden
    costs = dict(sorted(costs.items(), key=lambda item: item[1])[: 12 + 2 * count])
    for shift in costs:
        counts = np.sum([_depth_counts(valid & ~cells, cells) for (_, valid), cells in zip(examples, hides[shift])], 0)
        costs[shift] += np.abs(counts / counts.sum() - real / gap_count).sum()
    chosen: list[tuple[int, int]] = []
    seen = [np.zeros_like(gaps) for gaps, _ in examples]

    def overlap(shift: tuple[int, int]) -> float:
        return float(np.mean(np.concatenate([before[cells] for before, cells in zip(seen, hides[shift])])))

    while costs and len(chosen) < count:
        shift = min(costs, key=lambda shift: costs[shift] + overlap(shift))
        if overlap(shift) > 0.9:
            break
        chosen.append(shift)
        seen = [before | cells for before, cells in zip(seen, hides[shift])]
        del costs[shift]
    return chosen


def _moved(gaps: Array, shift: tuple[int, int]) -> Array:
    """Long moves wrap around. Short ones do not, or the far edge would land out of step with periodic gaps."""
    moved = np.roll(gaps, shift, (-2, -1))
    if max(map(abs, shift)) <= 20:
        for step, lines in zip(shift, (np.moveaxis(moved, -2, 0), np.moveaxis(moved, -1, 0))):
            lines[slice(step) if step >= 0 else slice(step, None)] = False
    return moved


def _candidates(examples: Sequence[tuple[Array, Array]], wide: bool) -> list[tuple[int, int]]:
    rows, columns = examples[0][0].shape
    near = [(step, 0) for step in range(1, 21)] + [(0, step) for step in (3, 5, 8, 12, 16)] + [(16, 16), (-16, 16)]
    steps = (0, 2, 4, 6) if not wide else range(8)
    return near + [(rows * down // 8, columns * across // 8) for down in steps for across in steps]


def depth_classes(valid: Array) -> Array:
    """Each pixel's class of distance from the nearest valid one, from 0 to ``DEPTHS - 1``."""
    from scipy import ndimage

    if not valid.any():
        return np.full(valid.shape, DEPTHS - 1, np.uint8)
    distance = ndimage.distance_transform_cdt(~valid, "taxicab")
    classes = np.searchsorted(_DEPTH_EDGES, np.arange(distance.max() + 1)).astype(np.uint8)
    return classes[distance]


def band_depths(valid: Array) -> Array:
    """`depth_classes` of each band. In a cube the other bands matter and depth does not, so all are alike."""
    depths = np.zeros(valid.shape, np.uint8)
    if len(valid) <= _MOST_BANDS_WITH_DEPTH:
        for band, cells in enumerate(valid):
            same = band and np.array_equal(cells, valid[band - 1])
            depths[band] = depths[band - 1] if same else depth_classes(cells)
    return depths


def _depth_counts(valid: Array, cells: Array) -> Array:
    return np.bincount(depth_classes(valid)[cells], minlength=DEPTHS)


def share_far_deeper(scene: Scene, bands: Sequence[int], hidden: Array) -> float:
    """The share of all gaps that lie thrice as deep as the deepest class of `hidden` counts. No sample shows those."""
    from scipy import ndimage

    deepest = np.append(0, _DEPTH_EDGES)[np.flatnonzero(hidden >= min(30, hidden.max()))[-1]]
    seen, gaps = scene.census.valid[list(bands)].any(0), scene.census.gaps[list(bands)].sum(0)
    distance = CENSUS_CELL * ndimage.distance_transform_cdt(~seen, "taxicab")
    return float(gaps[distance > max(3 * deepest, 2 * CENSUS_CELL)].sum() / max(gaps.sum(), 1))


def depth_weights(real: Array, hidden: Array) -> tuple[Array, float]:
    """A weight per depth class that makes `hidden` counts stand for `real` ones.

    A class with too few hidden cells is represented by the nearest that has enough. Also returns
    the share of real gaps that are much deeper than any hidden cell.
    """
    usable = np.flatnonzero(hidden >= min(30, hidden.max()))
    stand_in = usable[np.abs(np.arange(DEPTHS)[:, None] - usable - 0.1).argmin(1)]
    pooled = np.bincount(stand_in, hidden, DEPTHS)
    weights = (np.bincount(stand_in, real, DEPTHS) / np.maximum(pooled, 1))[stand_in]
    return weights, float(real[max(usable[-1] + 2, 6) :].sum() / max(real.sum(), 1))
