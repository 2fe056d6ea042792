"""Everything that a composite has to tell, as plain values: the JSON beside its report.

`totals` are by turn of the `CompositePlan`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core.check.verdict import verdict_of
from ...core.messages import listed_few, tr
from ...core.run import advice, clouds
from ...core.run.composite import CompositePlan
from ...core.run.execute import Totals
from .coarse_series import gain_clause
from .figures import stamped
from .series_figures import series_figures, series_warnings
from .series_verdicts import INDEX_YARDSTICK, index_unit
from .verdict_sentence import percent, verdict_titles
from .wording import error_in_units

_WORST_FIRST = ("poor", "not measured", "fair", "good")
_MOST_NEVER_CLEAR = 0.01
"""A picture with more ground that no date showed is not called good."""


def composite_warnings(plan: CompositePlan, totals: Mapping[int, Totals]) -> list[str]:
    texts = [text for text in series_warnings(plan.series, _of_dates(plan, totals)) if text != advice.no_gaps()]
    tally = totals[0].tallies
    if clouds.is_noticed(share := tally["pixels_never_clear"] / max(tally["pixels"], 1)):
        texts.append(
            tr(
                "{share} of the pixels were clear on no date, and were filled from their surroundings. Add dates, or "
                "give an area that should stay empty as EXCLUDE.",
                share=percent(share),
            )
        )
    if empty := [each.period.label for each in plan.pictures[1:-1] if not _count_images(plan, each.turns)]:
        listed = listed_few(empty)
        texts.append(tr("These periods have no image, and were estimated from the others: {periods}.", periods=listed))
    day, made = plan.options.day, plan.pictures[0].period.start
    if day is not None and day != made:
        texts.append(
            tr("{day} lies outside the series, so the picture is for {made}.", day=day.date(), made=made.date())
        )
    return texts


def composite_figures(
    plan: CompositePlan, totals: Mapping[int, Totals], parameters: dict[str, Any], warnings: list[str]
) -> dict[str, Any]:
    """They are those of the series, with the verdict and the counts of the pictures in place of the dates'."""
    figures = series_figures(plan.series, _of_dates(plan, totals), parameters, warnings)
    unit = _index_unit(plan)
    pictures = [_picture_figures(plan, totals, number, unit) for number in range(len(plan.pictures))]
    tally = sum((totals[number].tallies for number in range(len(pictures))), Counter[str]())
    measured = all(each["estimated_rmse"] is not None for each in pictures)
    error, variation = _error_and_variation(tally)
    verdict = min((each["verdict"] for each in pictures), key=_WORST_FIRST.index)
    few_are_poor = 4 * sum(each["verdict"] == "poor" for each in pictures) <= len(pictures)
    if verdict == "poor" and few_are_poor and measured and _verdict(error, variation, unit) != "poor":
        verdict = "fair"  # A bad period among many does not spoil the others, and the sentence counts it.
    extent = plan.series.part
    own = {
        "method": "composite",
        "verdict": verdict,
        "parameters": {**plan.options.described, **parameters},
        "filled_pixels": tally["pixels_not_clear"],
        "unfilled_pixels": sum(totals[number].pixels[1] for number in range(len(pictures))),
        "outside_pixels": extent.rows * extent.columns - totals[0].tallies["pixels"] - totals[0].pixels[1],
        "filled_share": tally["pixels_not_clear"] / max(tally["pixels"], 1),
        "estimated_rmse": error if measured else None,
        "ground_variation": variation,
        "relative_error": error / variation if measured and variation > 0 else None,
        "index_rmse": error / unit if measured and unit else None,
        "advice": _advice(plan, figures["dates"], verdict),
        "pictures": pictures,
    }
    figures.update(stamped("composite", own))
    figures["summary"] = _sentence(figures, plan)
    return figures


def _of_dates(plan: CompositePlan, totals: Mapping[int, Totals]) -> dict[int, Totals]:
    return {turn: totals[len(plan.pictures) + turn] for turn in range(len(plan.series.dates))}


def _error_and_variation(tally: Counter[str]) -> tuple[float, float]:
    """The error is that of the cells which some date did not show. The others have none."""
    error = tally["squared_errors"] / max(tally["doubtful_cells"], 1)
    return error**0.5, (tally["variances"] / max(tally["cells"], 1)) ** 0.5


def _index_unit(plan: CompositePlan) -> float | None:
    """The composite's stored value that stands for 1, if it is of an index."""
    unit = index_unit(plan.series)
    return unit and unit * abs(plan.series.dates[0].scales[0][0] / plan.pictures[0].statistic.scales[0, 0])


def _verdict(error: float, variation: float, unit: float | None) -> str:
    return verdict_of(error, variation if unit is None else INDEX_YARDSTICK * unit)


def _picture_figures(
    plan: CompositePlan, totals: Mapping[int, Totals], number: int, unit: float | None
) -> dict[str, Any]:
    picture = plan.pictures[number]
    tally, period = totals[number].tallies, picture.period
    dates = [(plan.series.dates[turn], totals[len(plan.pictures) + turn]) for turn in picture.turns]
    error, variation = _error_and_variation(tally)
    unchecked = any(date.flaw or (own.pixels[0] and not np.isfinite(date.trust.check.rmse)) for date, own in dates)
    # With no gap and no look for clouds, nothing says that the dates are clear.
    unchecked |= not (tally["doubtful_cells"] or plan.series.reading.finder)
    pixels = max(tally["pixels"], 1)
    blemished = tally["pixels_never_clear"] > _MOST_NEVER_CLEAR * pixels or any(
        clouds.is_noticed(clouds.share_left(own.tallies)) for _, own in dates
    )
    blemished |= all(date.trust.check.caveat for date, _ in dates)
    verdict = _verdict(np.nan if unchecked else error, variation, unit)
    return {
        "period": period.label,
        "first_day": period.start,
        "last_day": period.last,
        "dates": _count_images(plan, picture.turns),
        "clear_observations": tally["clear_observations"] / max(tally["cells"], 1),
        "not_clear_share": tally["pixels_not_clear"] / pixels,
        "never_clear_share": tally["pixels_never_clear"] / pixels,
        "estimated_rmse": None if unchecked else error,
        "ground_variation": variation,
        "verdict": "fair" if blemished and verdict == "good" else verdict,
    }


def _advice(plan: CompositePlan, dates: list[dict[str, Any]], verdict: str) -> str | None:
    if remedy := next((each.remedy for each in plan.series.dates if each.remedy), ""):
        return remedy
    if any(clouds.is_noticed(each["cloud_left"]) for each in dates):
        return clouds.left_remedy()
    if verdict == "good":
        return None
    if plan.series.reading.finder is None and plan.series.inputs.mask is None and verdict == "not measured":
        return tr("masks of the clouds, or bands in which they can be found")
    return tr("longer periods") if len(plan.pictures) > 1 else tr("more clear dates")


def _count_images(plan: CompositePlan, turns: Sequence[int]) -> int:
    return sum(plan.series.dates[turn].turn.date is not None for turn in turns)


def _sentence(figures: dict[str, Any], plan: CompositePlan) -> str:
    pictures = figures["pictures"]
    clauses = [
        tr(
            "{count} picture(s) from {dates} date(s); {share} of the pixels had no clear observation in their period",
            count=len(pictures),
            dates=sum(each["dates"] for each in pictures),
            share=percent(figures["filled_share"]),
        )
    ]
    if figures["estimated_rmse"] is None:
        clauses[0] += tr(", with no estimate of the error")
    elif figures["index_rmse"] is not None:
        clauses[0] += tr("; the typical error (RMSE) of the index is {error:.2g}", error=figures["index_rmse"])
    else:
        clauses[0] += tr(
            "; the typical error (RMSE) is {error}, or {share} of the ground's own variation",
            error=error_in_units(figures["estimated_rmse"], map(tuple, plan.pictures[0].statistic.scales)),
            share=percent(figures["relative_error"] or 0),
        )
    counts = Counter(each["verdict"] for each in pictures)
    if len(pictures) > 1 and (counts["fair"] or counts["poor"]):
        told: dict[str, Any] = {name: counts[name] for name in ("good", "fair", "poor")}
        clauses.append(tr("{good} picture(s) are good, {fair} fair and {poor} poor", **told))
    clauses += filter(None, [gain_clause(figures)])
    if figures["advice"]:
        clauses.append(tr("what would help most is {advice}", advice=figures["advice"]))
    return f"{verdict_titles()[figures['verdict']]}: {'; '.join(clauses)}."
