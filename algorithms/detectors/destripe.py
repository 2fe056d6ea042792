"""The destripe algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class Destripe(PublishedMethod):
    algorithm_id = "destripe"

    def displayName(self) -> str:
        return tr("Suppress detector stripes (histogram matching)")

    def help_text(self) -> str:
        return tr(
            "Matches the histogram of each working detector in one band to that of a reference detector. This "
            "changes valid cells.\n"
            "Choose it for periodic light and dark lines in a raster that is still in its sensor's geometry and "
            "many scans long. It does nothing useful after warping. Dead lines are only interpolated: restore the "
            "band first. Remove stripes does more, and needs no settings."
        )
