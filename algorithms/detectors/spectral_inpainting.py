"""The spectralinpainting algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class SpectralInpainting(PublishedMethod):
    algorithm_id = "spectralinpainting"

    def displayName(self) -> str:
        return tr("Restore a band from similar pixels (spectral inpainting)")

    def help_text(self) -> str:
        return tr(
            "Copies each missing value from the valid pixel whose other bands are most alike.\n"
            "Choose it when the band relates to the others in a way that no curve describes, or when no new value "
            "may be invented. It copies noise too, so it suits noisy bands badly."
        )
