"""The options of removestripes."""

from __future__ import annotations

from ..messages import tr
from .option import Option
from .shared import area_options, extent_option, mask_options, run_options

_SHARED = ("NODATA", "NODATA_IN_ALL_BANDS", "EXCLUDE", "EXCLUDE_POLYGONS", "VALID_RANGE", "DATA_KIND")


def stripe_options() -> list[Option]:
    return [
        Option(
            "ANGLE",
            "number",
            tr("Angle of the stripes (degrees)"),
            tr(
                "Clockwise from the columns: 0 is columns and 90 is rows. By default it is found. If it is given, "
                "lines that look like ground are removed too, so a straight road or crop rows at this angle can go."
            ),
            lowest=-180,
            highest=180,
        ),
        Option(
            "BANDS",
            "bands",
            tr("Bands to destripe"),
            tr("By default all that are striped. The others still inform them."),
        ),
        Option(
            "STRENGTH",
            "number",
            tr("Strength"),
            tr(
                "Below 1, only this share of the stripes is removed. Above 1, wider stripes go too, and some ground "
                "with them."
            ),
            1,
            optional=False,
            lowest=0,
            highest=10,
        ),
        extent_option(),
        *(option for option in (*mask_options(), *area_options()) if option.name in _SHARED),
        *run_options(),
    ]
