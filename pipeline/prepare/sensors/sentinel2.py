"""Stacks a Sentinel-2 product, or a folder with a file for each of its bands."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np
from osgeo import gdal

from ....core.messages import RasterMendError, require_choice, tr
from ....core.run.workers import Monitor
from ....core.scenes.outline import Outline
from ....core.scenes.survey import survey
from ....core.sensors.offsets import darkest_of, guessed_offsets, offset_by_items, offset_by_name, rules_out_offset
from ....core.sensors.quality_bands import MaskRule
from ....core.sensors.roles import band_number, role_of, spellings_of
from ....core.sensors.table import SENTINEL2, SensorBand
from ....core.series.dates import date_in, label_of
from ....core.window import Array, Window
from ...rasters.description import BandProfile
from ...rasters.raster import Raster
from ...read.aligning import Aligned
from ...read.saved_items import SavedItem, saved_item
from ...read.sentinel2_metadata import SENTINEL2_METADATA, Sentinel2Product, sentinel2_product
from ...write.staging import PathLike
from .delivery import Delivery, open_delivery, provenance

RESOLUTIONS = (10, 20)
_TITLES = {
    "B02": "Blue",
    "B03": "Green",
    "B04": "Red",
    "B05": "Red edge 1",
    "B06": "Red edge 2",
    "B07": "Red edge 3",
    "B08": "NIR",
    "B8A": "Narrow NIR",
    "B11": "SWIR 1",
    "B12": "SWIR 2",
}
_COLOURS = {"B02": gdal.GCI_BlueBand, "B03": gdal.GCI_GreenBand, "B04": gdal.GCI_RedBand}
_IMAGE = r"^(?!MSK_)(.*[_.-])?({names})([_-][12]0m)?\.(jp2|tiff?)$"
_ANY_ROLE = "|".join(spellings_of(band.role) for band in SENTINEL2.bands.values())
_WANTED = re.compile(rf"{SENTINEL2_METADATA}|\.json$|" + _IMAGE.format(names=rf"B\d\d?A?|SCL|{_ANY_ROLE}"), re.I)
_FOLDERS = ("GRANULE/*/IMG_DATA/R*", "GRANULE/*/IMG_DATA", "R[12]0m")


def import_sentinel2(
    source: PathLike,
    output: PathLike,
    *,
    resolution: int = 10,
    mask_clouds: bool = False,
    reflectance: bool = False,
    offset: float | None = None,
    creation_options: Sequence[str] = (),
    monitor: Monitor | None = None,
) -> None:
    """Write the 10 m and 20 m bands from a SAFE folder, its zip or metadata file, or a folder of bands or one of them.

    Values stay as delivered, with their scale and offset declared, unless `reflectance`. `offset` overrides the
    product's, in stored units.
    """
    require_choice("RESOLUTION", str(resolution), tuple(map(str, RESOLUTIONS)))
    with open_delivery(source, output, _WANTED, monitor, folders=_FOLDERS, family="sentinel2") as delivery:
        found = {code: _image(delivery, code, resolution) for code in _TITLES}
        images = {code: image for code, image in found.items() if image is not None}
        if not images:
            raise RasterMendError(tr("{name} holds no Sentinel-2 band, such as B04.", name=delivery.source.name))
        if len(images) < len(found):
            lacking = ", ".join(code for code in found if code not in images)
            delivery.workers.warn(tr("The stack lacks the band(s) {bands}, which were not found.", bands=lacking))
        like = min(images.values(), key=lambda image: abs(abs(image.grid.transform[1]) - resolution))
        item = _item(delivery)
        product = _product(delivery, Path(like.path), item)
        offsets = _offsets(product, item, images, delivery) if offset is None else dict.fromkeys(images, offset)
        profile = like.profile.sibling(
            np.float32 if reflectance else np.uint16, _profiles(product, offsets, reflectance)
        )
        if round(abs(like.grid.transform[1])) == resolution // 2:
            profile.grid = like.grid.coarsened(2)
        own_size = round(abs(profile.grid.transform[1]))
        if own_size != resolution:
            delivery.workers.warn(tr("No band has that pixel size, so the stack has {size}.", size=own_size))
        readers = [Aligned(image, profile.grid) for image in images.values()]
        classes = _classes(delivery, resolution) if mask_clouds else None
        clouds = None if classes is None else Aligned(classes, profile.grid, codes=True, raw=True)
        shifts = np.reshape(list(offsets.values()), (-1, 1, 1))

        def read(window: Window) -> Array:
            values = np.concatenate([reader.read(window) for reader in readers])
            if clouds is not None:
                np.copyto(values, np.nan, where=MaskRule("sentinel2").select(clouds.read(window), "SCL"))
            if reflectance:
                return ((values + shifts) / product.quantification).astype(np.float32)
            return np.nan_to_num(np.clip(np.rint(values), 1, 65535)).astype(np.uint16)

        options = {"resolution": resolution, "mask_clouds": mask_clouds, "reflectance": reflectance, "offset": offset}
        told = {"SENSOR": "MSI", "PLATFORM": product.platform, "PRODUCT": product.name, "DATE": product.time}
        profile.metadata.update(provenance("importsentinel2", options, **told))
        outline = _outline(like, len(images), delivery) if mask_clouds and profile.grid == like.grid else None
        delivery.write(profile, read, creation_options, outline)


def _image(delivery: Delivery, code: str, resolution: int) -> Raster | None:
    """At `resolution` if the product has that, else as it was measured."""
    names = [code, code.replace("B0", "B"), *([spellings_of(_band(code).role)] if code in _TITLES else [])]
    paths = delivery.matching(_IMAGE.format(names="|".join(names)))
    # "narrow_nir" ends as "nir" does.
    paths = [
        path
        for path in paths
        if code == "SCL"
        or role_of(path.stem, None, SENTINEL2) == _band(code).role
        or band_number(path.stem) == _number(code)
    ]
    if len({re.sub(r"([_-][12]0m)?\.\w+$", "", path.name) for path in paths}) > 1:
        raise delivery.several_products()
    if not paths:
        return None
    image = delivery.image(max(paths, key=lambda path: path.stem.endswith(f"{resolution}m")).name, nodata=0)
    if image.bands != 1 or image.dtype.kind == "f" or not image.grid.placed:
        raise RasterMendError(
            tr("{name} is not one georeferenced band of whole numbers, as delivered.", name=image.name)
        )
    return image


def _classes(delivery: Delivery, resolution: int) -> Raster:
    classes = _image(delivery, "SCL", resolution)
    if classes is None:
        raise RasterMendError(
            tr("{name} has no SCL band, which only Level 2A has. Switch MASK_CLOUDS off.", name=delivery.source.name)
        )
    return classes


def _number(code: str) -> str:
    return code.lstrip("B0")


def _band(code: str) -> SensorBand:
    return SENTINEL2.bands[_number(code)]


def _item(delivery: Delivery) -> SavedItem | None:
    items = list(filter(None, map(saved_item, delivery.matching(r"\.json$"))))
    named = [item for item in items if item.id]
    return None if len({item.id for item in named}) > 1 else next(iter(named or items), None)


def _product(delivery: Delivery, band: Path, item: SavedItem | None) -> Sentinel2Product:
    """With no metadata file, it has no offsets."""
    files, folder = delivery.matching(SENTINEL2_METADATA), delivery.source.absolute()
    folder = folder.parent if folder.is_file() and folder.suffix.lower() != ".zip" else folder
    if files:
        product = sentinel2_product(files[0])
        product.name = product.name or folder.name
        return product
    time = date_in(item.time if item else "") or date_in(band.name) or date_in(folder.name)
    return Sentinel2Product(folder.name, label_of(time) if time else "")


def _offsets(
    product: Sentinel2Product, item: SavedItem | None, images: dict[str, Raster], delivery: Delivery
) -> dict[str, float]:
    """What the files declare, or else their documents or names; or a guess, which is said."""
    first = next(iter(images.values()))
    packings = {code: _packing(image, item) for code, image in images.items()}
    if all(packings.values()):
        return {code: round(each[1] / each[0]) for code, each in packings.items() if each}
    said = (item and item.offset, offset_by_items(first.metadata), offset_by_name(first.name, product.name))
    told = next((each for each in said if each is not None), None)
    listed = product.offsets if item is None or item.offset is None else {}
    declared = {code: listed.get(_number(code), told or 0) for code in images}
    known = bool(listed) or told is not None
    if known and (first.path.lower().endswith(".jp2") or not any(declared.values())):
        return declared
    # Some archives take the offset out of their GeoTIFFs and still declare it, so the darkest values have a say.
    darkest = darkest_of(image.read(image.extent, 1 + image.extent.rows // 512) for image in images.values())
    if known and not rules_out_offset(darkest):
        return declared
    (guess,) = guessed_offsets([datetime.fromisoformat(product.time) if product.time else None], [darkest], [False])
    delivery.workers.warn(
        tr(
            "The offset is taken to be {offset}, by the date and because the darkest values are about {darkest:.0f}. "
            "Products of baseline 04.00 and later have -1000, unless their archive took it out. If this is wrong, set "
            "OFFSET.",
            offset=guess,
            darkest=np.fmin.reduce(darkest),
        )
    )
    return dict.fromkeys(images, guess)


def _packing(image: Raster, item: SavedItem | None) -> tuple[float, float] | None:
    band = image.profile.bands[0]
    if (band.scale, band.offset) != (1, 0):
        return band.scale, band.offset
    return item.packing_of(Path(image.path).stem) if item and not image.path.lower().endswith(".jp2") else None


def _profiles(product: Sentinel2Product, offsets: dict[str, float], converted: bool) -> list[BandProfile]:
    profiles = []
    for code, offset in offsets.items():
        centre = product.wavelengths.get(_number(code)) or _band(code).wavelength
        wavelength = {"wavelength": str(centre), "wavelength_units": "Nanometers"}
        profile = BandProfile(f"{_TITLES[code]} ({code})", np.nan if converted else 0, metadata=wavelength)
        profile.colour = _COLOURS.get(code, gdal.GCI_Undefined)
        if not converted:
            profile.scale, profile.offset = 1 / product.quantification, float(offset) / product.quantification
        profiles.append(profile)
    return profiles


def _outline(like: Raster, bands: int, delivery: Delivery) -> Outline:
    """The swath's edge before clouds are masked; a cloud at the tile's edge might pass for it afterwards."""
    delivery.workers.stage(0.3, tr("Finding the scene's outline."))
    outline = survey(like, delivery.workers).outline
    return Outline(outline.near.repeat(bands, 0), outline.cell)
