"""The qir algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class Qir(PublishedMethod):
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
