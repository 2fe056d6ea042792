"""The assess algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ...core.options.shared import assess_options
from ...core.run.workers import Monitor
from ...pipeline.assessment.against_truth import assess_values
from ...pipeline.reports.wording import measure_titles
from .. import common, layers
from ..base import Algorithm, Values
from ..parameters import Field, report_output


class Assess(Algorithm):
    algorithm_id = "assess"

    def displayName(self) -> str:
        return tr("Assess against the truth")

    def help_text(self) -> str:
        return tr(
            "Measures how far a restored raster is from the true one: RMSE, bias, SSIM, spectral angle, kappa and "
            "more.\n"
            "Give the damaged raster or its mask, and the results are for the restored cells alone; those that begin "
            "with WHOLE_ are for the whole image. With neither, as after denoising, both are for the whole image.\n"
            "Real gaps have no truth. For them, read the restoration's own report, or compare methods."
        )

    def search_words(self) -> str:
        return tr("accuracy, error, validate, quality, RMSE, SSIM, PSNR, kappa, NDSI")

    def numeric_results(self) -> dict[str, str]:
        titles = measure_titles().items()
        return {
            **{name.upper(): title for name, title in titles},
            **{f"WHOLE_{name.upper()}": tr("{measure}, whole image", measure=title) for name, title in titles},
        }

    def fields(self) -> list[Field]:
        return [
            layers.raster("INPUT", tr("Restored raster"), tr("The result to measure.")),
            *map(common.field_of, assess_options()),
            report_output(
                tr("Pictures, an error map, a scatter plot and each band's measures, also as JSON beside it.")
            ),
        ]

    def execute(self, values: Values, monitor: Monitor) -> Values:
        figures = assess_values(values, monitor)
        scopes = {"": figures[figures["headline"]], "WHOLE_": figures["whole_image"]}
        return {prefix + name.upper(): scope[name] for prefix, scope in scopes.items() for name in measure_titles()}
