"""Working copies of one block of a series, in memory or in scratch files."""

from __future__ import annotations

import itertools
import mmap
import os
import shutil
from pathlib import Path

import numpy as np

from ..messages import RasterMendError, tr
from ..numerics.compact import STEPS, Compact
from ..window import Array, Window


class Frames:
    """(dates, bands, rows, columns) over the window `extent`. Threads may read at once, and write where no other reads.

    `compact` frames hold standardised values with no gaps, to a thousandth.
    """

    def __init__(self, dates: int, bands: int, extent: Window, path: Path | None, *, compact: bool = False) -> None:
        self.shape, self.extent, self._path, self._compact = (dates, bands, *extent.shape), extent, path, compact
        self._dtype = np.dtype(np.int16 if compact else np.float32)
        if path is None:
            self._held = np.zeros(self.shape, self._dtype)
        else:
            _allocate(path, int(np.prod(self.shape, dtype=np.int64)) * self._dtype.itemsize)

    def read(self, date: int | slice, window: Window) -> Array:
        values = self._all()[date][window.within(self.extent)]
        return np.multiply(values, np.float32(1 / STEPS if self._compact else 1), dtype=np.float32)

    def read_compact(self, date: int, window: Window) -> Compact:
        steps = self._all()[date][window.within(self.extent)]
        return Compact(steps if self._path is None else steps.copy())

    def at(self, date: int, rows: Array, columns: Array) -> Array:
        """(bands, pixels), at places counted from the extent's corner."""
        values = self._all()[date].reshape(self.shape[1], -1).take(rows * self.extent.columns + columns, 1)
        return values * np.float32(1 / STEPS if self._compact else 1)

    def write(self, date: int | slice, window: Window, values: Array) -> None:
        if self._compact:
            values = values * np.float32(STEPS)
            np.rint(np.clip(values, -32767, 32767, out=values), out=values)
        self._all()[date][window.within(self.extent)] = values

    def _all(self) -> Array:
        """A file is mapped for one access at a time, so that its pages never add up in this process."""
        if self._path is None:
            return self._held
        with open(self._path, "r+b", buffering=0) as file:
            return np.frombuffer(mmap.mmap(file.fileno(), 0), self._dtype).reshape(self.shape)


class Shelf:
    """Holds working copies in a `folder`, or with none in memory."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder, self._numbers = folder, itertools.count()
        self._held: dict[str, Array] = {}

    def frames(self, dates: int, bands: int, extent: Window, *, compact: bool = False) -> Frames:
        path = self._folder and self._folder / f"frames{next(self._numbers)}"
        return Frames(dates, bands, extent, path, compact=compact)

    def put(self, name: str, values: Array) -> None:
        if self._folder is None:
            self._held[name] = values
        else:
            np.save(self._folder / name, values)

    def get(self, name: str) -> Array:
        """Not to be written to."""
        return self._held[name] if self._folder is None else np.load(self._folder / f"{name}.npy")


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
