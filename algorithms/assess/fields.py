"""Parameters that the assessing algorithms share."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, integer


def class_count() -> Field:
    help_text = tr(
        "For overall accuracy and kappa, both images are classified by this many k-means centres of the truth."
    )
    return integer("CLASS_COUNT", tr("Number of classes"), help_text, 2, 100).default(5).advanced()
