"""The classicinpaint algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class ClassicInpaint(PublishedMethod):
    algorithm_id = "classicinpaint"

    def displayName(self) -> str:
        return tr("Repair dead cells by a general method (interpolation to L0TV)")

    def help_text(self) -> str:
        return tr(
            "Fills the dead cells of a cube by one of the general methods that Cerra and others compare theirs with.\n"
            "Choose it to repeat that comparison. Denoise a cube and repair it does better. Valid cells never change."
        )
