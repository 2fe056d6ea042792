"""Turns whatever the user gives into an image."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from .images import Image, array_image, bands_seem_last, in_parts
from .labelled import is_labelled, labelled_image


def image_of(
    given: Any, name: str, band_axis: int | None = None, *, check_axes: bool = False, leading: str = ""
) -> Image:
    """`band_axis` is for plain 3-D arrays. With none, `check_axes` refuses bands that seem to be last.

    A DataArray may have a `leading` dimension beside that of its bands, and the two are then merged.
    """
    if isinstance(given, Image):
        return given
    if is_labelled(given):
        image = labelled_image(given, name, leading)
    else:
        if hasattr(given, "GetRasterBand") or hasattr(given, "read_masks"):
            raise RasterMendError(
                tr("{name} is an open dataset. Give its path, or the array that it holds.", name=name)
            )
        image = array_image(given if hasattr(given, "dask") else np.asanyarray(given), name, band_axis)
        if check_axes and band_axis is None and np.ndim(given) == 3 and bands_seem_last(image.values):
            raise RasterMendError(
                tr(
                    "{name} has shape {shape}, which looks like (rows, columns, bands). Give band_axis=-1, or "
                    "band_axis=0 if the bands do come first.",
                    name=name,
                    shape=np.shape(given),
                )
            )
    if image.values.dtype.kind == "c":
        image = in_parts(image)
    if image.values.dtype.kind not in "buif" or not image.values.size:
        raise RasterMendError(
            tr(
                "{name} must hold real numbers, but is {dtype} with shape {shape}.",
                name=name,
                dtype=image.values.dtype,
                shape=image.values.shape,
            )
        )
    return image
