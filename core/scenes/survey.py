"""One pass over a raster to count its cells and find its outline."""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import cell_sums, padded_to
from ..parallel import Mapper, parallel_map
from ..window import Array, Window
from .footprint import Footprint, footprint, without_dead_lines
from .outline import OUTLINE_ITEM, Outline
from .scene import CENSUS_CELL, Census, Layout
from .squares import edges_of
from .stored import Stored, with_nan

_MOST_CELLS, _MOST_CELLS_PER_BAND = 32_000_000, 4_000_000
"""The outline is found on a grid of at most so many cells, which bounds its memory and its time."""


@dataclass
class Survey:
    """`missing` and `masked` count cells (the latter would be valid but for the mask).

    `zeros` counts valid pixels that are 0 in every band. `mask_used` says whether the mask selects any cell.
    `doubtful` counts the pixels outside that may be cloud, and `cloud_at_edge` says that others were taken for it.
    """

    census: Census
    outline: Outline
    missing: int
    masked: int
    zeros: int
    mask_used: bool = False
    doubtful: int = 0
    cloud_at_edge: bool = False


def survey(
    raster: Stored,
    workers: Mapper | None,
    mask: Callable[[Window], Array | None] = lambda window: None,
    *,
    fill_all: bool = False,
    exclude: Callable[[Window], Array | None] = lambda window: None,
    shown: Callable[[Window], Array] | None = None,
    stand_in: Callable[[Window], Array] | None = None,
    wraps: bool = False,
) -> Survey:
    """Survey `raster`. `mask` gives the cells to replace, and `exclude` those to leave out.

    `shown` gives the pixels at which a helper has data. With `fill_all` there is no outside. A raster that
    has no data at all takes the outline of the pixels that a `stand_in` gives. One that `wraps` round the globe has
    no edge at its sides.
    """
    extent, bands = raster.extent, raster.bands
    each = parallel_map if workers is None else workers.map
    layout, lattice = Layout(bands, *extent.shape), {}
    cell = 1
    while (
        cell < CENSUS_CELL and extent.rows * extent.columns > min(_MOST_CELLS / bands, _MOST_CELLS_PER_BAND) * cell**2
    ):
        cell *= 2
    empty = np.zeros((bands, *extent.cells(cell).shape), bool)
    edges = [np.zeros((bands, length), bool) for length in (extent.columns, extent.columns, extent.rows, extent.rows)]
    count_shape = (bands, *extent.cells(CENSUS_CELL).shape)
    valid, lost = np.zeros(count_shape, np.int16), np.zeros(count_shape, np.int16)

    def look(window: Window) -> tuple[int, int, int, bool]:
        stored = raster.read_stored(window)
        missing = raster.missing(stored, window)
        present, excluded = ~missing, exclude(window)
        before = np.count_nonzero(present)
        if excluded is not None:
            # Cloud that touches an excluded sea is not joined to the edge by it.
            missing = missing & ~excluded
        empty[window.cells(cell).index] = _all_in_cells(missing, window, cell)
        _, rows, columns = window.index
        for edge, on_edge, span, line in (
            (edges[0], window.row == 0, columns, missing[:, 0]),
            (edges[1], window.bottom == extent.bottom, columns, missing[:, -1]),
            (edges[2], window.column == 0 and not wraps, rows, missing[:, :, 0]),
            (edges[3], window.right == extent.right and not wraps, rows, missing[:, :, -1]),
        ):
            if on_edge:
                edge[:, span] = line
        replaced = mask(window)
        if replaced is not None:
            present &= ~replaced
        masked = before - np.count_nonzero(present) if replaced is not None else 0
        if excluded is not None:
            present &= ~excluded
        lattice[window] = with_nan(layout.on_lattice(stored[:bands], window), ~layout.on_lattice(present, window))
        cells = window.cells(CENSUS_CELL).index
        valid[cells] = cell_sums(present, window, CENSUS_CELL)
        sides = (np.diff([*range(0, length, CENSUS_CELL), length]) for length in window.shape)
        lost[cells] = np.outer(*sides) - valid[cells]
        if excluded is not None:
            lost[cells] -= cell_sums(excluded, window, CENSUS_CELL).astype(np.int16)
        zeros = present[0] & (stored[0] == 0)
        zero_count = np.count_nonzero(zeros & ~stored[:bands].any(0)) if zeros.any() else 0
        return (
            missing.size - before,
            masked,
            zero_count,
            replaced is not None and bool(replaced.any()),
        )

    windows = extent.tiles(layout.tile_size(1024))
    missing, masked, zeros, mask_used = (int(total) for total in np.sum(list(each(look, windows)), 0))
    outline = Outline.from_text(raster.metadata.get(OUTLINE_ITEM, ""), missing, empty.shape, cell)
    found: list[Footprint] = []
    if fill_all:
        outline = Outline(np.zeros_like(empty), cell)
    elif outline is None:
        helpers = None if shown is None else _once(lambda: _shown_cells(shown, windows, empty.any(0), cell))
        lines = [_whole_cells(edge, cell) for edge in edges]
        if stand_in is not None and empty.all():
            empty = np.repeat(~_shown_cells(stand_in, windows, empty[0], cell)[None], bands, 0)
            lines = [np.tile(line, (bands, 1)) for line in edges_of(empty[0])]
        found = _footprints(empty, lines, cell, helpers, each)
        outline = Outline(np.array([one.near for one in found]), cell)
    for counts, near in zip(lost, outline.near):
        if near.any():
            outside = cell_sums(near, extent.cells(cell), CENSUS_CELL // cell).astype(np.int16) * cell**2
            counts -= np.minimum(counts, outside)
    census = Census(valid, lost, np.concatenate([lattice[window] for window in windows], 1))
    doubtful, cloud_at_edge = max((one.doubtful for one in found), default=0), any(one.cloud_at_edge for one in found)
    return Survey(census, outline, missing, masked, zeros, bool(mask_used), doubtful, cloud_at_edge)


def _footprints(
    empty: Array, lines: list[Array], cell: int, shown: Callable[[], Array] | None, each: Callable
) -> list[Footprint]:
    """Each band's. `lines` are the raster's edges, as `footprint` takes them."""
    if any(line.any() for line in lines):
        empty = without_dead_lines(empty, cell)
        for line, cells in zip(lines, (empty[:, 0], empty[:, -1], empty[..., 0], empty[..., -1])):
            line &= cells | (2 * line.sum(0) > len(line))
    # Bands often share a footprint, and in a cube hundreds do.
    differs = [
        band == 0 or not all(np.array_equal(part[band], part[band - 1]) for part in (empty, *lines))
        for band in range(len(empty))
    ]
    found = list(
        each(lambda band: footprint(empty[band], [line[band] for line in lines], cell, shown), np.flatnonzero(differs))
    )
    return [found[number] for number in np.cumsum(differs) - 1]


def _shown_cells(shown: Callable[[Window], Array], windows: list[Window], empty: Array, cell: int) -> Array:
    """The cells in which a helper has data. Where the image has no `empty` cell, the helpers need not be read."""
    cells = np.ones_like(empty)
    for window in windows:
        if empty[window.cells(cell).index].any():
            checkpoint()
            cells[window.cells(cell).index] = ~_all_in_cells(~shown(window)[None], window, cell)[0]
    return cells


def _once(make: Callable[[], Array]) -> Callable[[], Array]:
    lock, cached = threading.Lock(), functools.cache(make)

    def made() -> Array:
        with lock:
            return cached()

    return made


def _all_in_cells(mask: Array, window: Window, cell: int) -> Array:
    """Which cells are wholly True; their side is a power of two."""
    mask = padded_to(mask, window, window.cells(cell).scaled(cell), True)
    halvings = range(cell.bit_length() - 1)
    for _ in halvings:
        mask = mask[:, ::2] & mask[:, 1::2]
    for _ in halvings:
        mask = mask[..., ::2] & mask[..., 1::2]
    return mask


def _whole_cells(edge: Array, cell: int) -> Array:
    """Which runs of `cell` pixels along a (bands, length) edge are wholly missing."""
    line = Window(0, 0, *edge.shape)
    padded = padded_to(edge, line, Window(0, 0, line.rows, -(-line.columns // cell) * cell), True)
    return padded.reshape(len(edge), -1, cell).all(2)
