"""The classicdenoise algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class ClassicDenoise(PublishedMethod):
    algorithm_id = "classicdenoise"

    def displayName(self) -> str:
        return tr("Denoise a cube with a general filter (Gaussian to BM4D)")

    def help_text(self) -> str:
        return tr(
            "Applies one of the general image filters that Cerra and others compare their method with.\n"
            "Choose it to repeat that comparison. Denoise a cube and repair it does better, and faster. Non-local "
            "means and BM4D take an hour or so for a whole cube, and the log says how long before they start."
        )
