"""The withinclassglobalfit algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field
from ..published import PublishedMethod
from . import fields


class WithinClassGlobalFit(PublishedMethod):
    algorithm_id = "withinclassglobalfit"

    def displayName(self) -> str:
        return tr("Restore a band from a curve per class (within-class global fit)")

    def help_text(self) -> str:
        return tr(
            "Classifies the scene, or takes your class map, and fits one quadratic from another band for each class "
            "(Shen's WCGF).\n"
            "Choose it for a quick result over a few distinct kinds of cover, or for holes too wide for a local "
            "method. Values jump where the class changes."
        )

    def further_outputs(self) -> list[Field]:
        return [fields.classes_output()]
