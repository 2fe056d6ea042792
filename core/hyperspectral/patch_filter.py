"""Denoises images that have unit noise, with one Wiener filter for each cluster of 3×3 patches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..cancellation import checkpoint
from ..numerics.clustering import nearest_centre
from ..window import Array
from .grain import Grain
from .subspace import noise_edge

FILTER_HALO = 2

_CLUSTERINGS = 4  # Their results are averaged, which hides the borders between clusters. Each costs as much again.
_PATCHES_PER_CLUSTER = 600  # A cluster's covariance needs more patches than the 9 × `_MOST_TOGETHER` values in each.
_MOST_CLUSTERS = 32
_CLUSTERING_PATCHES = 8000
_CLUSTERING_ROUNDS = 6
_GUIDES = 8
_MOST_TOGETHER = 24
_CENTRE = 4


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
        checkpoint()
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
        """It uses up the `patches`."""
        patches -= self.mean
        np.matmul(patches @ self.analysis, self.synthesis, out=patches)
        return np.add(patches, self.mean, out=patches)


class PatchFilter:
    """Learns from (rows, columns, components) `images`, strongest component first, at their `usable` pixels.

    `each` maps a function over items, perhaps on threads.
    """

    def __init__(
        self,
        images: Sequence[Array],
        usable: Sequence[Array],
        grain: Grain,
        seed: int,
        each: Callable[..., Iterator[_Wiener]] = map,
    ) -> None:
        def sample(components: slice) -> Array:
            return np.concatenate([_patches(image[:, :, components], mask) for image, mask in zip(images, usable)])

        count = images[0].shape[2]
        # The cost and the patches needed grow with the square of the components that are filtered together.
        groups = np.array_split(np.arange(count), -(-count // _MOST_TOGETHER))
        self._groups = [slice(group[0], group[-1] + 1) for group in groups]
        generator, guides = np.random.default_rng(seed), sample(slice(_GUIDES))
        self.clusters = int(np.clip(len(guides) // _PATCHES_PER_CLUSTER, 1, _MOST_CLUSTERS))
        self._centres: list[Array] = []
        members = []
        for _ in range(_CLUSTERINGS if self.clusters > 1 else 1):
            centres = _centres(guides, self.clusters, generator)
            found = dict(_members(guides, centres))
            self._centres.append(centres[list(found)])
            members.append(list(found.values()))

        def filters(patches: Array) -> list[list[_Wiener]]:
            return [list(each(lambda which: _Wiener.of(patches[which], grain), clustering)) for clustering in members]

        self._filters = [filters(sample(group)) for group in self._groups]

    def __call__(self, image: Array, known: Array) -> tuple[Array, Array]:
        """A (rows, columns, components) image denoised, and its error variances. Both count only where `known`."""
        guides = _patches(image[:, :, :_GUIDES], known)
        members = [dict(_members(guides, centres)) for centres in self._centres]
        denoised, variances = np.empty_like(image), np.zeros_like(image)
        for group, filters in zip(self._groups, self._filters):
            patches = _patches(image[:, :, group], known)
            filtered, doubt = np.zeros_like(patches), np.zeros_like(patches[:, : patches.shape[1] // 9])
            for clustering, wieners in zip(members, filters):
                for cluster, which in clustering.items():
                    checkpoint()
                    filtered[which] += wieners[cluster](patches[which])
                    doubt[which] += wieners[cluster].variances
            denoised[:, :, group], variances[known, group] = _overlaid(filtered, known), doubt
        return denoised / len(members), variances / len(members)


def _patches(image: Array, where: Array) -> Array:
    """The flattened 3×3 patches of a (rows, columns, components) image around the pixels `where`, edges mirrored."""
    padded = np.pad(image, ((1, 1), (1, 1), (0, 0)), "reflect")
    windows = np.lib.stride_tricks.sliding_window_view(padded, (3, 3, image.shape[2]))
    return windows[where].reshape(-1, 9 * image.shape[2])


def _overlaid(patches: Array, where: Array) -> Array:
    """The inverse of `_patches`: each pixel's mean over the patches that cover it."""
    rows, columns = where.shape
    total = np.zeros((rows + 2, columns + 2, patches.shape[1] // 9), patches.dtype)
    votes = np.zeros((rows + 2, columns + 2, 1), patches.dtype)
    for values, (down, right) in zip(np.split(patches, 9, 1), np.ndindex(3, 3)):
        total[down : down + rows, right : right + columns][where] += values
        votes[down : down + rows, right : right + columns, 0] += where
    return (total / np.maximum(votes, 1))[1:-1, 1:-1]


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
