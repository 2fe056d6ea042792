"""The qir algorithm."""

from __future__ import annotations

from ...core.messages import tr
from .. import common
from ..parameters import Field, integer, number
from ..restoration import Restoration


class Qir(Restoration):
    algorithm_id = "qir"

    def displayName(self) -> str:
        return tr("Restore a band from patches of the others (QIR)")

    def help_text(self) -> str:
        return tr(
            "Predicts the band by least squares from small patches of the other bands, fitted in overlapping blocks "
            "(Gladkova's quantitative image restoration).\n"
            "Choose it to follow the method behind NASA's Aqua snow product. It is linear, so it suffers where a "
            "block holds very different kinds of cover or saturated cloud."
        )

    def options(self) -> list[Field]:
        return [
            common.predictors(
                tr("By default bands 1, 3, 4, 5 and 7 for MODIS band 6, and otherwise up to ten best correlated.")
            ),
            integer(
                "PATCH_SIZE", tr("Patch size (pixels)"), tr("The odd side of the patch that predicts a pixel."), 1, 11
            ).advanced(),
            integer(
                "BLOCK_SIZE",
                tr("Block size (pixels)"),
                tr("Each block has its own fit. One to four steps wide."),
                10,
                400,
            ).advanced(),
            integer(
                "STEP",
                tr("Step between blocks (pixels)"),
                tr("Where blocks overlap, their predictions are averaged."),
                10,
                400,
            ).advanced(),
            number(
                "OUTLIER_LIMIT",
                tr("Outlier limit (σ)"),
                tr("Each block is refitted once without the pixels whose residual is larger."),
                1,
            ).advanced(),
        ]
