"""What a Sentinel-2 product's metadata file says."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from ...core.sensors.table import SENTINEL2, SENTINEL2_OFFSET
from ...core.series.dates import date_in, label_of
from .documents import damaged, parse_xml, read_text

SENTINEL2_METADATA = r"^(MTD_MSIL(1C|2A)|product[-_]metadata)\.xml$"


@dataclass
class Sentinel2Product:
    """`offsets` and `wavelengths` are by the bands' numbers, such as "8A"."""

    name: str
    time: str
    platform: str = ""
    quantification: float = 10000
    offsets: dict[str, float] = field(default_factory=dict)
    wavelengths: dict[str, float] = field(default_factory=dict)


def sentinel2_product(path: Path) -> Sentinel2Product:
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
    name, platform = general[0].value("PRODUCT_URI").removesuffix(".SAFE"), general[0].value("Datatake/SPACECRAFT_NAME")
    listed = image[0].all("BOA_ADD_OFFSET_VALUES_LIST/BOA_ADD_OFFSET") + image[0].all(
        "Radiometric_Offset_List/RADIO_ADD_OFFSET"
    )
    try:
        offsets = {int(each.attributes["band_id"]): int(float(each.text)) for each in listed}
        centres = {
            int(each.attributes["bandId"]): float(each.value("Wavelength/CENTRAL") or 0)
            for each in image[0].all("Spectral_Information_List/Spectral_Information")
        }
        usual = SENTINEL2_OFFSET * (float(general[0].value("PROCESSING_BASELINE") or 0) >= 4)
    except (KeyError, ValueError, OverflowError) as error:
        raise damaged(path, error) from error
    return Sentinel2Product(
        name,
        label_of(time),
        platform,
        quantification,
        {number: offsets.get(place, usual) for place, number in enumerate(SENTINEL2.bands)},
        {number: centres[place] for place, number in enumerate(SENTINEL2.bands) if centres.get(place)},
    )
