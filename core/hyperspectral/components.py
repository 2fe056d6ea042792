"""A tile as an image of subspace scores, with its dead cells inferred from other bands and from neighbours."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..numerics.blocks import ratio
from ..window import Array
from .grain import Grain
from .subspace import Subspace, noise_edge

_ROUNDS = 2
IMPUTATION_HALO = _ROUNDS + 1

_MOST_FAINT = 6
# Overlapping 3×3 means of white noise are worth this share of as many independent ones.
_WORTH_OF_MEANS = (9 / 19) ** 2
_LEAST_VARIANCE = 0.01


def with_faint_axes(subspace: Subspace, images: Sequence[Array], grain: Grain) -> Subspace:
    """Add the components that stand out from the noise only once 3×3 pixels of `images` are averaged."""
    from scipy import ndimage

    bands = len(subspace.mean)
    moments, count = np.zeros((bands, bands)), 0
    for image in images:
        means = ndimage.uniform_filter(np.nan_to_num(subspace.leftover(image)), (0, 3, 3))[:, 1:-1, 1:-1]
        means = means[:, ~np.isnan(image[:, 1:-1, 1:-1]).all(0)]
        moments += means @ means.T
        count += means.shape[1]
    if not count:
        return subspace
    noise_in_mean = grain.patch_power(1).mean()
    values, vectors = np.linalg.eigh(moments / count / noise_in_mean)
    faint = np.flatnonzero(values > noise_edge(bands, count * _WORTH_OF_MEANS / np.sqrt(grain.redundancy)))[::-1]
    faint = faint[: min(_MOST_FAINT, bands - subspace.rank)]
    axes = np.linalg.qr(np.hstack([subspace.axes, vectors[:, faint]]))[0][:, subspace.rank :]
    variances = np.append(subspace.variances, (values[faint] - 1) * noise_in_mean)
    return replace(subspace, axes=np.hstack([subspace.axes, axes]), variances=variances)


class CubeImputer:
    """Learns from (bands, rows, columns) `images` how well the four pixels around a pixel predict it."""

    def __init__(self, subspace: Subspace, images: Sequence[Array]) -> None:
        self._subspace = subspace
        own, around = [], []
        for image in images:
            scores, usable = self._alone(image), trustworthy(image)
            own.append(scores[usable])
            around.append(_mean_around(scores)[usable])
        y, x = np.concatenate(own).astype(np.float64), np.concatenate(around).astype(np.float64)
        self._slopes = np.linalg.solve(x.T @ x + np.eye(subspace.rank), x.T @ y)
        misses = y - x @ self._slopes
        values, self._turn = np.linalg.eigh(misses.T @ misses / max(1, len(y) - subspace.rank))
        self._local = Subspace(
            np.zeros_like(subspace.mean),
            subspace.noise,
            subspace.axes @ self._turn,
            np.maximum(values - 1, _LEAST_VARIANCE),
        )

    def scores(self, image: Array) -> tuple[Array, Array]:
        """The (rows, columns, components) scores, and the (bands, pixels) variance that dead cells add.

        A pixel with no valid band takes the mean of its neighbours, so that it can be part of their patches.
        """
        pixels, missing = image.reshape(len(image), -1), np.isnan(image)
        known = ~missing.all(0)
        damaged = missing.any(0) & known
        doubt = np.zeros(pixels.shape, np.float32)
        scores = self._alone(image, doubt)
        if not damaged.any():
            return scores, doubt
        pixels = pixels.compress(damaged.ravel(), 1)
        local_doubt = np.zeros(pixels.shape, np.float32)
        for remaining in reversed(range(_ROUNDS)):
            expected = (_mean_around(scores)[damaged] @ self._slopes).astype(pixels.dtype)
            surprise = self._local.scores(
                pixels - self._subspace.spectra(expected.T), None if remaining else local_doubt
            )
            scores[damaged] = expected + surprise.T @ self._turn.T
            _bridge(scores, known)
        # Neighbours that lack a band too have only guessed it, so they take nothing from the doubt.
        lacking = np.pad(missing, ((0, 0), (1, 1), (1, 1)), constant_values=True)
        alone = lacking[:, :-2, 1:-1] & lacking[:, 2:, 1:-1] & lacking[:, 1:-1, :-2] & lacking[:, 1:-1, 2:]
        which = np.flatnonzero(damaged)
        np.copyto(local_doubt, doubt.take(which, 1), where=alone.reshape(doubt.shape).take(which, 1))
        doubt[:, which] = local_doubt
        return scores, doubt

    def _alone(self, image: Array, doubt: Array | None = None) -> Array:
        """Scores from each pixel's own bands."""
        scores = self._subspace.scores(image.reshape(len(image), -1), doubt)
        scores = np.ascontiguousarray(scores.T, np.float32).reshape(*image.shape[1:], -1)
        _bridge(scores, ~np.isnan(image).all(0))
        return scores


def trustworthy(image: Array) -> Array:
    """The pixels that have over half as many valid bands as the fullest. The others would be mostly guessed."""
    present = (~np.isnan(image)).sum(0)
    return 2 * present > present.max()


def _mean_around(scores: Array) -> Array:
    padded = np.pad(scores, ((1, 1), (1, 1), (0, 0)), "reflect")
    return (padded[:-2, 1:-1] + padded[2:, 1:-1] + padded[1:-1, :-2] + padded[1:-1, 2:]) / 4


def _bridge(scores: Array, known: Array) -> None:
    """Give each pixel that is not `known` the mean of the known ones that touch it."""
    from scipy import ndimage

    if not known.all():
        sums = ndimage.correlate(scores * known[:, :, None], np.ones((3, 3, 1)), mode="constant")
        counts = ndimage.correlate(known.astype(np.float32), np.ones((3, 3)), mode="constant")
        scores[~known] = ratio(sums[~known], counts[~known, None], 0)


Imputer = CubeImputer  # Its name in release 1.0.
