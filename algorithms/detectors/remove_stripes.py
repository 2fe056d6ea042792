"""The removestripes algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ...core.options.stripes import stripe_options
from .. import common, layers
from ..parameters import Field, raster_output, report_output
from ..restoration import Restoration


class RemoveStripes(Restoration):
    algorithm_id = "removestripes"

    def displayName(self) -> str:
        return tr("Remove stripes (recommended)")

    def help_text(self) -> str:
        return tr(
            "Removes light and dark stripes from any sensor, at any angle, with no settings.\n"
            "It finds which bands are striped and how: line by line, by a repeating set of detectors, in scans, in a "
            "few hot lines, or only part of the way. What the other bands predict is kept as ground. A band with no "
            "stripes is unchanged.\n"
            "Nodata stays nodata. For stripes that are missing, as in Landsat 7, use Fill gaps and clouds."
        )

    def search_words(self) -> str:
        return tr(
            "destripe, destriping, striping, banding, push-broom, PRISMA, EnMAP, Hyperion, thermal, Landsat, hot lines"
        )

    def fields(self) -> list[Field]:
        return [
            layers.raster("INPUT", tr("Striped raster"), tr("Give it with all its bands, also those that are clean.")),
            *map(common.field_of, stripe_options()),
            raster_output("OUTPUT", tr("Restored raster"), tr("It has the input's grid, bands, type and metadata.")),
            report_output(
                tr("The verdict, before and after, and what was removed, with the same figures as JSON beside it.")
            ),
            raster_output(
                "REMOVED",
                tr("What was removed"),
                tr("The input less the result. It should show no ground."),
                optional=True,
            ),
            raster_output(
                "UNCERTAINTY",
                tr("Uncertainty"),
                tr("The estimated size of the stripes that are left in each band."),
                optional=True,
            ),
        ]
