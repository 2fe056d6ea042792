"""The unmixingdenoise algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ...pipeline.rasters.raster import Raster
from ...pipeline.read.endmember_file import read_spectra
from ..base import Values
from ..parameters import Field, raster_output
from ..published import PublishedMethod


class UnmixingDenoise(PublishedMethod):
    algorithm_id = "unmixingdenoise"

    def displayName(self) -> str:
        return tr("Denoise a cube from a few materials (unmixing)")

    def help_text(self) -> str:
        return tr(
            "Rebuilds each pixel as a non-negative mixture of a few pure spectra, found in the cube or given by you.\n"
            "Choose it when the scene has few materials, or when you want their abundances too. Whatever those "
            "spectra cannot make is lost, so it suits varied scenes badly."
        )

    def further_outputs(self) -> list[Field]:
        help_text = tr("A band for each material, with its share of each pixel. The shares need not sum to 1.")
        return [raster_output("ABUNDANCES", tr("Abundances"), help_text, optional=True)]

    def method_options(self, values: Values) -> Values:
        options = {**super().method_options(values), "abundances": bool(values["ABUNDANCES"])}
        if "spectra" in options:
            with Raster(values["INPUT"]) as raster:
                options["spectra"] = read_spectra(options["spectra"], raster.bands).tolist()
        return options
