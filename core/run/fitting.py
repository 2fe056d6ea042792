"""Fits a method to the kind of value that a scene holds."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..examine.preparation import Fit, Prepared
from ..examine.value_kinds import codes_of
from ..scenes.bands import SomeBands
from ..scenes.globe import across_the_seam
from ..scenes.scene import Scene
from ..scenes.tile import Model, Prediction, Tile
from .methods import Method


def fitter(method: Method, fit: Fit, prepared: Prepared, seed: int) -> Fit:
    """`fit`, or what stands in for it on class codes, held to the values that the scene can have."""
    codes = None
    if prepared.has_codes and method.for_codes:
        fit = _for_codes(method, seed)
    elif prepared.has_codes:
        codes = codes_of(prepared.scene)
    elif method.any_kind:
        fit = across_the_seam(fit)
        fit = fit if prepared.kinds is None else prepared.kinds.fitter(fit)
    if prepared.code_bands and method.for_codes and not prepared.has_codes:
        fit = _with_code_bands(fit, _for_codes(method, seed), prepared.code_bands)
    return lambda scene: replace(fit(scene), limits=prepared.limits, codes=codes)


def _for_codes(method: Method, seed: int) -> Fit:
    stand_in = Method(method.family, method.for_codes)
    return functools.partial(stand_in.fit, **({"seed": seed} if "seed" in stand_in.defaults else {}))


def _with_code_bands(fit: Fit, fit_codes: Fit, bands: Sequence[int]) -> Fit:
    """Among bands of measurements, those of classes take codes."""

    def fit_both(scene: Scene) -> Model:
        some = SomeBands(scene, bands)
        model, codes = fit(scene), fit_codes(some)

        def predict(tile: Tile) -> Prediction:
            chosen, prediction = codes.predict(some.changed(tile, True)), model.predict(tile)
            prediction.values[list(bands)] = chosen.values
            if prediction.error is not None:
                prediction.error[list(bands)] = np.nan
            return prediction

        return replace(model, predict=predict, halo=max(model.halo, codes.halo))

    return fit_both
