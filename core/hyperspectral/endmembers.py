"""How many pure materials a cube has (HySime), and their spectra (vertex component analysis)."""

from __future__ import annotations

import numpy as np

from ..cancellation import checkpoint, chunks
from ..numerics.blocks import ratio
from ..window import Array
from .lasso import SMALL_DICTIONARY, Dictionary
from .noise import Moments, precision_matrix

_PIXELS_AVERAGED, _PIXELS_JUDGED = 10, 1500
"""An extreme pixel is extreme partly by its noise, so an endmember is a mean of its like."""
_TOLERATED = 0.1
"""The mean square of the signal that the mixtures may miss, over the noise's."""


def hysime(moments: Moments, by_regression: bool = True) -> int:
    """The number of directions that hold more signal than noise (Bioucas-Dias and Nascimento 2008).

    The signal is each band's regression on the others or, if not `by_regression`, what the given noise leaves.
    """
    observed, noise = _second_moments(moments), np.diag(moments.noise**2)
    if by_regression:
        precision = precision_matrix(observed)
        regression = np.eye(len(observed)) - precision / np.diag(precision)[:, None]
        signal = regression @ observed @ regression.T
    else:
        signal = observed - noise
    directions = np.linalg.eigh(signal)[1]
    return int((np.einsum("bk,bk->k", directions, (observed - 2 * noise) @ directions) > 0).sum())


def vertex_components(moments: Moments, count: int, seed: int) -> Array:
    """The numbers of `count` sample pixels at the corners of the data's simplex (Nascimento and Bioucas-Dias 2005)."""
    bands, total = len(moments.mean), moments.power.sum()
    variances, directions = np.linalg.eigh(moments.covariance)
    inside = variances[-count:].sum() + moments.mean @ moments.mean
    # The paper's threshold, 15 + 10 log10(count) dB, chooses between its two projections. The projective one divides
    # each pixel by its brightness, and its noise with it, so the dark pixels must pass too.
    darkest = np.percentile(np.einsum("bp,bp->p", moments.pixels, moments.pixels), 1)
    if min(inside - total * count / bands, darkest) > 10**1.5 * count * (total - inside):
        points = _projected(moments.pixels, np.linalg.eigh(_second_moments(moments))[1][:, -count:])
        points = ratio(points, points.mean(1) @ points, 0)
    else:
        points = _projected(moments.pixels, directions[:, bands - count + 1 :])
        points -= points.mean(1, keepdims=True)
        points = np.vstack([points, np.full(moments.count, np.linalg.norm(points, axis=0).max())])
    generator = np.random.default_rng(seed)
    corners = np.zeros((count, count))
    corners[-1, 0] = 1
    found = np.empty(count, np.intp)
    for number in range(count):
        checkpoint()
        direction = generator.standard_normal(count)
        direction -= corners @ (np.linalg.pinv(corners) @ direction)
        found[number] = np.abs(direction @ points).argmax()
        corners[:, number] = points[:, found[number]]
    return found


def averaged(moments: Moments, found: Array) -> Array:
    """(endmembers, bands): each found pixel averaged with the sample pixels that differ from it by noise alone.

    The result is projected on the signal's subspace.
    """
    subspace = moments.subspace()
    scores = subspace.scores(moments.pixels)
    # Two pixels of one material lie this far apart, squared, at three deviations of their noise.
    reach = 2 * (subspace.rank + 3 * np.sqrt(2 * subspace.rank))
    spectra = []
    for pixel in found:
        distances = ((scores - scores[:, [pixel]]) ** 2).sum(0)
        nearest = np.argsort(distances, kind="stable")[:_PIXELS_AVERAGED]
        spectra.append(moments.pixels[:, nearest[distances[nearest] <= reach]].mean(1, dtype=np.float64))
    return subspace.spectra(subspace.scores(np.transpose(spectra))).T


def with_missing_materials(moments: Moments, atoms: Array) -> Array:
    """`atoms`, and the spectra that they mix worst, added while those leave far more than noise (Cerra's section 3)."""
    subspace = moments.subspace()
    some = np.arange(moments.count)[:: 1 + moments.count // _PIXELS_JUDGED]
    signal = subspace.spectra(subspace.scores(moments.pixels[:, some])).T
    while len(atoms) < min(SMALL_DICTIONARY, len(moments.mean)):
        checkpoint()
        missed = np.square((signal - Dictionary(atoms).unmix(signal, np.inf)[2]) / moments.noise).mean(1)
        if missed.mean() < _TOLERATED:
            break
        # The worst pixel, and one that stands for the commoner misfits.
        ranked = np.argsort(-missed)
        typical = np.searchsorted(np.cumsum(missed[ranked]), missed.sum() / 4)
        atoms = np.vstack([atoms, averaged(moments, some[ranked[np.unique([0, typical])]])])[:SMALL_DICTIONARY]
    return atoms


def _second_moments(moments: Moments) -> Array:
    return moments.covariance + np.outer(moments.mean, moments.mean)


def _projected(pixels: Array, directions: Array) -> Array:
    # An eigenvector's sign is arbitrary, and would change which corners a seed finds.
    directions = directions * np.sign(directions[np.abs(directions).argmax(0), np.arange(directions.shape[1])])
    return np.hstack([directions.T @ pixels[:, part] for part in chunks(pixels.shape[1], 2048)])
