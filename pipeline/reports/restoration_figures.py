"""Everything that a restoration has to tell, as plain values: the JSON beside its report."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from ...core.check.self_check import SelfCheck
from ...core.check.stripe_check import StripeCheck
from ...core.check.verdict import Trust, verdict_of
from ...core.check.worst_part import WorstPart
from ...core.examine.preparation import Prepared
from ...core.examine.spikes import Spikes
from ...core.messages import tr
from ...core.plain_values import plain
from ...core.run.given_scene import GivenScene
from ...core.run.methods import GAPS, METHODS, recommended_for
from ...core.run.plan import Plan
from ...core.scenes.tile import Model
from ...core.window import Array
from .figures import stamped
from .verdict_sentence import opening_sentence


def figures_of(
    run: Plan, parameters: dict[str, Any], counts: Array, pixels: Array, warnings: list[str]
) -> dict[str, Any]:
    told = (run.request.method, parameters, counts, pixels, run.trust.check, run.columns, warnings)
    figures = restoration_figures(run.scene, run.model, *told, trust=run.trust, prepared=run.prepared)
    return figures if run.clouds is None else {**figures, "clouds": plain(asdict(run.clouds))}


def restoration_figures(
    scene: GivenScene,
    model: Model,
    method: str,
    parameters: dict[str, Any],
    counts: Array,
    pixels: Array,
    check: SelfCheck | None,
    columns: dict[str, Array],
    warnings: list[str],
    *,
    trust: Trust | None = None,
    prepared: Prepared | None = None,
) -> dict[str, Any]:
    """`counts` and `pixels` are the sums of those in `TileProduct`."""
    trust, prepared = trust or Trust(check or SelfCheck()), prepared or Prepared(scene)
    declared = METHODS[method]
    check, noise = trust.check, trust.noise if model.rewrites else None
    bands = model.select(np.arange(scene.layout.bands))
    errors = [each if len(each) else [None] * len(bands) for each in (check.band_rmse, check.band_baseline_rmse)]
    cells = scene.census.valid[bands].sum() + scene.census.gaps[bands].sum()
    if scene.part != scene.layout.extent:
        cells = len(bands) * (scene.part.rows * scene.part.columns - pixels[2:].sum())
    figures = {
        "summary": None,
        "warnings": warnings,
        "input": scene.raster.name,
        "verdict": trust.verdict,
        "advice": _advice(scene, method, model, trust, prepared, bool(pixels[0])) or None,
        "method": method,
        "parameters": parameters,
        "fitted": model.details,
        "effort": ("quick" if scene.layout.thrifty else "full") if declared.recommended and declared.fills else None,
        "kinds": prepared.bands_by_kind() if declared.any_kind or prepared.has_codes else {},
        "terrain": prepared.scene.layout.is_terrain,
        "filled_pixels": pixels[0],
        "unfilled_pixels": pixels[1],
        "outside_pixels": pixels[2:].sum(),
        "doubtful_pixels": prepared.doubtful_pixels,
        "filled_share": min(counts[:, 0].sum() / max(cells, 1), 1),
        "rim_pixels": prepared.rim.pixels if prepared.rim else 0,
        "rim_width": prepared.rim.width if prepared.rim else 0,
        "value_limits": None if prepared.limits is None else prepared.limits[bands],
        "estimated_rmse": check.rmse,
        "fillnodata_rmse": check.baseline_rmse,
        "gain_over_fillnodata": 1 - check.rmse / check.baseline_rmse if check.baseline_rmse > 0 else None,
        "estimated_agreement": check.agreement,
        "fillnodata_agreement": check.baseline_agreement,
        "ground_variation": trust.variation,
        "relative_error": trust.relative_error,
        "worst_part": None if trust.worst is None else _worst_figures(scene, trust.worst),
        "noise_left": None if noise is None else noise.share_left,
        "noise_rmse": None if noise is None else noise.rmse,
        "hidden_cells": check.hidden_cells,
        "no_estimate_because": check.problem or None,
        "bands": [
            {
                "band": band + 1,
                "name": scene.raster.band_names[band],
                "filled": filled,
                "by_fallback": fallback,
                "left": left,
                "estimated_rmse": rmse,
                "fillnodata_rmse": baseline,
            }
            for band, (filled, fallback, left), rmse, baseline in zip(bands, counts, *errors)
        ],
    }
    if model.stripes is not None:
        figures["stripes"] = _stripe_figures(trust.stripes or StripeCheck(*model.stripes))
    if prepared.spikes is not None:
        figures["spikes"] = _spike_figures(prepared.spikes)
    if columns:
        figures["found_columns"] = [
            {"kind": kind, "band": band + 1, "column": column + 1}
            for kind, found in columns.items()
            for band, column in np.argwhere(found)
        ]
    figures = stamped("restoration", figures)
    figures["summary"] = opening_sentence(figures, [scene.layout.scales[band] for band in bands], model.rewrites)
    return figures


def _worst_figures(scene: GivenScene, worst: WorstPart) -> dict[str, Any]:
    """Its centre, by the output's rows and columns, and on the map if the scene is on one."""
    window, place = worst.window, scene.description.placement
    row, column = window.row + window.rows // 2, window.column + window.columns // 2
    x = y = None
    if place is not None and (place.crs or place.in_degrees):
        x, y = np.reshape(place.transform, (2, 3)) @ (1, column + 0.5, row + 0.5)
    return {
        "row": row - scene.part.row + 1,
        "column": column - scene.part.column + 1,
        "x": x,
        "y": y,
        "width": max(window.shape),
        "pixels": worst.pixels,
        "relative_error": worst.relative_error,
        "verdict": verdict_of(worst.relative_error, 1),
    }


def _spike_figures(spikes: Spikes) -> dict[str, Any]:
    return {
        "cells": spikes.count,
        "pixels": spikes.pixels,
        "bands": spikes.bands + 1,
        "replaced": spikes.replaced,
        "largest": [
            {"band": int(band) + 1, "row": int(row) + 1, "column": int(column) + 1, "value": value, "jump": jump}
            for band, row, column, jump, value in spikes.largest
        ],
    }


def _stripe_figures(check: StripeCheck) -> dict[str, Any]:
    measured = {name: getattr(check, name) for name in ("icv_before", "icv_after", "noise_reduction")}
    return {
        "striped_bands": np.flatnonzero(check.before) + 1,
        "rmse_before": check.before,
        "rmse_after": check.after,
        "share_left": check.share_left,
        "measured_band": check.band + 1,
        **measured,
    }


def _advice(scene: GivenScene, method: str, model: Model, trust: Trust, prepared: Prepared, filled: bool) -> str:
    """The one thing that would help most; faults in the input come before better means."""
    if prepared.remedy:
        return prepared.remedy
    if not (filled or model.rewrites):
        return ""
    if not trust.asked:
        return tr("asking for a report, which measures the error")
    declared = METHODS[method]
    if not declared.recommended:
        return tr("the recommended method, {method}", method=recommended_for(declared))
    if GAPS not in declared.mends:
        fine = trust.verdict == "good" or not filled or model.rewrites
        return "" if fine else tr("fillgaps with an image of another date")
    if "points" in model.details:
        return tr("more points where the ground is rough")
    if prepared.scene.layout.is_terrain:
        helped = model.details.get("references_used") or model.details.get("coarse_trust")
        if not helped:
            return tr("a second elevation model of the same terrain, even a coarser one")
        return "" if trust.verdict == "good" else tr("a second elevation model with finer pixels")
    if not model.details.get("references_used"):
        return tr("a clear image of another date")
    if trust.verdict == "good":
        return ""
    if scene.layout.coarse_bands or prepared.has_codes:
        return tr("a clear image that is nearer in date")
    return tr("a nearer date, or a coarse image of the same date")
