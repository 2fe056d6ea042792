"""Guided kriging as a model of a scene."""

from __future__ import annotations

from dataclasses import asdict, replace

import numpy as np

from ..messages import tr
from ..scenes.scene import Layout, Scene
from ..scenes.tile import COARSE, Model, Prediction, Tile
from .coarse import balance
from .learning import Learnt, learn
from .points import fit_points
from .texture import texture_warning
from .yardstick import with_share


def fit_guided(scene: Scene, *, texture: bool = False, seed: int = 0) -> Model:
    def from_points() -> Model | None:
        return None if texture else fit_points(scene, seed)

    has_gaps = scene.census.gaps.any()
    if has_gaps and not scene.layout.helpers and (points := from_points()):
        return points
    learnt = learn(scene, seed, texture=texture) if has_gaps else None
    if learnt is None:
        return Model(lambda tile: Prediction(np.full_like(tile.image, np.nan)))
    warnings, notes = _told_of_helpers(scene.layout, learnt)
    if scene.layout.helpers and not learnt.helpers.kept and (points := from_points()):
        return replace(points, warnings=warnings)
    estimator, block_means, trust = learnt.estimator, learnt.block_means, learnt.coarse_trust
    scaling, variances = estimator.scaling, estimator.band_variances
    band_errors = (np.sqrt(variances / max(variances.mean(), 1e-30)) * scaling.deviation).astype(np.float32)

    def predict(tile: Tile) -> Prediction:
        tile = learnt.helpers.applied(tile)
        filled, variance, energy = estimator.fill(tile, tile.inner.grown(learnt.margin if trust else 0))
        if trust and block_means and tile.coarse:
            filled += trust * balance(filled, variance, variances, block_means, tile.coarse)
        values = np.full_like(tile.image, np.nan)
        for place, band in enumerate(scaling.bands):
            np.multiply(
                filled[place][tile.core], scaling.deviation[place], out=values[band][tile.core], dtype=values.dtype
            )
            values[band][tile.core] += scaling.mean[place]
        if not tile.with_errors:
            return Prediction(values)
        errors = np.full(tile.image.shape, np.nan, np.float32)
        errors[scaling.bands] = np.sqrt(variance * energy) * band_errors[:, None, None]
        if estimator.completion is not None:
            missing = np.isnan(tile.image[scaling.bands])
            guessed = np.sqrt(estimator.completion.doubt(missing) * energy) * scaling.deviation[:, None, None]
            errors[scaling.bands] = np.where(missing.all(0), errors[scaling.bands], guessed)
        return Prediction(values, error=errors)

    surface, cost = estimator.surface, learnt.texture_cost
    details = {
        "references_used": [number + 1 for number in learnt.references],
        "coarse_trust": trust,
        "shifts": {
            each.parameter: shift for each, shift in learnt.helpers.shifts.items() if each in learnt.helpers.kept
        },
        "wide_holes": estimator.background is not None,
        **asdict(estimator.covariance),
        **({} if surface is None else {"spline_tension": surface.tension, "spline_share": surface.share}),
        **({} if cost is None else {"texture_cost": cost}),
    }
    if texture:
        warnings.append(texture_warning(cost))
    model = Model(predict, halo=learnt.halo, details=details, warnings=warnings, notes=notes)
    return with_share(model, learnt.plain_share)


def _told_of_helpers(layout: Layout, learnt: Learnt) -> tuple[list[str], list[str]]:
    """Warnings and notes."""
    warnings, notes, helpers = [], list[str](), learnt.helpers
    unused = [str(number + 1) for number in range(len(layout.reference_bands)) if number not in learnt.references]
    if unused:
        warnings.append(tr("Reference {numbers} did not improve the fill and was not used.", numbers=", ".join(unused)))
    if layout.coarse_bands and COARSE not in helpers.kept:
        warnings.append(tr("The coarse image did not improve the fill and was not used."))
    for helper in (each for each in helpers.kept if each in helpers.shifts):
        down, across = helpers.shifts[helper]
        text = tr(
            "{name} is shifted against the input. It was moved {down} of its pixels down and {across} to the right.",
            name=helper.title,
            down=f"{round(down, 1) + 0:g}",
            across=f"{round(across, 1) + 0:g}",
        )
        (notes if max(abs(down), abs(across)) < 0.95 else warnings).append(text)
    return warnings, notes
