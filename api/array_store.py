"""Reads windows of a numpy or Dask array."""

from __future__ import annotations

import itertools
import threading
import uuid
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..core.scenes.stored import Stored, stored_ranges
from ..core.window import Array, Window
from .images import Image

_CACHE_BYTES = 256 * 2**20
_task = threading.local()


class ArrayStore(Stored):
    """`nodata` is one more missing value. A store that is sent to another process leaves its pixels behind."""

    def __init__(
        self,
        image: Image,
        name: str,
        nodata: float | None = None,
        *,
        in_all_bands: bool = False,
        tolerance: float | None = None,
    ) -> None:
        self.name, self.key, self.in_all_bands = name, uuid.uuid4().hex, in_all_bands
        self.values = image.values.astype(np.uint8) if image.values.dtype == bool else image.values
        self._hidden, self._chunks = image.hidden, _Chunks(self.values) if image.lazy else None
        self.bands, self._shape, self._dtype = len(self.values), self.values.shape[1:], self.values.dtype
        self.missing_ranges = [stored_ranges(self._dtype, (image.nodata, nodata), (), tolerance or 0)]
        self.missing_ranges *= self.bands
        self._items, self.is_complex = image.items, image.is_complex

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "values": None, "_chunks": None}

    @property
    def extent(self) -> Window:
        return Window(0, 0, *self._shape)

    @property
    def dtype(self) -> np.dtype:
        return self._dtype

    @property
    def metadata(self) -> Mapping[str, str]:
        return self._items

    def read_stored(self, window: Window, step: int = 1) -> Array:
        lent = getattr(_task, "pieces", {}).get(self.key)
        if lent is not None:
            values = lent[1][window.within(lent[0])]
        else:
            values = self.values[window.index] if self._chunks is None else self._chunks.read(window)
        return np.array(values[:, ::step, ::step], order="C")

    def missing(self, stored: Array, window: Window, step: int = 1) -> Array:
        missing = super().missing(stored, window, step)
        return missing if self._hidden is None else missing | self._hidden[window.index][:, ::step, ::step]


@contextmanager
def lending(pieces: Mapping[str, tuple[Window, Array]]) -> Iterator[None]:
    """In this thread, the stores with these keys read from the pieces that a Dask task was given."""
    _task.pieces = pieces
    try:
        yield
    finally:
        _task.pieces = {}


class _Chunks:
    """Keeps the last chunks that were computed, since learning reads many small windows."""

    def __init__(self, values: Any) -> None:
        self._values = values.rechunk({0: -1})
        self._edges = [np.cumsum([0, *sizes]) for sizes in self._values.chunks[1:]]
        self._kept: OrderedDict[tuple[int, int], Array] = OrderedDict()
        self._lock = threading.Lock()

    def read(self, window: Window) -> Array:
        result = np.empty((len(self._values), *window.shape), self._values.dtype)
        spans = zip(self._edges, (window.row, window.column), (window.bottom, window.right))
        places = [
            range(np.searchsorted(edges, start, "right") - 1, np.searchsorted(edges, end))
            for edges, start, end in spans
        ]
        for down, across in itertools.product(*places):
            chunk = self._chunk(down, across)
            own = Window(int(self._edges[0][down]), int(self._edges[1][across]), *chunk.shape[1:])
            shared = own.clipped(window)
            result[shared.within(window)] = chunk[shared.within(own)]
        return result

    def _chunk(self, down: int, across: int) -> Array:
        with self._lock:
            if (down, across) not in self._kept:
                self._kept[down, across] = np.asarray(self._values.blocks[0, down, across].compute())
            self._kept.move_to_end((down, across))
            while len(self._kept) > 4 and sum(each.nbytes for each in self._kept.values()) > _CACHE_BYTES:
                self._kept.popitem(last=False)
            return self._kept[down, across]
