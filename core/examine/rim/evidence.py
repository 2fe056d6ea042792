"""Decides from a sample whether the ground beside the holes differs from the ground farther out, and marks it.

Contamination is strongest at a hole's edge and fades outwards. Ground varies too, but no more beside a hole than
some pixels away from it. So each sign of a rim is set against the same measure taken farther out.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.blocks import cell_sums, interpolated, ratio
from ...scenes.footprint import dilated
from ...scenes.tile import Tile
from ...window import Array, Window
from .scores import BRIGHTNESS, HAZE, STRANGENESS, Scores

WIDEST_RIM = 16
RIM_HALO = 48
_RINGS = WIDEST_RIM + 6
_FAR = 7
_STRETCH = 16
"""Holes' edges are judged in stretches of about this many pixels."""
_FEWEST_STRETCHES = 6
_FEWEST_IN_ONE_BAND = 24
"""With no spectrum to go by, the edge of one hole on a warm or a high patch looks just like haze."""
_CELL, _SIGMA = 4, 2.5
_SHARE_IN_REFERENCE = 0.4


@dataclass
class Fringe:
    """Beside some holes, `sign` times a score is raised by about `excess`, and back to normal after `width` pixels."""

    score: int
    sign: int
    width: int
    excess: float


_VEIL = Fringe(HAZE, 1, 10, 5.0)
"""Haze that fades too slowly to show an end. Only its thick parts cost a fill more than they give."""


@dataclass
class RimEvidence:
    """What a rim looks like in some `bands`. Pixels are `odd` and `strange` above these two levels of strangeness."""

    bands: list[int]
    scores: Scores
    fringes: list[Fringe]
    odd: float
    strange: float

    def depths(self, tile: Tile) -> Array:
        """Each rim pixel's distance from its hole, and 0 elsewhere. The tile needs a halo of `RIM_HALO`."""
        from scipy import ndimage

        rings, scores = _rings(tile, self.bands)[0], self.scores(tile)
        rim = np.zeros(rings.shape, bool)

        def around(score: Array, first: int, last: int) -> Array:
            return _local_mean(score, (rings >= first) & (rings <= last), tile.window)

        for fringe in self.fringes:
            score = fringe.sign * scores[fringe.score]
            beyond = np.nan_to_num(around(score, fringe.width + 1, fringe.width + 5))
            rim |= (rings <= fringe.width) & (around(score, 1, 1) - beyond > 0.3 * fringe.excess)
        strangeness, usual = scores[STRANGENESS], np.nan_to_num(around(scores[STRANGENESS], 12, _RINGS))
        # Strangeness is a mean of 3×3 pixels, so beside a fringe it only repeats the fringe.
        rest = (rings <= WIDEST_RIM) & ~dilated(rim, 1)
        patches, count = ndimage.label((strangeness > np.maximum(self.odd, 1.2 * usual)) & rest)
        touches = np.zeros(count + 1, bool)
        beside = dilated(rim, 2) | (rings == 1)
        touches[patches[beside & (strangeness > np.maximum(self.strange, 1.6 * usual))]] = True
        touches[0] = False
        rim |= dilated(touches[patches], 1)
        return np.where(rim & (rings <= WIDEST_RIM) & ~np.isnan(tile.image[self.bands]).all(0), rings, 0)


def find_evidence(tiles: Sequence[Tile], bands: Sequence[int], *, suspect: bool = False) -> RimEvidence | None:
    """The rim around the holes that all `bands` share, or None if it is clean. `suspect` holes are known clouds."""
    tiles = [tile for tile in tiles if tile.gaps[list(bands)].all(0).any()]
    places = [_rings(tile, bands) for tile in tiles]
    scores = Scores.of(tiles, [rings >= _FAR for rings, _ in places], bands) if tiles else None
    if scores is None:
        return None
    layers = [scores(tile) for tile in tiles]
    far = np.concatenate([each[STRANGENESS][rings >= _FAR] for each, (rings, _) in zip(layers, places)])
    odd, strange = np.nanpercentile(far, (95, 99))
    for each in layers:
        each[STRANGENESS] = np.where(np.isnan(each[STRANGENESS]), np.nan, each[STRANGENESS] > strange)
    layers = [np.concatenate([each, scores.controls(tile)]) for each, tile in zip(layers, tiles)]
    profiles = np.concatenate([_profiles(each, *place, tile) for each, place, tile in zip(layers, places, tiles)], 1)
    kinds = (BRIGHTNESS, HAZE) if len(bands) > 1 else (BRIGHTNESS,)
    if len(bands) == 1 and not suspect and profiles.shape[1] < _FEWEST_IN_ONE_BAND:
        return None
    found = (_fringe(sign * profiles[score], score, sign, profiles[-2:]) for score in kinds for sign in (1, -1))
    fringes = [fringe for fringe in found if fringe is not None]
    if not fringes and len(bands) > 2 and _has_veil(profiles[HAZE]):
        fringes = [_VEIL]
    if not (fringes or (suspect and _has_patches(profiles[STRANGENESS]))):
        return None
    return RimEvidence(list(bands), scores, fringes, float(odd), float(strange))


def _rings(tile: Tile, bands: Sequence[int]) -> tuple[Array, Array]:
    """Each pixel's distance from a hole, up to `_RINGS`, and the stretch of edge that it is nearest to."""
    from scipy import ndimage

    holes = tile.gaps[list(bands)].all(0)
    if not holes.any():
        return np.full(holes.shape, _RINGS, np.uint8), np.zeros(holes.shape, int)
    distance, (row, column) = ndimage.distance_transform_edt(~holes, return_indices=True)
    stretches = row // _STRETCH * (1 + holes.shape[1] // _STRETCH) + column // _STRETCH
    return np.minimum(distance + 0.5, _RINGS).astype(np.uint8), stretches


def _profiles(layers: Array, rings: Array, stretches: Array, tile: Tile) -> Array:
    """(scores, stretches, rings): the mean of each score, NaN where a stretch has too few pixels at that distance."""
    used = ~np.isnan(layers[0]) & (rings > 0) & (rings < _RINGS)
    keys, size = stretches[used] * _RINGS + rings[used], (stretches.max() + 1) * _RINGS
    counts = np.bincount(keys, minlength=size)
    means = np.array([ratio(np.bincount(keys, layer[used], size), counts * (counts > 3)) for layer in layers])
    means = means.reshape(len(layers), -1, _RINGS)
    own = np.unique(stretches[tile.core][rings[tile.core] == 1])
    return means[:, own[~np.isnan(means[0, own, 1])]]


def _step(profiles: Array, ring: int, nearest: int = 4, farthest: int = 6) -> Array:
    """How much higher each stretch is at a ring than some pixels farther out."""
    outer = profiles[:, ring + nearest : ring + farthest + 1]
    return profiles[:, ring] - ratio(np.nansum(outer, 1), (~np.isnan(outer)).sum(1))


def _known(values: Array) -> Array:
    return values[~np.isnan(values)]


def _fringe(profiles: Array, score: int, sign: int, controls: Array) -> Fringe | None:
    """A raised edge along most holes, or a much raised one along a few. See `Scores.controls` for those."""
    steps = _step(profiles, 1)
    inner, farther = _known(steps), [_known(_step(profiles, ring)) for ring in (6, 9, 12, 15)]
    farther = [each for each in farther if len(each) >= 3]
    if len(inner) < _FEWEST_STRETCHES or not farther:
        return None
    # A wide rim still slopes farther out, which is not the ground's doing. A hill slopes all the way.
    outer, slope = np.concatenate([each - each.mean() for each in farther]), max(farther[-1].mean(), 0)
    noise = max(float(outer.std()), 0.05)
    everywhere = np.median(inner) > noise * max(1.0, 7 / np.sqrt(len(inner))) + 1.5 * slope
    somewhere = any(
        np.count_nonzero(inner > times * noise + 1.5 * slope)
        >= fewest + 3 * np.mean(np.abs(outer) > 0.8 * times * noise) * len(inner)
        for times, fewest in ((4, _FEWEST_STRETCHES + 1), (7, 4))
    )
    if not (everywhere or somewhere):
        return None
    raised = steps > (-np.inf if everywhere else 2.5 * noise)
    if _follows_the_ground(controls[:, raised]):
        return None
    members, width = profiles[raised], 1
    while width < WIDEST_RIM - 1:
        left = _known(_step(members, width + 1))
        if len(left) < 3 or left.mean() < max(0.3 * noise, 2 * left.std() / np.sqrt(len(left))):
            break
        width += 1
    excess = _known(members[:, 1] - members[:, width + 1])
    return Fringe(score, sign, width, float(excess.mean() if len(excess) else inner.mean()))


def _follows_the_ground(controls: Array) -> bool:
    """Whether the reference has much the same edge, as when clouds sit on cold mountains."""
    own, theirs = (_step(each, 1) for each in controls)
    both = ~np.isnan(own + theirs)
    if np.count_nonzero(both) < max(3, len(own) / 2):
        return False
    doubt = 2 * theirs[both].std() / np.sqrt(np.count_nonzero(both))
    return bool(abs(theirs[both].mean()) > max(_SHARE_IN_REFERENCE * abs(own[both].mean()), doubt))


def _has_veil(haze: Array) -> bool:
    steps = _known(_step(haze, 1, 13, _RINGS))
    return len(steps) >= 20 and bool(steps.mean() > max(0.4, 4.5 * steps.std() / np.sqrt(len(steps))))


def _has_patches(shares: Array) -> bool:
    """Whether more stretches are strange at the hole's edge than farther out. Clean ground passes one time in ten."""
    outer = _known(shares[:, 8:].ravel())
    by_chance = (np.mean(outer > 0.3) if len(outer) else 1) * len(shares)
    return bool(np.count_nonzero(shares[:, 1] > 0.3) >= 2 + 2 * by_chance)


def _local_mean(values: Array, where: Array, window: Window) -> Array:
    """A Gaussian mean of the values at `where`; NaN far from any."""
    from scipy import ndimage

    where = where & ~np.isnan(values)
    sums = cell_sums(np.array([np.where(where, values, 0), where], np.float32), window, _CELL)
    sums = ndimage.gaussian_filter(sums, (0, _SIGMA, _SIGMA), mode="constant", truncate=2.5)
    return ratio(*interpolated(sums, window.cells(_CELL), _CELL, window))
