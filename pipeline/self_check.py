"""Estimates a method's error on a scene with no truth, from valid cells hidden in the damage's shape."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..core.blocks import ratio
from ..core.holdout import (
    DEPTHS,
    Hidden,
    HidingScene,
    band_depths,
    depth_weights,
    has_wide_holes,
    hide_like_damage,
    trial_windows,
)
from ..core.messages import Cancelled, RasterMendError, tr
from ..core.restore import Restored, restore_tile
from ..core.scene import Scene
from ..core.smooth import self_filled
from ..core.tile import Model, Tile
from ..core.window import Array
from .baseline import gdal_fill

_FEWEST_CELLS = 30
_ENOUGH_CELLS = 5_000
_CONTEXT = 32
_LARGE_SCENE = 4_000_000
_SHARE_OF_SAMPLE = 0.3
_NORMAL_90 = 1.645


@dataclass
class SelfCheck:
    """Errors in stored units, overall and per restored band; NaN where unknown, and then `problem` says why.

    `error_scale` turns the method's own error estimates into calibrated standard errors.
    """

    rmse: float = np.nan
    baseline_rmse: float = np.nan
    band_rmse: Array = field(default_factory=lambda: np.zeros(0))
    band_baseline_rmse: Array = field(default_factory=lambda: np.zeros(0))
    hidden_cells: int = 0
    error_scale: Array | None = None
    problem: str = ""
    caveat: str = ""


@dataclass
class Trial:
    """One window's hidden cells: the tile as it is, as the method saw it, and what it made of it."""

    original: Tile
    seen: Tile
    cells: Array
    restored: Restored
    noise: Array | None


def trials(
    scene: Scene,
    fit: Callable[[Scene], Model],
    hidden: Sequence[Hidden],
    measure: Callable[[Trial], object],
    share: float = 1,
) -> Iterator:
    """Fit with the `hidden` cells unseen, restore them, and `measure` each window on the scene's threads."""
    hiding = HidingScene(scene, hidden, share)
    model = fit(hiding)
    bands = model.select(np.arange(scene.layout.bands))

    def attempt(part: Hidden) -> object:
        seen = hiding.read(part.window, max(model.halo, _CONTEXT))
        seen.wanted = np.zeros_like(seen.gaps)
        seen.wanted[seen.core] = part.cells
        restored = restore_tile(hiding, model, seen)
        original = scene.read(part.window, max(model.halo, _CONTEXT), helpers=False)
        return measure(Trial(original, seen, part.cells[bands] & restored.filled, restored, model.noise))

    return scene.map(attempt, [part for part in hidden if part.cells.any()])


def self_check(scene: Scene, fit: Callable[[Scene], Model], bands: Sequence[int], seed: int = 0) -> SelfCheck:
    """Try the method that `fit` makes, which restores `bands`, beside GDAL's FillNodata."""
    bands = list(bands)
    columns: list[Array] = []
    real = np.zeros((len(bands), DEPTHS))
    windows = trial_windows(scene, bands, seed)
    # A few wide holes are a poor sample of a small scene, however many cells they hold.
    wide = has_wide_holes(scene)
    every_round, context = wide and len(windows) == 1, _CONTEXT if wide else _CONTEXT // 2
    share = _SHARE_OF_SAMPLE if scene.layout.rows * scene.layout.columns > _LARGE_SCENE else 1
    try:
        for hidden in hide_like_damage(scene, windows, bands, rounds=5 if every_round else 3):
            real[:] = 0
            for cells, counts in trials(scene, fit, hidden, lambda trial: _errors(trial, bands, context), share):
                columns.append(cells)
                real += counts
            if not every_round and sum(cells.shape[1] for cells in columns) >= _ENOUGH_CELLS * min(len(bands), 4):
                break
    except Cancelled:
        raise
    except RasterMendError as error:
        return SelfCheck(problem=tr("The method cannot run with more cells hidden: {reason}", reason=error))
    if sum(cells.shape[1] for cells in columns) < _FEWEST_CELLS or not real.any():
        return SelfCheck(problem=tr("Too few valid cells can be hidden in the shape of the damage."))
    return _summary(np.concatenate(columns, 1), real, scene.census.gaps[bands].sum((1, 2)))


def _errors(trial: Trial, bands: list[int], margin: int) -> tuple[Array, Array]:
    """Per hidden cell its band, depth, error, baseline error, own estimate and noise; and the real gaps' depths."""
    seen, cells = trial.seen, trial.cells
    near = seen.inner.grown(margin).clipped(seen.window)
    context, core = near.within(seen.window), seen.inner.within(near)
    original, image = trial.original.image[context][bands], seen.image[context][bands]
    truth, band = original[core][cells], np.nonzero(cells)[0]
    own = np.ones(len(truth)) if trial.restored.error is None else trial.restored.error[cells]
    noise = np.zeros(len(truth)) if trial.noise is None else np.nan_to_num(trial.noise[bands])[band]
    filled = gdal_fill(image, cells)
    if np.isnan(filled[core][cells]).any():
        # FillNodata stops 100 pixels into a hole, and both are to be judged on the same cells.
        filled = self_filled(filled)
    baseline = filled[core][cells]
    depth = band_depths(~np.isnan(image))[core][cells]
    real_depths, gaps = band_depths(~np.isnan(original))[core], trial.original.gaps[seen.core][bands]
    counts = np.array([np.bincount(depths[holes], minlength=DEPTHS) for depths, holes in zip(real_depths, gaps)])
    return np.array(
        [band, depth, trial.restored.values[cells] - truth, baseline - truth, own, noise], np.float64
    ), counts


def _summary(cells: Array, real: Array, gap_counts: Array) -> SelfCheck:
    band, depth = cells[:2].astype(np.intp)
    error, baseline, own, noise = cells[2:]
    count = len(real)
    by_depth, too_deep = depth_weights(real.sum(0), np.bincount(depth, minlength=DEPTHS))
    weights = by_depth[depth]
    shares = gap_counts if gap_counts.any() else real.sum(1)

    def rmse(errors: Array) -> tuple[float, Array]:
        used = weights * np.isfinite(errors)
        totals = np.bincount(band, used, count)
        squares = ratio(np.bincount(band, used * np.nan_to_num(errors) ** 2, count), totals)
        # A hidden cell's own noise cannot be predicted, and is no error of the repair.
        signal = squares - ratio(np.bincount(band, used * noise**2, count), totals)
        known = (totals > 0) * shares
        overall, floor = (ratio(np.nansum(values * known), known.sum()) for values in (signal, 0.01 * squares))
        return float(np.sqrt(max(overall, floor))), np.sqrt(np.maximum(signal, 0.01 * squares))

    check = SelfCheck(hidden_cells=len(error))
    check.rmse, check.band_rmse = rmse(error)
    check.baseline_rmse, check.band_baseline_rmse = rmse(baseline)
    if noise.any() and (own != 1).any():
        # Less its noise, the hidden cells' error is a small difference of large numbers; the method's own is steady.
        least, band_least = rmse(np.hypot(own, noise))
        check.rmse, check.band_rmse = max(check.rmse, least), np.fmax(check.band_rmse, band_least)
    if not noise.any():
        check.error_scale = _calibration(ratio(np.abs(error), own), weights, band, count)
    if too_deep > 0.2:
        check.caveat = tr(
            "The largest holes are wider than any that could be tried, so the real error is probably larger."
        )
    return check


def _calibration(standardised: Array, weights: Array, band: Array, count: int) -> Array:
    """Per band, the factor that puts 90% of the errors within 1.645 standard errors."""

    def factor(members: Array) -> float:
        members = members[np.argsort(standardised[members])]
        total = np.cumsum(weights[members])
        return (
            float(standardised[members[np.searchsorted(total, 0.9 * total[-1])]] / _NORMAL_90) if len(members) else 1.0
        )

    usable = np.flatnonzero(np.isfinite(standardised))
    pooled = factor(usable[:: max(1, len(usable) // 100_000)])
    groups = [usable[band[usable] == number] for number in range(count)]
    return np.array([factor(members) if len(members) >= 200 else pooled for members in groups])
