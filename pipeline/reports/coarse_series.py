"""What a report says of a coarse series: what it gained, and what was learnt of its sensor."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.messages import tr
from . import markup
from .markup import Figure, Html
from .verdict_sentence import percent


def gain_clause(figures: dict[str, Any]) -> str:
    """For the verdict's sentence; empty if no gain was measured."""
    told = figures["fitted"].get("coarse_series", {})
    if not (told.get("rmse_without") and told["fused_dates"]):
        return ""
    share = percent(max(1 - told["rmse_with"] / told["rmse_without"], 0))
    return tr("the coarse series lowers the error on left-out dates by {share}", share=share)


def coarse_series_parts(figures: dict[str, Any]) -> list[Html]:
    told = figures["fitted"].get("coarse_series")
    if told is None:
        return []

    def listed(values: Any) -> Figure:
        return Figure(", ".join(f"{value:.3g}" for value in np.array(values, float)))

    rows: list[tuple[str, Any]] = [
        (tr("Name"), told["name"]),
        (tr("Coarse dates"), told["dates"]),
        (tr("Pairs that were learnt from"), told["pairs"]),
        (tr("Dates that it helped to fill"), told["fused_dates"]),
        (tr("RMSE on left-out pairs, without it"), told.get("rmse_without")),
        (tr("RMSE on left-out pairs, with it"), told.get("rmse_with")),
        (tr("Weight of its change in the mean"), Figure(percent(told["level_share"]))),
        (tr("Weight of its change from place to place"), Figure(percent(told["pattern_share"]))),
    ]
    if "gain" in told:
        rows += [
            (tr("Agreement with the fine dates (R²), by coarse band"), listed(told["agreement"])),
            (tr("Gain, by coarse band"), listed(np.sum(np.array(told["gain"], float), 1))),
            (tr("Blur down and across (fine pixels)"), listed(np.round(told["blur"], 1))),
            (tr("Shift down and across (fine pixels)"), listed(np.round(told["shift"], 1) + 0)),
            (tr("Error of a coarse pixel, by fine band"), listed(told["error"])),
        ]
    note = tr(
        "A pair is a date with both a fine and a coarse image. It takes two to measure the gain. The errors here are "
        "in physical units."
    )
    table = markup.table((tr("Measure"), tr("Value")), rows)
    return [markup.heading(tr("The coarse series")), table, markup.paragraph(note, "note")]
