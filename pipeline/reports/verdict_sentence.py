"""The one sentence that opens a restoration's report: the verdict, the error, and what would help most."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...core.check.verdict import verdict_of
from ...core.messages import tr
from .summary_lines import verdict_titles
from .wording import error_in_units

Scales = Sequence[tuple[float, float]]


def opening_sentence(figures: dict[str, Any], scales: Scales, rewrites: bool) -> str:
    """From a restoration's plain figures."""
    clauses = [_denoised(figures, scales)] if rewrites else []
    if "stripes" in figures:
        clauses = [_destriped(figures, scales)]
    elif figures["filled_pixels"] or not rewrites:
        clauses.append(_filled(figures, scales))
    clauses += _worst_part(figures)
    if figures["unfilled_pixels"]:
        clauses.append(tr("{count:,} pixels were left unfilled", count=figures["unfilled_pixels"]))
    if figures.get("doubtful_pixels"):
        clauses.append(tr("{count:,} pixels at the edge were left, but may be cloud", count=figures["doubtful_pixels"]))
    if figures["advice"]:
        clauses.append(tr("what would help most is {advice}", advice=figures["advice"]))
    return f"{verdict_titles()[figures['verdict']]}: {'; '.join(clauses)}."


def _worst_part(figures: dict[str, Any]) -> list[str]:
    """Told if it is not good, and is worse than the rest by a verdict or by a tenth of the variation."""
    worst, overall = figures.get("worst_part"), figures["relative_error"] or 0
    if not worst or worst["verdict"] == "good":
        return []
    if worst["relative_error"] < overall + 0.1 and worst["verdict"] == verdict_of(overall, 1):
        return []
    told = {"row": worst["row"], "column": worst["column"], "share": percent(worst["relative_error"])}
    return [
        tr("the worst part, around row {row} and column {column}, is off by about {share} of its variation", **told)
    ]


def _destriped(figures: dict[str, Any], scales: Scales) -> str:
    stripes, name = figures["stripes"], figures["input"]
    if not stripes["striped_bands"]:
        return tr("no stripes were found in {name}, so it is unchanged", name=name)
    clause = tr("stripes were removed from {count} band(s) of {name}", count=len(stripes["striped_bands"]), name=name)
    if figures["estimated_rmse"] is None:
        return clause
    left = {"share": percent(stripes["share_left"]), "error": error_in_units(figures["estimated_rmse"], scales)}
    return clause + tr(", and about {share} of their error is left, or {error}", **left)


def _denoised(figures: dict[str, Any], scales: Scales) -> str:
    left, name = figures["noise_left"], figures["input"]
    if left is None:
        return tr("{count} band(s) of {name} were cleaned", count=len(figures["bands"]), name=name)
    error = error_in_units(figures["noise_rmse"], scales)
    if left >= 1:
        return tr(
            "the error in {name} rose to {times:.1f} times its noise, or {error}", name=name, times=left, error=error
        )
    return tr("the noise in {name} fell by about {share}, to {error}", name=name, share=percent(1 - left), error=error)


def _filled(figures: dict[str, Any], scales: Scales) -> str:
    if not figures["filled_pixels"]:
        return tr("nothing was filled in {name}", name=figures["input"])
    clause = tr("{share} of {name} was filled", share=percent(figures["filled_share"]), name=figures["input"])
    if figures["estimated_agreement"] is not None:
        clause += tr(", and about {share} of that has the right class", share=percent(figures["estimated_agreement"]))
        if figures["fillnodata_agreement"] is not None:
            clause += tr(" (with GDAL's Fill nodata, {share})", share=percent(figures["fillnodata_agreement"]))
        return clause
    if figures["estimated_rmse"] is None:
        return clause + tr(", with no estimate of the error")
    clause += tr(
        "; the typical error (RMSE) is {error}, or {share} of the ground's own variation",
        error=error_in_units(figures["estimated_rmse"], scales),
        share=percent(figures["relative_error"] or 0),
    )
    gain = figures["gain_over_fillnodata"]
    if gain is None:
        return clause
    if abs(gain) < 0.02:
        return clause + tr("; that is about the same error as with GDAL's Fill nodata")
    if gain > 0:
        return clause + tr("; that is {share} less error than with GDAL's Fill nodata", share=percent(gain))
    return clause + tr("; that is {share} more error than with GDAL's Fill nodata", share=percent(-gain))


def percent(share: float) -> str:
    """A small share keeps a digit."""
    return f"{share:.0%}" if share >= 0.0095 or not share else f"{100 * share:.1g}%" if share >= 1e-4 else "<0.01%"
