"""The classmapfill algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, raster_output
from ..published import PublishedMethod


class ClassMapFill(PublishedMethod):
    algorithm_id = "classmapfill"

    def displayName(self) -> str:
        return tr("Fill gaps from a coarse image (class map fill)")

    def help_text(self) -> str:
        return tr(
            "Gives each gap one of the classes nearest to it, the one that suits a coarse image best, and then a "
            "random mixture of that class's nearby pixels (Rulloni's methods C and C1).\n"
            "Choose it to repeat that paper. Most gaps have only one class nearest to them, so the coarse image "
            "seldom decides, and the values are less accurate than Fill nodata's. Across clouds it draws straight "
            "rays. For a class map, Fill gaps and clouds does better."
        )

    def further_outputs(self) -> list[Field]:
        help_text = tr("The class of every pixel, gaps included: your own codes, or 1 for the darkest class and so on.")
        return [raster_output("CLASSES", tr("Filled class map"), help_text, optional=True, by_default=True)]
