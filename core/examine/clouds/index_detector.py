"""Runs the search for dips over a series of any size: in spans of dates, and in small squares of cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.blocks import repeated
from ...window import Array, Window
from .dips import ROUNDS, DateLevels, find_dips
from .pictures import cell_size, read_cells
from .shapes import grown
from .views import CLOUD, SNOW, CloudViews, is_cloud, is_covered

FEWEST_DATES = 5
_SPAN, _SPAN_MARGIN = 200, 16
_HALO_CELLS = ROUNDS + 1
_CELLS_AT_ONCE = 600_000
_PATCH, _PATCHES_ACROSS = 12, 4
_CLOUDY = 0.3
"""On a date with more delivered cloud than this, what its mask calls snow is judged like all else."""


@dataclass
class _Span:
    """It answers for the dates `own`, and reads the dates `read`."""

    own: range
    read: range
    levels: DateLevels
    cover: Array


@dataclass
class IndexDetector:
    """`gain` takes the values of `band` to the range of NDVI."""

    band: int
    size: int
    gain: float
    spans: list[_Span]

    @property
    def halo(self) -> int:
        return (_HALO_CELLS + 1) * self.size

    def find(self, views: CloudViews, wanted: Sequence[int], window: Window) -> Iterator[Array]:
        cells = window.cells(self.size).grown(_HALO_CELLS).clipped(views.extent.cells(self.size))
        span, found = None, np.empty(0)
        for view in wanted:
            if span is None or view not in span.own:
                span = next(each for each in self.spans if view in each.own)
                found = self._dips(views, span, cells, window.cells(self.size))
            yield repeated(grown(found[view - span.read.start], 1) * np.uint8(CLOUD), cells, self.size, window)

    def _dips(self, views: CloudViews, span: _Span, cells: Window, inner: Window) -> Array:
        index, delivered = _read(views, span.read, self.band, cells, self.size)
        index *= np.float32(self.gain)
        index[is_covered(delivered)] = np.nan
        days = np.array(views.days, float)[span.read]
        found = np.zeros(index.shape, bool)
        needed = inner.grown(1).clipped(cells).relative_to(cells)
        whole = Window(0, 0, *cells.shape)
        for part in needed.tiles(max(48, int((_CELLS_AT_ONCE / len(index)) ** 0.5))):
            outer = part.grown(ROUNDS).clipped(whole)
            found[part.index] = find_dips(index[outer.index], days, span.levels)[0][part.within(outer)]
        found &= (delivered != SNOW) | (span.cover > _CLOUDY)[:, None, None]
        return found | is_cloud(delivered)


def _read(views: CloudViews, dates: range, band: int, cells: Window, size: int) -> tuple[Array, Array]:
    index, delivered = np.empty((len(dates), *cells.shape), np.float32), np.empty((len(dates), *cells.shape), np.uint8)
    for place, view in enumerate(dates):
        (index[place],), delivered[place] = read_cells(views, view, [band], cells, size)
    return index, delivered


def learn_index(views: CloudViews, band: int, seed: int) -> IndexDetector:
    """Learns the units, and each date's level, from patches spread over the scene."""
    size = max(cell_size(views, 4), 2 if min(views.extent.shape) >= 32 else 1)
    patches, count = _patches(views.extent.cells(size), seed), len(views.roles)
    days, gain, spans = np.array(views.days, float), 0.0, []
    for own in np.array_split(np.arange(count), -(-count // _SPAN)):
        dates = range(max(0, own[0] - _SPAN_MARGIN), min(count, own[-1] + 1 + _SPAN_MARGIN))
        index, delivered = (np.hstack(each) for each in zip(*(_read(views, dates, band, at, size) for at in patches)))
        gain = gain or _gain(index)
        cover = is_cloud(delivered).mean((1, 2))
        index = np.where(is_covered(delivered), np.float32(np.nan), index * np.float32(gain))
        spans.append(_Span(range(own[0], own[-1] + 1), dates, find_dips(index, days[dates], cover)[1], cover))
    return IndexDetector(band, size, gain or 1, spans)


def _patches(cells: Window, seed: int) -> list[Window]:
    if cells.rows * cells.columns <= (_PATCH * _PATCHES_ACROSS) ** 2:
        return [cells]
    rows, columns = (min(_PATCH, length) for length in cells.shape)
    places = np.indices((_PATCHES_ACROSS,) * 2).reshape(2, -1).T + np.random.default_rng(seed).random(
        (_PATCHES_ACROSS**2, 2)
    )
    corners = places / _PATCHES_ACROSS * (cells.rows - rows + 1, cells.columns - columns + 1)
    return [Window(int(row), int(column), rows, columns) for row, column in corners]


def _gain(index: Array) -> float:
    """For an index that is stored as it is, times 10000, or on some other scale. 0 if there is nothing to go by."""
    values = index[np.isfinite(index)]
    if not len(values):
        return 0
    top = float(np.quantile(abs(values), 0.999))
    return 1 if top <= 1.5 else 1e-4 if 1500 < top <= 15000 else 0.9 / top
