"""Opens an array of a Zarr store as a raster, with the CRS that xarray's users give it."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from osgeo import gdal, osr

from ...core.messages import RasterMendError, tr
from ...core.series.dates import axis_time
from ...core.window import Window
from .addresses import is_address, public
from .description import Profile
from .gdal_calls import GdalError, gdal_errors
from .source import DeclaredBand
from .zarr_mirror import ZarrMirror

_NAME = re.compile(r'ZARR:"(.+?)":/(.+?)((?::\d+)*)$', re.IGNORECASE)
_MARKS = (".zgroup", ".zarray", ".zmetadata", "zarr.json")
_SERVING = ("coordinates", "bounds")
_PARTS_OF_A_SECOND = {"milliseconds": 10**3, "microseconds": 10**6, "nanoseconds": 10**9}


def is_store(name: str) -> bool:
    if is_address(name):
        return public(name).rstrip("/").lower().endswith(".zarr")
    return any(os.path.isfile(os.path.join(name, mark)) for mark in _MARKS)


@dataclass(frozen=True)
class ZarrName:
    """A store, one of its arrays if chosen, and the indices that fix its first dimensions."""

    store: str
    array: str = ""
    indices: Sequence[int] = ()

    @classmethod
    def of(cls, name: str) -> ZarrName | None:
        if parts := _NAME.match(name):
            return cls(parts[1], parts[2], [int(index) for index in parts[3].split(":")[1:]])
        return cls(name.rstrip("/") or name) if is_store(name) else None

    def __str__(self) -> str:
        """As GDAL writes it."""
        return f'ZARR:"{self.store}":/{self.array}' + "".join(f":{index}" for index in self.indices)


class ZarrStore:
    """Call it within `gdal_errors`, or for an address `fetched`. `images` are the arrays that hold pictures."""

    def __init__(self, store: str) -> None:
        if gdal.GetDriverByName("Zarr") is None:
            raise RasterMendError(tr("Reading {name} needs GDAL 3.4 or later. Update QGIS.", name=public(store)))
        self._mirror = ZarrMirror(store) if is_address(store) else None
        folder = store if self._mirror is None else self._mirror.folder
        self._dataset = gdal.OpenEx(folder, gdal.OF_MULTIDIM_RASTER | gdal.OF_VERBOSE_ERROR, ["Zarr"])
        self.root = self._dataset.GetRootGroup()
        self.arrays: list[str] = [name for name in self.root.GetMDArrayNames() or () if name not in (".", "..")]

    @property
    def images(self) -> list[str]:
        arrays = {name: self.root.OpenMDArray(name) for name in self.arrays}
        items = [attributes_of(array) for array in arrays.values()]
        serving = " ".join(str(each.get(key, "")) for each in items for key in _SERVING).split()
        found = [name for name, array in arrays.items() if array.GetDimensionCount() > 1 and name not in serving]
        return [name for name in found if not re.fullmatch(r"lat(itude)?|lon(gitude)?|.*_(bnds|bounds)", name)]

    def values(self, name: str) -> list[Any]:
        """Those of a coordinate; empty if there is none."""
        if name not in self.arrays:
            return []
        array = self.root.OpenMDArray(name)
        self._require_chunks(name, [range(each.GetSize()) for each in array.GetDimensions()])
        if array.GetDataType().GetClass() == gdal.GEDTC_STRING:
            return list(array.Read())
        return list(array.ReadAsArray().ravel().tolist())

    def times(self, name: str) -> list[datetime | None]:
        """Those along a dimension; empty unless its units say that it is time."""
        array = self.root.OpenMDArray(name) if name in self.arrays else None
        items = {} if array is None else {"units": array.GetUnit(), **attributes_of(array)}
        unit, since, start = str(items.get("units", "")).partition(" since ")
        if not since:
            return []
        parts = _PARTS_OF_A_SECOND.get(unit, 1)
        units, calendar = f"{'seconds' if parts > 1 else unit} since {start}", str(items.get("calendar", ""))
        return [axis_time(value / parts, units, calendar) for value in self.values(name)]

    def raster(self, name: ZarrName) -> gdal.Dataset:
        """The array's last two dimensions are the rows and columns, and one more may be left for the bands."""
        chosen = [name.array] if name.array else self.images
        array = self.root.OpenMDArrayFromFullname(f"/{chosen[0]}") if len(chosen) == 1 else None
        axes = [] if array is None else array.GetDimensions()
        if array is None or len(axes) - len(name.indices) not in (2, 3):
            example = ZarrName(public(name.store), (chosen or ["NAME"])[0], [0] * max(0, len(axes) - 3))
            raise RasterMendError(
                tr(
                    "{name} holds several datasets. Choose one, such as {example}",
                    name=public(name.store),
                    example=example,
                )
            )
        rows, columns = (axis.GetName().lower() for axis in axes[-2:])
        if re.fullmatch(r"x|lon\w*|\w*time|bands?", rows) or re.fullmatch(r"y|lat\w*|\w*time|bands?", columns):
            raise RasterMendError(
                tr("The last dimensions of {name} are not y and x. Transpose it in xarray.", name=public(name.store))
            )
        for axis in axes[-2:]:
            if axis.GetName() in self.arrays:
                self._require_chunks(axis.GetName(), [range(axis.GetSize())])
        self._array, self._indices = chosen[0], name.indices
        self._bands = [range(axis.GetSize()) for axis in axes[len(name.indices) : -2]]
        self._wkt = self._crs(array, geographic=rows.startswith("lat"))
        self._declared = self._band_labels([axis.GetName() for axis in axes[:-2]], array.GetName())
        view = array.GetView(f"[{','.join(map(str, name.indices))},...]") if name.indices else array
        return view.AsClassicDataset(view.GetDimensionCount() - 1, view.GetDimensionCount() - 2)

    def describe(self, profile: Profile) -> None:
        """Add to the `profile` of the `raster` what GDAL leaves out."""
        profile.grid = replace(profile.grid, crs=self._wkt)
        profile.bands = [declared.over(band) for declared, band in zip(self._declared, profile.bands)]
        for items in (profile.metadata, *(band.metadata for band in profile.bands)):
            for key in [key for key in items if key.startswith("DIM_") or key in (*_SERVING, "grid_mapping")]:
                del items[key]

    def require_window(self, window: Window) -> None:
        """Call this before reading from the `raster`."""
        fixed = [range(index, index + 1) for index in self._indices]
        spans = [range(window.row, window.bottom), range(window.column, window.right)]
        self._require_chunks(self._array, [*fixed, *self._bands, *spans])

    def _band_labels(self, axes: Sequence[str], array: str) -> list[DeclaredBand]:
        """By the coordinates along the last of the leading `axes`, unless that is time."""
        places = self._bands[0] if self._bands else self._indices[-1:] or [0]
        if not axes or self.times(axes[-1]):
            return [DeclaredBand("" if self._bands else array) for _ in places]
        along = [
            name
            for name in ("scale", "offset", "wavelength")
            if name in self.arrays
            and [each.GetName() for each in self.root.OpenMDArray(name).GetDimensions()] == axes[-1:]
        ]
        found: dict[str, list[Any]] = {"name": self.values(axes[-1]), **{name: self.values(name) for name in along}}
        bands = [{key: values[place] for key, values in found.items() if values} for place in places]
        return [
            DeclaredBand(
                str(band.get("name", "")),
                scale=band.get("scale"),
                offset=band.get("offset"),
                metadata={"wavelength": str(band["wavelength"])} if "wavelength" in band else {},
            )
            for band in bands
        ]

    def _require_chunks(self, name: str, spans: Sequence[range]) -> None:
        if self._mirror is not None:
            self._mirror.hold(name, spans)

    def _crs(self, array: gdal.MDArray, *, geographic: bool) -> str:
        own = attributes_of(array)
        mapping = next((name for name in (own.get("grid_mapping"), "spatial_ref", "crs") if name in self.arrays), None)
        items = {**own, **(attributes_of(self.root.OpenMDArray(mapping)) if mapping else {})}
        reference = array.GetSpatialRef() or osr.SpatialReference()
        text = str(items.get("crs_wkt") or items.get("spatial_ref") or items.get("crs") or "")
        with suppress(GdalError), gdal_errors(""):
            # SetFromUserInput would also fetch an address or read a file.
            if code := re.fullmatch(r"EPSG:(\d+)", text or "EPSG:4326" * (geographic and not array.GetSpatialRef())):
                reference.ImportFromEPSG(int(code[1]))
            elif text:
                reference.ImportFromWkt(text)
            return str(reference.ExportToWkt())
        return ""


def attributes_of(holder: gdal.MDArray | gdal.Group) -> dict[str, Any]:
    return {attribute.GetName(): attribute.Read() for attribute in holder.GetAttributes() or ()}
