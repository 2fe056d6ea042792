"""What a layer's name says beside its band: its tile, its time of day, its level, and whether it is only ancillary."""

from __future__ import annotations

import re

from .quality_codes import is_named_as_mask, mask_kind_of, quality_word
from .roles import last_band_word
from .table import SENSORS, found_in

_ANCILLARY = (
    # Landsat
    r"qa_radsat|radsat_?qa|(qa|sr)_aerosol(_?qa)?|(sr_?)?cloud_?qa|(sr_?)?atmos_?opacity(qa)?|lineage_?qa|qa_lineage|"
    r"st_(atran|cdist|drad|emis|emsd|qa|trad|urad)|gm_b\d\w*|[sv][az]a|cfmask_conf|"
    r"(sr|toa|bt)_[a-z_]+_qa|(toa|bt)_(band\d+_)?qa|"
    # Sentinel-2
    r"tci(_[rgb])?|aot|wvp|pvi|msk_(?!cldprb)\w+|snwprb|snw_[26]0m|qa[12]0|"
    r"(true|false)[-_ ]colou?r|classification[-_ ]map|"
    # MODIS
    r"qc_(250|500)m|qc_b\w+|[sv]zen|raz|day[_ ]?of[_ ]?(the[_ ])?year|view[_ ](time|angl\w*)|emis_3[12]|"
    r"clear_(day|night)_cov|clear_sky_\w+|num_observations|obscov|iobs_res|q_scan|gflags|orbit_pnt|granule_pnt|range(?=_1)|"
    r"(sun|solar|sensor|view|relative)[-_ ]?(zenith|azimuth)|"
    # FORCE
    r"(lnd|sen)\w\w_(dst|cld|hot|vzn|aod|ovv)|"
    r"thumb\w*|preview|browse|quicklook|visual|overview"
)
_TILE = (
    r"T?\d\d[C-X][A-Z]{2}|h\d\dv\d\d|X-?\d{3,4}_Y-?\d{3,4}|aid\d{4}|\d{10}-\d{10}|"
    r"(?:(?<=L1TP_)|(?<=L1GT_)|(?<=L1GS_)|(?<=L2SP_)|(?<=L2SR_)|(?<=CU_)|(?<=AK_)|(?<=HI_))\d{6}"
)
_RESOLUTION = r"R?\d+k?m(?![a-z\d])"
_ORBIT = r"[RN]\d{3,4}(?![a-z\d])"
_TOP_OF_ATMOSPHERE = r"(MSI)?L1C|L1(TP|GT|GS)|toa(?![a-z])|TAB\d"
_SURFACE = r"sr_|SRB\d|boa(?![a-z])|(MSI)?L2(A|SP|SR)"


def use_of(name: str) -> str:
    """One of "ancillary", "mask", "quality" (flags whose codes are not known) and "data"."""
    if found_in(name, rf"(?:{_ANCILLARY})(?![a-z])"):
        return "ancillary"
    if mask_kind_of(name) or is_named_as_mask(name):
        return "mask"
    # "NDVI_quality" is flags, and "cloud_forest_B04" a band.
    return "quality" if quality_word(name) > last_band_word(name) else "data"


def tile_of(*texts: str) -> str:
    """The tile, or the path and row, in the first text that has one."""
    found = next(filter(None, (found_in(text, rf"(?:{_TILE})(?![a-z\d])") for text in texts)), None)
    return found[0].upper().removeprefix("T") if found else ""


def daytime_of(name: str) -> str:
    """One of "day", "night" and ""; "16_days" and "8_day" are periods."""
    found = found_in(name, r"(?<!(?<!\d)\d[-_ ])(?<!(?<!\d)[1-3]\d[-_ ])(day|night)(time)?(?![a-z])")
    found = found_in(name, r"(?:lst|qc)[-_ ]?(day|night)") or found
    return found[1].lower() if found else ""


def is_top_of_atmosphere(*texts: str) -> bool:
    """By the first text that names a level."""
    told = [text for text in texts if found_in(text, f"{_TOP_OF_ATMOSPHERE}|{_SURFACE}")]
    return bool(told) and not found_in(told[0], _SURFACE)


def words_of(text: str) -> list[str]:
    """Those that may tell one variable from another: none for a sensor, a tile or an orbit."""
    for pattern in (rf"(?:{_TILE})(?![a-z\d])", _ORBIT, *(sensor.pattern for sensor in SENSORS)):
        text = re.sub(rf"(?<![a-z\d])(?:{pattern})", " ", text, flags=re.IGNORECASE)
    return re.findall(r"[^\W_]+", text.lower())


def without_resolution(text: str) -> str:
    return re.sub(rf"(?<![a-z\d]){_RESOLUTION}", "", text, flags=re.IGNORECASE)
