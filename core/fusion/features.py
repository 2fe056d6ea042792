"""Layers of the fine dates along which a change is likely to run, such as fields of one crop."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.clustering import nearest_centre, seeded_centres
from ..scenes.tile import Coarse
from ..window import Array

_COMPONENTS, _LOCAL_COMPONENTS, _SPECTRA, _SOFTNESS = 6, 4, 12, 2
"""More of any gained under 1% on test scenes."""
_PIXELS = 3000
_LOCAL_MEAN = 1.0
"""The weight of a change that all pixels nearby share, beside one along the components. Chosen on test scenes."""
_UNREST = 0.7
"""The share of the change that is expected where the two nearest dates differ. Chosen on test scenes."""


@dataclass
class Guess:
    """The standardised `image` that is expected without the `coarse` one, from one or two fine `dates`. None has gaps.

    It means something only `inside`. `misfit` is where the coarse sensor erred on the nearest pairs.
    """

    image: Array
    dates: Sequence[Array]
    inside: Array
    coarse: Coarse
    misfit: Array | None = None


@dataclass(frozen=True)
class DateFeatures:
    """Principal components of the dates, and typical `spectra` in those. `step` and `unrest` describe their change."""

    axes: Array
    centre: Array
    spectra: Array
    softness: float
    step: Array
    unrest: float

    @classmethod
    def of(cls, guesses: Sequence[Guess], seed: int) -> DateFeatures:
        places = [np.flatnonzero(each.inside) for each in guesses]
        every = 1 + sum(map(len, places)) // _PIXELS // 2 * 2
        pixels = np.concatenate(
            [
                np.concatenate(
                    [date[(slice(None), *np.unravel_index(own[::every], date.shape[1:]))] for date in each.dates]
                )
                for each, own in zip(guesses, places)
            ],
            1,
        ).astype(float)
        centre, bands = pixels.mean(1), len(guesses[0].image)
        pixels -= centre[:, None]
        variances, axes = (each[..., ::-1][..., :_COMPONENTS] for each in np.linalg.eigh(pixels @ pixels.T))
        # Half whitened: a weak component may matter, but is more often noise.
        axes = (axes / (np.abs(variances) + 1e-4 * variances[0] + 1e-12) ** 0.25).T
        axes /= np.sqrt(np.sum((axes @ pixels) ** 2, 0).mean()) + 1e-6
        points = (axes @ pixels).T
        spectra = seeded_centres(points, _SPECTRA, seed)
        for _ in range(3):
            members = nearest_centre(points, spectra) == np.arange(len(spectra))[:, None]
            spectra = (members @ points + spectra) / (members.sum(1, keepdims=True) + 1)
        scatter = np.sum((points - spectra[nearest_centre(points, spectra)]) ** 2, 1).mean()
        unrest = np.mean((pixels[-bands:] - pixels[:bands]) ** 2)
        axes, middle, spectra, step = (
            each.astype(np.float32) for each in (axes, axes @ centre, spectra, centre[-bands:] - centre[:bands])
        )
        return cls(axes, middle, spectra, float(_SOFTNESS * scatter + 0.02), step, float(unrest))

    @property
    def components(self) -> int:
        return len(self.axes)

    def layers(self, guess: Guess) -> tuple[Array, Array]:
        """Those whose slopes hold for the scene, the components first; and those whose slopes vary by the cell."""
        count, shape = self.components, guess.inside.shape
        wide = np.empty((count + len(self.spectra), *shape), np.float32)
        components, likeness = wide[:count], wide[count:]
        components[:] = -self.centre[:, None, None]
        for axes, date in zip(np.split(self.axes, len(guess.dates), 1), guess.dates):
            components += np.tensordot(axes, date, 1)
        np.matmul(self.spectra * np.float32(2 / self.softness), _flat(components), _flat(likeness))
        likeness -= (np.sum(self.spectra**2, 1) / np.float32(self.softness))[:, None, None]
        likeness -= likeness.max(0)
        np.exp(np.maximum(likeness, -20, out=likeness), out=likeness)
        likeness /= np.sqrt(np.einsum("kij,kij->ij", likeness, likeness))
        local = np.concatenate([np.full((1, *shape), _LOCAL_MEAN, np.float32), components[:_LOCAL_COMPONENTS]])
        if self.unrest > 1e-8:
            change = guess.dates[-1] - guess.dates[0] - self.step[:, None, None]
            energy = np.einsum("kij,kij->ij", change, change) / np.float32(len(change) * self.unrest)
            local *= np.sqrt(1 - _UNREST + _UNREST * energy)
        return wide, local


def _flat(layers: Array) -> Array:
    return layers.reshape(len(layers), -1)
