"""The fourierfusion algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class FourierFusion(PublishedMethod):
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
