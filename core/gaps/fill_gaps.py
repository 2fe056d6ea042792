"""Guided kriging: the recommended way to fill gaps, with whatever helpers there are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ..kriging.coarse import balance
from ..kriging.helper_view import COARSE
from ..kriging.learning import Learnt, learn
from ..kriging.texture import texture_warning
from ..messages import tr
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Layout, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array


def fill_gaps(
    image: Array,
    mask: Array,
    references: Sequence[Array] = (),
    coarse: Array | None = None,
    *,
    factor: int | None = None,
    **options: Any,
) -> Array:
    """Fill stripes and holes from the image itself, other dates and a coarse image, all optional.

    A regression on the helpers gives a trend, and what it leaves is kriged from pixels that are near
    and alike. The covariance is chosen on hidden valid pixels, which also show whether the helpers help.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array
        True where data is missing.
    references : sequence of (any bands, rows, columns) arrays
        Other dates, NaN where missing.
    coarse : (any bands, rows / factor, columns / factor) array, optional
        The same date, sharing the image's top left corner; NaN where missing.
    factor : int, optional
        Fine pixels across a coarse one. By default it follows from the shapes.
    **options
        See `fit_fill_gaps`.

    Returns
    -------
    (bands, rows, columns) float array
    """
    scene = ArrayScene(image, mask, references=references, coarse=coarse, factor=factor)
    return restore_array(scene, fit_fill_gaps(scene, **options))


def fit_fill_gaps(scene: Scene, *, texture: bool = False, seed: int = 0) -> Model:
    """Learn from a sample that `seed` draws. `texture` adds random detail like the ground's, and with it error."""
    learnt = learn(scene, seed, texture=texture) if scene.census.gaps.any() else None
    if learnt is None:
        return Model(lambda tile: Prediction(np.full_like(tile.image, np.nan)))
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
        **asdict(estimator.covariance),
        **({} if surface is None else {"spline_tension": surface.tension, "spline_share": surface.share}),
        **({} if cost is None else {"texture_cost": cost}),
    }
    warnings = _helper_warnings(scene.layout, learnt)
    if texture:
        warnings.append(texture_warning(cost))
    return Model(predict, halo=learnt.halo, details=details, warnings=warnings)


def _helper_warnings(layout: Layout, learnt: Learnt) -> list[str]:
    warnings, helpers = [], learnt.helpers
    unused = [str(number + 1) for number in range(len(layout.reference_bands)) if number not in helpers.kept]
    if unused:
        warnings.append(tr("Reference {numbers} did not improve the fill and was not used.", numbers=", ".join(unused)))
    if layout.coarse_bands and COARSE not in helpers.kept:
        warnings.append(tr("The coarse image did not improve the fill and was not used."))
    for helper in set(helpers.kept) & set(helpers.shifts):
        down, across = helpers.shifts[helper]
        name = tr("The coarse image") if helper == COARSE else tr("Reference {number}", number=helper + 1)
        warnings.append(
            tr(
                "{name} is shifted against the input. It was moved {down} of its pixels down and {across} to the "
                "right.",
                name=name,
                down=down,
                across=across,
            )
        )
    return warnings
