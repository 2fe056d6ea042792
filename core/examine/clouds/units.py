"""Judges what a view's numbers are, and brings them near to reflectance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...window import Array
from .pictures import sample

REFLECTANCE, SCALED, RAW = "reflectance", "reflectance x 10000", "raw numbers"

# The darkest ground of a scene, seen from the top of the atmosphere.
_DARKEST = {"blue": 0.08, "green": 0.055, "red": 0.035, "nir": 0.03, "swir1": 0.01, "swir2": 0.005, "cirrus": 0.0}
# How far the brighter ground of a land scene lies above its darkest.
_GROUND_SPAN = {"nir": 0.26, "red": 0.09}


@dataclass(frozen=True)
class Calibration:
    """Reflectance is about ``(value - zero) * gain``, with a `zero` for each band."""

    name: str
    gain: float
    zero: Array


def judge_units(roles: Sequence[str], samples: Array, calibrated: bool) -> Calibration:
    """`samples` are (bands, pixels), of one view or of all the dates of a series."""
    none = np.zeros(len(roles), np.float32)
    if not samples.size:
        return Calibration(REFLECTANCE, 1, none)
    darkest, bright, top = np.quantile(samples, (0.005, 0.75, 0.999), axis=1)
    if top.max() <= 2.5:
        return Calibration(REFLECTANCE, 1, none)
    if not calibrated and _may_be_scaled(roles, darkest, bright, top):
        # Sentinel-2 has added 1000 since 2022. Nothing but that keeps all of a scene's bands just above it.
        shifted = 900 < darkest.min() < 1350 and darkest.max() < 3000 and bool({"nir", "swir1"} & set(roles))
        return Calibration(SCALED, 1e-4, none + 1000 * shifted)
    gain = _raw_gain(roles, darkest, bright, top)
    return Calibration(RAW, gain, (darkest - np.array([_DARKEST[role] for role in roles]) / gain).astype(np.float32))


def _may_be_scaled(roles: Sequence[str], darkest: Array, bright: Array, top: Array) -> bool:
    return bool(top.max() > 1023 and top.max() < 20000 and darkest.min() < 4000 and bright.max() > 600)


def _raw_gain(roles: Sequence[str], darkest: Array, bright: Array, top: Array) -> float:
    if darkest.min() >= 4000 and top.max() <= 65535:
        return 2.5e-5  # Landsat's 16 bits: 2.75e-5 at Level 2, and 2e-5 over the sun's sine at Level 1.
    role = "nir" if "nir" in roles else "red"
    band = list(roles).index(role)
    by_ground = _GROUND_SPAN[role] / max(bright[band] - darkest[band], 1e-12)
    # Where the scene is mostly water or mostly cloud, its ground misleads, and only the range is left to go by.
    full = 255 if top.max() <= 255 else top.max()
    return float(np.clip(by_ground, 0.35 / full, (0.6 if full == 255 else 1.0) / full))


def valid_samples(values: Array, count: int) -> Array:
    """(bands, pixels), spread over the pixels that have every band, and not 0 in all as an undeclared collar has."""
    return values.reshape(len(values), -1)[:, sample(np.isfinite(values).all(0) & values.any(0), count)]
