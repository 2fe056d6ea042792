"""Reads windows of a numpy or Dask array."""

from __future__ import annotations

import copy
import itertools
import threading
import uuid
from collections import OrderedDict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.scenes.stored import Stored, stored_ranges
from ..core.window import Array, Window
from .images import Image

_CACHE_BYTES = 256 * 2**20
_task = threading.local()

Pieces = Sequence[tuple[Window, Array]]


class Pixels:
    """(layers, rows, columns). When it is sent to another process, it leaves its `values` behind.

    Of a Dask array it keeps the last chunks that were computed, since learning reads many small windows.
    """

    def __init__(self, values: Any) -> None:
        self.values = values.astype(np.uint8) if values.dtype == bool else values
        self.key, self.shape, self.dtype = uuid.uuid4().hex, values.shape, self.values.dtype
        self.held: Pieces = ()
        self._kept: OrderedDict[tuple[int, ...], Array] = OrderedDict()
        self._lock = threading.Lock()

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("key", "shape", "dtype")}

    @property
    def lazy(self) -> bool:
        return not isinstance(self.values, np.ndarray)

    def read(self, layers: slice, window: Window) -> Array:
        """Not to be written to."""
        lent = getattr(_task, "pieces", {}).get(self.key)
        for place, values in self.held if lent is None else lent:
            if window.clipped(place) == window:
                return values[layers][window.within(place)]
        return self._from_chunks(layers, window) if self.lazy else self.values[layers][window.index]

    def _from_chunks(self, layers: slice, window: Window) -> Array:
        starts, ends = (layers.start, window.row, window.column), (layers.stop, window.bottom, window.right)
        edges = [np.cumsum([0, *sizes]) for sizes in self.values.chunks]
        spans = [
            range(np.searchsorted(e, a, "right") - 1, np.searchsorted(e, b)) for e, a, b in zip(edges, starts, ends)
        ]
        result = np.empty(np.subtract(ends, starts), self.dtype)
        for index, chunk in self._chunks(list(itertools.product(*spans))).items():
            corner = [own[number] for own, number in zip(edges, index)]
            low, high = np.maximum(corner, starts), np.minimum(np.add(corner, chunk.shape), ends)
            result[tuple(map(slice, low - starts, high - starts))] = chunk[
                tuple(map(slice, low - corner, high - corner))
            ]
        return result

    def _chunks(self, indices: list[tuple[int, ...]]) -> dict[tuple[int, ...], Array]:
        import dask

        with self._lock:
            new = [index for index in indices if index not in self._kept]
            self._kept.update(zip(new, map(np.asarray, dask.compute(*(self.values.blocks[each] for each in new)))))
            for index in indices:
                self._kept.move_to_end(index)
            chunks = {index: self._kept[index] for index in indices}
            while len(self._kept) > len(indices) and sum(each.nbytes for each in self._kept.values()) > _CACHE_BYTES:
                self._kept.popitem(last=False)
            return chunks


@contextmanager
def lending(pieces: Mapping[str, Pieces]) -> Iterator[None]:
    """In this thread, the `Pixels` with these keys read from the pieces that a Dask task was given."""
    _task.pieces = pieces
    try:
        yield
    finally:
        _task.pieces = {}


@contextmanager
def holding(sources: Sequence[Pixels], windows: Sequence[Window]) -> Iterator[None]:
    """Compute these windows of lazy arrays in one go, so that no chunk is made twice for them."""
    lazy = [] if getattr(_task, "pieces", {}) else [each for each in sources if each.lazy]
    if lazy:
        import dask

        for pixels, values in zip(lazy, dask.compute(*([each.values[w.index] for w in windows] for each in lazy))):
            pixels.held = list(zip(windows, values))
    try:
        yield
    finally:
        for pixels in lazy:
            pixels.held = ()


class ArrayStore(Stored):
    """An image, or one `part` of it. `nodata` is one more missing value. Its pixels are `factor` times the scene's."""

    def __init__(
        self,
        image: Image,
        name: str,
        nodata: float | None = None,
        *,
        in_all_bands: bool = False,
        tolerance: float | None = None,
        factor: int = 1,
    ) -> None:
        self.name, self.in_all_bands, self.factor = name, in_all_bands, factor
        self.pixels, self._hidden, self.description = Pixels(image.values), image.hidden, image.description
        self.bands, self._layers = len(image.values), slice(0, len(image.values))
        ranges = {each: stored_ranges(self.dtype, (each, nodata), (), tolerance or 0) for each in set(image.nodata)}
        self.missing_ranges = [ranges[each] for each in image.nodata]
        self._items, self.is_complex, self.packed_range = image.items, image.is_complex, image.packed_range
        self._empty = False

    def part(self, number: int, count: int, *, empty: bool = False) -> ArrayStore:
        """One of `count` equal runs of its bands. If it is to be `empty`, all its cells are missing."""
        part, bands = copy.copy(self), self.bands // count
        part.bands, part._empty, part._layers = bands, empty, slice(number * bands, (number + 1) * bands)
        part.missing_ranges, own = self.missing_ranges[part._layers], self.description
        listed = {name: getattr(own, name)[part._layers] for name in ("names", "scales", "wavelengths", "colours")}
        part.description = replace(own, **listed)
        return part

    def forget_range(self) -> None:
        """Its declared valid range is not meant for these values."""
        self._items = {}

    @property
    def extent(self) -> Window:
        return Window(0, 0, *self.pixels.shape[1:])

    @property
    def dtype(self) -> np.dtype:
        return self.pixels.dtype

    @property
    def metadata(self) -> Mapping[str, str]:
        return self._items

    @property
    def band_names(self) -> list[str]:
        return list(self.description.names)

    def read_stored(self, window: Window, step: int = 1) -> Array:
        if not self._empty:
            return np.array(self.pixels.read(self._layers, window)[:, ::step, ::step], order="C")
        fills = [np.nan if self.dtype.kind == "f" else own[0][0] if own else 0 for own in self.missing_ranges]
        return np.full((self.bands, *window.shape), np.reshape(fills, (-1, 1, 1)), self.dtype)[:, ::step, ::step]

    def missing(self, stored: Array, window: Window, step: int = 1) -> Array:
        missing = super().missing(stored, window, step) | self._empty
        return (
            missing if self._hidden is None else missing | self._hidden[self._layers][window.index][:, ::step, ::step]
        )
