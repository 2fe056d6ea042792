"""Turns the user's arrays into (bands, rows, columns) and back, with nothing of theirs lost on the way."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.scenes.description import Description
from ..core.window import Array

_FEW_BANDS = 16


@dataclass
class Image:
    """`values` is a numpy or Dask array of (bands, rows, columns); `hidden` is a masked array's mask.

    `like` gives results the form of the user's own object: the restored values with the cells that are still masked,
    or with None a further layer. `places` are a DataArray's coordinates along rows and columns, and `axes` the
    positions of its dimensions, rows and columns last. `quality` is a layer that came among the bands, and its kind.
    """

    values: Any
    like: Callable[[Any, Array | None], Any]
    description: Description
    nodata: list[float | None]
    hidden: Array | None = None
    places: tuple[Array, Array] | None = None
    axes: tuple[int, ...] = ()
    items: dict[str, str] = field(default_factory=dict)
    is_complex: bool = False
    packed_range: tuple[Any, Any] = (-np.inf, np.inf)
    quality: tuple[Image, str] | None = None

    @property
    def lazy(self) -> bool:
        return not isinstance(self.values, np.ndarray)


def plain_image(values: Any) -> Image:
    bands, rows, columns = values.shape
    description = Description(rows, columns, [""] * bands, [(1.0, 0.0)] * bands)
    return Image(values, lambda result, masked: result, description, [None] * bands)


def is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def in_parts(image: Image) -> Image:
    """Each band as two: its real and its imaginary part."""
    values = image.values
    parts = np.stack([values.real, values.imag], 1).reshape(2 * len(values), *values.shape[1:])

    def like(result: Any, masked: Array | None) -> Any:
        real, imaginary = result[::2], result[1::2]
        if masked is None:
            return image.like(np.hypot(real, imaginary), None)
        return image.like(np.where(np.isnan(real), values, real + 1j * imaginary).astype(values.dtype), masked[::2])

    hidden = None if image.hidden is None else image.hidden.repeat(2, 0)
    own = image.description
    twice: dict[str, Any] = {
        name: [each for each in getattr(own, name) for _ in range(2)] for name in ("names", "scales", "wavelengths")
    }
    nodata = [each for each in image.nodata for _ in range(2)]
    return replace(
        image, values=parts, like=like, description=replace(own, **twice), nodata=nodata, hidden=hidden, is_complex=True
    )


def laid_like(helper: Any, axes: tuple[int, ...]) -> Any:
    """A plain array that goes with a DataArray has its order of dimensions."""
    if not axes or isinstance(helper, Image) or hasattr(helper, "dims") or not hasattr(helper, "ndim"):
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


def array_image(array: Any, name: str, band_axis: int | None) -> Image:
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
        return replace(plain_image(stacked(array)), like=lambda values, masked: unstacked(values))

    def like(values: Array, masked: Array | None) -> Any:
        if masked is None:
            return np.ma.masked_invalid(unstacked(values))
        return np.ma.masked_array(unstacked(values), unstacked(masked), fill_value=array.fill_value)

    return replace(plain_image(stacked(array.data)), like=like, hidden=stacked(np.ma.getmaskarray(array)))


def bands_seem_last(values: Any) -> bool:
    """A few bands make the shortest axis. A cube's spectra vary far more than the means of its rows or columns."""
    first, _, last = values.shape
    if first <= _FEW_BANDS or last <= _FEW_BANDS:
        return bool(last < first and first > _FEW_BANDS)
    sample = np.ma.masked_invalid(
        np.asarray(values[tuple(slice(None, None, 1 + side // 48) for side in values.shape)], float)
    )
    spreads = [np.ma.median(np.moveaxis(sample, axis, 0).reshape(sample.shape[axis], -1), 1).var() for axis in range(3)]
    return bool(spreads[2] > 5 * spreads[0] and spreads[2] > spreads[1])
