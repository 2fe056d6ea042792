"""Guided kriging: the recommended way to fill gaps, with whatever helpers there are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ..blocks import detail
from ..guided import features
from ..guided.coarse import BlockMeans, balance
from ..guided.completion import Completion
from ..guided.components import Scaling, pixels_of
from ..guided.estimator import Estimator
from ..guided.kriging import GUIDED, REACH, SPATIAL
from ..guided.trend import Trend
from ..guided.tuning import Probe, probes, tune
from ..holdout import has_wide_holes
from ..messages import tr
from ..restore import restore_array
from ..scene import ArrayScene, Scene
from ..smooth import Background
from ..tile import Model, Prediction, Tile
from ..window import Array
from .helpers import coarse_of

_SAMPLE_SIDE = 64
_SAMPLE_CELLS = 20_000_000
_MOST_SAMPLES = 256
_LEAST_COMPLETE = 0.1
_LEAST_GAIN = 0.98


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


def fit_fill_gaps(scene: Scene, *, seed: int = 0) -> Model:
    """Learn the trend and the covariances from a sample that `seed` draws."""
    layout = scene.layout
    examples = _examples(scene, seed)
    if not examples or not scene.census.gaps.any():
        return Model(lambda tile: Prediction(np.full_like(tile.image, np.nan)))
    scaling = Scaling.of(pixels_of([tile.image for tile in examples]))
    standard = [scaling.standard(tile.image) for tile in examples]
    block_means = BlockMeans.fit(list(zip(standard, map(coarse_of, examples)))) if layout.coarse_bands else None
    margin = 3 * layout.coarse_factor if block_means else 0
    wide = has_wide_holes(scene)
    halo = REACH + (40 if wide else 0) + margin
    hidden = probes(scene, scaling, halo, seed)

    estimator = _untuned(scaling, standard)
    warnings = []
    error = tune(scene, estimator, hidden) if hidden else np.inf
    helpers = features.Features(examples, block_means, seed)
    if helpers:
        unseen = [_without(tile, hidden) for tile in examples]
        guided = _untuned(scaling, standard, Trend(scene, unseen, scaling, helpers, wide))
        if not hidden or tune(scene, guided, hidden) < _LEAST_GAIN * error:
            estimator = guided
    trust = _coarse_trust(scene, estimator, block_means, hidden, margin) if block_means else 0.0
    if estimator.trend and len(examples) < _MOST_SAMPLES:
        # A small scene cannot spare the hidden pixels.
        estimator.trend = Trend(scene, examples, scaling, helpers, wide)
    used = [number + 1 for number in helpers.references] if estimator.trend else []
    if len(used) < len(layout.reference_bands):
        unused = ", ".join(str(n) for n in range(1, len(layout.reference_bands) + 1) if n not in used)
        warnings.append(tr("Reference {numbers} did not improve the fill and was not used.", numbers=unused))
    if layout.coarse_bands and not (block_means and (trust or estimator.trend)):
        warnings.append(tr("The coarse image did not improve the fill and was not used."))
    if wide:
        estimator.background = _background(scene, estimator)
    band_errors = (
        np.sqrt(np.diag(estimator.errors) / max(np.diag(estimator.errors).mean(), 1e-30)) * scaling.deviation
    ).astype(np.float32)

    def predict(tile: Tile) -> Prediction:
        filled, variance, energy = estimator.fill(tile, tile.inner.grown(margin if trust else 0))
        if block_means and trust:
            filled += trust * balance(
                filled, variance, np.diag(estimator.errors).astype(np.float32), block_means, coarse_of(tile)
            )
        values = np.full_like(tile.image, np.nan)
        errors = np.full(tile.image.shape, np.nan, np.float32)
        spread = np.sqrt(variance * energy)
        for place, band in enumerate(scaling.bands):
            np.multiply(filled[place], scaling.deviation[place], out=values[band], dtype=values.dtype)
            values[band] += scaling.mean[place]
            np.multiply(spread, band_errors[place], out=errors[band])
        return Prediction(values, error=errors)

    details = {"references_used": used, "coarse_trust": trust, **asdict(estimator.covariance)}
    return Model(predict, halo=halo, details=details, warnings=warnings)


def _examples(scene: Scene, seed: int) -> list[Tile]:
    layout = scene.layout
    halo = max(features.HALO, 2 * layout.coarse_factor)
    cells = (_SAMPLE_SIDE + 2 * halo) ** 2 * (layout.bands + sum(layout.reference_bands))
    has_helpers = layout.reference_bands or layout.coarse_bands
    count = int(np.clip(_SAMPLE_CELLS // cells, 4, _MOST_SAMPLES if has_helpers else 32))
    return list(scene.map(lambda window: scene.read(window, halo), scene.sample(_SAMPLE_SIDE, count, seed)))


def _without(tile: Tile, hidden: Sequence[Probe]) -> Tile:
    """The tile with the probes' hidden pixels missing, so that they can judge what is learnt from it."""
    image = tile.image.copy()
    for probe in hidden:
        if probe.tile.inner.overlaps(tile.window):
            shared = probe.tile.inner.clipped(tile.window)
            image[shared.within(tile.window)] = probe.tile.image[shared.within(probe.tile.window)]
    return replace(tile, image=image)


def _untuned(scaling: Scaling, standard: Sequence[Array], trend: Trend | None = None) -> Estimator:
    details = pixels_of([detail(image) for image in standard[:: 1 + len(standard) // 32]])
    missing = np.isnan(details)
    completion = None
    if np.count_nonzero(~missing.any(0)) < _LEAST_COMPLETE * np.count_nonzero(~missing.all(0)):
        completion = Completion(standard, [1] * len(details))
    details = np.nan_to_num(details).astype(np.float64)
    errors = details @ details.T / max(np.count_nonzero(~missing.all(0)), 1)
    return Estimator(scaling, GUIDED if trend else SPATIAL, trend, completion, errors=errors)


def _coarse_trust(
    scene: Scene, estimator: Estimator, block_means: BlockMeans, hidden: Sequence[Probe], margin: int
) -> float:
    """The share of the coarse image's correction that best predicts the hidden pixels."""

    def sums(probe: Probe) -> Array:
        filled, variance, _ = estimator.fill(probe.tile, probe.tile.inner.grown(margin))
        change = balance(
            filled, variance, np.diag(estimator.errors).astype(np.float32), block_means, coarse_of(probe.tile)
        )
        change, needed = change[:, probe.pixels].T, probe.truth - filled[:, probe.pixels].T
        return np.array([np.sum(change * needed), np.sum(change**2)])

    agreement, size = sum(scene.map(sums, hidden), np.full(2, 1e-9))
    return float(min(agreement / size, 1)) if agreement > 0.1 * size else 0.0


def _background(scene: Scene, estimator: Estimator) -> Background:
    halo = max(features.HALO, 3 * scene.layout.coarse_factor) if estimator.trend else 0

    def layers(window: Any) -> Array:
        tile = scene.read(window, halo, helpers=estimator.trend is not None)
        return estimator.layers(tile)[tile.core]

    background = Background(scene, layers)
    background.prepare()
    return background
