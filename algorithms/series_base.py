"""What the algorithms share that write a folder of images from a series."""

from __future__ import annotations

from qgis.core import QgsProcessingContext, QgsProcessingFeedback

from ..core.messages import RasterMendError, tr
from ..core.options.sets import options_of
from ..core.run.workers import Monitor
from ..pipeline.run.series_files import SeriesOutcome
from . import batch_reports, common
from .base import Algorithm, Values
from .layers import rasters_or_folders
from .loaded_layers import reopen_layers
from .parameters import Field, folder
from .restoration import numeric_results, text_results, told_in
from .temporal_layers import load_dates

_LISTS = ("INPUTS", "MASKS", "COARSE_SERIES")


def downloads_folder() -> Field:
    """QGIS's list of layers takes no folder, and of one that is added to it, it keeps only the plain rasters."""
    help_text = tr("Its zips, tars, SAFE folders and rasters are read as they came, with their quality bands.")
    return folder("FOLDER", tr("Or a folder of downloads"), help_text).optional()


def series_values(values: Values) -> Values:
    """As the pipeline takes them."""
    bounds, crs = values["EXTENT"] or ((), "")
    inputs = [*(values["INPUTS"] or ()), *filter(None, [values["FOLDER"]])]
    return {**values, "INPUTS": inputs, "EXTENT": bounds, "EXTENT_CRS": crs}


class SeriesAlgorithm(Algorithm):
    """A subclass writes `outputs`, `made` and `result_title` in place of `fields` and `execute`."""

    def outputs(self) -> list[Field]:
        """They include LOAD, OUTPUT_FOLDER and REPORT."""
        raise NotImplementedError

    def made(self, values: Values, monitor: Monitor) -> SeriesOutcome:
        raise NotImplementedError

    def result_title(self) -> str:
        raise NotImplementedError

    def fields(self) -> list[Field]:
        inputs = rasters_or_folders(
            "INPUTS",
            tr("Images of the series"),
            tr("A file for each date or each band of a date, a folder, a stack with a band for each date, or NetCDF."),
        )
        return [
            inputs.optional(),
            downloads_folder(),
            *common.series_fields(options_of(self.algorithm_id)),
            *self.outputs(),
        ]

    def numeric_results(self) -> dict[str, str]:
        return numeric_results()

    def text_results(self) -> dict[str, str]:
        return {**text_results(), "CURVES_TABLE": tr("The table of curves")}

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
        if not (values["INPUTS"] or values["FOLDER"]):
            raise RasterMendError(tr("Give INPUTS or FOLDER."))
        self._outcome = outcome = self.made(series_values(values), monitor)
        paths = {"STACK": outcome.stack, "CURVES_TABLE": outcome.curves}
        return {
            **{name: outcome.figures[name.lower()] for name in numeric_results()},
            **told_in(outcome.figures),
            **{name: path and str(path) for name, path in paths.items()},
        }

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        outcome = self._outcome
        reopen_layers(context.project(), map(str, outcome.files), replaced=True)
        if self._values.get("REPORT") and self.speaks_in_labels:
            batch_reports.name_report(self._values["REPORT"], self.result_title())
        if self._values["LOAD"] and context.project() is not None and outcome.layers:
            load_dates(context.project(), outcome.layers, self.result_title(), outcome.roles)
        return {}
