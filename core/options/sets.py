"""Which options each recommended method has."""

from __future__ import annotations

from collections.abc import Callable

from .clouds import finding_options
from .composite import composite_options
from .option import Option
from .series import series_options
from .shared import (
    area_options,
    assess_options,
    band_options,
    cloud_options,
    cube_options,
    drain_option,
    effort_option,
    extent_option,
    helper_options,
    mask_options,
    run_options,
    texture_option,
)
from .stripes import stripe_options


def options_of(algorithm: str) -> list[Option]:
    """All options of a recommended method, or of assess or diagnose."""
    return _SETS[algorithm]()


def _restoring(*own: Option) -> list[Option]:
    return [*own, extent_option(), *mask_options(), *area_options(), effort_option(), *run_options()]


_SETS: dict[str, Callable[[], list[Option]]] = {
    "fillgaps": lambda: _restoring(*helper_options(), texture_option(), drain_option(), *cloud_options()),
    "restoreband": lambda: _restoring(*band_options()),
    "restorecube": lambda: _restoring(*cube_options()),
    "removestripes": stripe_options,
    "fillseries": series_options,
    "findclouds": finding_options,
    "composite": composite_options,
    "assess": assess_options,
    "diagnose": list,
}
