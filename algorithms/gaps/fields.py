"""The parameters that several gap algorithms share."""

from __future__ import annotations

from ...core.gaps.helpers import MOST_WINDOW
from ...core.messages import tr
from ..parameters import Field, integer


def window_fields() -> list[Field]:
    return [
        integer(
            "WINDOW", tr("First window (pixels)"), tr("The odd side of the window before it grows."), 3, MOST_WINDOW
        ),
        integer(
            "LARGEST_WINDOW",
            tr("Largest window (pixels)"),
            tr("The odd side at which it stops growing. A larger one reaches into wider holes, and is slower."),
            3,
            MOST_WINDOW,
        ),
    ]
