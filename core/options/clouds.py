"""The options of findclouds, which are among those of the two fills."""

from __future__ import annotations

from dataclasses import replace

from ..messages import tr
from .option import Option
from .series import series_options
from .shared import helper_options, mask_options

OF_AN_IMAGE = ("REFERENCES", "REFERENCE_MASKS", "MASK")
OF_A_SERIES = ("MASKS", "DATES", "OFFSET", "OVERWRITE")
_PLAIN = ("REFERENCES", "MASK", "MASK_KIND", "EXTENT")
_ADVANCED = (
    *("DETECTOR", "BAND_ROLES", "REFERENCE_MASKS", "MASK_VALUES", "MASK_BITS", "MASK_THRESHOLD", *OF_A_SERIES),
    *("NODATA", "NODATA_IN_ALL_BANDS", "EXCLUDE", "EXCLUDE_POLYGONS"),
    *("SEED", "CREATION_OPTIONS", "COG", "THREADS", "MEMORY"),
)


def finding_options() -> list[Option]:
    known = {option.name: option for option in (*series_options(), *helper_options(), *mask_options())}
    known["MASK"] = replace(
        known["MASK"],
        label=tr("Delivered cloud mask"),
        help=tr("A starting point: what it marks stays marked, and what it missed is added."),
    )
    known["MASK_KIND"] = replace(known["MASK_KIND"], help=tr("Reads a quality band as it was delivered."))
    known["EXTENT"] = replace(
        known["EXTENT"], help=tr("Writes this part alone, such as the map's view. As numbers: xmin,xmax,ymin,ymax.")
    )
    return [replace(known[name], advanced=name in _ADVANCED) for name in (*_PLAIN, *_ADVANCED)]
