"""The localfit algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, integer
from ..restoration import Restoration
from . import fields


class LocalFit(Restoration):
    algorithm_id = "localfit"

    def displayName(self) -> str:
        return tr("Restore a band from local curves (local fit)")

    def help_text(self) -> str:
        return tr(
            "Fits a cubic from another band in a window around each missing pixel, after matching the working "
            "detectors' histograms (Rakwatin's method). Valid cells are not changed.\n"
            "Choose it when only one other band is useful and its relation to the damaged one drifts over the "
            "scene. It mixes up different kinds of cover that lie side by side."
        )

    def options(self) -> list[Field]:
        return [
            *fields.curve_fields(),
            *fields.window_fields(),
            integer(
                "PERIOD",
                tr("Number of detectors"),
                tr("20 for MODIS at 500 m, 10 at 1 km. 1 leaves out the matching, as suits a resampled raster."),
                1,
                4096,
            ).advanced(),
            fields.direction().advanced(),
            fields.reference_detector(),
        ]
