"""The histogrammatch algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class HistogramMatch(PublishedMethod):
    algorithm_id = "histogrammatch"

    def displayName(self) -> str:
        return tr("Fill gaps from other dates (local histogram matching)")

    def help_text(self) -> str:
        return tr(
            "Copies pixels from other dates, matched to their surroundings by a local gain and bias (USGS phase 2).\n"
            "Choose it for clear references of the same season and with the same bands, or to imitate the USGS's "
            "gap-filled products. A reference's clouds, snow and changed fields are copied into the gaps."
        )
