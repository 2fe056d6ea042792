"""The quality layers that are known, as data: their names, and what their codes mean."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..messages import tr
from .table import found_in

CLEAR, CLOUD, THIN_CLOUD, SHADOW, SNOW, DOUBTFUL, NO_CLASS = 0, 1, 2, 3, 4, 5, 255


@dataclass(frozen=True)
class QualityFlag:
    """Cells are of class `means` where the `width` bits from `first` on hold one of `values`."""

    means: int
    first: int
    width: int = 1
    values: Sequence[int] = (1,)


@dataclass(frozen=True)
class QualityLayer:
    """`pattern` finds its name. The first of its `flags` that holds gives the class. No code is above `highest`.

    A probability or a score has a `threshold` instead, from which on, or `below` which, a cell is cloud.
    `fill` is the code that says least, which gives way to another tile's.
    """

    pattern: str
    highest: int
    flags: Sequence[QualityFlag] = ()
    landsat_fill: bool = False
    threshold: float | None = None
    below: bool = False
    fill: int = 0


def _codes(means: int, *values: int) -> QualityFlag:
    return QualityFlag(means, 0, 16, values)


def _bit(means: int, bit: int) -> QualityFlag:
    return QualityFlag(means, bit)


def _pair(means: int, first: int, *values: int) -> QualityFlag:
    return QualityFlag(means, first, 2, values)


# A defective cell and a cloud's buffer count as cloud, since they are replaced as it is.
QUALITY_LAYERS = {
    # Checked: the USGS's bit table, as others quote it.
    "landsat": QualityLayer(
        r"qa_pixel",
        65535,
        [_bit(CLOUD, 3), _bit(SHADOW, 4), _bit(THIN_CLOUD, 2), _bit(CLOUD, 1), _bit(NO_CLASS, 0), _bit(SNOW, 5)],
        landsat_fill=True,
        fill=1,
    ),
    # Checked: Earth Engine's catalogue.
    "sentinel2": QualityLayer(
        r"scl|scene[-_ ]classification(?![-_ ]map)",
        11,
        [
            *(_codes(CLOUD, 1, 8, 9), _codes(THIN_CLOUD, 10), _codes(SHADOW, 3)),
            *(_codes(SNOW, 11), _codes(DOUBTFUL, 2, 7), _codes(NO_CLASS, 0, 255)),
        ],
    ),
    # Checked: the constants of the USGS's CFMask.
    "fmask": QualityLayer(
        r"c?fmask4?(?![-_]conf)",
        4,
        [_codes(CLOUD, 4), _codes(SHADOW, 2), _codes(SNOW, 3), _codes(NO_CLASS, 255)],
        fill=255,
    ),
    # Checked: HLS's processing code.
    "hls": QualityLayer(
        r"hls.*(?<![a-z])fmask",
        255,
        [_codes(NO_CLASS, 255), _bit(CLOUD, 1), _bit(SHADOW, 3), _bit(THIN_CLOUD, 0), _bit(CLOUD, 2), _bit(SNOW, 4)],
        fill=255,
    ),
    # Checked: the table inside a MOD09A1 file, and Earth Engine's catalogue.
    "modis": QualityLayer(
        r"state_(1km|500m|250m)|state_?qa",
        65535,
        [
            *(_codes(NO_CLASS, 65535), _pair(CLOUD, 0, 1, 2), _bit(CLOUD, 10), _bit(SHADOW, 2)),
            *(_pair(THIN_CLOUD, 8, 2, 3), _bit(SNOW, 12), _bit(SNOW, 15), _bit(DOUBTFUL, 13)),
        ],
        fill=65535,
    ),
    # Checked: the header files of the USGS's ESPA, as is pixel_qa.
    "landsat_bqa": QualityLayer(
        r"bqa",
        65535,
        [_bit(CLOUD, 4), _pair(SHADOW, 7, 3), _pair(THIN_CLOUD, 11, 3), _bit(NO_CLASS, 0), _pair(SNOW, 9, 3)],
        landsat_fill=True,
        fill=1,
    ),
    "landsat_pixel_qa": QualityLayer(
        r"pixel_?qa",
        2047,
        [_bit(CLOUD, 5), _bit(SHADOW, 3), _pair(THIN_CLOUD, 8, 3), _bit(NO_CLASS, 0), _bit(SNOW, 4)],
        landsat_fill=True,
        fill=1,
    ),
    # Checked: FORCE's manual.
    "force": QualityLayer(
        r"qai",
        32767,
        [
            *(_bit(NO_CLASS, 0), _pair(CLOUD, 1, 2), _bit(SHADOW, 3)),
            *(_pair(THIN_CLOUD, 1, 3), _pair(CLOUD, 1, 1), _bit(SNOW, 4)),
        ],
        fill=1,
    ),
    # Checked: Earth Engine's catalogue, as are VI_Quality and QA60.
    "modis_reliability": QualityLayer(
        r"pixel[_ ]reliability|summary_?qa",
        4,
        [_codes(CLOUD, 3), _codes(SNOW, 2), _codes(DOUBTFUL, 1, 4), _codes(NO_CLASS, 255, 65535)],
    ),
    "modis_vi": QualityLayer(
        r"vi[_ ]quality|detailed_?qa",
        65535,
        [
            *(_codes(NO_CLASS, 65535), _pair(CLOUD, 0, 2), _bit(CLOUD, 10), _bit(SHADOW, 15)),
            *(_bit(SNOW, 14), _pair(DOUBTFUL, 0, 1)),
        ],
    ),
    # An error above 3 K is mostly a cloud's edge.
    # Checked: copies of the product's description.
    "modis_lst": QualityLayer(
        r"qc_(day|night)", 255, [_pair(CLOUD, 0, 2), _pair(NO_CLASS, 0, 3), _pair(CLOUD, 6, 3), _pair(DOUBTFUL, 0, 1)]
    ),
    "sentinel2_qa60": QualityLayer(r"qa60", 3072, [_bit(CLOUD, 10), _bit(THIN_CLOUD, 11)]),
    # Checked: the manual of INPE's Cube Builder.
    "cmask": QualityLayer(r"cmask", 255, [_codes(CLOUD, 255), _codes(NO_CLASS, 0)]),
    # Not checked: the thresholds are the customary ones of s2cloudless and Cloud Score+.
    "probability": QualityLayer(r"cldprb|cld_[26]0m|s2cloudless|cloud[-_ ]?prob(ability)?", 100, threshold=40),
    "score": QualityLayer(r"cs_cdf|cs$|cloud[-_ ]?score[-_ ]?plus", 1, threshold=0.6, below=True),
}
"""Their order numbers the choices of MASK_KIND, so a new one goes last."""

_PLAIN_MASK = r"(clouds?[-_ ]?)?masks?|clm"
_LIKE_QUALITY = (
    r"qa\d*|qc\d*|qf\d*|qflags?\d?|quality[a-z]*|[a-z\d]*flags?|udm2?|cloud(s|less)?(?![-_ ]?(free|cover|top|frac))|"
    r"cld|clp|msk|scene[-_ ]classification|status(_?map)?|(pixel|data|bit)_?(qa|mask)"
)


def mask_kind_titles() -> dict[str, str]:
    """For the choices of MASK_KIND, in their order."""
    return {
        "values": tr("Values to replace"),
        "landsat": tr("Landsat Collection 2 QA_PIXEL"),
        "sentinel2": tr("Sentinel-2 scene classification (SCL)"),
        "fmask": tr("Fmask classes"),
        "hls": tr("HLS Fmask"),
        "modis": tr("MODIS state flags"),
        "landsat_bqa": "Landsat Collection 1 BQA",
        "landsat_pixel_qa": "Landsat Collection 1 pixel_qa",
        "force": "FORCE QAI",
        "modis_reliability": "MODIS pixel_reliability",
        "modis_vi": "MODIS VI_Quality",
        "modis_lst": "MODIS QC_Day, QC_Night",
        "sentinel2_qa60": "Sentinel-2 QA60",
        "cmask": "CBERS CMASK",
        "probability": tr("Cloud probability, 0 to 100"),
        "score": tr("Cloud Score+, 0 to 1"),
    }


def mask_kind_of(name: str) -> str:
    """The kind of a layer or variable that is named as a known quality layer is; "" if it is not."""
    kinds = [kind for kind, layer in QUALITY_LAYERS.items() if found_in(name, rf"(?:{layer.pattern})(?![a-z])")]
    return "hls" if "hls" in kinds else next(iter(kinds), "")


def is_named_as_mask(name: str) -> bool:
    """As a plain mask, in which all but 0 is to be replaced."""
    return bool(found_in(name, rf"(?:{_PLAIN_MASK})(?![a-z])"))


def quality_word(name: str) -> int:
    """Where the last word ends that suggests flags; 0 if none does."""
    ends = re.finditer(rf"(?<![a-z\d])(?:{_LIKE_QUALITY})(?![a-z])", name, re.IGNORECASE)
    return max((each.end() for each in ends), default=0)
