"""Everything that the fill of a series has to tell, as plain values: the JSON beside its report.

`totals` are by turn. A lazy series has none yet, so its sample stands in, and it has no counts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Optional

import numpy as np

from ...core.check.verdict import verdict_of
from ...core.kriging.texture import texture_warning
from ...core.messages import listed_few, tr
from ...core.run import advice, clouds
from ...core.run.execute import Totals
from ...core.run.series import SeriesPlan
from ...core.run.series_date import DatePlan
from ...core.series.dates import label_of
from ...core.window import Array
from .coarse_series import gain_clause
from .figures import stamped
from .series_verdicts import INDEX_YARDSTICK, advice_for, index_unit, is_optical
from .verdict_sentence import percent, verdict_titles
from .wording import error_in_units

AllTotals = Optional[Mapping[int, Totals]]


def series_warnings(plan: SeriesPlan, totals: AllTotals) -> list[str]:
    """Each kind once, in the words of its first date."""
    texts = [texture_warning(_texture_cost(plan))] if plan.options.texture else []
    doubts: dict[bool, list[DatePlan]] = {}
    for each in (each for each in plan.dates if each.warnings):
        doubts.setdefault(bool(each.flaw), []).append(each)
    for found in doubts.values():
        texts.append(f"{listed_few([label_of(each.turn.time) for each in found])}: {found[0].warnings[0]}")
    if totals is None:
        return texts
    tally = _observed_tally(plan, totals)
    masked = 0 if plan.reading.finder else tally["masked_cells"] / max(tally["present_cells"], 1)
    texts += advice.mask_warnings(plan.inputs, masked, bool(tally["masked_cells"]) or plan.inputs.mask is None)
    bands = plan.reading.layout.bands
    if bands > 1 and not any(each.flaw for each in plan.dates):
        texts += advice.zero_warnings(bands * tally["zero_pixels"] / max(tally["inside_cells"], 1))
    if not (plan.options.smooth or any(each.counts.any() for each in totals.values())):
        texts.append(advice.no_gaps())
    unmasked = plan.inputs.mask is None and plan.inputs.mask_polygons is None and not tally["masked_cells"]
    if unmasked and is_optical(plan) and not plan.reading.replaced:
        texts.append(
            tr(
                "These optical images have no cloud mask, so any cloud in them stays. Keep each date's quality band "
                "beside it, give MASKS, or set FIND_CLOUDS to always."
            )
        )
    shares = [clouds.share_left(each.tallies) for each in totals.values()]
    return [*texts, clouds.left_warning(clouds.share_left(tally))] if clouds.is_noticed(max(shares)) else texts


def series_figures(
    plan: SeriesPlan, totals: AllTotals, parameters: dict[str, Any], warnings: list[str]
) -> dict[str, Any]:
    dates = [_date_figures(plan, each, totals[turn] if totals else None) for turn, each in enumerate(plan.dates)]
    weights = [(1 - each["cover"]) if totals is None else each["filled_cells"] for each in dates]
    observed = [each for each in dates if each["input"] is not None]
    variation = _pooled([each["ground_variation"] for each in observed], [each["cover"] for each in observed])
    if np.isnan(variation):
        variation = _pooled([each["ground_variation"] for each in dates], [1] * len(dates))
    unit, reading, asked = index_unit(plan), plan.reading, plan.dates[0].trust.asked
    yardstick = variation if unit is None else INDEX_YARDSTICK * unit
    cloudy = [clouds.is_noticed(each["cloud_left"]) for each in dates]
    for each, blemished, weight in zip(dates, cloudy, weights):
        error = each["estimated_rmse"] if weight else np.nan
        each["verdict"] = _verdict(error, yardstick, blemished or bool(each["caveat"]))
    flaw, remedy = (next(filter(None, (getattr(each, name) for each in plan.dates)), "") for name in ("flaw", "remedy"))
    remedy = clouds.left_remedy() if any(cloudy) and not flaw else remedy or advice_for(plan, dates)
    error = np.nan if flaw else _pooled([each["estimated_rmse"] for each in dates], weights)
    untried = any(each.trust.check.caveat for each in plan.dates)
    added = sum(each["added_cells"] or 0 for each in observed)
    cells = 1 if totals is None else max(_observed_tally(plan, totals)["inside_cells"] - added, 1)
    figures = {
        "summary": None,
        "warnings": warnings,
        "verdict": _verdict(error, yardstick, any(cloudy) or untried),
        "advice": remedy or (None if asked else tr("asking for a report, which measures the error")),
        "method": "fillseries",
        "parameters": {**_settings(plan), **parameters},
        "fitted": plan.filler.details,
        "effort": "quick" if reading.layout.thrifty else "full",
        "kinds": reading.kinds.named if reading.kinds else {},
        "clouds": reading.finder and {"replaced": reading.replaced, "details": reading.finder.details},
        "filled_pixels": totals and sum(each["filled_pixels"] for each in dates),
        "unfilled_pixels": totals and sum(each["unfilled_pixels"] for each in dates),
        "outside_pixels": totals and totals[0].tallies["unseen_pixels"],
        "filled_share": sum(each["filled_cells"] for each in observed) / cells
        if totals
        else 1 - plan.histories.cover.mean(),
        "estimated_rmse": error,
        "ground_variation": variation,
        "relative_error": error / variation if variation > 0 else None,
        "index_rmse": unit and error / unit,
        "added_bands_rmse": _pooled([each["added_bands_rmse"] for each in dates], [1] * len(dates)),
        "sensors": {
            name: {"gain": gain.ravel(), "bias": bias.ravel()} for name, (gain, bias) in plan.histories.matches.items()
        },
        "no_estimate_because": flaw or None,
        "smoothed_by": _smoothed_by(plan, totals),
        "dates": sorted(dates, key=lambda each: each["date"]),
    }
    figures = stamped("series", figures)
    figures["summary"] = _sentence(figures, len(plan.source.times), plan.dates[0].scales)
    return figures


def _settings(plan: SeriesPlan) -> dict[str, Any]:
    settings = asdict(plan.options)
    starfm = {f"starfm_{name}": value for name, value in settings.pop("starfm").items()}
    return {**settings, **starfm} if plan.options.method == "starfm" else settings


def _date_figures(plan: SeriesPlan, date: DatePlan, totals: Any) -> dict[str, Any]:
    """Its errors are in the stored units of the first date, since sensors store their values differently."""
    check, number, lacking = date.trust.check, date.turn.date, date.lacking
    unit = float(np.mean(np.abs(np.array(date.scales)[:, 0] / np.array(plan.dates[0].scales)[:, 0])))
    lags = plan.histories.lags(date.turn.day, plan.histories.other_passes(number))
    added = totals.counts[lacking, 0].sum() if totals else 0
    added_errors = check.band_rmse[lacking].tolist() if len(check.band_rmse) else []
    tally = totals.tallies if totals else Counter()
    cover = 0.0 if number is None else plan.histories.cover[number]
    return {
        "date": label_of(date.turn.time),
        "input": None if number is None else date.name,
        "cover": 1 - (tally["gap_cells"] - added) / max(tally["inside_cells"] - added, 1) if totals else cover,
        "filled_pixels": totals and totals.pixels[0],
        "filled_cells": totals and totals.counts[~lacking, 0].sum(),
        "added_cells": totals and added,
        "unfilled_pixels": totals and totals.pixels[1],
        "set_aside_pixels": totals and tally["set_aside_pixels"],
        "clouds": {key: tally[key] for key in clouds.CLASS_KEYS.values()} if totals and plan.reading.finder else None,
        "cloud_left": clouds.share_left(tally),
        "estimated_rmse": unit * check.rmse,
        "added_bands_rmse": unit * _pooled(added_errors, [1] * len(added_errors)),
        "fillnodata_rmse": unit * check.baseline_rmse,
        "days_to_nearest": min(np.abs(lags), default=None),
        "caveat": check.caveat or _one_sided(date, lags),
        "checked_on": date.checked_on,
        "coarse_dates": date.model.details.get("coarse_dates", []),
        "ground_variation": unit * date.trust.variation,
    }


def _one_sided(date: DatePlan, lags: Array) -> str | None:
    """Its error was measured mostly between dates, where a trend in the season does no harm."""
    blind = date.checked_on == "left-out dates" and not date.model.details.get("coarse_dates")
    if blind and (all(lags > 0) or all(lags < 0)):
        return tr("Only the dates on one side show the ground, so the real error may be larger.")
    return None


def _smoothed_by(plan: SeriesPlan, totals: AllTotals) -> float | None:
    """The root mean square of the change to the valid cells, in stored units."""
    tally = _observed_tally(plan, totals) if totals else Counter()
    return (tally["smoothed_by"] / tally["smoothed_cells"]) ** 0.5 if tally["smoothed_cells"] else None


def _observed_tally(plan: SeriesPlan, totals: Mapping[int, Totals]) -> Counter[str]:
    return sum((totals[turn].tallies for turn, each in enumerate(plan.dates) if each.turn.date is not None), Counter())


def _verdict(error: float, variation: float, blemished: bool) -> str:
    verdict = verdict_of(error, variation)
    return "fair" if blemished and verdict == "good" else verdict


def _texture_cost(plan: SeriesPlan) -> float | None:
    costs = [(each.model.details.get("texture_cost"), each.turn.date) for each in plan.dates]
    known = [(cost, 1.001 - plan.histories.cover[date]) for cost, date in costs if cost]
    return float(np.average([cost for cost, _ in known], weights=[gaps for _, gaps in known])) if known else None


def _sentence(figures: dict[str, Any], count: int, scales: Any) -> str:
    clause = tr("{share} of {count} dates was filled", share=percent(figures["filled_share"]), count=count)
    further = sum(each["input"] is None for each in figures["dates"])
    clause += tr(", and {count} further date(s) made", count=further) if further else ""
    if figures["estimated_rmse"] is None:
        clause += tr(", with no estimate of the error")
    elif figures["index_rmse"] is not None:
        clause += tr("; the typical error (RMSE) of the index is {error:.2g}", error=figures["index_rmse"])
    else:
        clause += tr(
            "; the typical error (RMSE) is {error}, or {share} of the ground's own variation",
            error=error_in_units(figures["estimated_rmse"], scales),
            share=percent(figures["relative_error"] or 0),
        )
    clauses, counts = [clause], Counter(each["verdict"] for each in figures["dates"])
    if counts["fair"] or counts["poor"]:
        clauses.append(
            tr(
                "the fill is good on {good} date(s), fair on {fair} and poor on {poor}",
                good=counts["good"],
                fair=counts["fair"],
                poor=counts["poor"],
            )
        )
    if figures["added_bands_rmse"] is not None:
        error = error_in_units(figures["added_bands_rmse"], scales)
        clauses.append(tr("bands that some dates lack were added with an error of {error}", error=error))
    clauses += filter(None, [gain_clause(figures)])
    if figures["smoothed_by"] is not None:
        change = error_in_units(figures["smoothed_by"], scales)
        clauses.append(tr("smoothing changed the observed values by {error}", error=change))
    if figures["advice"]:
        clauses.append(tr("what would help most is {advice}", advice=figures["advice"]))
    return f"{verdict_titles()[figures['verdict']]}: {'; '.join(clauses)}."


def _pooled(values: list[float], weights: list[float]) -> float:
    """The root mean square of what is known."""
    known = np.isfinite(values) & (np.array(weights) > 0)
    return (
        float(np.sqrt(np.average(np.square(values)[known], weights=np.array(weights)[known])))
        if known.any()
        else np.nan
    )
