"""What one picture alone says: cloud is bright, white, wide, and brighter in blue than any soil of its red.

The thresholds are in reflectance. They started from Fmask's (Zhu and Woodcock 2012) and were set on test scenes.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...window import Array
from .pictures import VISIBLE, Picture, sample
from .shapes import cores, grown, smoothed
from .views import SNOW, is_cloud, is_covered

_HAZIEST_CLEAR = 0.075
"""The haze index of clear ground is below this, even at the top of the atmosphere."""
_CERTAIN, _LIKELY, _POSSIBLE = 0.085, 0.04, 0.018
"""The haze index above that of the scene's clear ground."""
_CERTAIN_RADIUS = 2
"""Cells. Roads, beaches and most roofs are narrower than twice this."""


@dataclass(frozen=True)
class Ground:
    """A view's clear ground: its haze index, its light, and the light of its darkest pixels."""

    haze: float
    light: float
    darkest: float


@dataclass
class Signs:
    """Where there is cloud beyond doubt; where there is if the day is cloudy; and where its edge may reach."""

    certain: Array
    likely: Array
    possible: Array
    snow: Array


def learn_ground(picture: Picture) -> Ground:
    places = sample(picture.valid)
    if not len(places):
        return Ground(_HAZIEST_CLEAR, 0, 0)
    haze, light = picture.haze.take(places), picture.mean_of(picture.light_roles).take(places)
    level = min(float(np.quantile(haze, 0.25)), _HAZIEST_CLEAR)
    clear = (haze < level + _POSSIBLE) & ~is_covered(picture.delivered.take(places))
    typical = np.quantile(light[clear] if clear.any() else light, 0.6)
    return Ground(level, float(typical), float(np.clip(np.quantile(light, 0.002), 0, 0.8 * abs(typical))))


def signs_of_cloud(picture: Picture, ground: Ground, step: int) -> Signs:
    """`step` is how many cells lie between the picture's pixels."""
    bands, valid = picture.bands, picture.valid
    haze = picture.haze - np.float32(ground.haze)
    snow = _snow(picture)
    could_be = valid & ~snow
    visible = [bands[role] for role in VISIBLE if role in bands]
    brightest = np.maximum.reduce(visible)
    white = np.minimum.reduce(visible) > 0.72 * brightest
    if "nir" in bands:
        could_be &= bands["nir"] > 0.6 * bands["red"] + 0.02  # Muddy and shallow water is dark in the infrared.
        white &= bands["nir"] > 0.8 * brightest
        if "swir1" in bands:
            white &= bands["swir1"] < 1.15 * bands["nir"]  # Sand, rock and concrete go on rising.
    certain = cores(could_be & white & (haze > _CERTAIN), _CERTAIN_RADIUS // step, valid)
    likely = cores(could_be & white & (haze > _LIKELY), 1 // step, valid)
    possible = valid & ~snow & ((smoothed(haze) if step == 1 else haze) > _POSSIBLE)
    if "cirrus" in bands:
        high = valid & (bands["cirrus"] > 0.02) & possible
        certain |= cores(high, _CERTAIN_RADIUS // step, valid)
    return Signs(certain, likely | certain, possible, snow)


def _snow(picture: Picture) -> Array:
    bands = picture.bands
    if "swir1" not in bands:
        return picture.delivered == SNOW
    shortwave, visible = bands["swir1"], bands["green" if "green" in bands else "red"]
    # Ice cloud is dark in the shortwave too, but less so, and it is high enough to show in the cirrus band.
    snow = (shortwave < 0.4 * visible) & (shortwave < 0.16) & (visible > 0.15)
    if "cirrus" in bands:
        snow &= bands["cirrus"] < 0.06
    return snow | ((picture.delivered == SNOW) & (shortwave < 0.5 * visible))


def cloudiness(picture: Picture, signs: Signs) -> float:
    """The share that is certainly cloud, by its looks or by a delivered mask that its looks bear out."""
    certain = signs.certain | (is_cloud(picture.delivered) & signs.likely)
    return np.count_nonzero(certain) / max(1, np.count_nonzero(picture.valid))


def darkness(picture: Picture, ground: Ground) -> Array:
    """The light of each pixel as a share of the usual ground's; 1 on water, where a shadow does not show."""
    floor = 0.7 * ground.darkest
    share = (picture.mean_of(picture.light_roles) - np.float32(floor)) / np.float32(max(ground.light - floor, 1e-6))
    share[~picture.valid] = 1
    if "nir" in picture.bands:
        share[grown(picture.valid & (picture.bands["nir"] < 0.9 * picture.bands["red"]), 1)] = 1
    return share
