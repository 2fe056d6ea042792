"""The assessclasses algorithm."""

from __future__ import annotations

from dataclasses import replace

from ...core.messages import tr
from ...core.options.shared import assess_options
from ...core.run.workers import Monitor
from ...pipeline.assessment.classes import assess_classes
from ...pipeline.assessment.pair import Pair
from ...pipeline.reports.wording import measure_titles
from .. import common, layers
from ..base import Algorithm, Values
from ..parameters import Field, report_output

_MEASURES = ("cells", "overall_accuracy", "kappa")


class AssessClasses(Algorithm):
    algorithm_id = "assessclasses"

    def displayName(self) -> str:
        return tr("Assess a class map against the truth")

    def help_text(self) -> str:
        return tr(
            "Gives the overall accuracy, kappa and confusion matrix of a class map.\n"
            "Both maps must use the same codes. With the damaged map or its mask, only the restored pixels count."
        )

    def search_words(self) -> str:
        return tr("confusion matrix, error matrix, classification, land cover, accuracy, kappa")

    def numeric_results(self) -> dict[str, str]:
        return {name.upper(): measure_titles()[name] for name in _MEASURES}

    def fields(self) -> list[Field]:
        shared = ("TRUTH", "DAMAGED", "MASK", "MASK_VALUES", "NODATA")
        return [
            layers.raster("INPUT", tr("Class map"), tr("The result to measure.")),
            *(common.field_of(option) for option in assess_options() if option.name in shared),
            report_output(tr("The confusion matrix and each class's accuracy, also as JSON beside it.")),
        ]

    def execute(self, values: Values, monitor: Monitor) -> Values:
        rasters = (values[name] for name in ("INPUT", "TRUTH", "DAMAGED", "MASK"))
        pair = replace(Pair(*rasters), mask_values=values["MASK_VALUES"] or (), nodata=values["NODATA"])
        figures = assess_classes(pair, values["REPORT"], monitor=monitor)
        return {name.upper(): figures[name] for name in _MEASURES}
