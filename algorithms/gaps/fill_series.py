"""The fillseries algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ...core.run.workers import Monitor
from ...pipeline.run.series_files import SeriesOutcome
from ...pipeline.run.series_runner import fill_series
from ..base import Values
from ..parameters import Field, folder_output, report_output, switch
from ..restoration import clouds_help
from ..series_base import SeriesAlgorithm


class FillSeries(SeriesAlgorithm):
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

    def outputs(self) -> list[Field]:
        return [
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

    def result_title(self) -> str:
        return tr("Filled series")

    def made(self, values: Values, monitor: Monitor) -> SeriesOutcome:
        return fill_series(values, monitor)
