"""The files that a series is written to. Each is opened for the first of its bands, and closed after the last."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Union

import numpy as np

from ...core.window import Array, Window
from ..rasters.description import Profile, joined_parts
from ..read.cf_variables import CfVariable
from ..read.series.files import SeriesFile
from .netcdf_copy import NetcdfCopy
from .writer import RasterWriter

_COPIED_SIDE = 2048


class RasterTarget:
    """`waiting` bands will be written. The others are `kept` as they are in that window of the `original`."""

    def __init__(self, staged: Path, profile: Profile, options: Sequence[str], waiting: int) -> None:
        self.profile, self.waiting, self._staged, self._options = profile, waiting, staged, options
        self.kept: list[int] = []
        self.original: tuple[SeriesFile, Window] | None = None
        self.warnings: list[str] = []
        self._stack = ExitStack()
        self._writer: RasterWriter | None = None

    def write(self, window: Window, values: Array, bands: Sequence[int], valid: Array | None, tile_size: int) -> None:
        """`values` may have an alpha band after its `bands`."""
        if self._writer is None:
            self._writer = self._stack.enter_context(RasterWriter(self._staged, self.profile, self._options, tile_size))
            self.warnings = self._writer.warnings
            self._copy_kept(self._writer)
        values = within_type(values, self.profile.dtype)
        if list(bands) == list(range(len(self.profile.bands) - self.profile.has_alpha)):
            self._writer.write(window, values[: len(self.profile.bands)], valid)
        else:
            self._writer.write_bands(window, values, bands)

    def done(self, bands: int) -> None:
        self.waiting -= bands
        if not self.waiting:
            self._stack.close()

    def close(self, *exception: Any) -> None:
        self._stack.__exit__(*exception)

    def _copy_kept(self, writer: RasterWriter) -> None:
        if self.original is not None:
            file, part = self.original
            for band in self.kept:
                for window in self.profile.grid.extent.tiles(_COPIED_SIDE):
                    values = file.read(band, Window(window.row + part.row, window.column + part.column, *window.shape))
                    writer.write_bands(window, values[None], [band])


class VariableTarget:
    """One variable in the copy of a NetCDF file."""

    def __init__(self, copy: NetcdfCopy, cube: CfVariable, waiting: int) -> None:
        self.profile, self._copy, self._cube = cube.profile, copy, cube
        self.warnings: list[str] = []
        copy.waiting += waiting

    def write(self, window: Window, values: Array, bands: Sequence[int], valid: Array | None, tile_size: int) -> None:
        self._copy.write(self._cube, bands, window, within_type(values, self.profile.dtype))

    def done(self, bands: int) -> None:
        self._copy.waiting -= bands
        if not self._copy.waiting:
            self._copy.close()

    def close(self, *exception: Any) -> None:
        self._copy.close()


SeriesTarget = Union[RasterTarget, VariableTarget]


def joined_layer(layer: str, parts: Array) -> Array:
    """A layer of complex bands, from that of their real and imaginary parts."""
    if layer in ("FILLED", "COUNT"):
        return parts[::2]
    return np.abs(joined_parts(parts)) if layer == "UNCERTAINTY" else joined_parts(parts)


def within_type(values: Array, dtype: np.dtype) -> Array:
    """The files of one date may differ in type, and are worked on in the widest."""
    if values.dtype == dtype or dtype.kind in "fc":
        return values.astype(dtype, copy=False)
    return np.clip(np.rint(values), np.iinfo(dtype).min, np.iinfo(dtype).max).astype(dtype)
