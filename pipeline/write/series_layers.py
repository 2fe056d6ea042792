"""Describes the layers that may go with an image of a series."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.run.tile_results import OUTSIDE, state_names
from ..rasters.description import BandProfile, Profile
from .output_layers import clouds_profile


def layer_profiles(profile: Profile, layers: Sequence[str]) -> dict[str, Profile]:
    bands = profile.bands[: len(profile.bands) - profile.has_alpha]
    errors = [BandProfile(band.name, np.nan, abs(band.scale), unit=band.unit) for band in bands]
    states = [BandProfile(band.name, OUTSIDE, categories=state_names()) for band in bands]
    profiles = {
        "UNCERTAINTY": profile.sibling(np.float32, errors),
        "FILLED": profile.sibling(np.uint8, states),
        "COUNT": profile.sibling(np.uint16, [BandProfile(band.name) for band in bands]),
        "CLOUDS": clouds_profile(profile),
    }
    return {layer: profiles[layer] for layer in layers}
