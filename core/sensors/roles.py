"""Which band is which, by its name, its wavelength, its number on a known sensor, or its colour."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..messages import RasterMendError, tr
from .table import SENSORS, Sensor, found_in, sensor_of

_ROLES = {
    "coastal": (r"coastal([-_ ]?(aerosol|blue))?|ultra[-_ ]?blue", 420, 452),
    "blue": (r"blue", 452, 515),
    "green": (r"green", 530, 585),
    "red": (r"red", 620, 690),
    "rededge1": (r"red[-_ ]?edge([-_ ]?1|071)?|re1", 695, 725),
    "rededge2": (r"red[-_ ]?edge([-_ ]?2|075)|re2", 725, 760),
    "rededge3": (r"red[-_ ]?edge([-_ ]?3|078)|re3", 770, 795),
    "nir": (r"(broad[-_ ]?)?nir([-_ ]?(1|broad))?|near[-_ ]?infra[-_ ]?red", 795, 852),
    "nir08": (r"nir[-_ ]?(08|narrow|2)|narrow[-_ ]?nir|red[-_ ]?edge[-_ ]?4", 852, 900),
    "vapour": (r"nir09|(water[-_ ]?)?vapou?r", 925, 965),
    "cirrus": (r"cirrus", 1350, 1400),
    "swir1": (r"swir([-_ ]?(1|16))?|short[-_ ]?wave[-_ ]?infra[-_ ]?red[-_ ]?1", 1550, 1750),
    "swir2": (r"swir[-_ ]?(2|22)|short[-_ ]?wave[-_ ]?infra[-_ ]?red[-_ ]?2|mir[-_ ]reflectance", 2080, 2350),
    "thermal": (r"thermal|lwir(1[12])?|tirs?[-_ ]?[12]?|lst", 10000, 12600),
    "index": (r"k?ndvi|evi2?|m?savi2?|ndmi|nbr2?|nirv|index", 0, 0),
}
"""Each role's spellings, and the nanometres that its centre may have."""
ROLES = tuple(_ROLES)
BAND_NUMBER = r"(?:(?:sr|ta|bt)?b|band[-_ ]?)0?(\d\d?a?)(?![a-z\d])"
_BAND_WORD = re.compile(
    rf"(?<![a-z\d])(?:{BAND_NUMBER}|{'|'.join(each[0] for each in reversed(_ROLES.values()))})(?![a-z\d])",
    re.IGNORECASE,
)
_NO_ROLE = ("-", "none", "other", "skip", "unknown", "")


def band_roles(
    names: Sequence[str],
    wavelengths_nm: Sequence[float | None] | None,
    colours: Sequence[str] | None,
    *,
    hint: str = "",
    override: str = "",
) -> list[str]:
    """One of `ROLES` for each band, or "" where it is unknown. No role but "index" is given twice.

    `hint` is any text that may name the sensor, such as the file's name. `override` is BAND_ROLES.
    A narrow near infrared band is "nir" unless there is a broad one too.
    """
    if override.strip():
        return given_roles(override, len(names))
    count, names = len(names), ["" if is_generic(name) else name for name in names]
    centres = list(wavelengths_nm) if wavelengths_nm is not None and len(wavelengths_nm) == count else [None] * count
    sensor = sensor_of(hint, *names) or sensor_by_numbers(names)
    texts = [name or hint for name in names] if count == 1 else names
    roles = [role_of(text, centre, sensor) for text, centre in zip(texts, centres)]
    if not any(roles) and colours is not None and len(colours) == count:
        roles = [colour.lower() if colour.lower() in ("blue", "green", "red") else "" for colour in colours]
    if any(found_in(name, r"broad[-_ ]?nir") for name in names):  # FORCE's plain NIR is then the narrow one.
        roles = ["nir08" if name.lower() == "nir" else role for name, role in zip(names, roles)]
    if "nir" not in roles:
        roles = ["nir" if role == "nir08" else role for role in roles]
    return _once_each(roles, centres)


def role_of(name: str, wavelength_nm: float | None = None, sensor: Sensor | None = None) -> str:
    """Of one band, whatever the others are."""
    role = role_named(name)
    if not role and wavelength_nm:
        return next((role for role, (_, low, high) in _ROLES.items() if low <= wavelength_nm < high), "")
    if not role and sensor is not None and band_number(name) in sensor.bands:
        return sensor.bands[band_number(name)].role
    return role


def role_named(name: str) -> str:
    """By the spelling that ends last, and of those the longest: "red edge 2" is no red."""
    return _last_spelling(name)[2]


def spellings_of(role: str) -> str:
    """As a regular expression."""
    return _ROLES[role][0]


def spelling_in(name: str) -> str:
    """The word that `role_named` goes by, such as "evi"."""
    end, length, _ = _last_spelling(name)
    return name[end - length : end].lower()


def centre_of(role: str) -> float:
    """Roughly, in nanometres; infinite for a role that has none."""
    return (sum(_ROLES[role][1:]) / 2 if role else 0) or float("inf")


def is_generic(name: str) -> bool:
    """Such as "Band 1", which counts the bands of a file and not those of a sensor."""
    return bool(re.fullmatch(r"(band|layer)[-_ .]?\d+", name.strip(), re.IGNORECASE))


def last_band_word(name: str) -> int:
    """Where the last role or band number ends; 0 if there is none."""
    return max((match.end() for match in _BAND_WORD.finditer(name)), default=0)


def without_band_words(name: str) -> str:
    return _BAND_WORD.sub("", name)


def _last_spelling(name: str) -> tuple[int, int, str]:
    spelt = [
        (match.end(), len(match[0]), role)
        for role, (pattern, *_) in _ROLES.items()
        for match in re.finditer(rf"(?<![a-z\d])(?:{pattern})(?![a-z\d])", name, re.IGNORECASE)
    ]
    return max(spelt, default=(0, 0, ""))


def band_number(name: str) -> str:
    """Such as "4" for SR_B4, B04 or sr_band4; "" if the name has none."""
    numbers = re.findall(rf"(?<![a-z\d]){BAND_NUMBER}", name, re.IGNORECASE)
    return numbers[-1].upper() if numbers else ""


def sensor_by_numbers(names: Sequence[str]) -> Sensor | None:
    """Only Sentinel-2 has a band 8A or ends at band 12, and only Landsat 8 and 9 have an SR_B6 or an ST_B10."""
    text = " ".join(names)
    clues = {"Sentinel-2": r"B(8A|12)(?![a-z\d])", "Landsat 8": r"SR_B6|ST_B10", "Landsat 7": r"ST_B6|B6_VCID"}
    if any(int(band_number(name).rstrip("A") or 0) > 12 for name in names):
        return None
    return next((each for each in SENSORS if each.name in clues and found_in(text, clues[each.name])), None)


def given_roles(text: str, count: int) -> list[str]:
    """BAND_ROLES: a role for each band in turn, with a dash for one that has none."""
    bare = re.sub(r"""["'`\[\]()\ufeff\u200b\u2018\u2019\u201c\u201d]""", "", text).strip()
    words = [word.strip() for word in re.split(r"[,;\t\n]" if re.search(r"[,;\t\n]", bare) else r"\s+", bare)]
    if len(words) == count + 1 and not words[-1]:
        words.pop()
    roles = []
    for word in words:
        role = next((role for role, (pattern, *_) in _ROLES.items() if re.fullmatch(pattern, word, re.IGNORECASE)), "")
        if not role and word.lower() not in _NO_ROLE:
            raise RasterMendError(
                tr(
                    "'{word}' in BAND_ROLES is no role. Use {roles}, or a dash for any other band.",
                    word=word[:40],
                    roles=", ".join(ROLES),
                )
            )
        if role in roles and role not in ("", "index"):
            raise RasterMendError(tr("BAND_ROLES gives {role} twice. Use a dash for one of the bands.", role=role))
        roles.append(role)
    if len(roles) != count:
        raise RasterMendError(
            tr(
                "BAND_ROLES has {given} role(s) for {count} band(s). Give one for each band, or a dash.",
                given=len(roles),
                count=count,
            )
        )
    return roles


def _once_each(roles: list[str], centres: Sequence[float | None]) -> list[str]:
    """Of a spectrometer's many bands in one role, the middle one keeps it; else the first."""
    kept = {}
    for role in set(roles) - {"", "index"}:
        places = [place for place, each in enumerate(roles) if each == role]
        kept[role] = places[(len(places) - 1) // 2 if all(centres[place] for place in places) else 0]
    return [role if kept.get(role, place) == place else "" for place, role in enumerate(roles)]
