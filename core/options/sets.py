"""Which options each recommended method has."""

from __future__ import annotations

from .option import Option
from .series import series_options
from .shared import (
    area_options,
    assess_options,
    band_options,
    cube_options,
    extent_option,
    helper_options,
    mask_options,
    run_options,
    texture_option,
)
from .stripes import stripe_options


def options_of(algorithm: str) -> list[Option]:
    """All options of a recommended method, or of assess."""
    if algorithm == "assess":
        return assess_options()
    if algorithm == "fillseries":
        return series_options()
    if algorithm == "removestripes":
        return stripe_options()
    own = {"fillgaps": helper_options, "restoreband": band_options, "restorecube": cube_options}[algorithm]
    return [
        *own(),
        *[texture_option()] * (algorithm == "fillgaps"),
        extent_option(),
        *mask_options(),
        *area_options(),
        *run_options(),
    ]
