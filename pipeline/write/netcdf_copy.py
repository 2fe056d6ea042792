"""Writes filled cells into a copy of a NetCDF file, so that all else in it stays as it is."""

from __future__ import annotations

import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from osgeo import gdal

from ...core.messages import RasterMendError, tr
from ...core.window import Array, Window
from ..rasters.gdal_calls import gdal_errors
from ..read.cf_variables import CfVariable, open_cube


class NetcdfCopy:
    """The copy of `original` at `path` is made when first written, and gets the `record` as global attributes."""

    def __init__(self, original: str, path: Path, record: Mapping[str, str]) -> None:
        self._original, self._path, self._record = original, path, record
        self._problem = tr(
            "Cannot update the copy of {name}. Convert it to GeoTIFF, with a band for each date.", name=path.name
        )
        self._dataset: gdal.Dataset | None = None
        self._arrays: dict[str, gdal.MDArray] = {}
        self.waiting = 0

    def write(self, cube: CfVariable, bands: Sequence[int], window: Window, values: Array) -> None:
        if not self._path.exists():
            shutil.copyfile(self._original, self._path)
        with gdal_errors(self._problem):
            if self._dataset is None:
                self._dataset = open_cube(str(self._path), update=True)
                self._mark(self._dataset.GetRootGroup())
            if cube.name not in self._arrays:
                self._arrays[cube.name] = cube.opened(self._dataset)
            array = self._arrays[cube.name]
            for band, own in zip(bands, values):
                if not np.array_equal(cube.read(array, band, window)[0], own, equal_nan=own.dtype.kind == "f"):
                    cube.write(array, band, window, own)

    def close(self) -> None:
        with gdal_errors(self._problem):
            self._arrays, self._dataset = {}, None

    def _mark(self, root: gdal.Group) -> None:
        held = {each.GetName(): each for each in root.GetAttributes() or ()}
        for key, text in self._record.items():
            item = held.get(key) or root.CreateAttribute(key, [], gdal.ExtendedDataType.CreateString())
            item.WriteString(text)


def method_in_netcdf(path: Path) -> str:
    """The algorithm of ours that wrote the file; "" for any other file."""
    with suppress(RasterMendError, AttributeError), gdal_errors(""):
        items = open_cube(str(path)).GetRootGroup().GetAttributes() or ()
        return next((each.ReadAsString() for each in items if each.GetName() == "RASTERMEND_METHOD"), "")
    return ""
