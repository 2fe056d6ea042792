"""What a Landsat product's MTL file says, alike for all its collections, levels and formats."""

from __future__ import annotations

import json
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

from ...core.messages import RasterMendError, tr
from ...core.sensors.table import sensor_of
from .documents import MOST_ELEMENTS, Element, damaged, parse_xml, read_text

# Level 2 repeats Level 1's names with other values, so every item is looked up in its group.
_CONTENTS = ("PRODUCT_CONTENTS", "PRODUCT_METADATA", "METADATA_FILE_INFO")
_ATTRIBUTES = ("IMAGE_ATTRIBUTES", "PRODUCT_METADATA")
_RESCALING = ("LEVEL1_RADIOMETRIC_RESCALING", "RADIOMETRIC_RESCALING")
_CONSTANTS = ("LEVEL1_THERMAL_CONSTANTS", "THERMAL_CONSTANTS", "TIRS_THERMAL_CONSTANTS")
_LIKE = {"TM": "Landsat 5", "ETM": "Landsat 7", "OLI": "Landsat 8", "OLI_TIRS": "Landsat 8"}
_STACKED = ("blue", "green", "red", "nir", "swir1", "swir2")


@dataclass(frozen=True)
class BandFile:
    """`scale` and `offset` give reflectance, or for the thermal band kelvin (Level 2) or radiance (Level 1)."""

    number: str
    name: str
    scale: float
    offset: float


class Mtl:
    """An MTL file, as text, JSON or XML."""

    def __init__(self, path: Path) -> None:
        self.path, self._root = path, _parsed(path)
        self.sensor = self._text(_ATTRIBUTES, "SENSOR_ID").upper()
        if not self.sensor:
            raise damaged(path, tr("it names no Landsat sensor"))
        sensor = sensor_of(_LIKE.get(self.sensor, ""))
        if sensor is None:
            raise RasterMendError(
                tr(
                    "{name} is of the sensor {sensor}. Give a product of TM, ETM+ or OLI (Landsat 4, 5, 7, 8 or 9).",
                    name=path.name,
                    sensor=self.sensor[:20],
                )
            )
        self.reflective = list(map(sensor.number_of, _STACKED))
        self.thermal = sensor.number_of("thermal") + "_VCID_1" * (self.sensor == "ETM")
        self.product = self._text(_CONTENTS, "LANDSAT_PRODUCT_ID") or self._text(_CONTENTS, "LANDSAT_SCENE_ID")
        self.spacecraft = self._text(_ATTRIBUTES, "SPACECRAFT_ID")
        self.date = self._text(_ATTRIBUTES, "DATE_ACQUIRED")
        numbered = self._text(_CONTENTS, "COLLECTION_NUMBER")
        self.collection = int(self._number(_CONTENTS, "COLLECTION_NUMBER")) if numbered else 0
        self.level = 2 if self._text(_CONTENTS, "PROCESSING_LEVEL").upper().startswith("L2") else 1

    @property
    def sun_elevation(self) -> float:
        return self._number(_ATTRIBUTES, "SUN_ELEVATION")

    @property
    def sun_azimuth(self) -> float:
        return self._number(_ATTRIBUTES, "SUN_AZIMUTH")

    @property
    def quality_file(self) -> str:
        return self._text(_CONTENTS, "FILE_NAME_QUALITY_L1_PIXEL") or self._text(_CONTENTS, "FILE_NAME_BAND_QUALITY")

    def reflective_band(self, number: str) -> BandFile:
        """Level 1's scale is not yet corrected for the sun's elevation."""
        groups = ("LEVEL2_SURFACE_REFLECTANCE_PARAMETERS",) if self.level == 2 else _RESCALING
        return self._band(number, groups, "REFLECTANCE")

    def band_in(self, name: str, *, thermal: bool) -> BandFile | None:
        """Of the file with this `name`. Level 1's reflectance is corrected for the sun, and has none at night."""
        number = re.search(r"_(ST_B\d+|(?<=_)B\d+(?:_VCID_\d)?)\.\w+$", name.upper())
        if number is None:
            return None
        if thermal:
            return self.thermal_band() if self.level == 2 else self._band(number[1][1:], _RESCALING, "RADIANCE")
        band = self.reflective_band(number[1][1:])
        sine = 1 if self.level == 2 else math.sin(math.radians(self.sun_elevation))
        return replace(band, scale=band.scale / sine, offset=band.offset / sine) if sine > 0 else None

    def thermal_band(self) -> BandFile:
        number = "ST_B" + self.thermal.split("_")[0] if self.level == 2 else self.thermal
        if not self._text(_CONTENTS, f"FILE_NAME_BAND_{number}"):
            raise RasterMendError(tr("{name} has no thermal band. Switch THERMAL off.", name=self.product))
        if self.level == 2:
            return self._band(number, ("LEVEL2_SURFACE_TEMPERATURE_PARAMETERS",), "TEMPERATURE")
        return self._band(number, _RESCALING, "RADIANCE")

    def thermal_constants(self) -> tuple[float, float]:
        first, second = (self._number(_CONSTANTS, f"K{which}_CONSTANT_BAND_{self.thermal}") for which in (1, 2))
        return first, second

    def _band(self, number: str, groups: tuple[str, ...], quantity: str) -> BandFile:
        name = self._text(_CONTENTS, f"FILE_NAME_BAND_{number}")
        if not name:
            raise damaged(self.path, tr("it names no file for band {band}", band=number))
        scale, offset = (self._number(groups, f"{quantity}_{term}_BAND_{number}") for term in ("MULT", "ADD"))
        return BandFile(number, name, scale, offset)

    def _text(self, groups: tuple[str, ...], item: str) -> str:
        return self._root.value(*(f"{group}/{item}" for group in groups))

    def _number(self, groups: tuple[str, ...], item: str) -> float:
        return self._root.number(self.path, *(f"{group}/{item}" for group in groups))


def _parsed(path: Path) -> Element:
    """The element that holds the groups."""
    text = read_text(path)
    if text.startswith("<"):
        return parse_xml(text, path)
    if text.count("\n") + text.count("\r") + text.count(",") > MOST_ELEMENTS:
        raise damaged(path, tr("it names no Landsat sensor"))
    try:
        document = _from_json("", json.loads(text)) if text.startswith("{") else _from_groups(text, path)
    except (ValueError, RecursionError) as error:
        raise damaged(path, error) from error
    return next((child for child in document.children if child.children), document)


def _from_json(name: str, value: object) -> Element:
    if isinstance(value, dict):
        return Element(name.strip(), children=[_from_json(*item) for item in value.items()])
    return Element(name.strip(), "" if value is None else str(value).strip())


def _from_groups(text: str, path: Path) -> Element:
    """Lines of NAME = VALUE between GROUP and END_GROUP."""
    opened = [Element("")]
    for line in re.split(r"[\r\n]+", text):
        name, equals, value = (part.strip() for part in line.partition("="))
        value = value.strip("\"'“” ")
        if name.upper() == "GROUP":
            opened[-1].children.append(Element(value))
            opened.append(opened[-1].children[-1])
        elif name.upper() == "END_GROUP" and len(opened) > 1:
            opened.pop()
        elif equals:
            opened[-1].children.append(Element(name, value))
    if len(opened) > 1:
        raise damaged(path, tr("the group {name} does not end", name=opened[-1].name[:40]))
    return opened[0]
