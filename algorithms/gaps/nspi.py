"""The nspi algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, integer
from ..restoration import Restoration
from .fields import window_fields


class Nspi(Restoration):
    algorithm_id = "nspi"

    def displayName(self) -> str:
        return tr("Fill gaps from other dates (similar pixels, NSPI)")

    def help_text(self) -> str:
        return tr(
            "Fills each gap from nearby pixels that looked like it on another date (Chen's neighbourhood similar "
            "pixel interpolator).\n"
            "Choose it for stripes over small fields or towns, with references that have the same bands, even from "
            "another season. It is not meant for holes wider than its window: use 'Fill gaps and clouds' for those."
        )

    def options(self) -> list[Field]:
        fields = [
            integer(
                "CLASS_COUNT",
                tr("Kinds of land cover"),
                tr("About how many there are. With more, pixels must be more alike to count as similar."),
                1,
            ),
            integer("MIN_SIMILAR", tr("Similar pixels to find"), tr("The window grows until it holds this many."), 1),
            *window_fields(),
        ]
        return [field.advanced() for field in fields]
