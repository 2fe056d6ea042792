"""The mnf algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, integer
from ..restoration import Restoration
from .fields import cube_fields


class Mnf(Restoration):
    algorithm_id = "mnf"

    def displayName(self) -> str:
        return tr("Denoise a cube by its main components (MNF)")

    def help_text(self) -> str:
        return tr(
            "Keeps the minimum noise fraction components that stand out from the noise, and repairs dead cells "
            "from them.\n"
            "Choose it for speed, or when no pixel may be influenced by its neighbours. Do not choose it when you "
            "look for rare materials: one that is too rare to shape a component is lost with the noise."
        )

    def options(self) -> list[Field]:
        help_text = tr("Fewer remove more noise and more detail. By default, all that stand out from the noise.")
        return [*cube_fields(), integer("COMPONENTS", tr("Components to keep"), help_text, 1).advanced()]
