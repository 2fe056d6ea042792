"""xarray's DataArrays and Datasets as images, with their coordinates, bands, packing and quality band."""

from __future__ import annotations

import sys
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.scenes.description import Description, Placement
from ..core.sensors.layer_names import use_of
from ..core.sensors.quality_codes import is_named_as_mask, mask_kind_of
from ..core.window import Array
from .images import Image

_ROW_NAMES = ("y", "lat", "latitude", "row", "rows", "line", "lines", "northing")
_COLUMN_NAMES = ("x", "lon", "long", "longitude", "col", "cols", "column", "columns", "sample", "samples", "easting")
_NODATA_ITEMS = ("_FillValue", "nodata", "missing_value", "nodatavals")


def is_labelled(given: Any) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(given, (xarray.DataArray, xarray.Dataset))


def labelled_image(given: Any, name: str, leading: str = "") -> Image:
    """It may have a `leading` dimension beside that of its bands, and the two are then merged."""
    if hasattr(given, "data_vars"):
        return _from_dataset(given, name, leading)
    spatial = _spatial_dimensions(given, name)
    axis = next((each for each in given.dims if each not in (*spatial, leading) and given.sizes[each] > 1), None)
    labels = (
        [] if axis not in given.coords or given[axis].dtype.kind not in "OU" else list(map(str, given[axis].values))
    )
    bands = [place for place, label in enumerate(labels) if not _is_quality(label)]
    if not 0 < len(bands) < len(labels):
        return _from_array(given, name, leading)
    image = _from_array(given.isel({axis: bands}), name, leading)

    def like(values: Any, masked: Array | None) -> Any:
        own = image.like(values, masked)
        if masked is None:
            return own
        others = np.setdiff1d(np.arange(len(labels)), bands)
        joined = own.variable.concat([own.variable, given.variable.isel({axis: others})], axis)
        joined = joined.isel({axis: np.argsort([*bands, *others])})
        return given.copy(deep=False, data=(joined.chunk(given.chunksizes) if given.chunks else joined).data)

    layers = {label: given.isel({axis: place}) for place, label in enumerate(labels) if place not in bands}
    return replace(image, like=like, quality=_quality(layers, name, leading))


def without_quality(given: Any, leading: str) -> Any:
    if hasattr(given, "data_vars"):
        dated = [key for key, each in given.data_vars.items() if leading in each.dims]
        return given.drop_vars([key for key in dated if _is_quality(str(key)) or given[key].ndim < 3])
    for axis in (each for each in given.dims if each in given.coords and each != leading):
        if given[axis].dtype.kind in "OU" and given.sizes[axis] > 1:
            return given.isel({axis: [not _is_quality(str(label)) for label in given[axis].values]})
    return given


def class_layer(given: Any, values: Any, leading: str) -> Any:
    """A DataArray of `values`, which have any `leading` dimension of `given`, and its rows and columns."""
    array = max(given.data_vars.values(), key=np.ndim) if hasattr(given, "data_vars") else given
    dims = [*filter(None, [leading]), *_spatial_dimensions(array, "image")]
    coords = {key: each for key, each in array.coords.items() if set(each.dims) <= set(dims)}
    attrs = {key: array.attrs[key] for key in ("grid_mapping", "crs", "transform") if key in array.attrs}
    result = sys.modules["xarray"].DataArray(values, coords, dims, attrs=attrs)
    result.encoding = {key: item for key, item in array.encoding.items() if key == "grid_mapping"}
    return result.transpose(*(each for each in array.dims if each in dims))


def one_float_band(series: Any, name: str) -> Any:
    """A series of the same kind, times and place, with one band of that `name`. A Dataset gives a DataArray."""
    if not is_labelled(series):
        return (series if hasattr(series, "dask") else np.asanyarray(series))[:, 0].astype(np.float32)
    leading = time_dimension(series)
    array = max(series.data_vars.values(), key=lambda each: each.ndim) if hasattr(series, "data_vars") else series
    kept = (leading, *_spatial_dimensions(array, "series"))
    band = array.isel({axis: 0 for axis in array.dims if axis not in kept}, drop=True).astype(np.float32).rename(name)
    band.attrs = {key: array.attrs[key] for key in ("grid_mapping", "crs", "transform") if key in array.attrs}
    band.encoding = {key: array.encoding[key] for key in ("grid_mapping",) if key in array.encoding}
    return band


def time_dimension(given: Any) -> str:
    """By its values, or else by its name."""
    dated = [each for each in given.dims if each in given.coords and _holds_times(given[each].values)]
    names = dated or [each for each in given.dims if str(each).lower() in ("time", "t", "date")]
    if not names:
        raise RasterMendError(
            tr("The series has the dimensions {dimensions}. Name one time.", dimensions=tuple(given.dims))
        )
    return str(names[0])


def as_times(values: Any) -> list[datetime] | None:
    """Of numpy's, pandas's, Python's or cftime's times. None for anything else, such as text."""
    values = np.asarray(values)
    if not _holds_times(values):
        return None
    times: list[Any] = (
        values.astype("M8[us]").tolist() if values.dtype.kind == "M" else [_time(each) for each in values]
    )
    if None in times:
        raise RasterMendError(tr("A date of the series is missing (NaT). Drop that image, or give dates."))
    return list(times)


def _holds_times(values: Array) -> bool:
    return values.dtype.kind == "M" or (values.dtype.kind == "O" and all(hasattr(each, "year") for each in values))


def _time(value: Any) -> datetime | None:
    if isinstance(value, np.datetime64):
        return value.astype("M8[us]").item()
    clock = timedelta(
        hours=getattr(value, "hour", 0), minutes=getattr(value, "minute", 0), seconds=getattr(value, "second", 0)
    )
    if getattr(value, "tzinfo", None) is not None:
        clock -= value.utcoffset()
    if getattr(value, "calendar", "") == "360_day":
        return datetime(value.year, 1, 1) + (timedelta(value.dayofyr - 1) + clock) * (365 / 360)
    return datetime(value.year, value.month, 1) + timedelta(value.day - 1) + clock


def _is_quality(label: str) -> bool:
    return use_of(label) != "data"


def _quality(layers: dict[str, Any], name: str, leading: str) -> tuple[Image, str] | None:
    """The layer whose codes are known, with its kind; or else one that is named as a mask."""
    usable = [label for label in layers if mask_kind_of(label)] or [each for each in layers if is_named_as_mask(each)]
    return (_from_array(layers[usable[0]], name, leading), mask_kind_of(usable[0]) or "values") if usable else None


def _from_dataset(given: Any, name: str, leading: str) -> Image:
    """Each variable is a band, with its own nodata and packing. Quality layers and the rest stay as they are."""
    widest = max((each.dims for each in given.data_vars.values()), key=len, default=())
    gridded = {
        str(key): each for key, each in given.data_vars.items() if len(widest) > 1 and set(each.dims) == set(widest)
    }
    bands = {key: each for key, each in gridded.items() if not _is_quality(key)} or gridded
    if not bands:
        raise RasterMendError(tr("{name} has no variable with rows and columns.", name=name))
    own = [_from_array(each, name, leading) for each in bands.values()]
    dates = given.sizes[leading] if leading else 1
    if any(len(each.values) != dates for each in own):
        raise RasterMendError(
            tr("{name} has the dimensions {dimensions}. Each variable must be one band.", name=name, dimensions=widest)
        )

    def each_date(lists: list[Any]) -> list[Any]:
        return [each[0] for each in lists] * dates if all(lists) else []

    def like(values: Any, masked: Array | None) -> Any:
        result = given.copy() if masked is not None else given.drop_vars(list(gridded))
        for band, (key, image) in enumerate(zip(bands, own)):
            part = values[band :: len(own)]
            if masked is not None and image.values.dtype != part.dtype:
                limits = np.iinfo(image.values.dtype) if image.values.dtype.kind in "iu" else None
                part = (part if limits is None else np.clip(np.rint(part), limits.min, limits.max)).astype(
                    image.values.dtype
                )
            result[key] = image.like(part, masked)
        return result

    described = [each.description for each in own]
    listed: dict[str, Any] = {
        item: each_date([getattr(each, item) for each in described]) for item in ("scales", "wavelengths")
    }
    ranges = np.array([each.packed_range for each in own] * dates).T[..., None]
    return replace(
        own[0],
        values=np.stack([each.values for each in own], 1).reshape(-1, *own[0].values.shape[1:]),
        like=like,
        description=replace(described[0], names=list(bands) * dates, **listed),
        # to_dataset leaves a DataArray's attributes with the Dataset.
        nodata=each_date([[_nodata(given)] if each.nodata[0] is None else each.nodata for each in own]),
        items={key: item for key, item in own[0].items.items() if all(each.items.get(key) == item for each in own)},
        packed_range=(ranges[0, : len(own)], ranges[1, : len(own)]),
        quality=_quality({key: each for key, each in gridded.items() if key not in bands}, name, leading),
    )


def _from_array(array: Any, name: str, leading: str) -> Image:
    rows, columns = _spatial_dimensions(array, name)
    others = sorted((each for each in array.dims if each not in (rows, columns)), key=lambda each: each != leading)
    long = [dimension for dimension in others if array.sizes[dimension] > 1 and dimension != leading]
    if len(long) > 1:
        raise RasterMendError(
            tr(
                "{name} has the dimensions {dimensions}. Beside rows and columns it may have only one.",
                name=name,
                dimensions=array.dims,
            )
        )
    ordered = array.transpose(*others, rows, columns)

    def like(values: Any, masked: Array | None) -> Any:
        result = ordered.copy(deep=False, data=values.reshape(ordered.shape)).transpose(*array.dims)
        result.attrs = {key: item for key, item in array.attrs.items() if not key.startswith("STATISTICS_")}
        result.encoding = dict(array.encoding)
        if masked is None:
            kept = ("grid_mapping", "crs", "transform", "units", "scale_factor")
            result.attrs = {"_FillValue": np.nan, **{key: array.attrs[key] for key in kept if key in array.attrs}}
            result.encoding = {key: array.encoding[key] for key in kept[:1] if key in array.encoding}
            result.name = "uncertainty"
        return result.chunk(dict(zip(array.dims, array.chunks))) if array.chunks else result

    values = ordered.data.reshape(-1, *ordered.shape[-2:])
    scale, offset = (float(np.ravel(array.attrs.get(*item))[0]) for item in (("scale_factor", 1), ("add_offset", 0)))
    places = (array[rows].values, array[columns].values) if {rows, columns} <= set(array.coords) else None
    places = places if places is not None and all(each.dtype.kind in "iuf" for each in places) else None
    names, wavelengths = _bands(array, long[0] if long else None)
    dates = len(values) // len(names)
    description = Description(
        values.shape[1],
        values.shape[2],
        names * dates,
        [(scale, offset)] * len(values),
        None if places is None else _placement(array, places, columns),
        wavelengths * dates,
        hint=" ".join(str(array.attrs.get(item, "")) for item in ("SENSOR", "PLATFORM", "PRODUCT", "platform")),
    )
    # Decoded values are no longer in the units of a declared range.
    ranges = {} if "scale_factor" in array.encoding else array.attrs
    return Image(
        values,
        like,
        description,
        [_nodata(array)] * len(values),
        places=places,
        axes=array.get_axis_num(ordered.dims),
        items={key: str(value) for key, value in ranges.items() if str(key).startswith("valid_")},
        packed_range=_packed_range(array),
    )


def _nodata(given: Any) -> float | None:
    declared = [given.attrs[item] for item in _NODATA_ITEMS if given.attrs.get(item) is not None]
    return np.ravel(declared[0]).tolist()[0] if declared else None


def _bands(array: Any, axis: Any) -> tuple[list[str], list[float]]:
    """Their names, and their wavelengths in nanometres."""
    count = 1 if axis is None else array.sizes[axis]
    along = {
        key: np.ravel(each.values)
        for key, each in array.coords.items()
        if each.dims == (axis,) or (axis is None and key == "band")
    }
    texts = [along.get(axis or "band"), np.ravel(array.attrs.get("long_name", ())), np.ravel([array.name or ""])]
    names = next(
        (each for each in texts if each is not None and len(each) == count and each.dtype.kind in "OU"), [""] * count
    )
    centres = next(
        (along[key] for key in ("wavelength", "center_wavelength") if key in along),
        np.ravel(array.attrs.get("wavelength", ())),
    )
    known = len(centres) == count and all(isinstance(each, (int, float, np.number)) and each > 0 for each in centres)
    return list(map(str, names)), [
        float(each) * (1000 if max(centres) < 100 else 1) for each in centres
    ] if known else []


def _placement(array: Any, places: tuple[Array, Array], columns: Any) -> Placement | None:
    """None unless the coordinates are evenly spaced."""
    if min(map(len, places)) < 2:
        return None
    down, across = (float(each[-1] - each[0]) / (len(each) - 1) for each in (axis.astype(float) for axis in places))
    if any(
        not step or np.abs(np.diff(each.astype(float)) - step).max() > 0.1 * abs(step)
        for each, step in zip(places, (down, across))
    ):
        return None
    mappings = [each.attrs.get("crs_wkt") or each.attrs.get("spatial_ref") for each in array.coords.values()]
    code = f"EPSG:{array['epsg'].item()}" if "epsg" in array.coords and array["epsg"].size == 1 else None
    crs = str(next(filter(None, [*mappings, array.attrs.get("crs"), code]), ""))
    by_axis = str(columns).lower().startswith("lon") or str(array[columns].attrs.get("units", "")).startswith("degree")
    in_degrees = crs.upper().startswith(("GEOGCS", "GEOGCRS", "EPSG:4326", "+PROJ=LONGLAT")) if crs else by_axis
    # stackstac labels each pixel by its corner, which its transform shows.
    given = tuple(array.attrs.get("transform", ())) if not isinstance(array.attrs.get("transform"), str) else ()
    at_corner = (
        len(given) >= 6
        and np.isclose(given[0], across)
        and abs(((places[1][0] - given[2]) / across + 0.5) % 1 - 0.5) < 0.1
    )
    half = 0 if at_corner else 0.5
    return Placement(
        (float(places[1][0]) - half * across, across, 0, float(places[0][0]) - half * down, 0, down), crs, in_degrees
    )


def _packed_range(array: Any) -> tuple[float, float]:
    """What the array's encoding can store, if it packs floats into whole numbers."""
    encoding = array.encoding
    if array.dtype.kind != "f" or np.dtype(encoding.get("dtype", "f4")).kind not in "iu":
        return -np.inf, np.inf
    low, high = np.iinfo(encoding["dtype"]).min, np.iinfo(encoding["dtype"]).max
    fill = encoding.get("_FillValue", encoding.get("missing_value"))
    if fill is not None:
        low, high = fill + 1 if fill <= low + 1 else low, fill - 1 if fill >= high - 1 else high
    ends = np.array([low, high], float) * encoding.get("scale_factor", 1) + encoding.get("add_offset", 0)
    return float(ends.min()), float(ends.max())


def _spatial_dimensions(array: Any, name: str) -> tuple[Any, Any]:
    """By their names or CF's axis attribute. Of only two dimensions, the first is rows."""

    def named(names: tuple[str, ...], axis: str) -> list[Any]:
        return [each for each in array.dims if str(each).lower() in names or array[each].attrs.get("axis") == axis]

    rows, columns = named(_ROW_NAMES, "Y"), named(_COLUMN_NAMES, "X")
    if len(rows) == len(columns) == 1:
        return rows[0], columns[0]
    rest = [each for each in array.dims if str(each).lower() not in ("band", "bands", "time", "wavelength", "variable")]
    if len(rest) != 2:
        raise RasterMendError(
            tr(
                "{name} has the dimensions {dimensions}. Rename those of rows and columns to y and x.",
                name=name,
                dimensions=array.dims,
            )
        )
    return rest[0], rest[1]
