"""The restorecube algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field
from ..restoration import Restoration
from .fields import cube_fields


class RestoreCube(Restoration):
    algorithm_id = "restorecube"

    def displayName(self) -> str:
        return tr("Denoise a cube and repair it (recommended)")

    def help_text(self) -> str:
        return tr(
            "Removes noise and repairs dead cells, from all bands of each pixel and of its neighbours.\n"
            "Choose it first for any hyperspectral cube. It keeps edges sharp, needs no settings, and can write the "
            "standard error of each cell. It does not remove haze or stripes that many bands share. With fewer than "
            "10 bands, use Restore a band or Fill gaps."
        )

    def options(self) -> list[Field]:
        return cube_fields()
