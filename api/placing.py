"""Puts masks and helpers, files and arrays alike, on the grid of an image that is an array."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.options.option import Values
from ..core.run.given import Given
from ..core.run.values import given_fields
from ..core.sensors.quality_bands import MaskRule
from ..core.window import Window
from .array_store import ArrayStore
from .converting import image_of
from .images import Image, is_path, laid_like, refuse_rasterio_mask
from .on_grids import aligned, aligned_coarse, burnt, image_in_file, pixel_in, same_crs
from .result import RasterMendWarning

_SEEN_WHOLE = 2**28
"""A lazy array of up to so many bytes can be looked at whole without filling the memory."""


def stores_of(image: Image, values: Values, band_axis: int | None) -> Given[ArrayStore]:
    """What the options say, with every layer as a store. The image's own quality band is its default mask."""
    given: Given[Any] = Given(image, **given_fields(values))
    if given.mask is None and image.quality is not None:
        chosen = given.mask_rule != MaskRule()
        given = replace(given, mask=image.quality[0], mask_kind=given.mask_kind if chosen else image.quality[1])
    source = source_store(image, given)
    if source.bands == 1:
        given = given.with_helper_sorted(
            lambda layer: pixel_in(image, _opened(layer, image, tr("a reference"), band_axis))
        )

    def mask(layer: Any, bands: int = source.bands) -> ArrayStore:
        return mask_store(placed(layer, image, tr("the mask"), band_axis, rule=given.mask_rule), bands)

    def helper(own: Image, name: str, factor: int = 1) -> ArrayStore:
        return ArrayStore(own, name, given.nodata if set(own.nodata) == {None} else None, factor=factor)

    references = [
        helper(placed(each, image, tr("a reference"), band_axis), tr("a reference")) for each in given.references
    ]
    bands = [each.bands for each in references] + [1] * len(given.reference_masks)
    own = None if given.mask is None else mask(given.mask)
    if own is not None and given.mask_rule == MaskRule() and not is_path(given.mask):
        require_plain_mask(own, source)
    coarse, factor = (
        (None, 1) if given.coarse is None else coarse_on_cells(given.coarse, image, given.coarse_factor, band_axis)
    )
    return replace(
        with_areas(given, image, band_axis),
        source=source,
        mask=own,
        references=references,
        reference_masks=[mask(*each) for each in zip(given.reference_masks, bands)],
        coarse=coarse and helper(coarse, "coarse", factor),
    )


def source_store(image: Image, given: Given[Any]) -> ArrayStore:
    in_all_bands = given.nodata_in_all_bands or image.is_complex  # One part alone may well be 0.
    return ArrayStore(image, tr("the image"), given.nodata, in_all_bands=in_all_bands, tolerance=given.nodata_tolerance)


def with_areas(given: Given[Any], image: Image, band_axis: int | None, bands: int = 0) -> Given[Any]:
    """With what is to be left out, and the polygons, as stores."""
    changes: dict[str, Any] = {}
    if given.exclude is not None:
        exclude = placed(given.exclude, image, tr("the mask"), band_axis, rule=MaskRule())
        changes["exclude"] = mask_store(exclude, bands or len(image.values))
    for name in ("mask_polygons", "exclude_polygons"):
        if getattr(given, name) is not None:
            changes[name] = ArrayStore(burnt(getattr(given, name), image), name)
    return replace(given, **changes)


def stores_in(given: Given[Any]) -> list[ArrayStore]:
    layers = (each for value in vars(given).values() for each in (value if isinstance(value, list) else [value]))
    return [each for each in layers if isinstance(each, ArrayStore)]


def mask_store(mask: Image, bands: int) -> ArrayStore:
    if len(mask.values) not in (1, bands):
        raise RasterMendError(
            tr(
                "The mask has {bands} bands. Give one band, or one for each of the input's {expected}.",
                bands=len(mask.values),
                expected=bands,
            )
        )
    return ArrayStore(mask, tr("the mask"))


def require_plain_mask(mask: ArrayStore, image: ArrayStore) -> None:
    """Other libraries mark what is valid, and that would throw away all the good pixels."""
    extent, step = image.extent, 1 + max(image.extent.shape) // 512
    small = [not each.pixels.lazy or each.pixels.values.nbytes < _SEEN_WHOLE for each in (mask, image)]
    if not small[0]:
        return
    codes = mask.read_stored(extent, step)
    refuse_rasterio_mask(codes)
    if small[1] and len(codes) in (1, image.bands) and (codes != 0).any():
        missing = np.isnan(image.read(extent, step))
        if missing.any() and (missing == (codes == 0)).all():
            raise RasterMendError(tr("The mask is True exactly where the image is valid. Give ~mask, or no mask."))


def placed(layer: Any, image: Image, name: str, band_axis: int | None, *, rule: MaskRule | None = None) -> Image:
    """By coordinates where both have them, and otherwise pixel on pixel. With a `rule` it is a mask."""
    own = _opened(layer, image, name, band_axis)
    turned = None if isinstance(own, str) else _turned(own, image)
    if turned is not None:
        return turned
    if image.description.placement is not None and (isinstance(own, str) or own.description.placement is not None):
        result = aligned(own, image, name, rule=rule)
        if result is not None:
            return result
        warnings.warn(by_position(name), RasterMendWarning, stacklevel=2)
    elif not isinstance(own, str) and own.places is not None and image.places is not None:
        raise RasterMendError(
            tr("{name} has other coordinates than the image. Use rio.reproject_match first.", name=name.capitalize())
        )
    own = image_in_file(own) if isinstance(own, str) else own
    require_size(own, name, image.values.shape[1:])
    return own


def by_position(name: str) -> str:
    return tr(
        "{name} and the image have the same size, but their coordinates lie apart and one has no CRS. They were laid "
        "pixel on pixel.",
        name=name.capitalize(),
    )


def require_size(own: Image, name: str, size: tuple[int, ...]) -> None:
    if own.values.shape[1:] != size:
        raise RasterMendError(
            tr(
                "{name} has {shape} rows and columns, but the image has {size}. Check the order of its axes and "
                "band_axis, or give both with coordinates to have them aligned.",
                name=name.capitalize(),
                shape=own.values.shape[1:],
                size=size,
            )
        )


def _opened(layer: Any, image: Image, name: str, band_axis: int | None) -> Image | str:
    if is_path(layer):
        return os.fspath(layer)
    if isinstance(layer, Image):
        return layer
    return image_of(laid_like(layer, image.axes if band_axis is None else ()), name, band_axis)


def _turned(own: Image, image: Image) -> Image | None:
    """`own`, flipped as need be, if it has the image's pixels."""
    if own.values.shape[1:] != image.values.shape[1:]:
        return None
    crs = {each.description.placement.crs for each in (own, image) if each.description.placement} - {""}
    values = own.values
    for axis, (theirs, ours) in enumerate(zip(own.places or (), image.places or ()), 1):
        near = abs(ours[-1] - ours[0]) / len(ours) / 4
        if np.abs(theirs[::-1] - ours).max() <= near < np.abs(theirs - ours).max():
            values = np.flip(values, axis)
        elif np.abs(theirs - ours).max() > near:
            return None
    return None if len(crs) > 1 and not same_crs(*crs) else replace(own, values=values)


def coarse_on_cells(layer: Any, image: Image, factor: int, band_axis: int | None) -> tuple[Image, int]:
    """On cells of a whole number of the image's pixels, from its corner."""
    own, extent = _opened(layer, image, "coarse", band_axis), Window(0, 0, *image.values.shape[1:])
    if not isinstance(own, str):
        guess = factor or -(-extent.columns // own.values.shape[2])
        nests = all(abs(side * guess - fine) < guess for side, fine in zip(own.values.shape[1:], extent.shape))
        for theirs, ours in zip(own.places or (), image.places or ()):
            centres = ours[0] + (np.arange(len(theirs)) * guess + (guess - 1) / 2) * (ours[1] - ours[0])
            nests &= bool(np.abs(theirs - centres).max() <= abs(ours[1] - ours[0]) / 2)
        if nests:
            return own, guess
    if image.description.placement is not None and (isinstance(own, str) or own.description.placement is not None):
        return aligned_coarse(own, image, factor)
    if isinstance(own, str):
        return coarse_on_cells(image_in_file(own), image, factor, band_axis)
    raise RasterMendError(
        tr(
            "coarse has shape {shape}, and does not cover the image's {size} in whole blocks from its corner. "
            "Resample it, or give both with coordinates.",
            shape=own.values.shape,
            size=extent.shape,
        )
    )
