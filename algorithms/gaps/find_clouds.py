"""The findclouds algorithm."""

from __future__ import annotations

from qgis.core import QgsProcessingContext

from ...core.messages import tr
from ...core.options.sets import options_of
from ...core.run.workers import Monitor
from ...pipeline.run.cloud_runner import find_clouds_in_files
from .. import common, layers
from ..base import Algorithm, Values
from ..parameters import Field, folder_output, raster_output, report_output
from ..restoration import clouds_help
from ..series_base import downloads_folder, series_values
from ..styles import Look


class FindClouds(Algorithm):
    algorithm_id = "findclouds"

    def displayName(self) -> str:
        return tr("Find clouds and shadows (recommended)")

    def help_text(self) -> str:
        return tr(
            "Maps cloud, thin cloud and shadow in one image or in a time series, with no settings.\n"
            "It takes a colour image, four bands or more, or a series of a vegetation index. Other dates make it "
            "much better, and may be cloudy themselves. What the bands cannot tell, such as snow from cloud, is said "
            "in the log.\n"
            "To replace the clouds too, use Fill gaps and clouds, or Fill gaps in a time series."
        )

    def search_words(self) -> str:
        return tr("cloud mask, cloud detection, shadow, haze, cirrus, Fmask, SCL, s2cloudless, Sentinel-2, Landsat")

    def fields(self) -> list[Field]:
        series = layers.rasters_or_folders(
            "INPUTS", tr("Or the images of a series"), tr("Files, a folder, a stack or NetCDF, in place of one image.")
        )
        folder = folder_output("OUTPUT_FOLDER", tr("Clouds of each date"), tr("For a series: a file for each date."))
        folder.definition.setCreateByDefault(False)
        output = f"{clouds_help()} {tr('A series gets a band for each date.')}"
        return [
            layers.raster("INPUT", tr("Image"), tr("The image to look at, with all its bands.")).optional(),
            series.optional(),
            downloads_folder(),
            *common.series_fields(options_of(self.algorithm_id)),
            raster_output("OUTPUT", tr("Clouds found"), output, optional=True, by_default=True),
            folder.optional(),
            report_output(tr("Pictures, the share of each class, and what could not be judged.")),
        ]

    def numeric_results(self) -> dict[str, str]:
        return {"CLOUD_SHARE": tr("Share of cloud, thick or thin"), "SHADOW_SHARE": tr("Share of shadow")}

    def checkParameterValues(self, parameters: Values, context: QgsProcessingContext) -> tuple[bool, str]:
        """QGIS would refuse a folder, and open every one of hundreds of files."""
        return super().checkParameterValues({**parameters, "INPUTS": None, "MASKS": None}, context)

    def execute(self, values: Values, monitor: Monitor) -> Values:
        shares = find_clouds_in_files(series_values(values), monitor).figures["shares"]
        known = shares["clear"] is not None
        return {
            "CLOUD_SHARE": shares["cloud"] + shares["thin_cloud"] if known else None,
            "SHADOW_SHARE": shares["shadow"],
        }

    def looks(self, values: Values) -> dict[str, Look]:
        return {"OUTPUT": Look(tr("Clouds found") + ": {input}" * bool(values["INPUT"]), "clouds")}
