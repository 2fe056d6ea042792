"""Where the grids of a series lie against each other, and the one grid that holds them all."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from ....core.messages import RasterMendError, tr
from ....core.window import Window
from ...rasters.grid import Grid
from .layers import SeriesLayer

Member = TypeVar("Member", bound=Hashable)
_SAME_SHARE = 0.8
"""Bands of one granule overlap by more, whatever their pixel sizes; neighbouring granules by far less."""


class Places:
    """Counts in the pixels of the first grid that has a place on the map."""

    def __init__(self, grids: Iterable[Grid]) -> None:
        distinct = list(dict.fromkeys(grids))
        base = next((grid for grid in distinct if grid.placed), distinct[0])
        self._windows = {grid: grid.bounds_in(base) for grid in distinct if grid.placed and not grid.wraps}
        self._sizes = {grid: grid.pixel_size_in(base) if grid.placed else 1.0 for grid in distinct}

    def pixel_size(self, grid: Grid) -> float:
        return float(f"{np.nan_to_num(self._sizes[grid], nan=1):.3g}")

    def touch(self, first: Grid, second: Grid) -> bool:
        """Grids with no place, and those round the globe, touch all others."""
        if first == second or first not in self._windows or second not in self._windows:
            return True
        return self._windows[first].grown(1).overlaps(self._windows[second])

    def same(self, first: Grid, second: Grid) -> bool:
        if first == second or first not in self._windows or second not in self._windows:
            return True
        one, other = self._windows[first], self._windows[second]
        return bool(np.prod(one.clipped(other).shape) > _SAME_SHARE * max(np.prod(one.shape), np.prod(other.shape)))

    def by_footprint(self, layers: Sequence[SeriesLayer]) -> list[list[SeriesLayer]]:
        groups: list[list[SeriesLayer]] = []
        for layer in layers:
            group = next((each for each in groups if self.same(each[0].grid, layer.grid)), None)
            if group is None:
                groups.append([layer])
            else:
                group.append(layer)
        return groups

    def areas(self, grids: Iterable[Grid]) -> dict[Grid, int]:
        """A number for each grid, the same for those that touch, also through others."""
        distinct = list(dict.fromkeys(grids))
        return joined([first, *(each for each in distinct if self.touch(first, each))] for first in distinct)

    def common_grid(self, layers: Sequence[SeriesLayer]) -> Grid:
        """The pixels that the finest band has on most dates, over the extent of all."""
        by_key: dict[str, Counter[float]] = {}
        for layer in layers:
            by_key.setdefault(layer.key, Counter())[self.pixel_size(layer.grid)] += 1
        size = min(min(counts, key=lambda each: (-counts[each], each)) for counts in by_key.values())
        grids = Counter(layer.grid for layer in layers if self.pixel_size(layer.grid) == size)
        systems = Counter(grid.crs for grid in grids.elements())
        base = max(grids, key=lambda grid: (grid.placed, systems[grid.crs], grids[grid], grid.rows * grid.columns))
        whole = base.extent
        for grid, layer in {layer.grid: layer for layer in layers}.items():
            if not (grid.placed and base.placed) and grid.extent != base.extent:
                raise RasterMendError(
                    tr(
                        "{name} and the input differ in size, and one has no map grid to align them by. "
                        "Georeference both, or cut them to the same size.",
                        name=layer.file.name,
                    )
                )
            if grid.placed and base.placed and not (base.wraps or grid.wraps):
                bounds = grid.bounds_in(base)
                # A coarser band of the same granule may jut out by part of its pixel.
                slack = 0 if grid.offset_in(base) else int(np.ceil(self.pixel_size(grid) / size))
                whole = whole if bounds.clipped(whole.grown(slack)) == bounds else _around(whole, bounds)
        return base if whole == base.extent else base.cut(whole)


def joined(sets: Iterable[Sequence[Member]]) -> dict[Member, int]:
    """A number for each member, the same for all that share a set, also through others."""
    numbers: dict[Member, int] = {}
    for number, members in enumerate(sets):
        merged = {numbers[member] for member in members if member in numbers}
        numbers.update({member: number for member, old in numbers.items() if old in merged})
        numbers.update(dict.fromkeys(members, number))
    return numbers


def offset_on(own: Grid, grid: Grid) -> tuple[int, int] | None:
    """The row and column of `grid` at which `own` starts, if their pixels coincide."""
    return (0, 0) if own == grid or not (own.placed and grid.placed) else own.offset_in(grid)


def lies_on(own: Grid, grid: Grid) -> bool:
    return own.extent == grid.extent and offset_on(own, grid) == (0, 0)


def _around(first: Window, second: Window) -> Window:
    row, column = min(first.row, second.row), min(first.column, second.column)
    return Window(row, column, max(first.bottom, second.bottom) - row, max(first.right, second.right) - column)
