"""Describes what a run writes: the output with the record of how it was made, and the layers beside it."""

from __future__ import annotations

import copy
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from osgeo import gdal

from ... import __version__
from ...core.plain_values import plain
from ...core.run.clouds import CLASS_COLOURS, class_names
from ...core.run.tile_results import CLASS_NODATA, OUTSIDE, TileResults, state_names
from ...core.scenes.outline import OUTLINE_ITEM
from ...core.scenes.tile import Model
from ...core.window import Array
from ..rasters.description import BandProfile, Profile
from ..rasters.raster import Raster
from ..read.file_scene import FileScene

METADATA_VERSION = 1


def record_of(method: str, parameters: Mapping[str, Any]) -> dict[str, str]:
    """The metadata items that say how a raster was made."""
    return {
        "RASTERMEND_FORMAT": str(METADATA_VERSION),
        "RASTERMEND_VERSION": __version__,
        "RASTERMEND_METHOD": method,
        "RASTERMEND_PARAMETERS": json.dumps(plain(dict(parameters))),
    }


def derived_profile(raster: Raster, method: str, parameters: dict[str, Any], nodata: float | None = None) -> Profile:
    """The input's profile, with a record of how the output was made.

    A band that declares no nodata value gets `nodata`, or else the value that the user gave.
    """
    source = raster.profile
    profile = copy.copy(source)
    profile.domains, profile.bands = copy.deepcopy(source.domains), [copy.copy(band) for band in source.bands]
    profile.metadata.pop(OUTLINE_ITEM, None)
    profile.metadata.update(record_of(method, parameters))
    for number, (band, ranges) in enumerate(zip(profile.bands, raster.missing_ranges)):
        # Declared, a value that counts only in all bands would hide the cells that have it in one.
        if (band.nodata is None and not raster.in_all_bands) or number in raster.source.ignore_declared:
            band.nodata = (
                next((low for low, high in ranges if low == high), raster.given_nodata) if nodata is None else nodata
            )
    if raster.has_alpha:
        profile.bands[-1].nodata = profile.bands[0].nodata
    return profile


def clouds_profile(source: Profile) -> Profile:
    """With a legend."""
    palette = gdal.ColorTable()
    for code, colour in enumerate(CLASS_COLOURS):
        palette.SetColorEntry(code, colour)
    return source.sibling(np.uint8, [BandProfile("clouds", OUTSIDE, palette=palette, categories=class_names())])


class Products(TileResults):
    """Describes a run's layers too."""

    def __init__(self, scene: FileScene, model: Model, names: list[str], error_scale: Array | None = None) -> None:
        super().__init__(scene, model, names, error_scale)
        self._scene = scene

    def profile(self, name: str) -> Profile:
        source = self._scene.raster.profile
        bands = source.bands[: self._scene.layout.bands]
        if name == "CLOUDS":
            return clouds_profile(source)
        if name == "FILLED":
            return source.sibling(
                np.uint8, [BandProfile(band.name, OUTSIDE, categories=state_names()) for band in bands]
            )
        if name in ("UNCERTAINTY", "REMOVED"):
            scales = [band.scale if name == "REMOVED" else abs(band.scale) for band in bands]
            return source.sibling(
                np.float32,
                [BandProfile(band.name, np.nan, scale, unit=band.unit) for band, scale in zip(bands, scales)],
            )
        dtype, nodata = (np.int32, CLASS_NODATA) if name == "CLASSES" else (np.float32, np.nan)
        return source.sibling(dtype, [BandProfile(title, nodata) for title in self._model.layers[name]])
