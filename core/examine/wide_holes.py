"""Finds the holes that are wider than a limit, however many tiles they span."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..parallel import parallel_map
from ..scenes.amendments import StoredMask
from ..scenes.scene import Scene
from ..window import Array, Window


@dataclass
class _Holes:
    """One band's holes in one tile: their labels along its edges, and for each label whether it is wide there."""

    top: Array
    bottom: Array
    left: Array
    right: Array
    wide: Array


def wide_holes(scene: Scene, widest: int) -> StoredMask:
    """The holes, joined by their sides, that hold a disc more than `widest` pixels across."""
    from scipy import ndimage

    windows = scene.tiles()

    def look(window: Window) -> list[_Holes]:
        tile = scene.read(window, widest // 2 + 2, helpers=False)

        def holes_of(gaps: Array) -> _Holes:
            labels, count = ndimage.label(gaps[tile.core])
            wide = np.zeros(count + 1, bool)
            wide[labels[_centres(gaps, widest + 1)[tile.core]]] = True
            return _Holes(labels[0].copy(), labels[-1].copy(), labels[:, 0].copy(), labels[:, -1].copy(), wide)

        return list(_each_band(tile.gaps, holes_of))

    found = dict(zip(windows, parallel_map(look, windows)))
    wide = [_joined({window: each[band] for window, each in found.items()}) for band in range(scene.layout.bands)]
    mask = StoredMask(scene)

    def keep(window: Window) -> None:
        labels = _each_band(scene.read(window, helpers=False).gaps, lambda gaps: ndimage.label(gaps)[0])
        mask.put(window, np.array([chosen[window][each] for chosen, each in zip(wide, labels)]))

    list(parallel_map(keep, [window for window in windows if any(chosen[window].any() for chosen in wide)]))
    return mask


def _each_band(gaps: Array, work: Callable) -> Iterator:
    """Bands often share their gaps, and then their result."""
    result = None
    for band, cells in enumerate(gaps):
        if not (band and np.array_equal(cells, gaps[band - 1])):
            result = work(cells)
        yield result


def _centres(gaps: Array, diameter: int) -> Array:
    """Where a disc fits. One of even diameter is centred between four pixels."""
    from scipy import ndimage

    gaps = np.pad(gaps, 1)
    if diameter % 2 == 0:
        gaps[:-1, :-1] &= gaps[1:, :-1] & gaps[:-1, 1:] & gaps[1:, 1:]
    return ndimage.distance_transform_edt(gaps)[1:-1, 1:-1] > (diameter - 1) // 2


def _joined(tiles: dict[Window, _Holes]) -> dict[Window, Array]:
    """For each tile's labels, whether the hole is wide in any tile."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    starts = np.cumsum([0, *(len(holes.wide) for holes in tiles.values())])
    at = {(window.row, window.column): (holes, start) for (window, holes), start in zip(tiles.items(), starts)}
    pairs = [np.zeros((2, 0), int)]
    for (window, holes), start in zip(tiles.items(), starts):
        for place, own, side in (
            ((window.bottom, window.column), holes.bottom, "top"),
            ((window.row, window.right), holes.right, "left"),
        ):
            if place in at:
                theirs = getattr(at[place][0], side)
                pairs.append(np.array([own + start, theirs + at[place][1]])[:, (own > 0) & (theirs > 0)])
    links = np.concatenate(pairs, 1)
    graph = coo_matrix((np.ones(links.shape[1], bool), tuple(links)), (starts[-1], starts[-1]))
    groups = connected_components(graph, directed=False)[1]
    wide = np.bincount(groups, np.concatenate([holes.wide for holes in tiles.values()])) > 0
    return dict(zip(tiles, np.split(wide[groups], starts[1:-1])))
