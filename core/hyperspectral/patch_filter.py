"""Denoises images that have unit noise, with one Wiener filter for each cluster of 3×3 patches."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..cancellation import checkpoint
from ..clustering import nearest_centre
from ..window import Array
from .grain import Grain
from .subspace import noise_edge

FILTER_HALO = 2

_CLUSTERINGS = 4
_PATCHES_PER_CLUSTER = 600
_MOST_CLUSTERS = 32
_CLUSTERING_PATCHES = 8000
_CLUSTERING_ROUNDS = 6
_GUIDES = 8
_MOST_TOGETHER = 24
_CENTRE = 4


def patches_of(image: Array) -> Array:
    """The (rows, columns, 9, components) patches of a (rows, columns, components) image, mirrored at its edge."""
    rows, columns = image.shape[:2]
    padded = np.pad(image, ((1, 1), (1, 1), (0, 0)), "reflect")
    return np.stack([padded[down : down + rows, right : right + columns] for down, right in np.ndindex(3, 3)], 2)


def wiener_gains(values: Array, count: float) -> tuple[Array, float]:
    """The best gain along each eigenvector of the covariance of `count` samples, and the signal variance lost.

    Noise inflates each of the eigenvalues `values` and turns its eigenvector away from the signal's.
    Both effects are known for unit noise, and what was turned away cannot be recovered.
    """
    aspect = len(values) / count
    detected = values > noise_edge(len(values), count)
    excess = values[detected] - 1 - aspect
    signal = (excess + np.sqrt(np.maximum(excess**2 - 4 * aspect, 0))) / 2
    aligned = np.maximum(signal**2 - aspect, 0) / (signal + aspect)
    gains = np.zeros(len(values))
    gains[detected] = aligned / (aligned + 1)
    return gains, float((signal - aligned).sum())


@dataclass
class _Wiener:
    """One cluster's filter for flattened patches, and the error variance of each component at their centre."""

    mean: Array
    analysis: Array
    synthesis: Array
    variances: Array

    @classmethod
    def of(cls, patches: Array, grain: Grain) -> _Wiener:
        mean = patches.mean(0, dtype=np.float64)
        centred = patches - mean
        whiten, count = grain.patch_power(-0.5), len(patches) / np.sqrt(grain.redundancy)
        values, vectors = np.linalg.eigh(_mixed(whiten, _mixed(whiten, centred.T @ centred / len(patches)).T))
        gains, lost = wiener_gains(values, count)
        vectors, gains = vectors[:, gains > 0], gains[gains > 0]
        analysis, vectors = _mixed(whiten, vectors) * gains, _mixed(grain.patch_power(0.5), vectors)
        variances = np.split(vectors, 9)[_CENTRE] ** 2 @ gains + lost / len(values) + 1 / count
        return cls(*(each.astype(np.float32) for each in (mean, analysis, vectors.T, variances)))

    def __call__(self, patches: Array) -> Array:
        return (patches - self.mean) @ self.analysis @ self.synthesis + self.mean


class PatchFilter:
    """Learns from (patches, 9, components) samples whose components come strongest first."""

    def __init__(self, patches: Array, grain: Grain, seed: int) -> None:
        count, _, components = patches.shape
        # The cost and the patches needed grow with the square of the components that are filtered together.
        groups = np.array_split(np.arange(components), -(-components // _MOST_TOGETHER))
        self._groups = [slice(group[0], group[-1] + 1) for group in groups]
        self.clusters = int(np.clip(count // _PATCHES_PER_CLUSTER, 1, _MOST_CLUSTERS))
        self._centres: list[Array] = []
        self._filters: list[list[list[_Wiener]]] = []
        generator, guides = np.random.default_rng(seed), _flat(patches[:, :, :_GUIDES])
        for _ in range(_CLUSTERINGS if self.clusters > 1 else 1):
            centres = _centres(guides, self.clusters, generator)
            members = [which for _, which in _members(guides, centres)]
            self._centres.append(centres[[cluster for cluster, _ in _members(guides, centres)]])
            self._filters.append(
                [[_Wiener.of(_flat(patches[which, :, g]), grain) for g in self._groups] for which in members]
            )

    def __call__(self, image: Array, known: Array) -> tuple[Array, Array]:
        """A (rows, columns, components) image denoised, and its error variances. Both count only where `known`."""
        rows, columns, components = image.shape
        patches = patches_of(image)[known]
        guides = _flat(patches[:, :, :_GUIDES])
        filtered, variances = np.zeros_like(patches), np.zeros_like(patches[:, 0])
        for centres, filters in zip(self._centres, self._filters):
            for cluster, which in _members(guides, centres):
                for group, wiener in zip(self._groups, filters[cluster]):
                    filtered[which, :, group] += wiener(_flat(patches[which, :, group])).reshape(len(which), 9, -1)
                    variances[which, group] += wiener.variances
        total = np.zeros((rows + 2, columns + 2, components), image.dtype)
        votes = np.zeros((rows + 2, columns + 2), image.dtype)
        for place, (down, right) in enumerate(np.ndindex(3, 3)):
            total[down : down + rows, right : right + columns][known] += filtered[:, place]
            votes[down : down + rows, right : right + columns] += known
        placed = np.zeros_like(image)
        placed[known] = variances / len(self._centres)
        return (total / (len(self._centres) * np.maximum(votes, 1))[:, :, None])[1:-1, 1:-1], placed


def _flat(patches: Array) -> Array:
    return patches.reshape(len(patches), 9 * patches.shape[2])


def _mixed(mixing: Array, flat: Array) -> Array:
    """Apply a (9, 9) matrix to the nine places of each flattened patch, given as columns."""
    return (mixing @ flat.reshape(9, -1)).reshape(flat.shape)


def _members(guides: Array, centres: Array) -> Iterator[tuple[int, Array]]:
    """Each cluster that has members, with their numbers."""
    labels = nearest_centre(guides, centres)
    for cluster in np.unique(labels):
        checkpoint()
        yield cluster, np.flatnonzero(labels == cluster)


def _centres(guides: Array, count: int, generator: np.random.Generator) -> Array:
    """A few rounds of k-means from random patches.

    Unlike `k_means`, which seeks out outliers and converges, this gives clusters of similar size that
    differ from one call to the next, as averaging needs.
    """
    guides = guides[generator.permutation(len(guides))[:_CLUSTERING_PATCHES]]
    centres = guides[:count]
    for _ in range(_CLUSTERING_ROUNDS):
        centres = np.array([guides[which].mean(0) for _, which in _members(guides, centres)])
    return centres
