"""The mnf algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class Mnf(PublishedMethod):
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
