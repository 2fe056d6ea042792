"""Weighs the signs of one picture, its departure from other dates and the network's view, and gives classes.

Each class starts from seeds that leave little doubt and spreads over what is merely possible. The thresholds are in
reflectance or in shares of the expected light, and were chosen on test scenes.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...window import Array
from .one_scene import Ground, Signs, darkness, water, wide
from .other_dates import Departure
from .pictures import Picture
from .shapes import cores, grown, linked, patches_with, small_patches, smoothed
from .views import CLOUD, SHADOW, THIN, is_cloud, is_covered

REACH = 14
"""Cells that a patch may spread from its seeds."""
MARGIN = 2
"""Cells added around what is found, for the soft edge that no test sees."""

_SLIVER = 2
_GLIMPSE = 64
"""Cells. A smaller gap among clouds is seldom in full sun, and a fill would spread its misfit far."""
_SURE_RISE, _SEED_RISE, _EDGE_RISE = 0.1, 0.04, 0.015
_VEIL_HAZE, _THICK_HAZE = 0.03, 0.05
_SEED_LIGHT, _EDGE_LIGHT = 0.65, 0.82
_SEED_LIGHT_ALONE, _EDGE_LIGHT_ALONE = 0.5, 0.65
_WATER_FALL, _FLOODED_LIGHT = 0.006, 0.4
_WET_ODDS = 4


@dataclass
class CloudEvidence:
    """All that is known of one picture, whose pixels are `step` cells apart. `wet_shadows` look like water."""

    picture: Picture
    step: int
    ground: Ground
    signs: Signs
    raw: bool
    departure: Departure | None = None
    unchanged: Array | None = None
    network: Array | None = None
    veiled: bool = False
    wet_shadows: bool = False


def cloud_seeds(evidence: CloudEvidence) -> tuple[Array, Array, Array]:
    """Where cloud is certain, where it is likely on a cloudy day, and where it is possible."""
    picture, signs, departure, step = evidence.picture, evidence.signs, evidence.departure, evidence.step
    certain, likely, possible = signs.certain, signs.likely, signs.possible
    if evidence.unchanged is not None and likely.any():
        ground = patches_with(likely, evidence.unchanged, 0.6)
        certain, likely = certain & ~ground, likely & ~ground
    if departure is not None:
        rise, alone = departure.rise, ~departure.known
        # Soil that is bared or dries brightens twice as much in red as in blue. Cloud brightens both alike.
        whiter = ~signs.white_ground & (rise > 0.6 * departure.red_rise) & (departure.light > 0.75)
        least = np.minimum(rise, departure.least_rise)
        risen = wide(picture, whiter, least, _SEED_RISE, 2)
        risen |= wide(picture, whiter, rise - 0.5 * departure.red_rise, _VEIL_HAZE, 1) & (least > _SEED_RISE)
        sure = wide(picture, whiter & signs.likely, least, _SURE_RISE, 1)
        veil = wide(picture, whiter & (least > _SEED_RISE), rise - 0.5 * departure.red_rise, _VEIL_HAZE, 2)
        sure |= cores(veil, max(1, 4 // step), picture.valid)
        certain = patches_with(certain, alone | (least > _SEED_RISE), 0.3) | sure
        likely = (likely & alone) | risen | certain
        edge = (
            ~signs.white_ground
            & (rise > max(_EDGE_RISE, 2.5 * departure.rise_error))
            & (rise > 0.5 * departure.red_rise)
        )
        possible = (possible & alone) | edge
    return (
        (certain, likely, possible)
        if evidence.network is None
        else _joined(evidence, evidence.network[0], certain, likely, possible)
    )


def _joined(
    evidence: CloudEvidence, chance: Array, certain: Array, likely: Array, possible: Array
) -> tuple[Array, Array, Array]:
    """`cloud_seeds` with the network, which knows snow by its texture but leaves holes in featureless cloud."""
    picture, departure = evidence.picture, evidence.departure
    seen = (chance > 0.9) | ((chance > 0.5) & possible)
    if departure is not None:
        seen = patches_with(seen, possible | ~departure.known, 0.2)
    if evidence.unchanged is not None:
        seen = seen & ~patches_with(seen, evidence.unchanged & evidence.signs.likely, 0.6)
    if "swir1" not in picture.bands:
        bright = patches_with(likely, chance > 0.5, 0.25)
        certain, likely = certain & (bright | seen), bright | (likely & (chance > 0.4))
    if not evidence.raw:
        certain = certain | (seen & likely & cores(chance > 0.9, 2, picture.valid))
    return certain, likely | seen, possible & ((chance > 0.2) | grown(likely, 2))


def find_cloud(evidence: CloudEvidence, seeds: Array, possible: Array) -> Array:
    picture, signs = evidence.picture, evidence.signs
    if evidence.veiled:
        ground = signs.white_ground
        if evidence.network is not None:
            ground = ground | (grown(signs.certain, REACH) & (evidence.network[0] < 0.05))
        return picture.seen & ~ground
    return linked(seeds | (is_cloud(picture.delivered) & possible), possible, max(1, REACH // evidence.step))


def dark_patches(evidence: CloudEvidence) -> tuple[Array, Array]:
    """Where it is dark enough to start a shadow, and to continue one."""
    picture, departure = evidence.picture, evidence.departure
    share = darkness(picture, evidence.ground)
    land = ~water(picture)
    if evidence.wet_shadows and departure is not None:
        land |= ~departure.known
    possible = land & (share < _EDGE_LIGHT_ALONE)
    seeds = (share < _SEED_LIGHT_ALONE) & cores(possible, 2 // evidence.step, picture.valid)
    if evidence.unchanged is not None:
        seeds, possible = seeds & ~evidence.unchanged, possible & ~evidence.unchanged
    if departure is not None:
        alone, dimmer = ~departure.known, departure.red_rise < 0.01
        edge = float(np.clip(1 - 2 * departure.light_error, _SEED_LIGHT, _EDGE_LIGHT))
        fallen = dimmer & (departure.light < edge - _EDGE_LIGHT + _SEED_LIGHT) & (departure.most_light < edge)
        seeds = (seeds & alone) | fallen
        possible = (possible & alone) | (departure.light < edge)
    seeds &= land
    if departure is not None and not land.all():
        # Water is black in the infrared, so its shadows show in the visible. A flood has lost its infrared too.
        fall = -np.maximum(departure.rise, departure.usual_rise) * (~land & (departure.light > _FLOODED_LIGHT))
        least = max(_WATER_FALL, 2 * departure.rise_error)
        seeds, possible = seeds | ((fall > 2 * least) & (departure.red_rise < -least)), possible | (fall > least)
    return seeds & grown(cores(possible, 1 // evidence.step, picture.valid), 1), possible


def has_wet_shadows(evidence: CloudEvidence, zone: Array, cloud: Array) -> bool:
    """Whether dark ground that looks like water keeps to the `zone` of the shadows, as lakes would not."""
    picture = evidence.picture
    wet, seen = water(picture) & (darkness(picture, evidence.ground) < _SEED_LIGHT_ALONE), picture.valid & ~cloud
    shaded, sunlit = (
        np.count_nonzero(wet & each) / max(np.count_nonzero(each), 1) for each in (seen & zone, seen > zone)
    )
    return shaded > _WET_ODDS * sunlit and bool((seen > zone).any())


def find_shadow(evidence: CloudEvidence, dark: tuple[Array, Array], zone: Array, known: Array) -> Array:
    """`zone` is where clouds can have cast one, and `known` where one is known to be."""
    seeds, possible = dark
    seeds = patches_with(seeds, zone, 0.3) & grown(zone, 6 // evidence.step)
    if evidence.network is not None:
        seen = evidence.network[1] > 0.5
        if evidence.departure is None:
            seeds = seeds & (evidence.network[1] > 0.05) | (seen & zone)
        else:
            seeds |= seen & zone & (possible | ~evidence.departure.known)
    return linked(seeds | (known & possible), possible, max(1, REACH // 2 // evidence.step))


def classes_of(evidence: CloudEvidence, cloud: Array, shadow: Array) -> Array:
    picture, margin = evidence.picture, MARGIN // evidence.step
    classes = np.zeros(cloud.shape, np.uint8)
    if cloud.any() or shadow.any():
        # Slivers between patches are their fringes.
        classes[~grown(~grown(cloud | shadow, margin + _SLIVER // evidence.step), _SLIVER // evidence.step)] = THIN
        classes[grown(shadow, margin + _SLIVER // evidence.step) & (classes > 0)] = SHADOW
        classes[grown(cloud, margin) & ~shadow] = THIN
        classes[cloud & (smoothed(picture.haze) > evidence.ground.haze + _THICK_HAZE)] = CLOUD
    return classes


def without_glimpses(classes: Array, picture: Picture) -> Array:
    """For a picture of whole cells. Small gaps among clouds join what is around them."""
    covered = (classes > 0) | is_covered(picture.delivered)
    if classes.any() and covered.size > 16 * _GLIMPSE:
        glimpses = small_patches(~covered, _GLIMPSE)
        shaded = patches_with(grown(glimpses, 1), classes == SHADOW, 0.1)
        classes[glimpses] = np.where(shaded[glimpses], SHADOW, THIN)
    return classes
