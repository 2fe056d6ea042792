"""The damagemodel algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..assess.against_truth import Assess
from ..base import Values
from ..gaps.fill_gaps import FillGaps
from ..parameters import Field, choice, raster_output
from ..prepare.simulate_damage import SimulateDamage, damage_kinds
from ..restoration import restoration_looks
from ..styles import Look
from .shipped import ShippedModel, fields_of


class DamageModel(ShippedModel):
    algorithm_id = "damagemodel"
    file_name = "damage_restore_assess.model3"
    results_step = "assess"

    def displayName(self) -> str:
        return tr("Damage, restore and assess")

    def help_text(self) -> str:
        return tr(
            "Damages a clean scene, restores it with 'Fill gaps and clouds', and measures the result against the "
            "clean scene.\n"
            "Use it to try the plugin on the sample scene, or to see what error to expect on your kind of land. To "
            "rank several methods, use 'Compare methods on a scene'."
        )

    def search_words(self) -> str:
        return tr("example, demo, tutorial, simulate, test, accuracy, workflow")

    def numeric_results(self) -> dict[str, str]:
        return Assess().numeric_results()

    def fields(self) -> list[Field]:
        # The model passes on the option's number, so these must stay simulatedamage's first options.
        kinds = dict(list(damage_kinds().items())[:4])
        return [
            *fields_of(SimulateDamage(), "INPUT"),
            choice("DAMAGE", tr("Damage"), tr("The shape of what is lost."), kinds),
            *fields_of(SimulateDamage(), "SEED"),
            raster_output("DAMAGED", tr("Damaged raster"), tr("Lost cells are nodata."), optional=True),
            *fields_of(FillGaps(), "OUTPUT"),
            *fields_of(Assess(), "REPORT"),
        ]

    def model_outputs(self) -> dict[str, str]:
        return {"DAMAGED": "damage:Damaged raster", "OUTPUT": "fill:Restored raster", "REPORT": "assess:Report"}

    def looks(self, values: Values) -> dict[str, Look]:
        return {
            "DAMAGED": Look(tr("{input} damaged"), "input", black_gaps=True),
            "OUTPUT": restoration_looks("fillgaps", 0)["OUTPUT"],
        }
