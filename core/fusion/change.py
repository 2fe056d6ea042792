"""Kriges what one day's coarse image says that the fine guess misses, and spreads it over the fine pixels.

The change is a level, slopes on some layers of the fine dates, and a part that varies from cell to cell. The first two
are learnt from a sample, so only the last is solved for in each tile.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.blocks import interpolated, ratio
from ..scenes.footprint import dilated
from ..window import Array
from .credit import Credit
from .features import DateFeatures, Guess
from .optics import Optics, Overlay, Subcells, bells_between, cell_detail, cell_side, fit_optics
from .sensor import LEAST_SHARE, WIDE_CELLS, CoarseSensor, cells_of, covariances

_HALO_CELLS, _MOST_HALO = 6, 256
_LOCAL_CELLS = 0.5
"""The width of the bell around each cell's slopes. Chosen on test scenes."""
_SEEN_OF_LOCAL = 0.45
"""A cell averages this much of the variance of a local change."""
_SLOPES_SHARE, _SLOPES_CELLS, _DETAIL_OF_NOISE = 0.12, 2.0, 0.8
"""The share of the change that is expected to follow the scene's slopes, the reach of the detail that they are learnt
from, and the share of the noise that lies in it. Chosen on test scenes."""
_LEAST_SIGNAL, _LEAST_NOISE = 0.05, 0.003
"""As shares of what the coarse image shows beyond the guess."""
_WORSE_DAY, _MOST_LASTING = 1.15, 0.8
"""MODIS's noise varied by about a fifth from day to day, and too much trust costs more than too little."""
_STEPS, _TOLERANCE = 40, 0.01
_OPTICAL_BANDS, _CLOUD = 3, 2.0
"""With so many bands, a cell is cloud if all are brighter, and on average by this many deviations of the ground."""
_LEAST_HAZE, _USUAL_LEVEL = 0.2, 0.5
"""In deviations of the ground: the faintest haze that is looked for, and a common change of a whole image."""


def fusion_halo(factor: int) -> int:
    return min(_HALO_CELLS * cell_side(factor), _MOST_HALO)


def sample_side(factor: int) -> int:
    """A patch of a sample needs about so many pixels across, to show the blur of cells of this `factor`."""
    return fusion_halo(factor) * 3 // 2


@dataclass(frozen=True)
class Change:
    """What was learnt of one day. It holds no pixels.

    The coarse image exceeds the guess by `mean`, of which `level` is believed, and by `lasting` times the nearest
    pairs' misfit. `mixing` turns independent parts into bands, and each part has four `variances`: of the local change,
    the wide one, wide noise and white noise. `likeness` is the share of the coarse detail that the fine dates explain,
    `size` the deviation of the change from cell to cell, and `cover` the share of cells that could be used.
    """

    sensor: CoarseSensor
    optics: Optics
    features: DateFeatures
    offset: Array
    mean: Array
    level: Array
    lasting: float
    slopes: Array
    centre: Array
    mixing: Array
    variances: Array
    likeness: float
    size: float
    cover: float
    is_hazy: bool

    def applied(self, guess: Guess, credit: Credit) -> Array:
        """What to add to the guess."""
        change = self.pattern(guess) if credit.pattern else np.zeros_like(guess.image)
        change *= credit.pattern
        change += credit.level * self.level[:, None, None]
        return change

    def pattern(self, guess: Guess) -> Array:
        """The change of every pixel, less the level."""
        wide, local = self.features.layers(guess)
        result = np.tensordot(self.slopes, wide, 1)
        result -= (self.slopes @ self.centre)[:, None, None]
        del wide
        overlay = Overlay.of(guess.image + result, guess.inside, guess.coarse)
        excess = _excess(self.sensor, overlay, self.optics, self.offset, 0.5) - self.mean[:, None, None]
        if guess.misfit is not None:
            excess -= self.lasting * guess.misfit
        parts = np.tensordot(np.linalg.inv(self.mixing), excess, 1).astype(np.float32)
        subcells, cells = overlay.subcells, (guess.coarse.cells, guess.coarse.factor, guess.coarse.window)
        slopes, smooth = _krige(parts, subcells.means(local * guess.inside), subcells, self.optics, self.variances)
        for band, mixing in zip(result, self.mixing.astype(np.float32)):
            band += np.einsum("kij,kij->ij", interpolated(np.tensordot(mixing, slopes, 1), *cells, cubic=True), local)
            band += interpolated(np.tensordot(mixing, smooth, 1), *cells, cubic=True)
        return result


def learn_change(guesses: Sequence[Guess], sensor: CoarseSensor, offset: Array | None, seed: int = 0) -> Change | None:
    """From patches of one day; None if the coarse image shows none of them. With no `offset`, the level is unknown."""
    from scipy.linalg import eigh

    guesses = [each for each in guesses if each.inside.any()]
    if not guesses:
        return None
    features, bands = DateFeatures.of(guesses, seed), len(guesses[0].image)
    overlays = [_overlay(each, features) for each in guesses]
    taken = np.zeros(bands) if offset is None else offset
    known = [~np.isnan(_excess(sensor, each, sensor.optics, taken)[0]) for each in overlays]
    components = [replace(each, means=each.means[bands : bands + features.components]) for each in overlays]
    optics, likeness = fit_optics(components, known, sensor.optics, sensor.doubt)
    fields = [_excess(sensor, each, optics, taken) for each in overlays]
    known = [~np.isnan(each[0]) for each in fields]
    count = sum(map(np.count_nonzero, known))
    if not count:
        return None
    mean, explained = cells_of(fields, known).mean(1), 0.0
    lasting = _lasting(guesses, fields, known)
    if lasting:
        misfits = [lasting * each.misfit for each in guesses if each.misfit is not None]
        fields = [own - misfit for own, misfit in zip(fields, misfits)]
        mean = cells_of(fields, known).mean(1)
        explained = min(cells_of(misfits, known).var(1).sum() / (np.trace(sensor.noise) + 1e-12), _MOST_LASTING)
    fields = [each - mean[:, None, None] for each in fields]
    total = covariances(fields)[0]
    noise, wide_noise = ((1 - explained) * _WORSE_DAY * each for each in (sensor.noise, sensor.wide_noise))
    noise = noise + np.diag(0.1 * np.diag(noise) + _LEAST_NOISE * np.diag(total) + 1e-8)
    axes = eigh(total, noise)[1]
    mixing = np.linalg.inv(axes.T)

    seen = [each.seen(optics)[bands:] for each in overlays]
    split = features.components + len(features.spectra)
    layers = cells_of(seen, known)
    centre, local_size = layers[:split].mean(1), _SEEN_OF_LOCAL * np.mean(np.sum(layers[split:] ** 2, 0))
    wide_noise = np.clip(np.diag(axes.T @ wide_noise @ axes), 0, 0.9)
    parts = [np.tensordot(axes.T, each, 1) for each in fields]
    slopes = _slopes([each[:split] for each in seen], parts, known)
    parts = [own - np.tensordot(slopes, each[:split] - centre[:, None, None], 1) for own, each in zip(parts, seen)]
    left, left_slow = map(np.diag, covariances(parts))
    wide = np.clip(left_slow - wide_noise, 0, 0.97 * left)
    local = np.maximum(left - wide - 1, _LEAST_SIGNAL * (left - wide))
    shares = np.mean(mixing**2, 0)
    hazy = _is_optical(sensor) and _is_haze(mean, (mixing * wide) @ mixing.T, shares @ local)
    # A sensor that has shown haze on the pairs may well show more today.
    doubted = _is_optical(sensor) * wide / (1 + (shares @ local / (shares @ wide_noise + 1e-12)) ** 2)
    variances = np.array([local / local_size, wide - doubted, wide_noise + doubted, 1 - wide_noise + doubted / 4])
    signal = max(np.mean(mean**2) - sensor.level_noise, _USUAL_LEVEL**2)
    believed = 0 if offset is None else signal / (signal + sensor.level_noise + 1e-12)
    cover = count / max(sum(np.count_nonzero(_ground(each, optics)) for each in overlays), 1)
    single = [each.astype(np.float32) for each in (believed * sensor.to_level @ mean, mixing @ slopes, centre)]
    told = likeness, float(np.sqrt(shares @ local)), cover, hazy
    return Change(
        sensor, optics, features, taken, mean, single[0], lasting, single[1], single[2], mixing, variances, *told
    )


def _overlay(guess: Guess, features: DateFeatures) -> Overlay:
    overlays = [Overlay.of(each, guess.inside, guess.coarse) for each in (guess.image, *features.layers(guess))]
    return replace(overlays[0], means=np.concatenate([each.means for each in overlays]))


def _ground(overlay: Overlay, optics: Optics) -> Array:
    return replace(overlay, coarse=np.zeros_like(overlay.coarse)).known(optics, LEAST_SHARE)


def _is_optical(sensor: CoarseSensor) -> bool:
    return min(sensor.gain.shape) >= _OPTICAL_BANDS


def _excess(
    sensor: CoarseSensor, overlay: Overlay, optics: Optics, offset: Array, least_covered: float = 0.99
) -> Array:
    """NaN also under cloud that the coarse image's mask missed."""
    excess = sensor.excess(overlay, optics, overlay.known(optics, LEAST_SHARE, least_covered)) - offset[:, None, None]
    if _is_optical(sensor):
        plain = np.nan_to_num(excess)
        excess[:, dilated(((plain > 0).all(0) & (plain.mean(0) > _CLOUD))[None], 1)[0]] = np.nan
    return excess


def _is_haze(mean: Array, wide: Array, local: float) -> bool:
    """Haze brightens all bands together, and knows no fields."""
    variances, axes = np.linalg.eigh(wide)
    # The ground's own change may well undo the haze in a band.
    brighter = [each.min() > -each.mean() / 4 < 0 for each in (mean, axes[:, -1] * np.sign(axes[:, -1].sum()))]
    return bool(all(brighter) and variances[-1] / len(mean) > max(local, _LEAST_HAZE**2))


def _lasting(guesses: Sequence[Guess], fields: Sequence[Array], known: Sequence[Array]) -> float:
    """How much of the pairs' misfit is there again, and so belongs to the place and not to the day."""
    misfits = [each.misfit for each in guesses if each.misfit is not None]
    if not misfits:
        return 0.0
    before, now = (
        cells - cells.mean(1, keepdims=True) for cells in (cells_of(misfits, known), cells_of(fields, known))
    )
    # A misfit that is small beside the change would take a chance slope.
    chance = 10 * np.sum(now**2) / now.shape[1]
    return float(np.clip(np.sum(before * now) / (np.sum(before**2) + chance + 1e-12), 0, 1))


def _slopes(seen: Sequence[Array], parts: Sequence[Array], known: Sequence[Array]) -> Array:
    """A ridge regression of each part, whose noise is 1, on the layers. Only detail counts, which haze lacks."""
    layers, targets = (
        np.concatenate([cell_detail(*own, _SLOPES_CELLS) for own in zip(each, known)], 1).astype(float)
        for each in (seen, parts)
    )
    variances, axes = np.linalg.eigh(layers @ layers.T)
    strengths = np.mean(targets**2, 1)
    signal = _SLOPES_SHARE * np.maximum(strengths - _DETAIL_OF_NOISE, _LEAST_SIGNAL * strengths) + 1e-12
    ridge = np.maximum(strengths, 1) / signal * variances.sum() / layers.shape[1] + 1e-6
    return (targets @ layers.T @ axes) / (variances + ridge[:, None]) @ axes.T


def _krige(parts: Array, local: Array, subcells: Subcells, optics: Optics, variances: Array) -> tuple[Array, Array]:
    """At the cells' centres, each part's slopes on the `local` layers, and its wide change."""
    known = ~np.isnan(parts[0])
    own, wide, wide_noise, white = variances.astype(np.float32)[..., None, None]
    # Scaled so that the slopes have a variance of 1.
    own = own / np.float32(np.pi * _LOCAL_CELLS**2)
    (see_down, see_across), (down, across) = subcells.response(optics), subcells.bells(_LOCAL_CELLS)
    far_down, far_across = bells_between(parts.shape, WIDE_CELLS)

    def amounts(weights: Array) -> Array:
        return down.T @ _times((see_down.T @ _times(own * weights, see_across))[:, None] * local, across)

    def covariance(weights: Array) -> Array:
        ground = np.einsum("pkij,kij->pij", _times(down @ amounts(weights), across.T), local)
        seen = see_down @ _times(ground, see_across.T)
        return known * (seen + (wide + wide_noise) * (far_down @ weights @ far_across) + white * weights)

    energy = np.sum((see_down @ local @ see_across.T) ** 2, 0)
    waves = [_cosines(size) for size in known.shape]

    def spectrum(*sides: Array) -> Array:
        return np.outer(*(np.einsum("ki,ij,kj->k", *each, each[0], optimize=True) for each in zip(waves, sides)))

    # As if the layers were alike everywhere. Those that vary within a cell keep the spectrum from falling to 0.
    near = spectrum(*(each @ each.T for each in (see_down @ down, see_across @ across)))
    power = (
        own * energy.mean() * (near + 0.1 * near.mean()) + (wide + wide_noise) * spectrum(far_down, far_across) + white
    )

    def roughly_inverse(left: Array) -> Array:
        return known * (waves[0].T @ (waves[0] @ left @ waves[1].T / power) @ waves[1])

    weights = _solved(covariance, np.nan_to_num(parts), roughly_inverse)
    near_down, near_across = bells_between(parts.shape, _LOCAL_CELLS)
    return near_down @ amounts(weights) @ near_across, wide * (far_down @ weights @ far_across)


def _cosines(size: int) -> Array:
    """The orthonormal cosine transform as a matrix."""
    from scipy.fft import dct

    return dct(np.eye(size, dtype=np.float32), norm="ortho", axis=0)


def _times(layers: Array, matrix: Array) -> Array:
    """One large product is faster than many small ones."""
    return (layers.reshape(-1, len(matrix)) @ matrix).reshape(*layers.shape[:-1], -1)


def _solved(times: Callable[[Array], Array], targets: Array, roughly_inverse: Callable[[Array], Array]) -> Array:
    """Preconditioned conjugate gradients, for all the (rows, columns) `targets` at once, which scipy's cannot do."""

    def dot(first: Array, second: Array) -> Array:
        return np.sum(first * second, (1, 2), keepdims=True)

    result, left = np.zeros_like(targets), targets.copy()
    direction = roughly_inverse(left)
    size = first = dot(left, direction)
    for _ in range(_STEPS):
        if (size <= _TOLERANCE**2 * first).all():
            break
        image = times(direction)
        step = ratio(size * (size > 1e-10 * first), dot(direction, image), 0)
        result += step * direction
        left -= step * image
        hint = roughly_inverse(left)
        before, size = size, dot(left, hint)
        direction = hint + ratio(size, before, 0) * direction
    return result
