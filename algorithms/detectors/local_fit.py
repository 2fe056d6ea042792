"""The localfit algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class LocalFit(PublishedMethod):
    algorithm_id = "localfit"

    def displayName(self) -> str:
        return tr("Restore a band from local curves (local fit)")

    def help_text(self) -> str:
        return tr(
            "Fits a cubic from another band in a window around each missing pixel, after matching the working "
            "detectors' histograms (Rakwatin's method). Valid cells are not changed.\n"
            "Choose it when only one other band is useful and its relation to the damaged one drifts over the "
            "scene. It mixes up different kinds of cover that lie side by side."
        )
