"""The sensors and their products, as data. A new one is a new entry, with a comment on what it was checked against."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class SensorBand:
    """One of `roles.ROLES` or none, and the nominal centre in nanometres."""

    role: str
    wavelength: float


@dataclass(frozen=True)
class Sensor:
    """`pattern` finds it in a file's name or metadata. `bands` are by number, with no leading 0."""

    name: str
    family: str
    pattern: str
    bands: Mapping[str, SensorBand] = field(hash=False)

    def number_of(self, role: str) -> str:
        return next(number for number, band in self.bands.items() if band.role == role)


@dataclass(frozen=True)
class Packing:
    """``stored * scale + offset`` is reflectance, kelvin or an index. `fill` is no value; `saturated` no true one."""

    scale: float
    offset: float
    fill: float
    saturated: float | None = None


@dataclass(frozen=True)
class Product:
    """How a product's whole numbers are packed, by quantity, where its files do not declare it."""

    name: str
    pattern: str
    packings: Mapping[str, Packing] = field(hash=False)


def _bands(**bands: tuple[str, float]) -> dict[str, SensorBand]:
    return {code[1:]: SensorBand(*band) for code, band in bands.items()}


# Checked: Earth Engine's catalogue, and a real product's metadata.
_MSI = _bands(
    B1=("coastal", 443),
    B2=("blue", 492),
    B3=("green", 560),
    B4=("red", 665),
    B5=("rededge1", 704),
    B6=("rededge2", 740),
    B7=("rededge3", 783),
    B8=("nir", 833),
    B8A=("nir08", 865),
    B9=("vapour", 945),
    B10=("cirrus", 1374),
    B11=("swir1", 1614),
    B12=("swir2", 2202),
)
# Checked: FORCE's manual, as are those of TM and ETM+.
_OLI = _bands(
    B1=("coastal", 443),
    B2=("blue", 482),
    B3=("green", 561),
    B4=("red", 655),
    B5=("nir", 865),
    B6=("swir1", 1609),
    B7=("swir2", 2201),
    B8=("", 590),
    B9=("cirrus", 1373),
    B10=("thermal", 10895),
    B11=("thermal", 12005),
)
_TM = _bands(
    B1=("blue", 485),
    B2=("green", 560),
    B3=("red", 660),
    B4=("nir", 835),
    B5=("swir1", 1650),
    B6=("thermal", 11450),
    B7=("swir2", 2220),
    B8=("", 710),
)
# Checked: Earth Engine's catalogue, for bands 1 to 3 and 7.
_MODIS = _bands(
    B1=("red", 645),
    B2=("nir", 858),
    B3=("blue", 469),
    B4=("green", 555),
    B5=("", 1240),
    B6=("swir1", 1640),
    B7=("swir2", 2130),
)


def _landsat(number: int, letters: str, others: str = "") -> str:
    ids = rf"L[{letters}]0{number}(?![a-z])|L[{letters}]{number}\d{{13}}"
    return rf"{ids}|LND0{number}|L0{number}\.00\d_|landsat[-_ ]?0?{number}(?!\d){others}"


SENTINEL2 = Sensor(
    "Sentinel-2",
    "sentinel2",
    r"S2[A-D]?(?![a-z\d])|SEN2[A-DL]|sentinel[-_ ]?2|MSI(L1C|L2A)?(?![a-z])|T\d\d[C-X][A-Z]{2}(?![a-z\d])",
    _MSI,
)
SENSORS = (
    Sensor("HLS L30", "hls", r"HLS[._]?L30", _OLI),
    Sensor("HLS S30", "hls", r"HLS[._]?S30", _MSI),
    Sensor("Landsat 4", "landsat", _landsat(4, "T"), _TM),
    Sensor("Landsat 5", "landsat", _landsat(5, "T"), _TM),
    Sensor("Landsat 7", "landsat", _landsat(7, "E", r"|ETM(?![a-z])"), _TM),
    Sensor("Landsat 9", "landsat", _landsat(9, "COT"), _OLI),
    Sensor("Landsat 8", "landsat", _landsat(8, "COT", r"|OLI(?![a-z])"), _OLI),
    Sensor("MODIS Terra", "modis", r"MOD\d\d", _MODIS),
    Sensor("MODIS Aqua", "modis", r"MYD\d\d", _MODIS),
    Sensor("MODIS", "modis", r"MCD\d\d|MODIS(?![a-z])|sur_refl_b0\d", _MODIS),
    SENTINEL2,
)
"""The first that matches is taken: an HLS name holds a Sentinel-2 tile's, too."""
IMPORTERS = {"landsat": "importlandsat", "sentinel2": "importsentinel2", "modis": "importmodis"}
"""By family, the algorithm that stacks one download."""

SENTINEL2_OFFSET = -1000
"""In stored units, from processing baseline 04.00, which began on `SENTINEL2_OFFSET_SINCE`."""
SENTINEL2_OFFSET_SINCE = "2022-01-25"

# Checked: Real products' metadata.
SENTINEL2_PRODUCT = Product("Sentinel-2", SENTINEL2.pattern, {"reflectance": Packing(1e-4, 0, 0, 65535)})
# Checked: The browser's source code.
BROWSER_PRODUCT = Product("Copernicus Browser", r"\(Raw\)", {})
"""Reflectance from 0 to 1 spans the whole type."""
# Checked: LaSRC's constants, for the reflectance's scale alone.
LANDSAT_ORDERED = Product(
    "Landsat Collection 1, Level 2",
    r"(sr|toa|bt)_band\d|sr_(ndvi|evi)|(SR|TA|BT)B\d",
    {
        "reflectance": Packing(1e-4, 0, -9999, 20000),
        "temperature": Packing(0.1, 0, -9999),
        "index": Packing(1e-4, 0, -9999, 20000),
    },
)
LANDSAT_LEVEL1 = Product(
    "Landsat Level 1",
    r"L[CEOT]0\d_L1|L[CEOT]\d{14}",
    {"reflectance": Packing(1, 0, 0), "temperature": Packing(1, 0, 0)},
)
"""Counts, which only the scene's MTL file can convert."""
# Checked: A real MOD09A1 file.
MODIS_REFLECTANCE = Product("MODIS 09", r"M[OY]D09|sur_refl_b0\d", {"reflectance": Packing(1e-4, 0, -28672)})
PRODUCTS = (
    # Checked: HLS's processing code, and LP DAAC's HLS_SuPER.
    Product(
        "HLS",
        r"HLS[._]?[LS]30",
        {"reflectance": Packing(1e-4, 0, -9999), "temperature": Packing(0.01, 273.15, -9999)},
    ),
    # Checked: FORCE's manual.
    Product("FORCE", r"LEVEL2_(LND|SEN)\w\w_(BOA|TOA|IMP)", {"reflectance": Packing(1e-4, 0, -9999)}),
    BROWSER_PRODUCT,
    LANDSAT_ORDERED,
    # Checked: LaSRC's constants, and real MTL files.
    Product(
        "Landsat Collection 2, Level 2",
        r"L[CEOT]0\d_(L2S[PR]|(CU|AK|HI)_\d{6}_\d{8}_\d{8}_02)|S[RT]_B\d",
        {"reflectance": Packing(2.75e-5, -0.2, 0, 65535), "temperature": Packing(0.00341802, 149, 0)},
    ),
    LANDSAT_LEVEL1,
    MODIS_REFLECTANCE,
    # Checked: the scales of both, in Earth Engine's catalogue and copies of the products' descriptions.
    Product("MODIS 11", r"M[OY]D11", {"temperature": Packing(0.02, 0, 0)}),
    Product("MODIS 13", r"M[OY]D13", {"index": Packing(1e-4, 0, -3000), "reflectance": Packing(1e-4, 0, -1000)}),
    SENTINEL2_PRODUCT,
)


def found_in(text: str, pattern: str) -> re.Match[str] | None:
    """A match that starts a word, in any letter case."""
    return re.search(rf"(?<![a-z\d])(?:{pattern})", text, re.IGNORECASE)


def sensor_of(*texts: str) -> Sensor | None:
    """By the first of `texts` that names one. A text such as "landsat7_and_landsat8" names none."""
    for named in map(_sensors_in, texts):
        if named and (named[0].family == "hls" or all(each.bands is named[0].bands for each in named)):
            return named[0]
    return None


@functools.lru_cache(4096)
def _sensors_in(text: str) -> list[Sensor]:
    return [sensor for sensor in SENSORS if found_in(text, sensor.pattern)]


def product_of(*texts: str) -> Product | None:
    """By the first of `texts` that names one."""
    return next((product for text in texts for product in PRODUCTS if found_in(text, product.pattern)), None)
