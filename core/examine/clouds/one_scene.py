"""What one picture alone says: cloud is bright, white, wide, and brighter in blue than any soil of its red.

The thresholds are in reflectance. They started from Fmask's (Zhu and Woodcock 2012) and were set on test scenes.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...window import Array
from .pictures import VISIBLE, Picture, sample
from .shapes import cores, grown, patches_with, smoothed
from .views import SNOW, is_covered

_HAZIEST_CLEAR = 0.075
"""The haze index of clear ground is below this, even at the top of the atmosphere."""
_CERTAIN, _LIKELY, _POSSIBLE = 0.085, 0.04, 0.018
"""The haze index above that of the scene's clear ground."""
_CERTAIN_RADIUS = 2
"""Cells. Roads, beaches and most roofs are narrower than twice this."""
_WIDEST_ROOF = 24
_SNOW_SHORTWAVE = 0.16
_SNOWY_SHARE = 0.02

NO_SNOW, SOME_SNOW, SNOWY = range(3)
"""Whether what looks like snow is disbelieved, believed, or so common that patchy snow is expected too."""


@dataclass(frozen=True)
class Ground:
    """A view's clear ground: its haze index, its red, its light, and the light of its darkest pixels."""

    haze: float
    red: float
    light: float
    darkest: float
    snow: int = SOME_SNOW


@dataclass
class Signs:
    """Where there is cloud beyond doubt; where there is if the day is cloudy; and where its edge may reach.

    `white_ground` is snow, and what is `built`.
    """

    certain: Array
    likely: Array
    possible: Array
    white_ground: Array
    built: Array


def learn_ground(picture: Picture) -> Ground:
    places = sample(picture.valid)
    if not len(places):
        return Ground(_HAZIEST_CLEAR, 0, 0, 0)
    haze, light = picture.haze.take(places), picture.mean_of(picture.light_roles).take(places)
    level = min(float(np.quantile(haze, 0.25)), _HAZIEST_CLEAR)
    clear = (haze < level + _POSSIBLE) & ~is_covered(picture.delivered.take(places))
    clear |= not clear.any()
    red, typical = np.quantile([picture.bands["red"].take(places)[clear], light[clear]], 0.6, axis=1)
    darkest = np.clip(np.quantile(light, 0.002), 0, 0.8 * abs(typical))
    snowy = _snow(picture, SOME_SNOW).take(places).mean() > _SNOWY_SHARE
    return Ground(level, float(red), float(typical), float(darkest), SNOWY if snowy else SOME_SNOW)


def signs_of_cloud(picture: Picture, ground: Ground, step: int) -> Signs:
    """`step` is how many cells lie between the picture's pixels."""
    bands, valid = picture.bands, picture.valid
    haze = picture.haze - np.float32(ground.haze)
    snow = _snow(picture, ground.snow)
    # Muddy and shallow water is dark in the infrared, or else in red.
    could_be = valid & ~snow & (bands["red"] > 0.45 * picture.blue)
    visible = [bands[role] for role in VISIBLE if role in bands]
    brightest = np.maximum.reduce(visible)
    white = np.minimum.reduce(visible) > 0.72 * brightest
    if "nir" in bands:
        unsaturated = np.minimum(brightest, 0.35)  # Thick cloud saturates a sensor's visible bands first.
        could_be &= bands["nir"] > 0.6 * unsaturated
        white &= bands["nir"] > 0.75 * unsaturated
        if "swir1" in bands:
            white &= bands["swir1"] < 1.2 * np.maximum(
                bands["nir"], picture.blue
            )  # Sand, rock and concrete go on rising.
    white &= could_be
    possible = could_be & ((smoothed(haze) if step == 1 else haze) > _POSSIBLE)
    bright = white & (haze > _CERTAIN)
    built = _sharp_edged(bright, haze, valid) if step == 1 else np.zeros_like(valid)
    certain = wide(picture, white & ~built, haze, _CERTAIN, _CERTAIN_RADIUS)
    likely = wide(picture, white & ~built, haze, _LIKELY, _CERTAIN_RADIUS)
    likely |= wide(picture, white & ~built, haze, _CERTAIN, 1)
    if "cirrus" in bands:
        certain |= wide(picture, could_be & (bands["cirrus"] > 0.02), haze, _POSSIBLE, _CERTAIN_RADIUS)
    return Signs(certain, likely | certain, possible & ~built, snow | built, built)


def wide(picture: Picture, where: Array, excess: Array, least: float, radius: int) -> Array:
    """The pixels around which, for `radius` cells, all is `where` and has an `excess` of haze over `least`."""
    if picture.narrow is None:
        return cores(where & (excess > least), radius, picture.valid)
    return where & (excess - picture.narrow * np.float32(radius / 2) > least)


def _sharp_edged(bright: Array, haze: Array, valid: Array) -> Array:
    """Bright patches of a roof's size with clear ground right up to their edge. A cloud has a fringe."""
    patches = grown(cores(bright, 1, valid), 1)
    if not patches.any():
        return patches
    inner, outer = grown(patches, 1), grown(patches, 2)
    sharp = patches_with(outer, haze < _POSSIBLE, 0.75, valid & ~inner)
    return sharp & inner & ~patches_with(sharp, cores(bright, _WIDEST_ROOF // 2, valid), 0)


def _snow(picture: Picture, belief: int) -> Array:
    bands, delivered = picture.bands, picture.delivered == SNOW
    if belief == NO_SNOW:
        return np.zeros_like(delivered)
    if "swir1" not in bands:
        return delivered
    shortwave, visible = bands["swir1"], bands["green" if "green" in bands else "red"]
    snow = shortwave < _SNOW_SHORTWAVE
    if belief == SNOWY:
        snow &= shortwave < 1.5 * visible
    else:
        snow &= (shortwave < 0.5 * visible) & (visible > 0.12) & (bands.get("nir", visible) > 0.6 * visible)
    snow |= (shortwave < (0.2 + 0.2 * delivered) * visible) & (visible > 0.3)
    if "cirrus" in bands:
        snow &= bands["cirrus"] < 0.06  # Ice cloud is dark in the shortwave too, but it is high.
    return snow


def darkness(picture: Picture, ground: Ground) -> Array:
    """The light of each pixel as a share of the usual ground's."""
    floor = 0.7 * ground.darkest
    share = (picture.mean_of(picture.light_roles) - np.float32(floor)) / np.float32(max(ground.light - floor, 1e-6))
    share[~picture.valid | (picture.bands["red"] > ground.red + 0.01)] = 1  # Bare soil is dark in the infrared only.
    return share


def plain_ground(picture: Picture, ground: Ground, covered: Array) -> Array:
    """What may predict other dates. Snow may not: it would hide their clouds."""
    return picture.valid & ~covered & ~is_covered(picture.delivered) & (picture.haze < ground.haze + _CERTAIN)


def water(picture: Picture) -> Array:
    """Open water and its shore, where the infrared shows no shadow and a flood would pass for one."""
    if "nir" not in picture.bands:
        return np.zeros_like(picture.valid)
    return grown(picture.valid & (picture.bands["nir"] < 0.9 * picture.bands["red"]), 1)
