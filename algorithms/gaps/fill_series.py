"""The fillseries algorithm."""

from __future__ import annotations

from qgis.core import QgsProcessingContext, QgsProcessingFeedback

from ...core.messages import tr
from ...core.options.sets import options_of
from ...core.run.workers import Monitor
from ...pipeline.run.series_runner import fill_series
from .. import batch_reports, common
from ..base import Algorithm, Values
from ..layers import rasters_or_folders
from ..loaded_layers import reopen_layers
from ..parameters import Field, folder_output, report_output, switch
from ..restoration import clouds_help, numeric_results, text_results
from ..temporal_layers import load_dates

_LISTS = ("INPUTS", "MASKS", "COARSE_SERIES")


class FillSeries(Algorithm):
    algorithm_id = "fillseries"

    def displayName(self) -> str:
        return tr("Fill gaps in a time series (recommended)")

    def help_text(self) -> str:
        return tr(
            "Fills the clouds and gaps of every date of a series in one run, wholly overcast dates too.\n"
            "Each date is predicted from the dates around it and from its own valid pixels, so a flood or a harvest "
            "that it shows is kept. Valid cells never change, and a pixel that is never valid stays missing. The log "
            "lists the dates and masks that were found.\n"
            "For one image with a reference or two, use Fill gaps and clouds."
        )

    def search_words(self) -> str:
        return tr(
            "time series, cloud removal, gapfill, Sentinel-2, Landsat, MODIS, temporal, stack, NetCDF, cloud, gap, "
            "NDVI, LST, interpolation, Whittaker, DINEOF"
        )

    def fields(self) -> list[Field]:
        inputs = rasters_or_folders(
            "INPUTS",
            tr("Images of the series"),
            tr("A file for each date or each band of a date, a folder, a stack with a band for each date, or NetCDF."),
        )
        return [
            inputs,
            *common.series_fields(options_of(self.algorithm_id)),
            switch(
                "UNCERTAINTY",
                tr("Write the uncertainty"),
                tr("The standard error of each filled cell, in the folder 'uncertainty'."),
            ),
            switch(
                "FILLED", tr("Write which cells were filled"), tr("Codes for each band, in the folder 'filled_cells'.")
            )
            .optional()
            .advanced(),
            switch("CLOUDS", tr("Write the clouds found"), f"{tr('In the folder clouds.')} {clouds_help()}")
            .optional()
            .advanced(),
            switch(
                "LOAD",
                tr("Load the dates for the temporal controller"),
                tr("Adds a group of layers to the project, each with its time set."),
            ),
            folder_output(
                "OUTPUT_FOLDER", tr("Filled series"), tr("The files have the names and the layout of the input.")
            ),
            report_output(tr("The verdict, each date's cover and error, pictures, and some pixels through time.")),
        ]

    def numeric_results(self) -> dict[str, str]:
        return numeric_results()

    def text_results(self) -> dict[str, str]:
        return text_results()

    def raster_results(self) -> dict[str, str]:
        return {"STACK": tr("All dates as one raster")}

    def checkParameterValues(self, parameters: Values, context: QgsProcessingContext) -> tuple[bool, str]:
        """QGIS would refuse a folder, and open every one of hundreds of files."""
        for definition in self.parameterDefinitions():
            name = definition.name()
            if name not in _LISTS and not definition.checkValueIsAcceptable(
                self._loaded(parameters).get(name), context
            ):
                return False, tr("{name} is missing, or its value is not allowed.", name=name)
        return True, ""

    def execute(self, values: Values, monitor: Monitor) -> Values:
        bounds, crs = values["EXTENT"] or ((), "")
        self._outcome = fill_series({**values, "EXTENT": bounds, "EXTENT_CRS": crs}, monitor)
        names = (*self.numeric_results(), *self.text_results())
        stack = self._outcome.stack and str(self._outcome.stack)
        return {**{name: self._outcome.figures[name.lower()] for name in names}, "STACK": stack}

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        reopen_layers(context.project(), map(str, self._outcome.files), replaced=True)
        if self._values.get("REPORT") and self.speaks_in_labels:
            batch_reports.name_report(self._values["REPORT"], tr("Filled series"))
        if self._values["LOAD"] and context.project() is not None:
            load_dates(context.project(), self._outcome.layers, tr("Filled series"))
        return {}
