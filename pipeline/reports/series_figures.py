"""Everything that the fill of a series has to tell, as plain values: the JSON beside its report."""

from __future__ import annotations

from dataclasses import asdict
from datetime import datetime
from typing import Any

import numpy as np

from ...core.check.verdict import verdict_of
from ...core.kriging.texture import texture_warning
from ...core.messages import tr
from ...core.run.series import SeriesRestoration
from ...core.run.series_date import DateRestoration
from ...core.series.dates import label_of
from ...core.window import Array
from .figures import stamped
from .verdict_sentence import percent, verdict_titles
from .wording import error_in_units

_MOST_NAMED = 5


class SeriesFigures:
    """`add` each date when it is done, then `conclude`."""

    def __init__(self, series: SeriesRestoration) -> None:
        self._series = series
        self._dates: list[dict[str, Any]] = []
        self._doubts: dict[str, list[tuple[str, str]]] = {}
        self._texture_costs: list[tuple[float, int]] = []
        self._asked, self._flaw, self._remedy = False, "", ""

    def add(self, run: DateRestoration, time: datetime, date: int | None, counts: Array, pixels: Array) -> None:
        """`counts` and `pixels` are the sums of those in `TileProduct`."""
        check, prepared, series = run.trust.check, run.prepared, self._series
        self._asked, self._scales = run.trust.asked, run.scene.layout.scales
        self._flaw, self._remedy = self._flaw or prepared.flaw, self._remedy or prepared.remedy
        if run.model.details.get("texture_cost"):
            self._texture_costs.append((run.model.details["texture_cost"], counts[:, 0].sum() + 1))
        for warning in prepared.warnings:
            self._doubts.setdefault("fill" if prepared.flaw else "rim", []).append((label_of(time), warning))
        self._dates.append(
            {
                "date": label_of(time),
                "input": None if date is None else run.scene.raster.name,
                "cover": 0.0 if date is None else series.cover[date],
                "filled_pixels": pixels[0],
                "filled_cells": counts[:, 0].sum(),
                "unfilled_pixels": pixels[1],
                "set_aside_pixels": 0 if date is None else series.filler.spikes[date],
                "estimated_rmse": check.rmse,
                "fillnodata_rmse": check.baseline_rmse,
                "checked_on": run.checked_on,
                "ground_variation": run.trust.variation,
            }
        )

    def warnings(self) -> list[str]:
        """Each kind once, in the words of its first date."""
        texts = [texture_warning(self._texture_cost())] if self._series.options.texture else []
        for found in self._doubts.values():
            dates = [date for date, _ in found[:_MOST_NAMED]] + ["…"] * (len(found) > _MOST_NAMED)
            texts.append(f"{', '.join(dates)}: {found[0][1]}")
        return texts

    def conclude(self, parameters: dict[str, Any], warnings: list[str]) -> dict[str, Any]:
        series, dates = self._series, sorted(self._dates, key=lambda each: each["date"])
        observed = [each for each in dates if each["input"] is not None]
        variation = _pooled(observed, "ground_variation", "cover")
        for each in dates:
            each["verdict"] = verdict_of(each["estimated_rmse"], variation)
        error = np.nan if self._flaw else _pooled(dates, "estimated_rmse", "filled_cells")
        figures = {
            "summary": None,
            "warnings": warnings,
            "verdict": verdict_of(error, variation),
            "advice": self._remedy or (None if self._asked else tr("asking for a report, which measures the error")),
            "method": "fillseries",
            "parameters": {**asdict(series.options), **parameters},
            "fitted": series.filler.details,
            "filled_pixels": sum(each["filled_pixels"] for each in dates),
            "unfilled_pixels": sum(each["unfilled_pixels"] for each in dates),
            "outside_pixels": np.count_nonzero(~series.observed.inside[series.part.index]),
            "filled_share": 1 - np.mean(series.cover),
            "estimated_rmse": error,
            "ground_variation": variation,
            "relative_error": error / variation if variation > 0 else None,
            "no_estimate_because": self._flaw or None,
            "dates": dates,
        }
        figures = stamped("series", figures)
        figures["summary"] = self._sentence(figures, len(observed))
        return figures

    def _texture_cost(self) -> float | None:
        costs, cells = np.reshape(self._texture_costs, (-1, 2)).T
        return float(np.average(costs, weights=cells)) if len(costs) else None

    def _sentence(self, figures: dict[str, Any], count: int) -> str:
        clause = tr("{share} of {count} dates was filled", share=percent(figures["filled_share"]), count=count)
        if figures["estimated_rmse"] is None:
            clause += tr(", with no estimate of the error")
        else:
            clause += tr(
                "; the typical error (RMSE) is {error}, or {share} of the ground's own variation",
                error=error_in_units(figures["estimated_rmse"], self._scales),
                share=percent(figures["relative_error"] or 0),
            )
        clauses, poor = [clause], sum(each["verdict"] == "poor" for each in figures["dates"])
        if poor:
            clauses.append(tr("the fill is poor on {count} date(s)", count=poor))
        if figures["advice"]:
            clauses.append(tr("what would help most is {advice}", advice=figures["advice"]))
        return f"{verdict_titles()[figures['verdict']]}: {'; '.join(clauses)}."


def _pooled(dates: list[dict[str, Any]], name: str, weight: str) -> float:
    """The root mean square of what is known."""
    known = [each for each in dates if np.isfinite(each[name]) and each[weight] > 0]
    if not known:
        return np.nan
    return float(np.sqrt(np.average([each[name] ** 2 for each in known], weights=[each[weight] for each in known])))
