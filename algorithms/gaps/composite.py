"""The composite algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ...core.run.workers import Monitor
from ...pipeline.run.composite_runner import composite
from ...pipeline.run.series_files import SeriesOutcome
from ..base import Values
from ..parameters import Field, folder_output, report_output, switch
from ..series_base import SeriesAlgorithm


class Composite(SeriesAlgorithm):
    algorithm_id = "composite"

    def displayName(self) -> str:
        return tr("Make a cloud-free composite (recommended)")

    def help_text(self) -> str:
        return tr(
            "Makes one cloud-free picture of a series, or one for each year, season, month or ten-day period.\n"
            "Clouds are found, every date is filled, and the dates are then combined, so the picture has no holes and "
            "the edge of a cloud leaves no seam. Overlapping scenes make one mosaic.\n"
            "To keep every date, use Fill gaps in a time series."
        )

    def search_words(self) -> str:
        return tr(
            "composite, mosaic, cloud-free, median, medoid, geomedian, greenest pixel, maximum NDVI, monthly, dekad, "
            "Sentinel-2, Landsat, time series"
        )

    def outputs(self) -> list[Field]:
        return [
            switch(
                "COUNT", tr("Write the count of clear observations"), tr("For each band, in the folder 'clear_count'.")
            ).advanced(),
            switch(
                "UNCERTAINTY",
                tr("Write the uncertainty"),
                tr("The standard error that clouds leave in each cell, in the folder 'uncertainty'."),
            ),
            switch(
                "FILLED",
                tr("Write which cells were filled"),
                tr("In the folder 'filled_cells': 0 clear in the period, 1 clear only outside it, 2 never clear."),
            ).advanced(),
            switch(
                "LOAD", tr("Load the pictures"), tr("Adds a group of layers to the project, each with its time set.")
            )
            .default(True)
            .advanced(),
            folder_output("OUTPUT_FOLDER", tr("Composites"), tr("Each file is named by its period.")),
            report_output(tr("The verdict, each period's clear observations and error, and some of the pictures.")),
        ]

    def raster_results(self) -> dict[str, str]:
        return {"OUTPUT": tr("The first composite"), "STACK": tr("All periods as one raster")}

    def result_title(self) -> str:
        return tr("Composites")

    def made(self, values: Values, monitor: Monitor) -> SeriesOutcome:
        return composite(values, monitor)

    def execute(self, values: Values, monitor: Monitor) -> Values:
        results = super().execute(values, monitor)
        first = str(self._outcome.files[0])
        return {**results, "OUTPUT": first, "STACK": results["STACK"] or first}
