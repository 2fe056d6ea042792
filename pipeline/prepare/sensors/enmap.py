"""Turns an EnMAP delivery into one cube with wavelengths, scaling and its defective cells as nodata."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....core.messages import RasterMendError, require_choice, tr
from ....core.run.advice import listed
from ....core.run.workers import Monitor
from ....core.window import Array, Window
from ...rasters.description import BandProfile
from ...rasters.raster import Raster
from ...read.documents import Element, damaged, parse_xml, read_text
from ...write.staging import PathLike
from .delivery import Delivery, open_delivery, provenance, tiling

SPECTROMETERS = ("both", "vnir", "swir")
_METADATA = r"METADATA(\.XML)+$"
_IMAGE_ENDING = r"(_COG)?\.(TIFF?|GEOTIFF?|BSQ|BIL|BIP|JP2|JPEG2000)$"
_WANTED = re.compile(
    _METADATA + rf"|-(SPECTRAL_IMAGE|QL_PIXELMASK)(_VNIR|_SWIR)?({_IMAGE_ENDING}|(\.B..)?\.HDR$)", re.IGNORECASE
)


@dataclass
class _Part:
    """An image, its pixel mask, and the number that the metadata gives each of its bands."""

    image: Raster
    mask: Raster | None
    numbers: list[int]


class _Cube:
    """The chosen band `numbers` of the parts. With `zero_is_valid`, the background is where all bands are 0."""

    def __init__(self, parts: list[_Part], numbers: list[int], background: float, zero_is_valid: bool) -> None:
        self._parts, self._background, self._zero_is_valid = parts, background, zero_is_valid
        delivered = [number for part in parts for number in part.numbers]
        self._order = [delivered.index(number) for number in numbers]
        self.dtype = np.result_type(*(part.image.profile.dtype for part in parts))
        self.nodata = background
        if zero_is_valid or not _holds(self.dtype, background):
            self.nodata = np.nan if self.dtype.kind == "f" else _extreme(self.dtype)
        self.empty = np.zeros(len(numbers), bool)

    def with_signal(self, window: Window) -> Array:
        """Which bands have a usable cell that is not the background value."""
        values, missing = self._cells(window)
        return (~missing & (values != self._background)).any((1, 2))

    def read(self, window: Window) -> Array:
        values, missing = self._cells(window)
        missing[self.empty] = True
        if self.nodata > 0:
            values[values == self.nodata] = self.nodata - 1
        values[missing] = self.nodata
        return values

    def _cells(self, window: Window) -> tuple[Array, Array]:
        stored, lost = [], []
        for part in self._parts:
            values = part.image.read_stored(window)
            missing = part.image.missing(values, window)
            background = values == self._background
            if self._zero_is_valid:
                # The file may declare 0 as nodata, which would punch holes in every lake.
                missing = (missing & ~background) | (missing | background).all(0)
            else:
                missing |= background
            if part.mask is not None:
                missing |= part.mask.read_stored(window) == 1
            stored.append(values)
            lost.append(missing)
        return np.concatenate(stored)[self._order], np.concatenate(lost)[self._order]


def import_enmap(
    source: PathLike,
    output: PathLike,
    *,
    pixel_mask: bool = True,
    spectrometer: str = "both",
    creation_options: Sequence[str] = (),
    monitor: Monitor | None = None,
) -> None:
    """Write the cube of a zip or METADATA.XML file of Level 1B, 1C or 2A, in the order of its band numbers."""
    require_choice("spectrometer", spectrometer, SPECTROMETERS)
    with open_delivery(source, output, _WANTED, monitor, family="enmap") as delivery:
        workers, path = delivery.workers, delivery.metadata_file(_METADATA, "METADATA.XML")
        root = parse_xml(read_text(path), path)
        bands = _band_profiles(root, path)
        product = re.sub(r"-METADATA.*", "", root.value("metadata/name") or path.name, flags=re.IGNORECASE)
        parts = _parts(delivery, root, path, product, sorted(bands), spectrometer, pixel_mask)
        numbers = sorted(number for part in parts for number in part.numbers)
        if spectrometer != "both" and len(numbers) == len(bands):
            numbers = _channels(root, path, spectrometer, numbers)
        background = _background(root, path, parts[0].image)
        is_reflectance = "L2A" in (root.value("base/level", "metadata/schema/processingLevel") or product).upper()
        cube = _Cube(parts, numbers, background, is_reflectance and background == 0)

        workers.stage(0.3, tr("Looking for empty bands."))
        cube.empty = _empty_bands(cube, tiling(parts[0].image.grid, len(bands))[1], delivery)
        if cube.empty.any():
            workers.monitor.info(
                tr("Band(s) {bands} hold no data and are marked bad.", bands=listed(np.flatnonzero(cube.empty)))
            )
        for number, empty in zip(numbers, cube.empty):
            bands[number].nodata, bands[number].metadata["bbl"] = cube.nodata, "0" if empty else "1"
        profile = parts[0].image.profile.sibling(cube.dtype.type, [bands[number] for number in numbers])
        if not profile.domains["RPC"]:
            profile.domains["RPC"] = _rpcs(root, path, parts[0].numbers[len(parts[0].numbers) // 2])
        date = root.value("base/temporalCoverage/startTime")[:10]
        options = {"pixel_mask": pixel_mask, "spectrometer": spectrometer}
        profile.metadata.update(
            provenance("importenmap", options, SENSOR="HSI", PLATFORM="EnMAP", PRODUCT=product, DATE=date)
        )
        delivery.write(profile, cube.read, creation_options)


def _band_profiles(root: Element, path: Path) -> dict[int, BandProfile]:
    elements = root.all("specific/bandCharacterisation/bandID")
    if not elements:
        raise damaged(path, tr("it describes no EnMAP band"))
    profiles = {}
    for place, element in enumerate(elements, 1):
        written = element.attributes.get("number", "").strip()
        number = int(written) if re.fullmatch(r"[0-9]{1,6}", written) else place
        centre, width, gain, offset = (
            element.number(path, f"{name}OfBand") for name in ("wavelengthCenter", "FWHM", "Gain", "Offset")
        )
        metadata = {"wavelength": str(centre), "wavelength_units": "Nanometers", "fwhm": str(width)}
        profiles[number] = BandProfile(f"Band {number} ({centre:g} nm)", None, gain, offset, metadata=metadata)
    return profiles


def _rpcs(root: Element, path: Path, number: int) -> dict[str, str]:
    """Level 1B has rational polynomials for each band, and a raster can hold one set: here that of band `number`."""
    found = [each for each in root.all("product/navigation/RPC/bandID") if each.attributes.get("number") == str(number)]
    if not found or "L1B" not in root.value("base/level", "metadata/schema/processingLevel").upper():
        return {}
    names = {"LINE": "ROW", "SAMP": "COL", "LAT": "LAT", "LONG": "LONG", "HEIGHT": "HEIGHT"}
    items = {
        f"{ours}_{kind}": str(found[0].number(path, f"{theirs}_{kind}"))
        for ours, theirs in names.items()
        for kind in ("OFF", "SCALE")
    }
    for axis, part in itertools.product(("LINE", "SAMP"), ("NUM", "DEN")):
        terms = (found[0].number(path, f"{names[axis]}_{part}_{term:02}") for term in range(1, 21))
        items[f"{axis}_{part}_COEFF"] = " ".join(map(str, terms))
    return items


def _parts(
    delivery: Delivery, root: Element, path: Path, product: str, numbers: list[int], spectrometer: str, masked: bool
) -> list[_Part]:
    """Level 1B has a file for each spectrometer; the higher levels have one for both."""
    # The files may have been renamed together, or the metadata file alone.
    prefix = re.sub(r"-METADATA.*", "", path.name, flags=re.IGNORECASE)
    prefix = prefix if delivery.matching(f"^{re.escape(prefix)}-SPECTRAL_IMAGE") else product

    def named(kind: str) -> str:
        found = delivery.matching(f"^{re.escape(prefix)}-{kind}{_IMAGE_ENDING}")
        return found[0].name if found else f"{prefix}-{kind}.TIF"

    layout = {"": numbers}
    if delivery.matching(f"^{re.escape(prefix)}-SPECTRAL_IMAGE_(VNIR|SWIR)"):
        chosen = SPECTROMETERS[1:] if spectrometer == "both" else (spectrometer,)
        layout = {f"_{name.upper()}": _channels(root, path, name, numbers) for name in chosen}
    parts: list[_Part] = []
    for suffix, own in layout.items():
        image = delivery.image(named(f"SPECTRAL_IMAGE{suffix}"), parts[0].image if parts else None)
        mask_name = named(f"QL_PIXELMASK{suffix}")
        mask = delivery.image(mask_name, image) if masked and delivery.find(mask_name) else None
        if masked and mask is None:
            delivery.workers.warn(tr("{name} is missing, so defective cells count as valid.", name=mask_name))
        for raster in (image, mask):
            if raster is not None and len(raster.profile.bands) != len(own):
                raise RasterMendError(
                    tr(
                        "{name} has {count} bands, but the metadata describes {expected}. Download the product again.",
                        name=raster.name,
                        count=len(raster.profile.bands),
                        expected=len(own),
                    )
                )
        parts.append(_Part(image, mask, own))
    if len(parts) > 1:
        delivery.workers.warn(
            tr(
                "In Level 1B the two spectrometers do not see the same ground at a pixel. "
                "For the best restoration, import one at a time with SPECTROMETER."
            )
        )
    return parts


def _channels(root: Element, path: Path, spectrometer: str, numbers: list[int]) -> list[int]:
    """A spectrometer's band numbers. Where the two overlap, some products number their bands alternately."""
    listing = root.value(f"specific/{spectrometer}ProductQuality/expectedChannelsList")
    channels = [int(number) for number in re.findall(r"[0-9]{1,6}", listing)]
    if channels and set(channels) <= set(numbers):
        return list(dict.fromkeys(channels))
    count = int(root.number(path, "specific/numberOfVNIRBands", "product/image/vnir/channels"))
    if not 0 < count < len(numbers):
        raise damaged(path, tr("its bands do not add up"))
    return numbers[:count] if spectrometer == "vnir" else numbers[count:]


def _background(root: Element, path: Path, image: Raster) -> float:
    if root.value("specific/backgroundValue"):
        return root.number(path, "specific/backgroundValue")
    return image.profile.bands[0].nodata or 0


def _empty_bands(cube: _Cube, tiles: list[Window], delivery: Delivery) -> Array:
    empty = np.ones_like(cube.empty)
    for signal in delivery.workers.map(cube.with_signal, tiles):
        empty &= ~signal
        if not empty.any():
            break
    return empty


def _holds(dtype: np.dtype, value: float) -> bool:
    return dtype.kind == "f" or np.iinfo(dtype).min <= value <= np.iinfo(dtype).max


def _extreme(dtype: np.dtype) -> int:
    return int(np.iinfo(dtype).min or np.iinfo(dtype).max)
