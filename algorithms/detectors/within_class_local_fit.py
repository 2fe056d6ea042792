"""The withinclasslocalfit algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field
from ..published import PublishedMethod
from . import fields


class WithinClassLocalFit(PublishedMethod):
    algorithm_id = "withinclasslocalfit"

    def displayName(self) -> str:
        return tr("Restore a band from local curves per class (within-class local fit)")

    def help_text(self) -> str:
        return tr(
            "Classifies the scene, or takes your class map, and fits a quadratic from another band around each "
            "missing pixel, on pixels of its class (Shen's WCLF).\n"
            "Choose it for dead lines over mixed cover when you want a published method that needs few bands. "
            "Inside holes wider than its largest window it is no better than the within-class global fit."
        )

    def further_outputs(self) -> list[Field]:
        return [fields.classes_output()]
