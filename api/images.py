"""Turns the user's arrays into (bands, rows, columns) and back, with nothing of theirs lost on the way."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.window import Array

_ROW_NAMES = ("y", "lat", "latitude", "row", "rows", "line", "lines", "northing")
_COLUMN_NAMES = ("x", "lon", "long", "longitude", "col", "cols", "column", "columns", "sample", "samples", "easting")
_NODATA_ITEMS = ("_FillValue", "nodata", "missing_value", "nodatavals")
_FEW_BANDS = 16


@dataclass
class Image:
    """`values` is a numpy or Dask array of (bands, rows, columns); `hidden` is a masked array's mask.

    `like` gives results the form of the user's own object: the restored values with the cells that are still masked,
    or with None a further layer. `places` are a DataArray's coordinates along rows and columns, and `axes` the
    positions of its dimensions, rows and columns last.
    """

    values: Any
    like: Callable[[Any, Array | None], Any]
    hidden: Array | None = None
    nodata: float | None = None
    scale: tuple[float, float] = (1.0, 0.0)
    places: tuple[Array, Array] | None = None
    labels: list[Any] = field(default_factory=list)
    axes: tuple[int, ...] = ()
    items: dict[str, str] = field(default_factory=dict)
    is_complex: bool = False

    @property
    def lazy(self) -> bool:
        return not isinstance(self.values, np.ndarray)


def is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def image_of(
    given: Any, name: str, band_axis: int | None = None, *, check_axes: bool = False, leading: str = ""
) -> Image:
    """`band_axis` is for plain 3-D arrays. With none, `check_axes` refuses bands that seem to be last.

    A DataArray may have a `leading` dimension beside that of its bands, and the two are then merged.
    """
    if isinstance(given, Image):
        return given
    xarray = sys.modules.get("xarray")
    if xarray is not None and isinstance(given, xarray.Dataset):
        raise RasterMendError(tr("{name} is a Dataset. Give one of its variables, or its to_array().", name=name))
    if xarray is not None and isinstance(given, xarray.DataArray):
        image = _from_xarray(given, name, leading)
        if "scale_factor" not in given.encoding:  # Decoded values are no longer in the range's units.
            image.items = {key: str(value) for key, value in given.attrs.items() if str(key).startswith("valid_")}
    else:
        if hasattr(given, "GetRasterBand") or hasattr(given, "read_masks"):
            raise RasterMendError(
                tr("{name} is an open dataset. Give its path, or the array that it holds.", name=name)
            )
        image = _from_array(given if hasattr(given, "dask") else np.asanyarray(given), name, band_axis)
        if check_axes and band_axis is None and np.ndim(given) == 3 and _bands_seem_last(image.values):
            raise RasterMendError(
                tr(
                    "{name} has shape {shape}, which looks like (rows, columns, bands). Give band_axis=-1, or "
                    "band_axis=0 if the bands do come first.",
                    name=name,
                    shape=np.shape(given),
                )
            )
    if image.values.dtype.kind == "c":
        image = _in_parts(image)
    if image.values.dtype.kind not in "buif" or not image.values.size:
        raise RasterMendError(
            tr(
                "{name} must hold real numbers, but is {dtype} with shape {shape}.",
                name=name,
                dtype=image.values.dtype,
                shape=np.shape(given),
            )
        )
    return image


def _in_parts(image: Image) -> Image:
    """Each band as two: its real and its imaginary part."""
    values = image.values
    parts = np.stack([values.real, values.imag], 1).reshape(2 * len(values), *values.shape[1:])

    def like(result: Any, masked: Array | None) -> Any:
        real, imaginary = result[::2], result[1::2]
        if masked is None:
            return image.like(np.hypot(real, imaginary), None)
        return image.like(np.where(np.isnan(real), values, real + 1j * imaginary).astype(values.dtype), masked[::2])

    hidden = None if image.hidden is None else image.hidden.repeat(2, 0)
    return replace(image, values=parts, like=like, hidden=hidden, is_complex=True)


def laid_like(helper: Any, axes: tuple[int, ...]) -> Any:
    """A plain array that goes with a DataArray has its order of dimensions."""
    if not axes or hasattr(helper, "dims") or not hasattr(helper, "ndim"):
        return helper
    if helper.ndim == 2:
        return helper.T if axes[-2] > axes[-1] else helper
    return helper.transpose(axes) if helper.ndim == len(axes) else helper


def refuse_rasterio_mask(codes: Array) -> None:
    if codes.dtype == np.uint8 and np.isin(codes, (0, 255)).all() and (codes == 255).any():
        raise RasterMendError(
            tr(
                "The mask holds 0 and 255, and either could mark the gaps. Give True where data is missing: "
                "mask == 255 if that is cloud, or mask == 0 for rasterio's, where 255 is valid."
            )
        )


def _from_array(array: Any, name: str, band_axis: int | None) -> Image:
    if array.ndim not in (2, 3):
        raise RasterMendError(
            tr(
                "{name} has shape {shape}. Give (rows, columns) or (bands, rows, columns).",
                name=name,
                shape=array.shape,
            )
        )
    if band_axis not in (None, -3, -2, -1, 0, 1, 2):
        raise RasterMendError(
            tr("band_axis is {value}. Give 0 for the first axis, or -1 for the last.", value=band_axis)
        )

    def stacked(values: Any) -> Any:
        return values[None] if array.ndim == 2 else np.moveaxis(values, band_axis or 0, 0)

    def unstacked(values: Any) -> Any:
        return values[0] if array.ndim == 2 else np.moveaxis(values, 0, band_axis or 0)

    if not np.ma.isMaskedArray(array):
        return Image(stacked(array), lambda values, masked: unstacked(values))

    def like(values: Array, masked: Array | None) -> Any:
        if masked is None:
            return np.ma.masked_invalid(unstacked(values))
        return np.ma.masked_array(unstacked(values), unstacked(masked), fill_value=array.fill_value)

    return Image(stacked(array.data), like, stacked(np.ma.getmaskarray(array)))


def _from_xarray(array: Any, name: str, leading: str) -> Image:
    rows, columns = _spatial_dimensions(array, name)
    others = [dimension for dimension in array.dims if dimension not in (rows, columns)]
    others.sort(key=lambda dimension: dimension != leading)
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

    declared = [array.attrs[item] for item in _NODATA_ITEMS if array.attrs.get(item) is not None]
    scale = (
        float(np.ravel(array.attrs.get(item, plain))[0]) for item, plain in (("scale_factor", 1), ("add_offset", 0))
    )
    return Image(
        ordered.data.reshape(-1, *ordered.shape[-2:]),
        like,
        nodata=np.ravel(declared[0]).tolist()[0] if declared else None,
        scale=(next(scale), next(scale)),
        places=(array[rows].values, array[columns].values) if {rows, columns} <= set(array.coords) else None,
        labels=array[long[0]].values.tolist() if long and long[0] in array.coords else [],
        axes=array.get_axis_num(ordered.dims),
    )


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


def _bands_seem_last(values: Any) -> bool:
    """A few bands make the shortest axis. A cube's spectra vary far more than the means of its rows or columns."""
    first, _, last = values.shape
    if first <= _FEW_BANDS or last <= _FEW_BANDS:
        return bool(last < first and first > _FEW_BANDS)
    sample = np.ma.masked_invalid(
        np.asarray(values[tuple(slice(None, None, 1 + side // 48) for side in values.shape)], float)
    )
    spreads = [np.ma.median(np.moveaxis(sample, axis, 0).reshape(sample.shape[axis], -1), 1).var() for axis in range(3)]
    return bool(spreads[2] > 5 * spreads[0] and spreads[2] > spreads[1])
