"""The sparseunmixing algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class SparseUnmixing(PublishedMethod):
    algorithm_id = "sparseunmixing"

    def displayName(self) -> str:
        return tr("Denoise a cube from its own spectra (sparse unmixing)")

    def help_text(self) -> str:
        return tr(
            "Rebuilds each pixel as a mixture of a few smoothed pixels of the same cube, which removes noise and "
            "repairs dead cells.\n"
            "Choose it to follow Cerra and others (2015), on scenes with large uniform areas. It is the slowest "
            "method for cubes, and each chosen band is solved apart. In towns and other finely mixed scenes the "
            "smoothing dims small bright objects: lower the smoothing or raise δ there."
        )
