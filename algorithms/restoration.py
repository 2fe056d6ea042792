"""The base of the algorithms that run one method through the tile runner."""

from __future__ import annotations

from dataclasses import replace

from ..core.messages import tr
from ..core.options.shared import cloud_options, effort_option, extent_option, run_options
from ..core.run.methods import METHODS
from ..core.run.values import fit_options
from ..core.run.workers import Monitor
from ..pipeline.run.from_values import job_of
from ..pipeline.run.job import Outcome
from ..pipeline.run.runner import restore
from . import common
from .base import Algorithm, Values
from .parameters import Field, raster_output, report_output
from .styles import Look


def restoration_looks(method: str, band: int, source: str = "") -> dict[str, Look]:
    """`band` is the one that FILLED and UNCERTAINTY show."""
    return {
        "OUTPUT": Look(tr("Restored ({method})", method=method) + ": {input}", "input", source=source),
        "FILLED": Look(tr("Filled cells") + ": {input}", "states", band, source),
        "UNCERTAINTY": Look(tr("Standard error") + ": {input}", "errors", band, source),
        "CLOUDS": Look(tr("Clouds found") + ": {input}", "clouds", source=source),
        "REMOVED": Look(tr("What was removed") + ": {input}", source=source),
        "CLASSES": Look(tr("Classes") + ": {input}", "classes", source=source),
        "ABUNDANCES": Look(tr("Abundances") + ": {input}", source=source),
    }


def clouds_help() -> str:
    return tr("0 clear, 1 cloud, 2 thin cloud, 3 shadow, 255 no data.")


def numeric_results() -> dict[str, str]:
    return {
        "FILLED_PIXELS": tr("Filled pixels"),
        "UNFILLED_PIXELS": tr("Pixels left unfilled"),
        "OUTSIDE_PIXELS": tr("Missing pixels outside the image"),
        "ESTIMATED_RMSE": tr("Estimated RMSE (needs a report)"),
    }


def text_results() -> dict[str, str]:
    return {
        "VERDICT": tr("Verdict: good, fair, poor or not measured (needs a report)"),
        "SUMMARY": tr("Summary"),
        "WARNINGS": tr("Warnings, one on each line"),
    }


def told_in(figures: Values) -> Values:
    """The `text_results` of a run with these figures."""
    return {"VERDICT": figures["verdict"], "SUMMARY": figures["summary"], "WARNINGS": "\n".join(figures["warnings"])}


class Restoration(Algorithm):
    """A subclass sets `algorithm_id` and writes `displayName`, `help_text` and `options`.

    Its helper rasters follow from `core.run.methods`, and BAND and SEED from the method's signature.
    """

    def options(self) -> list[Field]:
        """The method's own parameters. One named like a ``fit_`` option goes there, and has its default."""
        return []

    def further_outputs(self) -> list[Field]:
        """CLASSES or ABUNDANCES, where the method has them."""
        return []

    def method_options(self, values: Values) -> Values:
        """The options for the method's ``fit_`` function."""
        return fit_options(self.algorithm_id, values)

    def search_words(self) -> str:
        return {
            "gaps": tr(
                "cloud removal, remove clouds, gapfill, gap filling, fill nodata, inpaint, interpolate, void, DEM, "
                "SLC-off, scan line, stripes, shadow, hole, Landsat 7, ETM+, Sentinel-2"
            ),
            "detectors": tr(
                "band 6, MODIS, Aqua, dead detector, dropped lines, missing lines, repair band, stripes, destripe, "
                "nodata, snow"
            ),
            "hyperspectral": tr(
                "hyperspectral, noise removal, noise reduction, denoise, dead pixel, bad column, bad band, cube, "
                "EnMAP, AVIRIS, PRISMA, Hyperion"
            ),
        }[self.groupId()]

    def numeric_results(self) -> dict[str, str]:
        return numeric_results()

    def text_results(self) -> dict[str, str]:
        return text_results()

    def fields(self) -> list[Field]:
        method = METHODS[self.algorithm_id]
        defaults = method.defaults
        options = self.options()
        for field in options:
            if field.name.lower() in defaults:
                default = defaults[field.name.lower()]
                field.optional() if default is None else field.default(default)
        own = {field.name for field in options}
        return [
            common.damaged_input(),
            *([common.damaged_band()] if "band" in defaults and "BAND" not in own else []),
            *self._helpers(),
            *options,
            *common.fields_of(cloud_options() if method.finds_clouds else []),
            *common.fields_of([extent_option()] * method.recommended),
            *common.mask_fields(),
            *common.fields_of([effort_option()] * method.recommended),
            *([common.seed()] if "seed" in defaults and "SEED" not in own else []),
            common.creation_options(),
            *common.fields_of(option for option in run_options() if option.name == "COG"),
            *common.resource_fields(),
            *self._outputs(),
        ]

    def execute(self, values: Values, monitor: Monitor) -> Values:
        job = job_of(self.algorithm_id, values, self.method_options(values))
        self._outcome: Outcome = restore(job, monitor)
        return {
            "FILLED_PIXELS": self._outcome.filled_pixels,
            "UNFILLED_PIXELS": self._outcome.unfilled_pixels,
            "OUTSIDE_PIXELS": self._outcome.outside_pixels,
            "ESTIMATED_RMSE": self._outcome.estimated_rmse,
            **told_in(self._outcome.figures),
        }

    def looks(self, values: Values) -> dict[str, Look]:
        bands = self._outcome.figures["bands"]
        band = max(bands, key=lambda band: band["filled"])["band"] - 1 if bands else 0
        looks, found = restoration_looks(self.algorithm_id, band), self._outcome.figures.get("clouds")
        # A stretch that reached up to the clouds would leave the ground dark.
        return {**looks, "OUTPUT": replace(looks["OUTPUT"], stretched_anew=bool(found and found["replaced"]))}

    def _helpers(self) -> list[Field]:
        method = METHODS[self.algorithm_id]
        fields = []
        for name, make in (("references", common.references), ("coarse", common.coarse), ("classes", common.class_map)):
            if name in method.needs + method.uses:
                fields.append(make() if name in method.needs else make().optional())
        fields += [common.reference_masks()] if "references" in method.needs + method.uses else []
        return fields + ([common.coarse_factor()] if "coarse" in method.needs + method.uses else [])

    def _outputs(self) -> list[Field]:
        outputs = [
            raster_output("OUTPUT", tr("Restored raster"), tr("It has the input's grid, bands, type and metadata.")),
            report_output(
                tr("Pictures, counts and the error measured on hidden pixels, with the same figures as JSON beside it.")
            ),
            raster_output(
                "FILLED",
                tr("Filled cells"),
                tr("For each band: 0 valid, 1 filled, 2 filled by fallback, 3 left unfilled."),
                optional=True,
            ),
        ]
        method = METHODS[self.algorithm_id]
        if method.recommended:
            help_text = tr(
                "The standard error of each restored cell. About 90% of true values lie within 1.645 standard errors "
                "of the restored ones."
            )
            outputs.append(raster_output("UNCERTAINTY", tr("Uncertainty"), help_text, optional=True))
        if method.finds_clouds:
            outputs.append(raster_output("CLOUDS", tr("Clouds found"), clouds_help(), optional=True))
        return outputs + self.further_outputs()
