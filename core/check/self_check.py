"""Estimates a method's error on a scene with no truth, from valid cells hidden in the damage's shape."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..examine.transforms import angle_differences
from ..messages import Cancelled, RasterMendError, tr
from ..numerics.blocks import ratio
from ..numerics.smooth import self_filled
from ..parallel import parallel_map
from ..scenes.holdout import (
    DEPTHS,
    Hidden,
    HidingScene,
    has_own_gaps,
    has_wide_holes,
    hide_like_damage,
    is_scattered,
    share_far_deeper,
    trial_windows,
)
from ..scenes.restore import Restored, restore_tile
from ..scenes.scene import Scene
from ..scenes.tile import Model, Tile
from ..window import Array, Window
from .strata import STRATA, for_all_strata, strata, stratum_weights

Baseline = Callable[[Array, Array], Array]
"""Fills the NaNs of an image, at least its wanted cells."""

_FEWEST_CELLS, _ENOUGH_CELLS = 30, 5_000
"""An RMSE from so many independent cells is good to about an eighth, and to a hundredth."""
_CONTEXT = 32
"""Pixels around a window, so that Fill nodata sees the far side of a hole too."""
_TURNS = 4
"""Each turn is a fit. With a quarter of the bands hidden, the others are nearly as whole as they really are."""
_LARGE_SCENE = 4_000_000
_SHARE_OF_SAMPLE = 0.3  # On a large scene the check's own fit learns from this share, to keep a report cheap.
NORMAL_90 = 1.645
_SOME_UNLIKE, _MOSTLY_UNLIKE = 0.2, 0.5
"""Shares of the gaps that no hidden cell resembles: the first adds a caveat, the second withholds the estimate."""


@dataclass
class SelfCheck:
    """Errors in stored units, overall and per restored band; NaN where unknown, and then `problem` says why.

    `error_scale` turns the method's own error estimates into calibrated standard errors. Class codes have no such
    errors, but an `agreement`: the share that came out right. A cell that was hidden twice counts once.
    `by_stratum` is the mean square of the error to expect in each stratum; for codes, the share that is wrong.
    """

    rmse: float = np.nan
    baseline_rmse: float = np.nan
    band_rmse: Array = field(default_factory=lambda: np.zeros(0))
    band_baseline_rmse: Array = field(default_factory=lambda: np.zeros(0))
    hidden_cells: int = 0
    error_scale: Array | None = None
    problem: str = ""
    caveat: str = ""
    agreement: float = np.nan
    baseline_agreement: float = np.nan
    by_stratum: Array | None = None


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
        original = scene.read(part.window, max(model.halo, _CONTEXT), helpers=bool(part.helpers))
        return measure(Trial(original, seen, part.cells[bands] & restored.filled, restored, model.noise))

    return parallel_map(attempt, [part for part in hidden if part.cells.any()])


def check_on_hidden_cells(
    scene: Scene,
    fit: Callable[[Scene], Model],
    bands: Sequence[int],
    seed: int = 0,
    baseline: Baseline | None = None,
    *,
    codes: bool = False,
) -> SelfCheck:
    """Try the method that `fit` makes, which restores `bands`, beside a `baseline` if there is one."""
    bands, usable = list(bands), np.flatnonzero(scene.census.valid.any((1, 2)))
    columns: list[Array] = []
    real = np.zeros(STRATA)
    judged: dict[Window, Array] = {}
    windows = trial_windows(scene, bands, seed)
    # One move is a poor sample of a small scene, above all of a few wide holes, however many cells they hold.
    wide = has_wide_holes(scene)
    every_round, context = len(windows) == 1 and len(bands) <= 16, _CONTEXT if wide else _CONTEXT // 2
    share = _SHARE_OF_SAMPLE if scene.layout.rows * scene.layout.columns > _LARGE_SCENE else 1

    def measure(trial: Trial) -> tuple[Array, Array]:
        judged[trial.seen.inner] = judged.get(trial.seen.inner, False) | trial.cells
        return _errors(trial, bands, usable, context, baseline, scene.layout.turns)

    try:
        rounds = hide_like_damage(scene, windows, bands, 5 if every_round and wide else 3, helpers=True)
        if rounds and has_own_gaps(scene, windows[len(windows) // 2], bands):
            rounds, every_round = _in_turns(rounds, bands), True
        every_round |= is_scattered(scene)
        for hidden in rounds:
            real[:] = 0
            for cells, counts in trials(scene, fit, hidden, measure, share):
                columns.append(cells)
                real += counts
            if not every_round and sum(cells.shape[1] for cells in columns) >= _ENOUGH_CELLS * min(len(bands), 4):
                break
    except Cancelled:
        raise
    except RasterMendError as error:
        return SelfCheck(problem=tr("The method cannot run with more cells hidden: {reason}", reason=error))
    count = sum(np.count_nonzero(cells) for cells in judged.values())
    if count < _FEWEST_CELLS or not real.any():
        return SelfCheck(problem=tr("Too few valid cells can be hidden in the shape of the damage."))
    check = _summary(np.concatenate(columns, 1), real, scene, bands, codes)
    check.hidden_cells = count
    return check


def _in_turns(rounds: list[list[Hidden]], bands: list[int]) -> list[list[Hidden]]:
    """Hidden all at once, bands that fill each other would be far worse off than they really are."""
    groups = min(len(bands), _TURNS)
    turns = []
    for number in range(groups * (2 if len(rounds[0]) == 1 else 1)):
        chosen = np.zeros((len(rounds[0][0].cells), 1, 1), bool)
        chosen[bands[number % groups :: groups]] = True
        turns.append([replace(part, cells=part.cells & chosen) for part in rounds[number % len(rounds)]])
    return turns


def _errors(
    trial: Trial, bands: list[int], usable: Array, margin: int, baseline: Baseline | None, turns: Sequence[float]
) -> tuple[Array, Array]:
    """Per hidden cell its band, stratum, error, baseline error, own estimate and noise; and the real gaps' strata."""
    seen, cells = trial.seen, trial.cells
    near = seen.inner.grown(margin).clipped(seen.window)
    context, core = near.within(seen.window), seen.inner.within(near)
    truth, band = trial.original.image[seen.core][bands][cells], np.nonzero(cells)[0]
    own = np.ones(len(truth)) if trial.restored.error is None else trial.restored.error[cells]
    noise = np.zeros(len(truth)) if trial.noise is None else np.nan_to_num(trial.noise[bands])[band]
    plain = np.full(len(truth), np.nan)
    if baseline is not None:
        filled = baseline(seen.image[context][bands], cells)
        if np.isnan(filled[core][cells]).any():
            # FillNodata stops 100 pixels into a hole, and both are to be judged on the same cells.
            filled = self_filled(filled)
        plain = filled[core][cells]
    stratum = strata(seen, bands, usable, context)[core][cells]
    real = strata(trial.original, bands, usable, context)[core][trial.original.wanted[seen.core][bands]]
    turn = np.array(turns)[bands][band] if turns else 0
    errors = (angle_differences(values - truth, turn) for values in (trial.restored.values[cells], plain))
    columns = [band, stratum, *errors, own, noise]
    return np.array(columns, np.float64), np.bincount(real, minlength=STRATA)


def _summary(cells: Array, real: Array, scene: Scene, bands: list[int], codes: bool) -> SelfCheck:
    band, stratum = cells[:2].astype(np.intp)
    error, baseline, own, noise = cells[2:]
    count, gap_counts = len(bands), scene.census.gaps[bands].sum((1, 2))
    hidden = np.bincount(stratum, minlength=STRATA)
    by_stratum, unlike = stratum_weights(real, hidden)
    unlike = max(unlike, share_far_deeper(scene, bands, hidden.reshape(-1, DEPTHS).sum(0)))
    weights = by_stratum[stratum]
    shares = gap_counts if gap_counts.any() else np.ones(count)
    check = SelfCheck()
    if unlike > _MOSTLY_UNLIKE:
        check.problem = tr("Most gaps are wider, or lack more of the other data, than any that could be imitated.")
        return check
    if unlike > _SOME_UNLIKE:
        check.caveat = tr(
            "Some gaps are wider, or lack more of the other data, than any that could be tried, so the real error "
            "is probably larger."
        )
    ours, theirs = (
        np.bincount(stratum, np.nan_to_num(np.abs(each) >= 0.5 if codes else each**2 - noise**2), STRATA)
        for each in (error, baseline)
    )
    check.by_stratum = for_all_strata(ours, theirs, hidden)
    if codes:
        check.agreement, check.baseline_agreement = (
            float(np.average(np.abs(each) < 0.5, weights=weights)) if np.isfinite(each).any() else np.nan
            for each in (error, baseline)
        )
        return check

    def rmse(errors: Array) -> tuple[float, Array]:
        used = weights * np.isfinite(errors)
        totals = np.bincount(band, used, count)
        squares = ratio(np.bincount(band, used * np.nan_to_num(errors) ** 2, count), totals)
        # A hidden cell's own noise cannot be predicted, and is no error of the repair.
        signal = squares - ratio(np.bincount(band, used * noise**2, count), totals)
        known = (totals > 0) * shares
        overall, floor = (ratio(np.nansum(values * known), known.sum()) for values in (signal, 0.01 * squares))
        return float(np.sqrt(np.maximum(overall, floor))), np.sqrt(np.maximum(signal, 0.01 * squares))

    check.rmse, check.band_rmse = rmse(error)
    check.baseline_rmse, check.band_baseline_rmse = rmse(baseline)
    if noise.any() and (own != 1).any():
        # Less its noise, the hidden cells' error is a small difference of large numbers; the method's own is steady.
        least, band_least = rmse(np.hypot(own, noise))
        check.rmse, check.band_rmse = max(check.rmse, least), np.fmax(check.band_rmse, band_least)
    if not noise.any():
        check.error_scale = _calibration(
            ratio(np.abs(error), own), weights, band, count, 0.91 if has_wide_holes(scene) else 0.9
        )
    return check


def _calibration(standardised: Array, weights: Array, band: Array, count: int, share: float) -> Array:
    """Per band, the factor that puts a `share` of the errors within 1.645 standard errors.

    Wide holes are few, and an interval from a small sample must be a little wider to hold 90% of new errors.
    """

    def factor(members: Array) -> float:
        members = members[np.argsort(standardised[members])]
        total = np.cumsum(weights[members])
        return (
            float(standardised[members[np.searchsorted(total, share * total[-1])]] / NORMAL_90) if len(members) else 1.0
        )

    usable = np.flatnonzero(np.isfinite(standardised))
    pooled = factor(usable[:: max(1, len(usable) // 100_000)])
    groups = [usable[band[usable] == number] for number in range(count)]
    return np.array([factor(members) if len(members) >= 200 else pooled for members in groups])
