"""Shows a series of bands as one of their index, which is then filled and checked as any series is."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..examine.clouds.pictures import bands_by_role
from ..examine.clouds.units import RAW, judge_units, valid_samples
from ..messages import RasterMendError, tr
from ..options.option import Values
from ..scenes.description import Description
from ..scenes.stored import Stored
from ..sensors.quality_bands import MaskRule
from ..series.indices import Index
from ..window import Array, Window
from .clouds import is_calibrated
from .given import Given, Polygons
from .given_scene import GivenScene
from .masking import CloudView, CoarseImage, Mask, MaskSet, Reader
from .series_reading import SeriesSource
from .workers import Workers

_PROBED_DATES, _PROBED_SIDE, _PROBED_PIXELS = 5, 512, 4000


def index_of(values: Values, roles: Sequence[str]) -> Index | None:
    """The one that INDEX and INDEX_BANDS ask for."""
    kind, pair = values.get("INDEX") or "none", (values.get("INDEX_BANDS") or "").strip()
    if pair and kind not in ("none", "difference"):
        raise RasterMendError(tr("INDEX_BANDS is for a normalised difference of your own. Leave it or INDEX out."))
    return None if kind == "none" and not pair else Index.named(kind, roles, pair)


class IndexSeries:
    """The `index` of the series that it is `made_from`. A `gain` brings numbers with no scale to reflectance."""

    def __init__(self, made_from: SeriesSource, index: Index, workers: Workers) -> None:
        self.made_from, self.index, self.coarse = made_from, index, made_from.coarse
        self.times, self.sensors, self.roles = made_from.times, made_from.sensors, ["index"]
        self.gain, doubt = workers.call(lambda: _gain(made_from, index))
        workers.warn(*filter(None, [doubt]))

    @contextmanager
    def open(self, date: int | None) -> Iterator[GivenScene]:
        with self.made_from.open(date) as scene:
            yield _IndexScene(scene, self.index, self.gain)

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]:
        return self.made_from.holding(windows)


def _gain(source: SeriesSource, index: Index) -> tuple[float, str]:
    """With a warning, if the numbers do not look like reflectance."""
    bands, samples = bands_by_role(source.roles), []
    for date in np.unique(np.linspace(0, len(source.times) - 1, _PROBED_DATES).astype(int)).tolist():
        with source.open(date) as scene:
            extent = scene.layout.extent
            if is_calibrated(scene.description) or not bands:
                return 1, ""
            middle = Window(extent.rows // 2, extent.columns // 2, 0, 0).grown(_PROBED_SIDE // 2).clipped(extent)
            samples.append(valid_samples(scene.raster.read(middle)[list(bands.values())], _PROBED_PIXELS))
    units = judge_units(list(bands), np.concatenate(samples, 1), False)
    if units.name != RAW and not units.zero.any():
        return units.gain, ""
    doubt = tr(
        "The bands declare no scale, and do not look like reflectance that starts at 0. {name} of other numbers is not "
        "comparable with the usual one. Give the bands their scale and offset.",
        name=index.name,
    )
    if units.name == RAW and index.needs_reflectance:
        raise RasterMendError(doubt)
    return units.gain, doubt


class _IndexRaster(Stored):
    def __init__(self, scene: GivenScene, index: Index, gain: float) -> None:
        self.name, self.bands, self.missing_ranges = scene.raster.name, 1, [[]]
        self._raster, self._index = scene.raster, index
        self._scales = (gain * np.array(scene.layout.scales)[list(index.bands)]).astype(np.float32)

    @property
    def extent(self) -> Window:
        return self._raster.extent

    @property
    def dtype(self) -> np.dtype:
        return np.dtype(np.float32)

    def read_stored(self, window: Window, step: int = 1) -> Array:
        values, pairs = self._raster.read(window, step), zip(self._index.bands, self._scales)
        return self._index.of([values[band] * scale + offset for band, (scale, offset) in pairs])[None]


@dataclass
class _InAnyBand:
    """The pixels at which one of the `bands` is among the `cells`."""

    cells: Callable[[Window], Array | None]
    bands: Sequence[int]

    def read(self, window: Window) -> Array:
        cells = self.cells(window)
        if cells is None:
            return np.zeros((1, *window.shape), bool)
        return cells if len(cells) == 1 else cells[list(self.bands)].any(0)[None]


class _IndexScene(GivenScene):
    """Its masks are those of the scene of the `bands`."""

    def __init__(self, bands: GivenScene, index: Index, gain: float) -> None:
        bare: dict[str, Any] = {"wavelengths": (), "colours": (), "bad_bands": ()}
        description = replace(bands.description, names=[index.name], scales=[(1.0, 0.0)], **bare)
        super().__init__(Given(None, effort=bands.inputs.effort), _IndexRaster(bands, index, gain), description)
        self.inputs, self.part, self._bands = bands.inputs, bands.part, bands
        self.handling = replace(bands.handling, data_kind="continuous", declared_limits=np.array([[-1.0, 1.0]]))
        self._masks = MaskSet([_InAnyBand(bands._replaced, index.bands)], self.raster.extent)
        self._excluded = MaskSet([_InAnyBand(bands._excluded.read, index.bands)], self.raster.extent)

    @property
    def cloud_views(self) -> list[CloudView]:
        return self._bands.cloud_views

    def _open_mask(self, layer: Any, rule: MaskRule, bands: int) -> Mask:
        return self._bands._open_mask(layer, rule, bands)

    def _open_polygons(self, polygons: Polygons) -> Reader:
        return self._bands._open_polygons(polygons)

    def _open_reference(self, layer: Any) -> tuple[Reader, Description]:
        return self._bands._open_reference(layer)

    def _open_coarse(self, layer: Any, factor: int) -> CoarseImage:
        return self._bands._open_coarse(layer, factor)

    def _open_classes(self, layer: Any) -> Reader:
        return self._bands._open_classes(layer)
