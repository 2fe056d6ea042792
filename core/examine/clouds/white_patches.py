"""White patches that look like ground, by their sharp edges or to the network. Some are small, dense clouds."""

from __future__ import annotations

import numpy as np

from ...window import Array
from .decision import CloudEvidence, dark_patches
from .shadows import Cast, casters_of, learn_cast
from .shapes import grown, patch_count, patches_with

_NEW_RISE = 0.1
_SURE_MATCH = 0.4
"""Patchy snow and the dark ground between it stayed below this in test scenes."""
_HEIGHT_PLAY = 3
"""Cells by which a shadow may miss the usual place."""


def proven_clouds(evidence: CloudEvidence, likely: Array, cast: Cast | None, cloudy: bool) -> Array:
    """The doubted patches that cast a shadow, and on a `cloudy` day the sharp ones that other dates do not show.

    With no `cast`, it takes two patches whose shadows fall alike: one may be a roof near a dark field.
    """
    signs, departure = evidence.signs, evidence.departure
    doubted = signs.built | (grown(signs.certain & ~likely, 2) & signs.possible)
    if evidence.unchanged is not None:
        doubted &= ~patches_with(doubted, evidence.unchanged, 0.4)
    proven = np.zeros_like(doubted)
    if not doubted.any():
        return proven
    if cloudy and departure is not None:
        proven = patches_with(doubted & signs.built, departure.least_rise > _NEW_RISE, 0.4)
    dark, ground = dark_patches(evidence)[0], evidence.picture.valid & ~doubted & ~likely
    own = cast or learn_cast(doubted | likely, dark, evidence.picture.valid, evidence.step)
    if own is None or own.match < _SURE_MATCH:
        return proven
    shaded = casters_of(grown(dark, _HEIGHT_PLAY // evidence.step), own, evidence.step)
    sunlit = casters_of(ground, own, evidence.step) & ~shaded
    if not cloudy and patch_count(patches_with(doubted, shaded, 0.6)) < 2:
        return proven
    return proven | (doubted & ~patches_with(doubted, sunlit, 0.5))
