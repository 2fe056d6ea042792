"""The globalfit algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class GlobalFit(PublishedMethod):
    algorithm_id = "globalfit"

    def displayName(self) -> str:
        return tr("Restore a band from one curve (global fit)")

    def help_text(self) -> str:
        return tr(
            "Fits one polynomial from another band to the damaged one, or applies one of Wang's published snow "
            "curves for MODIS band 6.\n"
            "Choose it for a scene with one kind of cover, or to reproduce Wang's method, whose curves need no "
            "valid cell in the damaged band. Over mixed cover it leaves stripes."
        )
