"""The neighbourfill algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class NeighbourFill(PublishedMethod):
    algorithm_id = "neighbourfill"

    def displayName(self) -> str:
        return tr("Fill gaps from the image itself (neighbour fill)")

    def help_text(self) -> str:
        return tr(
            "Sweeps the image, giving each missing pixel the mean of its known neighbours (Mohammed).\n"
            "Choose it for gaps a few pixels wide, or to avoid new values in the data. It smears wide stripes and "
            "clouds: use the recommended 'Fill gaps and clouds' for those."
        )
