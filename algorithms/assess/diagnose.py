"""The diagnose algorithm."""

from __future__ import annotations

import json

from ...core.messages import RasterMendError, tr
from ...core.run.workers import Monitor
from ...pipeline.assessment.diagnosis import diagnose_file
from .. import common, layers
from ..base import Algorithm, Values
from ..parameters import Field, folder, report_output


class Diagnose(Algorithm):
    algorithm_id = "diagnose"

    def displayName(self) -> str:
        return tr("Find what is wrong with a raster")

    def help_text(self) -> str:
        return tr(
            "Looks for gaps, clouds, an undeclared nodata value, dead rows or columns, stripes and noisy bands, and "
            "names the algorithm and settings that mend them.\n"
            "Start here if you are not sure which algorithm to use. It changes nothing."
        )

    def search_words(self) -> str:
        return tr("diagnose, check, inspect, quality, problem, repair, fix, which algorithm, help, start")

    def text_results(self) -> dict[str, str]:
        return {
            "SUMMARY": tr("What was found"),
            "ALGORITHM": tr("The algorithm to run first; empty if none"),
            "SETTINGS": tr("Its settings, as JSON"),
        }

    def fields(self) -> list[Field]:
        return [
            layers.raster_or_series("INPUT", tr("Raster"), tr("Any raster, with all its bands.")).optional(),
            folder(
                "FOLDER",
                tr("Or a folder of downloads"),
                tr("Lists its dates, sensors, bands, units and masks, as Fill gaps in a time series would read them."),
            ).optional(),
            *common.resource_fields(),
            report_output(tr("A picture, the faults and what to do, also as JSON beside it.")),
        ]

    def execute(self, values: Values, monitor: Monitor) -> Values:
        if bool(values["INPUT"]) == bool(values["FOLDER"]):
            raise RasterMendError(tr("Give either INPUT or FOLDER."))
        figures = diagnose_file(
            values["INPUT"] or values["FOLDER"],
            values["REPORT"],
            monitor=monitor,
            resources=common.resources_of(values),
        )
        algorithm = figures["algorithm"] and f"rastermend:{figures['algorithm']}"
        return {"SUMMARY": figures["summary"], "ALGORITHM": algorithm, "SETTINGS": json.dumps(figures["settings"])}
