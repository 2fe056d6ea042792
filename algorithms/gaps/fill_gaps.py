"""The fillgaps algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ...core.options.shared import drain_option, texture_option
from .. import common
from ..parameters import Field
from ..restoration import Restoration


class FillGaps(Restoration):
    algorithm_id = "fillgaps"

    def displayName(self) -> str:
        return tr("Fill gaps and clouds (recommended)")

    def help_text(self) -> str:
        return tr(
            "Fills stripes and cloud holes with whatever you have: the image alone, other dates, a coarse image of "
            "the same date, or all of these.\n"
            "Choose it first. Other dates may come from any sensor, have gaps of their own or cover only a part. "
            "It tries the helpers on valid pixels, and leaves them out if they do not help. It can write the "
            "standard error of each cell.\n"
            "With no helper, the middle of a wide hole is only a smooth guess. For dead detectors in one band, "
            "Restore a band does better."
        )

    def options(self) -> list[Field]:
        return [common.field_of(texture_option()), common.field_of(drain_option())]
