"""Stacks a Sentinel-2 product, or a folder with a file for each of its bands."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from osgeo import gdal

from ....core.messages import RasterMendError, require_choice, tr
from ....core.run.workers import Monitor
from ....core.scenes.outline import Outline
from ....core.scenes.survey import survey
from ....core.sensors.quality_bands import MaskRule
from ....core.series.dates import date_in, label_of
from ....core.window import Array, Window
from ...rasters.description import BandProfile
from ...rasters.raster import Raster
from ...read.aligning import Aligned
from ...read.documents import damaged, parse_xml, read_text
from ...write.staging import PathLike
from .delivery import Delivery, open_delivery, provenance

RESOLUTIONS = (10, 20)
_BANDS = {
    "B02": ("Blue", 492, 1, "blue"),
    "B03": ("Green", 560, 2, "green"),
    "B04": ("Red", 665, 3, "red"),
    "B05": ("Red edge 1", 704, 4, "rededge1"),
    "B06": ("Red edge 2", 740, 5, "rededge2"),
    "B07": ("Red edge 3", 783, 6, "rededge3"),
    "B08": ("NIR", 833, 7, "nir"),
    "B8A": ("Narrow NIR", 865, 8, "nir08"),
    "B11": ("SWIR 1", 1614, 11, "swir16"),
    "B12": ("SWIR 2", 2202, 12, "swir22"),
}
"""The name, the nominal wavelength, the number in the product's metadata, and the name in STAC catalogues."""
_COLOURS = {"B02": gdal.GCI_BlueBand, "B03": gdal.GCI_GreenBand, "B04": gdal.GCI_RedBand}
_METADATA = r"^(MTD_MSIL(1C|2A)|product[-_]metadata)\.xml$"
_IMAGE = r"^(?!MSK_)(.*[_.-])?({names})([_-][12]0m)?\.(jp2|tiff?)$"
_WANTED = re.compile(
    _METADATA + "|" + _IMAGE.format(names=r"B\d\d?A?|SCL|" + "|".join(each[3] for each in _BANDS.values())), re.I
)
_OFFSET = -1000


@dataclass
class _Product:
    """By the bands' numbers. With no metadata file, `offsets` is None."""

    name: str
    time: str
    platform: str = ""
    quantification: float = 10000
    offsets: dict[int, float] | None = None
    wavelengths: dict[int, float] = field(default_factory=dict)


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
    with open_delivery(
        source, output, _WANTED, monitor, folders=("GRANULE/*/IMG_DATA/R*", "GRANULE/*/IMG_DATA")
    ) as delivery:
        found = {code: _image(delivery, code, resolution) for code in _BANDS}
        images = {code: image for code, image in found.items() if image is not None}
        if not images:
            raise RasterMendError(tr("{name} holds no Sentinel-2 band, such as B04.", name=delivery.source.name))
        if len(images) < len(found):
            lacking = ", ".join(code for code in found if code not in images)
            delivery.workers.warn(tr("The stack lacks the band(s) {bands}, which were not found.", bands=lacking))
        like = min(images.values(), key=lambda image: abs(abs(image.grid.transform[1]) - resolution))
        product = _product(delivery, Path(like.path))
        offsets = _offsets(product, images, offset, delivery)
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
    names = [code, code.replace("B0", "B"), *_BANDS.get(code, ())[3:]]
    paths = delivery.matching(_IMAGE.format(names="|".join(map(str, names))))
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


def _product(delivery: Delivery, band: Path) -> _Product:
    files = delivery.matching(_METADATA)
    folder = delivery.source.absolute()
    folder = folder.parent if folder.is_file() and folder.suffix.lower() != ".zip" else folder
    if not files:
        time = date_in(band.name) or date_in(folder.name)
        return _Product(folder.name, label_of(time) if time else "")
    path = files[0]
    root = parse_xml(read_text(path), path)
    general = root.all("General_Info/Product_Info") + root.all("General_Info/L2A_Product_Info")
    image = root.all("General_Info/Product_Image_Characteristics") + root.all(
        "General_Info/L2A_Product_Image_Characteristics"
    )
    time = date_in(general[0].value("PRODUCT_START_TIME")) if general else None
    if not image or time is None:
        raise damaged(path, "PRODUCT_START_TIME, Product_Image_Characteristics")
    scales = ("QUANTIFICATION_VALUES_LIST/BOA_", "L1C_L2A_Quantification_Values_List/L2A_BOA_", "")
    quantification = image[0].number(path, *(f"{start}QUANTIFICATION_VALUE" for start in scales))
    if quantification <= 0:
        raise damaged(path, "QUANTIFICATION_VALUE")
    product = _Product(folder.name, label_of(time), general[0].value("Datatake/SPACECRAFT_NAME"), quantification)
    product.name = general[0].value("PRODUCT_URI").removesuffix(".SAFE") or product.name
    listed = image[0].all("BOA_ADD_OFFSET_VALUES_LIST/BOA_ADD_OFFSET") + image[0].all(
        "Radiometric_Offset_List/RADIO_ADD_OFFSET"
    )
    try:
        product.offsets = {int(each.attributes["band_id"]): int(float(each.text)) for each in listed}
        for each in image[0].all("Spectral_Information_List/Spectral_Information"):
            product.wavelengths[int(each.attributes["bandId"])] = float(each.value("Wavelength/CENTRAL") or 0)
        shifted = float(general[0].value("PROCESSING_BASELINE") or 0) >= 4
    except (KeyError, ValueError, OverflowError) as error:
        raise damaged(path, error) from error
    product.offsets = {band[2]: product.offsets.get(band[2], _OFFSET * shifted) for band in _BANDS.values()}
    return product


def _offsets(product: _Product, images: dict[str, Raster], given: float | None, delivery: Delivery) -> dict[str, float]:
    """Some archives take the offset out of their GeoTIFFs and still declare it, so the darkest values have a say."""
    if given is not None:
        return dict.fromkeys(images, given)
    declared = {code: (product.offsets or {}).get(_BANDS[code][2], 0) for code in images}
    if product.offsets is not None and all(image.path.lower().endswith(".jp2") for image in images.values()):
        return declared
    samples = [image.read(image.extent, 1 + image.extent.rows // 512).ravel() for image in images.values()]
    darkest = min((np.percentile(each[each > 0], 1) for each in samples if (each > 0).any()), default=0)
    could_have = darkest > -0.9 * _OFFSET
    if product.offsets is not None and (could_have or not any(declared.values())):
        return declared
    delivery.workers.warn(
        tr(
            "The offset is taken to be {offset}, because the darkest values are about {darkest:.0f}. Products of "
            "baseline 04.00 and later have -1000, unless their archive took it out. If this is wrong, set OFFSET.",
            offset=_OFFSET * could_have,
            darkest=darkest,
        )
    )
    return dict.fromkeys(images, _OFFSET * could_have)


def _profiles(product: _Product, offsets: dict[str, float], converted: bool) -> list[BandProfile]:
    profiles = []
    for code, offset in offsets.items():
        name, nominal, number, _ = _BANDS[code]
        wavelength = {"wavelength": str(product.wavelengths.get(number) or nominal), "wavelength_units": "Nanometers"}
        profile = BandProfile(f"{name} ({code})", np.nan if converted else 0, metadata=wavelength)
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
