"""Fills class codes by a vote of the valid pixels nearby, weighed by what the references show."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..cancellation import checkpoint
from ..kriging.components import Components, pixels_of
from ..messages import tr
from ..numerics.clustering import k_means, nearest_centre
from ..parallel import parallel_map
from ..scenes.holdout import HidingScene, hide_like_damage, trial_windows
from ..scenes.scene import Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array
from .nearest_class import fit_nearest_class

_REACH = 64
_MOST_CODES = 256
_GROUPS = 64
_SETTINGS = np.array([(strength, bonus) for strength in (0, 0.5, 1, 2, 4) for bonus in (3, 0)])
"""How much the references count, and the log odds that the nearest pixel's code gains. Smooth patches want that."""
_DISSENT = 0.01  # A code with no vote nearby keeps this share, so that a reference can still make it win.


@dataclass
class _Guide:
    """Sorts a reference's pixels into groups. `odds` is, per band, the log of how a group favours each code."""

    number: int
    components: Components
    centres: Array
    odds: list[Array]

    def groups(self, tile: Tile) -> Array:
        """One past the last group where the reference is missing."""
        points = self.components.project(tile.references[self.number])
        known = ~np.isnan(points[0])
        groups = np.full(known.shape, len(self.centres))
        groups[known] = nearest_centre(points[:, known].T, self.centres)
        return groups


class _Voter:
    def __init__(self, scene: Scene, seed: int) -> None:
        tiles = list(parallel_map(scene.read, scene.sample(64, 64, seed)))
        self.guides: list[_Guide] = []
        self._codes: list[Array] = []
        if not tiles:
            return
        labels = np.concatenate([tile.image.reshape(len(tile.image), -1) for tile in tiles], 1)
        self._codes = [np.unique(band[~np.isnan(band)]) for band in labels]
        for number in range(len(scene.layout.reference_bands)):
            components = Components.of(pixels_of([tile.references[number] for tile in tiles]), 6)
            if components is not None:
                points = components.project(pixels_of([tile.references[number] for tile in tiles], 20_000))
                guide = _Guide(number, components, k_means(points[:, ~np.isnan(points[0])].T, _GROUPS, seed, 5), [])
                groups = np.concatenate([guide.groups(tile).ravel() for tile in tiles])
                guide.odds = [_odds(*each, groups, len(guide.centres)) for each in zip(labels, self._codes)]
                self.guides.append(guide)

    def vote(self, tile: Tile, settings: Array) -> Array:
        """(settings, bands, rows, columns): the winning codes, NaN where nothing votes."""
        from scipy import ndimage

        strengths, bonuses = settings.T[..., None]
        winners = np.full((len(strengths), *tile.image.shape), np.nan, tile.image.dtype)
        groups = [guide.groups(tile) for guide in self.guides]
        for band, (values, wanted, learnt) in enumerate(zip(tile.image, tile.wanted, self._codes)):
            present = np.unique(values[~np.isnan(values)])
            if not wanted.any() or not 0 < len(present) <= _MOST_CODES:
                continue
            spread = _Spreader(values.shape)
            total = spread(~np.isnan(values))[wanted]
            sources = ndimage.distance_transform_edt(np.isnan(values), return_distances=False, return_indices=True)
            nearest = values[tuple(sources[:, wanted])]
            best = np.full((len(strengths), len(total)), -np.inf)
            chosen = np.full(best.shape, np.nan)
            for code in np.union1d(present, learnt) if self.guides else present:
                checkpoint()
                votes = np.maximum(spread(values == code)[wanted], 0) if code in present else 0
                near = np.log(votes / np.maximum(total, spread.least) + _DISSENT)
                place = np.searchsorted(learnt, code) if code in learnt else len(learnt)
                odds = sum(guide.odds[band][place, each[wanted]] for guide, each in zip(self.guides, groups))
                scores = near + strengths * odds + bonuses * ((nearest == code) & (total > spread.least))
                chosen[scores > best] = code
                np.maximum(best, scores, out=best)
            guided = np.any([each[wanted] < len(guide.centres) for guide, each in zip(self.guides, groups)], 0)
            heard = (total > spread.least) | ((strengths > 0) & guided)
            winners[:, band, wanted] = np.where(heard, chosen, np.nan)
        return winners


class _Spreader:
    """Sums the votes of marked pixels, each by the inverse fourth power of its distance."""

    least = 0.5 * _REACH**-4.0

    def __init__(self, shape: tuple[int, ...]) -> None:
        from scipy import fft

        self._fft, self._shape = fft, shape
        self._padded = [fft.next_fast_len(max(side, _REACH + 1) + _REACH, True) for side in shape]
        down, across = (np.minimum(np.arange(side), side - np.arange(side)) for side in self._padded)
        squares = np.maximum(down[:, None] ** 2 + across**2, 1.0)
        self._kernel = fft.rfft2(np.where(squares <= _REACH**2, squares**-2, 0))

    def __call__(self, marked: Array) -> Array:
        spectrum = self._fft.rfft2(marked.astype(np.float64), self._padded) * self._kernel
        return self._fft.irfft2(spectrum, self._padded)[: self._shape[0], : self._shape[1]]


def fit_fill_codes(scene: Scene, *, seed: int = 0) -> Model:
    """Each gap takes the code that is commonest nearby and likeliest under the references, which may be images.

    How much the references count is chosen on hidden valid pixels.
    """
    voter, nearest = _Voter(scene, seed), fit_nearest_class(scene)
    setting = _best_setting(scene, seed, _SETTINGS if voter.guides else _SETTINGS[:2])
    strength = float(setting[0])

    def predict(tile: Tile) -> Prediction:
        values = voter.vote(tile, setting[None])[0]
        unheard = tile.wanted & np.isnan(values)
        if not unheard.any():
            return Prediction(values)
        far = nearest.predict(tile)
        return Prediction(np.where(unheard, far.values, values), fallback=unheard)

    used = [guide.number + 1 for guide in voter.guides] if strength else []
    warnings = []
    if scene.layout.coarse_bands or (scene.layout.reference_bands and not used):
        warnings.append(tr("The coarse image or the references did not help to fill the classes, and were not used."))
    details = {"references_used": used, "reference_strength": strength}
    return Model(predict, halo=_REACH, smooth_fallback=False, details=details, warnings=warnings)


def _best_setting(scene: Scene, seed: int, settings: Array) -> Array:
    bands = list(range(scene.layout.bands))
    right = np.zeros(len(settings))
    for hidden in hide_like_damage(scene, trial_windows(scene, bands, seed), bands, 1):
        hiding = HidingScene(scene, hidden)
        voter = _Voter(hiding, seed)
        for part in hidden:
            tile = hiding.read(part.window, _REACH)
            truth = scene.read(part.window, helpers=False).image
            right += ((voter.vote(tile, settings)[tile.core] == truth) & part.cells).sum((1, 2, 3))
    return settings[right.argmax() if right.any() else len(settings) // 2 - 1]


def _odds(labels: Array, codes: Array, groups: Array, count: int) -> Array:
    """(codes + 1, groups + 1), with 0 for a code or a group that was not seen."""
    both = ~np.isnan(labels) & (groups < count)
    table = np.bincount(np.searchsorted(codes, labels[both]) * count + groups[both], minlength=len(codes) * count)
    table = table.reshape(len(codes), count)
    expected = np.outer(table.sum(1), table.sum(0)) / max(table.sum(), 1)
    return np.pad(np.log((table + 0.5) / (expected + 0.5)), ((0, 1), (0, 1)))
