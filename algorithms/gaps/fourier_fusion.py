"""The fourierfusion algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, number
from ..restoration import Restoration


class FourierFusion(Restoration):
    algorithm_id = "fourierfusion"

    def displayName(self) -> str:
        return tr("Fill gaps from a coarse image and another date (Fourier fusion)")

    def help_text(self) -> str:
        return tr(
            "Takes broad structure from a coarse image of the same date, and fine detail from another date "
            "(Rulloni's method A).\n"
            "Choose it when both have the input's bands and the coarse image is calibrated like the input. Its "
            "values are used as they are, so any difference between the sensors shows as stripes."
        )

    def options(self) -> list[Field]:
        return [
            number(
                "CUTOFF",
                tr("Filter radius (C)"),
                tr("A share of the highest frequency. 0.2 keeps more of the other date's texture, 0.8 more change."),
                0.02,
                1,
            ).advanced()
        ]
