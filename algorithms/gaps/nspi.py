"""The nspi algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class Nspi(PublishedMethod):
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
