"""Spectral indices, from the roles of the bands."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..messages import RasterMendError, tr
from ..sensors.roles import role_named
from ..window import Array

_ROLES = {
    "ndvi": ("nir", "red"),
    "evi": ("nir", "red", "blue"),
    "ndwi": ("green", "nir"),
    "ndsi": ("green", "swir1"),
    "nbr": ("nir", "swir2"),
}


@dataclass(frozen=True)
class Index:
    """It is made from these `bands`, counted from 0."""

    name: str
    bands: tuple[int, ...]

    @classmethod
    def named(cls, kind: str, roles: Sequence[str], pair: str = "") -> Index:
        """A "difference" is that of a `pair` of roles or band numbers, such as "nir,swir1" or "4,5"."""
        words = _ROLES.get(kind) or re.findall(r"[^\s,;\"'\[\]()]+", pair.lower())
        if kind not in _ROLES and len(words) != 2:
            raise _no_pair(pair, len(roles))
        bands = tuple(_band_of(word, roles, pair) for word in words)
        if len(set(bands)) < len(bands):
            raise _no_pair(pair, len(roles))
        return cls(
            kind.upper() if kind in _ROLES else "_".join(["ND", *(roles[n] or f"{n + 1}" for n in bands)]), bands
        )

    @property
    def needs_reflectance(self) -> bool:
        """A normalised difference is the same in any multiple of it."""
        return self.name == "EVI"

    def of(self, bands: Iterable[Array]) -> Array:
        """From its own bands, in their order. Within -1 and 1, and NaN where it has no meaning.

        Reflectance below zero, which atmospheric correction leaves over water, counts as zero.
        """
        first, second, *blue = (np.maximum(band, 0) for band in bands)
        below = (first + 6 * second - 7.5 * blue[0] + 1) / 2.5 if blue else first + second
        return np.clip((first - second) / np.where(below > 0, below, np.nan), -1, 1).astype(np.float32)


def _band_of(word: str, roles: Sequence[str], pair: str) -> int:
    if re.fullmatch("[0-9]{1,5}", word) and 1 <= int(word) <= len(roles):
        return int(word) - 1
    role = role_named(word)
    if not role:
        raise _no_pair(pair, len(roles))
    if role not in roles:
        raise RasterMendError(
            tr(
                "This needs a {role} band, and the bands were taken for: {roles}. If one is, name it in BAND_ROLES.",
                role=role,
                roles=", ".join(each or "?" for each in roles),
            )
        )
    return list(roles).index(role)


def _no_pair(pair: str, count: int) -> RasterMendError:
    return RasterMendError(
        tr(
            "INDEX_BANDS is '{value}'. Give two different bands, by role or from 1 to {count}, such as nir,swir1.",
            value=pair[:60],
            count=count,
        )
    )
