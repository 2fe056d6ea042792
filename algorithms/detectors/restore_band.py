"""The restoreband algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ...core.options.shared import band_options
from .. import common
from ..parameters import Field
from ..restoration import Restoration


class RestoreBand(Restoration):
    algorithm_id = "restoreband"

    def displayName(self) -> str:
        return tr("Restore a band (recommended)")

    def help_text(self) -> str:
        return tr(
            "Restores the missing cells of one band from the other bands and from its own valid cells nearby.\n"
            "Choose it first for dead detectors, dropped lines or any other mask in one band. The other bands may "
            "have holes, and it can write the standard error of each cell. Where all bands are missing together it "
            "only interpolates: use Fill gaps there."
        )

    def options(self) -> list[Field]:
        return [common.field_of(option) for option in band_options() if option.name != "BAND"]
