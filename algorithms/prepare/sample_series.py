"""The sampleseries algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ...core.run.workers import Monitor
from ...pipeline.prepare.sample_series import SHOWN, write_sample_series
from ..base import Algorithm, Values
from ..parameters import Field, folder_output, raster_output
from ..styles import Look


class SampleSeries(Algorithm):
    algorithm_id = "sampleseries"

    def displayName(self) -> str:
        return tr("Make cloudy sample dates")

    def help_text(self) -> str:
        return tr(
            "Writes five dates with clouds and shadows, and no mask, to try the tools on.\n"
            "They are simulated from the sample scene of Olinda: its plants grow from date to date, and the clouds "
            "are drawn at random. Real clouds and real change are harder."
        )

    def search_words(self) -> str:
        return tr("example, demo, tutorial, test data, Olinda")

    def fields(self) -> list[Field]:
        return [
            folder_output("OUTPUT_FOLDER", tr("Cloudy dates"), tr("A file for each date.")),
            raster_output(
                "TRUTH",
                tr("Ground without clouds"),
                tr("That of {date}, to compare a result with.", date=SHOWN),
                optional=True,
            ),
        ]

    def execute(self, values: Values, monitor: Monitor) -> Values:
        write_sample_series(values["OUTPUT_FOLDER"], values["TRUTH"] or None)
        return {}

    def looks(self, values: Values) -> dict[str, Look]:
        return {"TRUTH": Look("Olinda", "natural")}
