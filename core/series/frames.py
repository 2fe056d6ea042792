"""Working copies of a series' images, in memory or in one scratch file."""

from __future__ import annotations

import mmap
import os
import shutil
from pathlib import Path

import numpy as np

from ..messages import RasterMendError, tr
from ..window import Array, Window

_STEPS = 1000


class Frames:
    """(dates, bands, rows, columns). Threads may read at once, and write where no other reads.

    `compact` frames hold standardised values with no gaps, to a thousandth.
    """

    def __init__(self, shape: tuple[int, int, int, int], path: Path | None = None, *, compact: bool = False) -> None:
        self.shape, self._path, self._compact = shape, path, compact
        self._dtype = np.dtype(np.int16 if compact else np.float32)
        self.extent = Window(0, 0, *shape[2:])
        if path is None:
            self._held = np.zeros(shape, self._dtype)
        else:
            _allocate(path, int(np.prod(shape, dtype=np.int64)) * self._dtype.itemsize)

    def read(self, date: int | slice, window: Window, out: Array | None = None) -> Array:
        _, rows, columns = window.index
        if window.column < 0 or window.right > self.extent.right:  # A global grid wraps.
            values = self._all()[date][..., rows, :].take(range(window.column, window.right), -1, mode="wrap")
        else:
            values = self._all()[date][..., rows, columns]
        return np.multiply(values, np.float32(1 / _STEPS if self._compact else 1), out=out, dtype=np.float32)

    def at(self, date: int, rows: Array, columns: Array) -> Array:
        """(bands, pixels)."""
        return self._all()[date][:, rows, columns] * np.float32(1 / _STEPS if self._compact else 1)

    def write(self, date: int | slice, window: Window, values: Array) -> None:
        if self._compact:
            values = np.rint(np.clip(values * _STEPS, -32767, 32767))
        self._all()[date][(..., *window.index[1:])] = values

    def _all(self) -> Array:
        """A file is mapped for one access at a time, so that its pages never add up in this process."""
        if self._path is None:
            return self._held
        with open(self._path, "r+b", buffering=0) as file:
            return np.frombuffer(mmap.mmap(file.fileno(), 0), self._dtype).reshape(self.shape)


def _allocate(path: Path, size: int) -> None:
    """A mapped file that finds the disk full ends the process, so the room is taken first."""
    if shutil.disk_usage(path.parent).free < size:
        raise RasterMendError(
            tr("The series needs {size:.1f} GB more of working space beside its output.", size=size / 1e9)
        )
    with open(path, "wb") as file:
        file.truncate(size)
        if hasattr(os, "posix_fallocate"):
            os.posix_fallocate(file.fileno(), 0, size)
