"""Stacks a Landsat delivery, with its gaps and, if asked, its clouds as nodata."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from osgeo import gdal

from ....core.messages import RasterMendError, tr
from ....core.run.workers import Monitor
from ....core.scenes.outline import Outline
from ....core.scenes.survey import survey
from ....core.sensors.quality_bands import MaskRule
from ....core.sensors.table import LANDSAT_ORDERED
from ....core.window import Array, Window
from ...rasters.description import BandProfile
from ...rasters.gdal_calls import gdal_errors
from ...rasters.raster import Raster
from ...read.landsat_metadata import BandFile, Mtl
from ...write.staging import PathLike
from .delivery import Delivery, open_delivery, provenance

_MTL = r"MTL\.(txt|json|xml)$"
_WANTED = re.compile(_MTL + r"|_(B([1-7]|10)(_VCID_1)?|BQA|QA_PIXEL|pixel_qa|(sr|bt)_band\d+)\.TIF(\.gz)?$", re.I)
_NAMES = ("Blue", "Green", "Red", "NIR", "SWIR 1", "SWIR 2", "Thermal")
_COLOURS = (gdal.GCI_BlueBand, gdal.GCI_GreenBand, gdal.GCI_RedBand)
_REFLECTIVE = 6
_SLC_FAILURE = "2003-05-31"


@dataclass(frozen=True)
class _LandsatFiles:
    """The band files in the stack's order, their fill value, and the kind of their quality band."""

    bands: list[BandFile]
    level: int
    fill: int
    quality_file: str
    mask_kind: str


def import_landsat(
    source: PathLike,
    output: PathLike,
    *,
    mask_clouds: bool = False,
    thermal: bool = False,
    reflectance: bool = False,
    gap_masks: bool = True,
    creation_options: Sequence[str] = (),
    monitor: Monitor | None = None,
) -> None:
    """Write blue, green, red, NIR, SWIR 1 and SWIR 2 from a tar, tar.gz or MTL file, then `thermal` if asked.

    Values stay as delivered, with their scale and offset declared; `reflectance` converts them to
    floating-point reflectance and kelvin.
    """
    with open_delivery(source, output, _WANTED, monitor, family="landsat") as delivery:
        mtl = Mtl(delivery.metadata_file(_MTL, "MTL"))
        product = _ordered_product(mtl, delivery, thermal) or _standard_product(mtl, thermal, reflectance)
        first = delivery.image(product.bands[0].name)
        images = [delivery.image(band.name, first, product.fill) for band in product.bands]
        masks = _gap_masks(mtl, product, delivery, first) if gap_masks else {}
        quality = _quality_band(mtl, product, delivery, first) if mask_clouds else None
        constants = mtl.thermal_constants() if thermal and reflectance and product.level == 1 else None
        dtype = np.dtype(np.float32) if reflectance else np.result_type(*(image.profile.dtype for image in images))
        nodata = np.nan if reflectance else product.fill

        def read(window: Window) -> Array:
            stack = np.empty((len(images), *window.shape), dtype)
            clouds = None if quality is None else _clouds(quality, product, window)
            for place, (image, band) in enumerate(zip(images, product.bands)):
                stored = image.read_stored(window)
                missing = image.missing(stored, window)[0]
                if place in masks:
                    missing |= masks[place].read_stored(window)[0] == 0
                stack[place] = stored[0] * band.scale + band.offset if reflectance else stored[0]
                if constants is not None and place == _REFLECTIVE:
                    stack[place] = _brightness_temperature(stack[place], *constants)
                stack[place][missing if clouds is None else missing | clouds] = nodata
            return stack

        profile = first.profile.sibling(dtype.type, _band_profiles(product, nodata, reflectance))
        options = {"mask_clouds": mask_clouds, "thermal": thermal, "reflectance": reflectance, "gap_masks": gap_masks}
        profile.metadata.update(
            provenance(
                "importlandsat", options, SENSOR=mtl.sensor, PLATFORM=mtl.spacecraft, PRODUCT=mtl.product, DATE=mtl.date
            )
        )
        delivery.workers.monitor.info(
            tr(
                "{product}: Level {level}, {count} gap masks.",
                product=mtl.product,
                level=product.level,
                count=len(masks),
            )
        )
        outline = _outline(images, product.fill, delivery) if mask_clouds else None
        delivery.write(profile, read, creation_options, outline)


def _standard_product(mtl: Mtl, thermal: bool, reflectance: bool) -> _LandsatFiles:
    bands = [mtl.reflective_band(number) for number in mtl.reflective]
    if mtl.level == 1:
        sine = math.sin(math.radians(mtl.sun_elevation))
        if sine > 0:
            bands = [replace(band, scale=band.scale / sine, offset=band.offset / sine) for band in bands]
        elif reflectance:
            raise RasterMendError(
                tr("{name} was taken at night and has no reflectance. Switch REFLECTANCE off.", name=mtl.product)
            )
    kind = "landsat_bqa" if mtl.collection == 1 else "landsat"
    return _LandsatFiles(bands + ([mtl.thermal_band()] if thermal else []), mtl.level, 0, mtl.quality_file, kind)


def _ordered_product(mtl: Mtl, delivery: Delivery, thermal: bool) -> _LandsatFiles | None:
    """Collection 1's Level 2 was made to order, and came with the MTL of Level 1, which does not list its files."""
    if mtl.collection != 1 or delivery.find(f"{mtl.product}_sr_band2.tif") is None:
        return None
    light, heat = (LANDSAT_ORDERED.packings[quantity] for quantity in ("reflectance", "temperature"))
    bands = [
        BandFile(number, f"{mtl.product}_sr_band{number}.tif", light.scale, light.offset) for number in mtl.reflective
    ]
    if thermal:
        number = mtl.thermal.split("_")[0]
        bands.append(BandFile(number, f"{mtl.product}_bt_band{number}.tif", heat.scale, heat.offset))
    return _LandsatFiles(bands, 2, int(light.fill), f"{mtl.product}_pixel_qa.tif", "landsat_pixel_qa")


def _clouds(quality: Raster, product: _LandsatFiles, window: Window) -> Array:
    rule = MaskRule(product.mask_kind)
    wide = window.grown(rule.context).clipped(quality.grid.extent)
    return rule.select(quality.read_stored(wide).astype(np.float32), quality.name)[window.within(wide)][0]


def _quality_band(mtl: Mtl, product: _LandsatFiles, delivery: Delivery, like: Raster) -> Raster:
    if not (mtl.collection and product.quality_file):
        raise RasterMendError(
            tr(
                "{name} has no quality band of Collection 1 or 2. Switch MASK_CLOUDS off, or download Collection 2.",
                name=mtl.product,
            )
        )
    return delivery.image(product.quality_file, like)


def _gap_masks(mtl: Mtl, product: _LandsatFiles, delivery: Delivery, like: Raster) -> dict[int, Raster]:
    """By place in the stack. The MTL does not list them, but they are named after the bands."""
    if mtl.sensor != "ETM" or product.level != 1:
        return {}
    names = [re.sub(r"_(B\d(_VCID_\d)?\.TIF)$", r"_GM_\1", band.name, flags=re.I) for band in product.bands]
    masks = {
        place: delivery.image(name, like)
        for place, (name, band) in enumerate(zip(names, product.bands))
        if name != band.name and delivery.find(name)
    }
    if len(masks) < len(names) and mtl.date > _SLC_FAILURE:
        delivery.workers.warn(
            tr(
                "{count} bands came without a gap mask, so the pixels that the USGS interpolated along their gaps "
                "count as valid. Download the GM files too.",
                count=len(names) - len(masks),
            )
        )
    return masks


def _band_profiles(product: _LandsatFiles, nodata: float, converted: bool) -> list[BandProfile]:
    profiles = []
    for place, band in enumerate(product.bands):
        profile = BandProfile(f"{_NAMES[place]} (B{band.number.removeprefix('ST_B')})", nodata)
        if not converted:
            profile.scale, profile.offset = band.scale, band.offset
        if place < len(_COLOURS):
            profile.colour = _COLOURS[place]
        if place == _REFLECTIVE:
            profile.unit = "K" if converted or product.level == 2 else "W/(m2 sr um)"
        profiles.append(profile)
    return profiles


def _brightness_temperature(radiance: Array, first: float, second: float) -> Array:
    """NaN where the radiance is not positive, as it is for the lowest count."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(radiance > 1e-3, second / np.log1p(first / radiance), np.nan)


def _outline(images: list[Raster], fill: int, delivery: Delivery) -> Outline:
    """The scene's outline before clouds are masked; a cloud at its edge would pass for collar afterwards."""
    delivery.workers.stage(0.3, tr("Finding the scene's outline."))
    path = str(delivery.work_folder / "bands.vrt")
    with gdal_errors(tr("Cannot stack the bands. Check the free disk space, and that the files are as downloaded.")):
        gdal.BuildVRT(path, [image.path for image in images], separate=True).FlushCache()
    return survey(delivery.raster(path, images[0], fill), delivery.workers).outline
