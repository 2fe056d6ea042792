"""The histogrammatch algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, integer, number
from ..restoration import Restoration
from .fields import window_fields


class HistogramMatch(Restoration):
    algorithm_id = "histogrammatch"

    def displayName(self) -> str:
        return tr("Fill gaps from other dates (local histogram matching)")

    def help_text(self) -> str:
        return tr(
            "Copies pixels from other dates, matched to their surroundings by a local gain and bias (USGS phase 2).\n"
            "Choose it for clear references of the same season and with the same bands, or to imitate the USGS's "
            "gap-filled products. A reference's clouds, snow and changed fields are copied into the gaps."
        )

    def options(self) -> list[Field]:
        fields = [
            *window_fields(),
            integer(
                "MIN_COMMON",
                tr("Fewest common pixels"),
                tr("The window grows until so many pixels are valid in both images."),
                2,
            ),
            number(
                "MAX_GAIN",
                tr("Largest gain"),
                tr("A gain beyond this or its inverse gives way to the ratio of standard deviations, and that to 1."),
                1,
            ),
        ]
        return [field.advanced() for field in fields]
