"""The assessstripes algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ...core.run.workers import Monitor
from ...pipeline.assessment.stripes import StripeSettings, assess_stripes
from .. import common, layers
from ..base import Algorithm, Values
from ..parameters import Field, band, choice, integer, number, report_output


class AssessStripes(Algorithm):
    algorithm_id = "assessstripes"

    def displayName(self) -> str:
        return tr("Assess stripes without truth")

    def help_text(self) -> str:
        return tr(
            "Measures what is left of a band's detector stripes: the noise-reduction ratio, the smoothness of "
            "homogeneous areas (ICV), and the power spectrum before and after.\n"
            "Choose it for real damage, such as band 6 of Aqua MODIS, before the raster is warped. It does not suit "
            "the tilted stripes of Landsat 7.\n"
            "Blurring scores well here too. For the size of the error, read the restoration's own report."
        )

    def search_words(self) -> str:
        return tr("stripes, striping, ICV, noise reduction, power spectrum, band 6, MODIS, quality")

    def numeric_results(self) -> dict[str, str]:
        return {
            "NOISE_REDUCTION": tr("Noise-reduction ratio"),
            "ICV_BEFORE": tr("Mean ICV before"),
            "ICV_AFTER": tr("Mean ICV after"),
        }

    def fields(self) -> list[Field]:
        usual = StripeSettings()
        return [
            layers.raster("INPUT", tr("Restored raster"), tr("The result to measure.")),
            layers.raster(
                "DAMAGED", tr("Damaged raster"), tr("The raster before it was restored, with the same bands.")
            ),
            band(
                "BAND", tr("Striped band"), tr("By default, the band in which the most cells were changed.")
            ).optional(),
            integer(
                "PERIOD",
                tr("Detectors in a scan"),
                tr("The stripes repeat after so many pixels: 20 for MODIS at 500 m, 10 at 1 km."),
                2,
                2048,
            ).default(usual.period),
            choice(
                "DIRECTION",
                tr("Each detector records"),
                tr("Rows for a scanner such as MODIS, columns for a push-broom sensor."),
                {"rows": tr("Rows"), "columns": tr("Columns")},
            ).advanced(),
            layers.polygons(
                "AREAS",
                tr("Homogeneous areas"),
                tr(
                    "Polygons on even surfaces, such as water, for the ICV. By default the most even windows are found."
                ),
            ),
            integer("WINDOW", tr("Side of a found window (pixels)"), tr("Let it span at least one period."), 3, 256)
            .default(usual.window)
            .advanced(),
            integer("WINDOW_COUNT", tr("Windows to find"), tr("The results are means over these."), 1, 1000)
            .default(usual.window_count)
            .advanced(),
            number("NODATA", tr("Value that marks gaps"), tr("A further value that means missing, in both rasters."))
            .optional()
            .advanced(),
            *common.resource_fields(),
            report_output(tr("Pictures, the plotted spectrum and each area's ICV, also as JSON beside it.")),
        ]

    def execute(self, values: Values, monitor: Monitor) -> Values:
        figures = assess_stripes(
            values["INPUT"],
            values["DAMAGED"],
            StripeSettings(**{name: values[name.upper()] for name in vars(StripeSettings())}),
            values["REPORT"],
            nodata=values["NODATA"],
            resources=common.resources_of(values),
            monitor=monitor,
        )
        return {name: figures[name.lower()] for name in self.numeric_results()}
