"""The blockregression algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..published import PublishedMethod


class BlockRegression(PublishedMethod):
    algorithm_id = "blockregression"

    def displayName(self) -> str:
        return tr("Fill gaps from a coarse image (block regression)")

    def help_text(self) -> str:
        return tr(
            "Predicts each missing pixel from the coarse pixel that covers it (Rulloni's method B).\n"
            "Choose it when you have a well registered coarse image of the same date with the same bands. Filled "
            "areas show no detail finer than a coarse pixel, and a shifted coarse image blurs them."
        )
