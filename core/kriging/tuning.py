"""Chooses an estimator's covariance by its error on valid pixels hidden in the shape of the damage."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..parallel import parallel_map
from ..scenes.holdout import (
    DEPTHS,
    Hidden,
    HidingScene,
    depth_classes,
    depth_weights,
    hide_like_damage,
    is_scattered,
    trial_windows,
)
from ..scenes.scene import Scene
from ..scenes.tile import Tile
from ..window import Array
from .components import Scaling
from .estimator import Estimator
from .kriging import Covariance, Neighbours
from .surface import TENSIONS, Surface
from .texture import Texture
from .yardstick import inverse_distance, share_earned

_MOST_WINDOWS = 12
_MOST_PLACES = 12
_TEXTURE_WINDOWS = 32
FEWEST_PIXELS = 200  # With fewer hidden pixels, nothing is tuned and no helper is judged.
_SHARES = ("share", "short_free", "long_free")
_SIGNED = ("stretch", "shear")
_SPATIAL = ("share", "short_range", "long_range", "nugget", *_SIGNED)
_GUIDED = (*_SPATIAL, "short_free", "long_free", "likeness", "drift")
_STEP = 0.05
_PIXELS = 6000
_ROUNDS, _THRIFTY_ROUNDS = 3, 2
_SPLINE_GAIN, _CLEAR_GAIN, _CLEAR_LOSS = 0.99, 0.5, 1.3
_Prepared = tuple[Neighbours, Array, Array, Array, Array]
_PRIOR = 5e-4
"""The share of the squared error that a parameter must save to move by one unit."""


@dataclass
class Probe:
    """A tile with cells hidden, and the `pixels` that are judged, with their standardised `truth` and `weights`."""

    tile: Tile
    pixels: Array
    truth: Array
    weights: Array


def probes(scene: Scene, scaling: Scaling, halo: int, seed: int) -> list[Probe]:
    """Empty if too little can be hidden."""
    bands = list(scaling.bands)
    windows = trial_windows(scene, bands, seed)
    windows = windows[:: -(-len(windows) // _MOST_WINDOWS) or 1]
    found, real, generator = [], np.zeros(DEPTHS), np.random.default_rng(seed)
    # A few small gaps are imitated in several places at once.
    places = int(np.clip(_PIXELS / max(scene.census.gaps.max(0).sum(), 1), 1, _MOST_PLACES))
    if is_scattered(scene):
        few = scene.census.valid.max(0).sum() < _PIXELS
        groups: list[tuple[Hidden, ...]] = [
            (part,) for parts in hide_like_damage(scene, windows, bands, 10 if few else 1) for part in parts
        ]
    else:
        groups = list(zip(*hide_like_damage(scene, windows, bands, places)))
    for parts in groups:
        part = Hidden(
            parts[0].window, np.broadcast_to(np.any([each.cells.any(0) for each in parts], 0), parts[0].cells.shape)
        )
        original = scene.read(part.window, halo, helpers=False)
        truth = scaling.standard(original.image)
        complete = ~np.isnan(truth).any(0)
        real += np.bincount(depth_classes(complete)[original.wanted.any(0)], minlength=DEPTHS)
        tile = HidingScene(scene, [part]).read(part.window, halo)
        seen = ~np.isnan(tile.image[bands]).any(0)
        pixels = complete & ~seen
        pixels &= generator.random(pixels.shape) * np.count_nonzero(pixels) < _PIXELS / len(windows)
        if pixels.any() and seen.any():
            found.append(Probe(tile, pixels, truth[:, pixels].T, depth_classes(seen)[pixels]))
    if sum(len(probe.truth) for probe in found) < FEWEST_PIXELS:
        return []
    by_depth, _ = depth_weights(real, np.bincount(np.concatenate([probe.weights for probe in found]), minlength=DEPTHS))
    # A few rare depths must not decide alone.
    by_depth = np.minimum(by_depth / np.concatenate([by_depth[probe.weights] for probe in found]).mean(), 4)
    return [replace(probe, weights=np.sqrt(by_depth[probe.weights, None]).astype(np.float32)) for probe in found]


def tune(scene: Scene, estimator: Estimator, probes: Sequence[Probe]) -> Array:
    """Set the estimator's covariances by damped Gauss-Newton steps, and return each judged pixel's squared error."""
    if not probes:
        return np.zeros(0)

    prepared = _prepared(scene, estimator, probes)
    names = _SPATIAL if estimator.trend is None else _GUIDED
    start = estimator.covariance

    def outcome(moves: Array) -> tuple[Array, Array]:
        return _errors(prepared, _moved(start, dict(zip(names, moves))))

    moves = np.zeros(len(names))
    errors, variances = outcome(moves)
    prior = _PRIOR * float(np.sum(errors**2)) + 1e-12
    for _ in range(_THRIFTY_ROUNDS if estimator.thrifty else _ROUNDS):
        nudged = parallel_map(lambda moved: outcome(moved)[0].ravel(), moves + _STEP * np.eye(len(names)))
        slopes = (np.array(list(nudged)) - errors.ravel()) / _STEP
        step = np.linalg.solve(slopes @ slopes.T + prior * np.eye(len(names)), -slopes @ errors.ravel() - prior * moves)
        step /= max(1, np.abs(step).max() / 1.5)
        for trial in (moves + step, moves + step / 3):
            tried = outcome(trial)
            if np.sum(tried[0] ** 2) + prior * trial @ trial < np.sum(errors**2) + prior * moves @ moves:
                moves, (errors, variances) = trial, tried
                break
        else:
            break
    estimator.covariance = _moved(start, dict(zip(names, moves)))
    estimator.errors = errors.T.astype(np.float64) @ errors / variances.sum()
    return np.sum(errors**2, 1)


def squared_errors(scene: Scene, estimator: Estimator, probes: Sequence[Probe]) -> Array:
    """As `tune` returns them, for an estimator as it is."""
    return np.sum(_errors(_prepared(scene, estimator, probes), estimator.covariance)[0] ** 2, 1)


def choose_surface(
    scene: Scene, estimator: Estimator, probes: Sequence[Probe], *, likely: bool = False
) -> Surface | None:
    """The tension and the share of a spline that predict the hidden pixels best; None if it adds little.

    Where one is `likely` to help, it takes most of the fill unless they clearly speak against it.
    """
    layout = scene.layout
    surfaces = [Surface(tension, 0.5, layout.extent, layout.aspect) for tension in TENSIONS]
    if not probes:
        return surfaces[1]

    def sums(case: tuple[Probe, Array, Surface]) -> Array:
        probe, filled, surface = case
        tile = probe.tile
        splined = estimator.splined(
            tile, filled, ~np.isnan(tile.image[estimator.scaling.bands]).any(0), tile.inner, surface
        )
        missed, change = (
            (each - filled[:, probe.pixels].T) * probe.weights for each in (probe.truth, splined[:, probe.pixels].T)
        )
        return np.array([np.sum(missed**2), np.sum(missed * change), np.sum(change**2)], np.float64)

    def kriged(probe: Probe) -> Array:
        return np.nan_to_num(estimator.fill(probe.tile, probe.tile.inner)[0])

    fills = list(parallel_map(kriged, probes))
    cases = [(probe, filled, surface) for surface in surfaces for probe, filled in zip(probes, fills)]
    before, agreement, size = np.reshape(list(parallel_map(sums, cases)), (len(surfaces), -1, 3)).sum(1).T + 1e-30
    shares = np.clip(agreement / size, 0, 1)
    left = 1 - (2 * shares * agreement - shares**2 * size) / before
    if left.min() < _CLEAR_GAIN:
        return replace(surfaces[int(left.argmin())], share=float(shares[left.argmin()]))
    # In wide voids, how smooth the ground is foretold the best share better than hidden holes did, on test terrain.
    share = float(0.65 + 0.3 * shares[1])
    if likely and 1 - (2 * share * agreement[1] - share**2 * size[1]) / before[1] < _CLEAR_LOSS:
        return replace(surfaces[1], share=share)
    # A few hidden holes are a poor sample, so a slight gain buys only a cautious spline.
    best = 1 + int(left[1:].argmin())
    return replace(surfaces[best], share=float(0.3 + shares[best] / 2)) if left[best] < _SPLINE_GAIN else None


def plain_share(estimator: Estimator, probes: Sequence[Probe], error: float | None) -> float:
    """The share that GDAL's way of filling earns. If the estimator's squared `error` is known, it may save a trial."""

    def theirs(probe: Probe) -> Array:
        filled = inverse_distance(estimator.scaling.standard(probe.tile.image), probe.pixels)[0]
        return (filled.T - probe.truth) * probe.weights

    def ours(probe: Probe) -> Array:
        return (estimator.fill(probe.tile, probe.tile.inner)[0][:, probe.pixels].T - probe.truth) * probe.weights

    if not probes:
        return 0.0
    plain = np.concatenate(list(parallel_map(theirs, probes)))
    if error is not None and error <= np.nansum(plain**2):
        return 0.0
    return share_earned(np.concatenate(list(parallel_map(ours, probes))), plain)


def add_texture(
    scene: Scene, estimator: Estimator, probes: Sequence[Probe], examples: Sequence[Tile], seed: int
) -> float | None:
    """Like that of the `examples`. Returns the hidden pixels' error with it over that without."""

    def squares(probe: Probe) -> float:
        filled = estimator.fill(probe.tile, probe.tile.inner)[0][:, probe.pixels].T
        return float(np.square((filled - probe.truth) * probe.weights).sum())

    plain = sum(parallel_map(squares, probes))
    parts = list(parallel_map(estimator.decompose, examples[:: 1 + len(examples) // _TEXTURE_WINDOWS]))
    residuals = [np.where(each.missing, np.nan, each.residual.T.reshape(each.missing.shape)) for each in parts]
    estimator.texture = Texture(residuals, seed, [each.expected for each in parts if estimator.trend])
    return float(np.sqrt(sum(parallel_map(squares, probes)) / plain)) if plain else None


def _prepared(scene: Scene, estimator: Estimator, probes: Sequence[Probe]) -> list[_Prepared]:
    def prepare(probe: Probe) -> _Prepared:
        parts = estimator.decompose(probe.tile)
        neighbours = Neighbours(~parts.missing.any(0), probe.pixels, parts.guide, thrifty=estimator.thrifty)
        wanted = probe.truth - parts.expected[:, probe.pixels].T
        return neighbours, parts.residual, parts.coherence[probe.pixels, None], wanted, probe.weights

    return list(parallel_map(prepare, probes))


def _errors(prepared: Sequence[_Prepared], covariance: Covariance) -> tuple[Array, Array]:
    errors, variances = [], []
    for neighbours, residual, coherence, wanted, weights in prepared:
        matrix, variance = neighbours.weights(covariance)
        errors.append((matrix @ residual * coherence - wanted) * weights)
        variances.append(variance * weights[:, 0] ** 2)
    return np.concatenate(errors), np.concatenate(variances)


def _moved(covariance: Covariance, moves: dict[str, float]) -> Covariance:
    """Parameters move on scales that keep them valid: log odds for shares, logarithms for the positive."""
    changes = {}
    for name, move in moves.items():
        value = getattr(covariance, name)
        if name in _SIGNED:
            changes[name] = value + move / 4
        else:
            grown = value * np.exp(move)
            changes[name] = grown / (grown + 1 - value) if name in _SHARES else grown
    return replace(covariance, **{name: float(value) for name, value in changes.items()})
