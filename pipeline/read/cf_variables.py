"""The variables of a NetCDF file as images through time, whatever the names, order and directions of their axes."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array, osr

from ...core.messages import RasterMendError, tr
from ...core.series.dates import axis_time, is_time_unit
from ...core.window import Array, Window
from ..rasters.description import BandProfile, Profile
from ..rasters.gdal_calls import gdal_errors
from ..rasters.grid import Grid
from ..rasters.truncation import is_short_netcdf

_X = r"x|r?lon(gitude)?|easting|xdim|degrees?[_ ]?e(ast)?|projection_x_coordinate"
_Y = r"y|r?lat(itude)?|northing|ydim|degrees?[_ ]?n(orth)?|projection_y_coordinate"
_DEGREES = r"lon(gitude)?|degrees?[_ ]?e(ast)?"
_DEFAULT_FILLS = {"f": 9.969209968386869e36, "d": 9.969209968386869e36, "h": -32767, "i": -2147483647}
_KEPT_ITEMS = ("long_name", "standard_name", "flag_values", "flag_masks", "flag_meanings", "wavelength")


@dataclass(frozen=True)
class CfVariable:
    """A band is one step of all axes but y and x, time first. `times` and `labels` are by band; `times` may be empty.

    `axes` holds the places of those axes, then of y and x. `flips` says whether y and x run against the grid's rows
    and columns. `missing` are further values that mean no data.
    """

    path: str
    name: str
    profile: Profile
    times: list[datetime]
    labels: list[str]
    missing: list[float]
    shape: tuple[int, ...]
    axes: tuple[int, ...]
    flips: tuple[bool, bool]

    def opened(self, dataset: gdal.Dataset | None = None) -> gdal.MDArray:
        root = (dataset or open_cube(self.path)).GetRootGroup()
        return root.OpenMDArrayFromFullname(f"/{self.name}")

    def read(self, array: gdal.MDArray, band: int, window: Window, count: int = 1) -> Array:
        """(count, rows, columns): `band`, and the same band of the following dates."""
        stored = array.ReadAsArray(**self._place(band, window, count))
        values = stored.transpose(self.axes).reshape(count, *window.shape)
        return values[self._turned].astype(self.profile.dtype)

    def write(self, array: gdal.MDArray, band: int, window: Window, values: Array) -> None:
        place = self._place(band, window, 1)
        shaped = values[self._turned].reshape([place["count"][axis] for axis in self.axes])
        stored = np.ascontiguousarray(shaped.transpose(np.argsort(self.axes)), _dtype_of(array))
        if array.WriteArray(stored, array_start_idx=place["array_start_idx"]) != gdal.CE_None:
            raise RuntimeError(self.name)

    @property
    def bands_a_step(self) -> int:
        return int(np.prod([self.shape[axis] for axis in self.axes[1:-2]]))

    @property
    def _turned(self) -> tuple[Any, ...]:
        return (..., *(slice(None, None, -1 if flipped else 1) for flipped in self.flips))

    def _place(self, band: int, window: Window, steps: int) -> dict[str, list[int]]:
        *others, y, x = self.axes
        start, count = [0] * len(self.shape), [1] * len(self.shape)
        for axis, index in zip(others, np.unravel_index(band, [self.shape[each] for each in others] or [1])):
            start[axis] = int(index)
        count[self.axes[0]] = steps
        start[y], count[y] = self.shape[y] - window.bottom if self.flips[0] else window.row, window.rows
        start[x], count[x] = self.shape[x] - window.right if self.flips[1] else window.column, window.columns
        return {"array_start_idx": start, "count": count}


def open_cube(path: str, *, update: bool = False) -> gdal.Dataset:
    flags = gdal.OF_MULTIDIM_RASTER | gdal.OF_VERBOSE_ERROR | (gdal.OF_UPDATE if update else 0)
    return gdal.OpenEx(path, flags, ["netCDF"])


def cf_variables(path: str) -> list[CfVariable]:
    """Those of all groups that are images, but for coordinates and their bounds."""
    problem = tr("Cannot read {name}. It may be empty or truncated: download it again.", name=path)
    if is_short_netcdf(path):
        raise RasterMendError(
            tr("{name} is truncated: it is shorter than its header says. Download it again.", name=path)
        )
    with gdal_errors(problem):
        root = open_cube(path).GetRootGroup()
        arrays = {array.GetFullName().lstrip("/"): array for array in _arrays_in(root)}
        items = {name: _items_of(array) for name, array in arrays.items()}
        helping = {word for each in items.values() for key in ("coordinates", "bounds") for word in _words(each, key)}
        overall = {f"NC_GLOBAL#{key}": _text(value) for key, value in _items_of(root).items()}
        return [
            _variable(path, name, arrays, items, overall)
            for name, array in arrays.items()
            if sum(each.GetSize() > 1 for each in array.GetDimensions()) > 1
            and array.GetDataType().GetClass() == gdal.GEDTC_NUMERIC
            and array.GetName() not in helping
            and not re.fullmatch(r"(nav_)?(lat|lon)(itude|gitude)?|.*_(bnds|bounds)", array.GetName(), re.IGNORECASE)
        ]


def _arrays_in(group: gdal.Group) -> Iterator[gdal.MDArray]:
    for name in group.GetMDArrayNames(["SHOW_ALL=YES"]) or ():
        yield group.OpenMDArray(name)
    for name in group.GetGroupNames() or ():
        yield from _arrays_in(group.OpenGroup(name))


def _items_of(owner: Any) -> dict[str, Any]:
    return {each.GetName(): each.Read() for each in owner.GetAttributes(["SHOW_ALL=YES"]) or ()}


def _text(value: Any) -> str:
    return ", ".join(map(str, value)) if isinstance(value, (tuple, list)) else str(value)


def _words(items: dict[str, Any], key: str) -> list[str]:
    return str(items.get(key, "")).split()


def _numbers(items: dict[str, Any], key: str) -> list[Any]:
    value = items.get(key, ())
    return [each for each in (value if isinstance(value, (tuple, list)) else [value]) if isinstance(each, (int, float))]


def _dtype_of(array: gdal.MDArray) -> np.dtype:
    return np.dtype(gdal_array.GDALTypeCodeToNumericTypeCode(array.GetDataType().GetNumericDataType()))


@dataclass(frozen=True)
class _Axis:
    """`told` is its name, then its units, standard name and CF's letter for it."""

    size: int
    told: list[str]
    values: Sequence[Any] = ()
    calendar: str = ""

    @classmethod
    def of(cls, name: str, size: int, array: gdal.MDArray | None, items: dict[str, Any]) -> _Axis:
        told = [name, *(str(items.get(key, "")) for key in ("units", "standard_name", "axis"))]
        if array is None:
            return cls(size, told)
        numeric = array.GetDataType().GetClass() == gdal.GEDTC_NUMERIC
        values = np.ravel(array.ReadAsArray()).tolist() if numeric else array.Read()
        return cls(size, told, values if len(values) == size else (), str(items.get("calendar", "")))

    def is_named(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, text, re.IGNORECASE) for text in self.told)


def _variable(
    path: str, name: str, arrays: dict[str, gdal.MDArray], items: dict[str, dict[str, Any]], overall: dict[str, str]
) -> CfVariable:
    array, own = arrays[name], items[name]
    dimensions = [(each.GetFullName().lstrip("/"), each.GetSize()) for each in array.GetDimensions()]
    axes = [_Axis.of(key.split("/")[-1], size, arrays.get(key), items.get(key, {})) for key, size in dimensions]
    clock, time_place = _time_axis(name, axes, arrays, items)
    free = [place for place in range(len(axes)) if place != time_place]
    x = next((place for place in free if axes[place].is_named(_X)), free[-1])
    rest = [place for place in free if place != x] or [time_place or 0]
    y = next((place for place in rest if axes[place].is_named(_Y)), rest[-1])
    others = sorted(set(range(len(axes))) - {x, y}, key=lambda place: (place != time_place, place))
    steps = list(itertools.product(*(range(axes[place].size) for place in others)))
    times = [] if clock is None or y == time_place else _times_on(clock)
    labels = [
        " ".join(
            _label(axes[place], step)
            for place, step in zip(others, each)
            if place != time_place and axes[place].size > 1
        )
        for each in steps
    ]
    grid, flips = _grid_of(array, axes[y], axes[x])
    dtype, band, missing = _band_of(array, own)
    profile = Profile(grid, dtype, [BandProfile(**vars(band)) for _ in steps], {"": dict(overall)})
    times = [times[each[0] if time_place is not None else 0] for each in steps] if times else []
    return CfVariable(
        path, name, profile, times, labels, missing, tuple(each.size for each in axes), (*others, y, x), flips
    )


def _label(axis: _Axis, step: int) -> str:
    value = axis.values[step] if len(axis.values) else step + 1
    return value if isinstance(value, str) else f"{axis.told[0]}{value:g}"


def _time_axis(
    name: str, axes: list[_Axis], arrays: dict[str, gdal.MDArray], items: dict[str, dict[str, Any]]
) -> tuple[_Axis | None, int | None]:
    """An axis with units of time; or else such a variable along an axis, or with one value, whose place is None."""
    timed = [place for place, axis in enumerate(axes) if is_time_unit(axis.told[1]) and len(axis.values)]
    if timed:
        place = max(timed, key=lambda each: axes[each].size)
        return axes[place], place
    names = [each.GetFullName() for each in arrays[name].GetDimensions()]
    named = _words(items[name], "coordinates")
    for key in sorted(arrays, key=lambda each: (each not in named, each != "valid_time")):
        along = arrays[key].GetDimensions()
        if is_time_unit(str(items[key].get("units", ""))) and len(along) < 2:
            clock = _Axis.of(key, along[0].GetSize() if along else 1, arrays[key], items[key])
            if along and along[0].GetFullName() in names:
                return clock, names.index(along[0].GetFullName())
            if clock.size == 1 and (key in named or key == "time"):
                return clock, None
    return None, None


def _times_on(axis: _Axis) -> list[datetime]:
    times = [axis_time(float(value), axis.told[1], axis.calendar) for value in axis.values]
    return [] if None in times else [time for time in times if time is not None]


def _grid_of(array: gdal.MDArray, y: _Axis, x: _Axis) -> tuple[Grid, tuple[bool, bool]]:
    """Rows run down and columns right. With no coordinates the first row is the lowest, as GDAL takes it to be."""
    ys, xs = (np.array([each for each in axis.values if not isinstance(each, str)], float) for axis in (y, x))
    flips = (len(ys) < 2 or bool(ys[0] < ys[-1]), len(xs) > 1 and bool(xs[0] > xs[-1]))
    reference = array.GetSpatialRef()
    if reference is None and x.is_named(_DEGREES):
        reference = osr.SpatialReference()
        reference.SetWellKnownGeogCS("WGS84")
    crs = "" if reference is None else reference.ExportToWkt()
    # Gaussian grids stray a little from even steps.
    if not all(len(each) > 1 and np.ptp(np.diff(each)) < 0.1 * abs(np.diff(each).mean()) for each in (ys, xs)):
        return Grid(y.size, x.size), flips
    if x.told[1] == "km" and crs and reference.GetLinearUnits() == 1:
        ys, xs = 1000 * ys, 1000 * xs
    height, width = (float(np.ptp(each)) / (len(each) - 1) for each in (ys, xs))
    transform = (float(xs.min()) - width / 2, width, 0.0, float(ys.max()) + height / 2, 0.0, -height)
    return Grid(y.size, x.size, transform, crs), flips


def _band_of(array: gdal.MDArray, items: dict[str, Any]) -> tuple[np.dtype, BandProfile, list[float]]:
    stored = dtype = _dtype_of(array)
    if str(items.get("_Unsigned", "")).lower() == "true" and dtype.kind == "i":
        dtype = np.dtype(f"u{dtype.itemsize}")

    def unsigned(numbers: list[Any]) -> list[Any]:
        return [each % 2 ** (8 * dtype.itemsize) for each in numbers] if dtype != stored else numbers

    declared = array.GetNoDataValueAsDouble()
    missing = unsigned([*([] if declared is None else [declared]), *_numbers(items, "missing_value")])
    nodata = missing[0] if missing else _DEFAULT_FILLS.get(dtype.char)
    band = BandProfile("", nodata, array.GetScale() or 1.0, array.GetOffset() or 0.0, array.GetUnit() or "")
    band.metadata = {key: _text(items[key]) for key in _KEPT_ITEMS if key in items}
    for key in ("valid_range", "valid_min", "valid_max"):
        ends = unsigned(_numbers(items, key))
        if dtype.kind != "f" and any(isinstance(each, float) for each in ends):  # They are then physical values.
            ends = [round((each - band.offset) / band.scale) for each in ends if np.isfinite(each)]
        if ends:
            band.metadata[key] = _text(ends)
    return dtype, band, [each for each in missing[1:] if each != nodata]
