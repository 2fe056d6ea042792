"""A scene whose image, masks and helpers are arrays on one grid."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.numerics.blocks import padded_to
from ..core.run.given import Given, Polygons
from ..core.run.given_scene import GivenScene
from ..core.run.masking import Reader
from ..core.run.workers import Workers
from ..core.scenes.scene import working_type
from ..core.sensors.quality_bands import WIDEST_FILL, MaskRule
from ..core.window import Array, Window
from .array_store import ArrayStore
from .images import Image, image_of, is_path, laid_like, refuse_rasterio_mask


class _ArrayMask:
    def __init__(self, store: ArrayStore, rule: MaskRule) -> None:
        self._store, self._rule = store, rule

    def read(self, window: Window) -> Array:
        wide = window.grown(WIDEST_FILL if self._rule.kind == "landsat" else 0).clipped(self._store.extent)
        stored = self._store.read_stored(wide)
        raw: Array = stored.astype(working_type(stored.dtype))
        codes = raw if self._rule.reads_nodata else self._store.read(wide)
        return self._rule.select(codes, self._store.name)[window.within(wide)]


class _CoarseArray:
    def __init__(self, store: ArrayStore) -> None:
        self._store = store

    def read(self, window: Window) -> Array:
        inside = window.clipped(self._store.extent)
        return padded_to(self._store.read(inside), inside, window, np.nan)


class GivenArrays(GivenScene):
    """`stores` are all that it reads, each with the width of its pixels."""

    raster: ArrayStore

    def __init__(self, inputs: Given, band_axis: int | None, workers: Workers) -> None:
        image: Image = inputs.source
        self._places, self._band_axis, self._axes = image.places, band_axis, image.axes
        raster = ArrayStore(
            image,
            tr("the image"),
            inputs.nodata,
            in_all_bands=inputs.nodata_in_all_bands,
            tolerance=inputs.nodata_tolerance,
        )
        self.stores = [(raster, 1)]
        super().__init__(inputs, raster, workers)
        self.layout.scales = [image.scale] * raster.bands
        if inputs.coarse is not None:
            self._open_coarse(inputs.coarse, inputs.coarse_factor)
        # The stores hold the pixels, and the settings must be free to travel without them.
        present = {name: None if getattr(inputs, name) is None else True for name in ("mask", "exclude", "coarse")}
        lists = {name: [True] * len(getattr(inputs, name)) for name in ("references", "reference_masks")}
        light: dict[str, Any] = {"source": None, **present, **lists}
        self.inputs = replace(inputs, **light)

    def _open_mask(self, layer: Any, rule: MaskRule, bands: int) -> Reader:
        image = self._on_grid(layer, tr("the mask"))
        if len(image.values) not in (1, bands):
            raise RasterMendError(
                tr(
                    "The mask has {bands} bands. Give one band, or one for each of the input's {expected}.",
                    bands=len(image.values),
                    expected=bands,
                )
            )
        store = self._kept(ArrayStore(image, tr("the mask")))
        if rule == MaskRule() and not is_path(layer) and layer is not self.inputs.exclude:
            self._require_plain_mask(store)
        return _ArrayMask(store, rule)

    def _open_polygons(self, polygons: Polygons) -> Reader:
        raise RasterMendError(tr("Polygons need an input that is a file. For an array, give a mask of its shape."))

    def _open_reference(self, layer: Any) -> tuple[Reader, int]:
        image = self._on_grid(layer, tr("a reference"))
        store = self._kept(ArrayStore(image, tr("a reference"), self.inputs.nodata if image.nodata is None else None))
        return store, store.bands

    def _open_coarse(self, layer: Any, factor: int) -> None:
        image, extent = self._opened(layer, "coarse"), self.raster.extent
        factor = factor or -(-extent.columns // image.values.shape[2])
        nests = all(abs(own * factor - side) < factor for own, side in zip(image.values.shape[1:], extent.shape))
        if nests and image.places is not None and self._places is not None:
            nests = all(
                abs(own[0] - fine[0] - (factor - 1) / 2 * (fine[1] - fine[0])) <= abs(fine[1] - fine[0]) / 2
                for own, fine in zip(image.places, self._places)
            )
        if not nests:
            raise RasterMendError(
                tr(
                    "coarse has shape {shape}, and does not cover the image's {size} in whole blocks from its corner. "
                    "Resample it, or give both as files.",
                    shape=image.values.shape,
                    size=extent.shape,
                )
            )
        store = ArrayStore(image, "coarse", self.inputs.nodata if image.nodata is None else None)
        self._coarse = _CoarseArray(self._kept(store, factor))
        self.layout.coarse_bands, self.layout.coarse_factor = store.bands, factor

    def _kept(self, store: ArrayStore, factor: int = 1) -> ArrayStore:
        self.stores.append((store, factor))
        return store

    def _opened(self, layer: Any, name: str) -> Image:
        if not is_path(layer):
            return image_of(laid_like(layer, self._axes if self._band_axis is None else ()), name, self._band_axis)
        from .files import image_in_file

        return image_in_file(layer)

    def _on_grid(self, layer: Any, name: str) -> Image:
        image, size = self._opened(layer, name), self.raster.extent.shape
        if image.values.shape[1:] != size:
            raise RasterMendError(
                tr(
                    "{name} has {shape} rows and columns, but the image has {size}. Check the order of its axes and "
                    "band_axis, or give both as files to have them aligned.",
                    name=name.capitalize(),
                    shape=image.values.shape[1:],
                    size=size,
                )
            )
        for axis, (own, wanted) in enumerate(zip(image.places or (), self._places or ()), 1):
            near = abs(wanted[-1] - wanted[0]) / len(wanted) / 4
            if np.abs(own[::-1] - wanted).max() <= near < np.abs(own - wanted).max():
                image.values = np.flip(image.values, axis)
            elif np.abs(own - wanted).max() > near:
                raise RasterMendError(
                    tr(
                        "{name} has other coordinates than the image. Use rio.reproject_match first.",
                        name=name.capitalize(),
                    )
                )
        return image

    def _require_plain_mask(self, mask: ArrayStore) -> None:
        """Other libraries mark what is valid, and that would throw away all the good pixels."""
        extent = self.raster.extent
        step = 1 + max(extent.shape) // 512
        if not self._is_small(mask):
            return
        codes = mask.read_stored(extent, step)
        refuse_rasterio_mask(codes)
        if self._is_small(self.raster) and len(codes) in (1, self.raster.bands) and (codes != 0).any():
            missing = np.isnan(self.raster.read(extent, step))
            if missing.any() and (missing == (codes == 0)).all():
                raise RasterMendError(tr("The mask is True exactly where the image is valid. Give ~mask, or no mask."))

    @staticmethod
    def _is_small(store: ArrayStore) -> bool:
        """Whether it can be looked at whole without filling the memory."""
        return isinstance(store.values, np.ndarray) or store.values.nbytes < 2**28
