"""A scene whose image, masks and helpers are arrays on one grid."""

from __future__ import annotations

from ..core.numerics.blocks import padded_to
from ..core.run.given import Given
from ..core.run.given_scene import GivenScene
from ..core.run.masking import CoarseImage, Reader, is_cloudy
from ..core.scenes.description import Description
from ..core.scenes.scene import working_type
from ..core.sensors.quality_bands import MaskRule
from ..core.window import Array, Window
from .array_store import ArrayStore


class _ArrayMask:
    def __init__(self, store: ArrayStore, rule: MaskRule) -> None:
        self._store, self.rule, self.bands = store, rule, store.bands

    def read(self, window: Window) -> Array:
        return is_cloudy(self.classes(window))

    def classes(self, window: Window) -> Array:
        store = self._store
        wide = window.grown(self.rule.context).clipped(store.extent)
        codes = (
            store.read_stored(wide).astype(working_type(store.dtype)) if self.rule.reads_nodata else store.read(wide)
        )
        return self.rule.classes(codes, store.name)[window.within(wide)]


class _Padded:
    def __init__(self, store: ArrayStore) -> None:
        self._store = store

    def read(self, window: Window) -> Array:
        inside = window.clipped(self._store.extent)
        return padded_to(self._store.read(inside), inside, window, float("nan"))


class GivenArrays(GivenScene):
    """Every layer of its inputs, polygons too, is an `ArrayStore` that `placing` has put on the image's grid."""

    raster: ArrayStore

    def __init__(self, inputs: Given[ArrayStore]) -> None:
        super().__init__(inputs, inputs.source, inputs.source.description)

    def _open_mask(self, layer: ArrayStore, rule: MaskRule, bands: int) -> _ArrayMask:
        return _ArrayMask(layer, rule)

    def _open_polygons(self, polygons: object) -> Reader:
        return _ArrayMask(polygons, MaskRule())  # type: ignore[arg-type]

    def _open_reference(self, layer: ArrayStore) -> tuple[Reader, Description]:
        return layer, layer.description

    def _open_coarse(self, layer: ArrayStore, factor: int) -> CoarseImage:
        return CoarseImage(_Padded(layer), layer.bands, layer.factor)

    def _open_classes(self, layer: ArrayStore) -> Reader:
        return layer
