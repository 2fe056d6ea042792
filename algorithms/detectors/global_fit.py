"""The globalfit algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, choice, number
from ..restoration import Restoration
from . import fields


class GlobalFit(Restoration):
    algorithm_id = "globalfit"

    def displayName(self) -> str:
        return tr("Restore a band from one curve (global fit)")

    def help_text(self) -> str:
        return tr(
            "Fits one polynomial from another band to the damaged one, or applies one of Wang's published snow "
            "curves for MODIS band 6.\n"
            "Choose it for a scene with one kind of cover, or to reproduce Wang's method, whose curves need no "
            "valid cell in the damaged band. Over mixed cover it leaves stripes."
        )

    def options(self) -> list[Field]:
        curves = {
            "fitted": tr("Fitted to this scene"),
            "wang_cubic": tr("Wang's cubic for snow"),
            "wang_quadratic": tr("Wang's quadratic for snow"),
        }
        return [
            *fields.curve_fields(),
            choice(
                "CURVE",
                tr("Curve"),
                tr("Wang's give MODIS band 6 from band 7, in top-of-atmosphere reflectance."),
                curves,
            ).advanced(),
            number(
                "REFLECTANCE_SCALE",
                tr("Reflectance of one stored unit"),
                tr("For Wang's curves, such as 0.0001. By default the raster's own scale and offset are used."),
                0,
            ).advanced(),
        ]
