"""The spectralinpainting algorithm."""

from __future__ import annotations

from ...core.messages import tr
from .. import common
from ..parameters import Field, choice, integer, number
from ..restoration import Restoration


class SpectralInpainting(Restoration):
    algorithm_id = "spectralinpainting"

    def displayName(self) -> str:
        return tr("Restore a band from similar pixels (spectral inpainting)")

    def help_text(self) -> str:
        return tr(
            "Copies each missing value from the valid pixel whose other bands are most alike.\n"
            "Choose it when the band relates to the others in a way that no curve describes, or when no new value "
            "may be invented. It copies noise too, so it suits noisy bands badly."
        )

    def options(self) -> list[Field]:
        measures = {
            "euclidean": tr("Euclidean distance"),
            "angle": tr("Spectral angle"),
            "divergence": tr("Spectral information divergence"),
        }
        weightings = {
            "nearest": tr("Mean of the nearest pixels"),
            "gaussian": tr("Gaussian weights within a tolerance"),
        }
        return [
            common.predictors(),
            choice(
                "MEASURE", tr("Similarity measure"), tr("Angle and divergence ignore brightness."), measures
            ).advanced(),
            choice("WEIGHTING", tr("Weighting"), tr("How the similar pixels are combined."), weightings).advanced(),
            integer(
                "NEIGHBOURS", tr("Nearest pixels (N)"), tr("More pixels give less noise and less contrast."), 1, 64
            ).advanced(),
            integer(
                "BLOCK_SIZE",
                tr("Block size (L)"),
                tr("Similar pixels are sought within blocks this many pixels wide."),
                8,
                512,
            ).advanced(),
            number(
                "TOLERANCE",
                tr("Tolerance (ε)"),
                tr("Gaussian weights: the largest distance that counts. By default from the data."),
                0,
            ).advanced(),
            number(
                "DECAY",
                tr("Decay (h)"),
                tr("Gaussian weights: how fast they fall with distance. By default from the data."),
                0,
            ).advanced(),
        ]
