"""Finds the few lines that are far too bright or too dark along their whole length."""

from __future__ import annotations

import numpy as np

from ..numerics.blocks import ratio
from ..window import Array
from .bases import each_line, stepped
from .evidence import Evidence
from .pattern import Lines

WIDEST = 3
"""In pixels. Anything wider is left to the fit of every line."""
_STANDS_OUT, _IN_EACH_PART = 6, 2
"""In robust deviations. Chance does not reach the first among thousands of lines; the second rules out a short road."""
_LEAST_SHARE = 0.6
"""Of a line, the few chosen bands must explain most. If they do not, it is ground that all bands see."""
_OFFSET, _GAIN = 1.0, 0.2
"""How large a hot line's are expected to be."""


def find_hot_lines(evidence: Evidence, allowed: Array, in_all_bands: bool) -> Array:
    """A (places, bands) mask. A line that most bands show is ground, such as a road, unless `in_all_bands`."""
    phases, bands = evidence.phases, len(allowed)
    steps, weights = _mean_steps(evidence)
    total = weights.sum(0)
    whole, seen = ratio((steps * weights[..., None]).sum(0), total[:, None], 0), (weights > 0).sum(0) >= 2
    found = np.zeros((len(whole) - phases, bands), bool)
    if seen.sum() < 16:
        return found
    limit = 3 * np.median(np.abs(whole[seen]), 0)
    usual, noise = np.clip(whole[seen], -limit, limit), evidence.noise / np.median(total[seen]) / phases
    precision = np.linalg.inv(noise + np.diag(_own_variances(usual, noise)))
    own = whole @ precision
    spread = 1.48 * np.median(np.abs(own[seen]), 0) + 1e-12
    trust = (seen * np.sqrt(np.minimum(total / np.median(total[seen]), 1)))[:, None]
    own *= trust / spread
    # A line with the colour of the ground surprises no band, and shows only in the plain steps.
    plain = whole * trust / (limit / 2 + 1e-12) * in_all_bands
    taken = np.zeros(len(whole), bool)
    for width in range(phases, (WIDEST + 1) * phases, phases):
        height, plain_height = (_heights(each, width) for each in (own, plain))
        merit = np.maximum(height.max(1, initial=0), np.median(plain_height, 1))
        candidates = np.flatnonzero(merit > _STANDS_OUT)
        for place in candidates[np.argsort(-merit[candidates])]:
            sides = [place, place + width]
            if taken[sides].any():
                continue
            shown = weights[:, sides].all(1)
            by_part, line = (
                (steps[shown, place] - steps[shown, place + width]) / 2,
                (whole[sides[0]] - whole[sides[1]]) / 2,
            )
            likely = (by_part @ precision * np.sign(own[place]) / spread > _IN_EACH_PART).all(0)
            likely &= allowed & (height[place] > _STANDS_OUT)
            if np.mean(np.abs(line) > 2 * limit) <= 0.5:
                chosen = _explaining(line, precision, likely, bands if in_all_bands else (bands + 1) // 3)
            elif in_all_bands and np.mean((by_part * np.sign(line) > _IN_EACH_PART * limit / 2).all(0)) > 0.5:
                chosen = np.flatnonzero(allowed).tolist()
            else:
                continue
            found[place : place + width : phases, chosen] = True
            if chosen:
                taken[max(0, place - phases + 1) : place + width + phases] = True
    return found


def _heights(steps: Array, width: int) -> Array:
    """The lesser of the step into a line of this `width` and that out of it, if the one undoes the other."""
    up, down = steps[:-width], -steps[width:]
    return np.where(up * down > 0, np.minimum(np.abs(up), np.abs(down)), 0)


def solve_hot_lines(evidence: Evidence, lines: Lines, hot: Array, means: Array) -> tuple[Array, Array]:
    """(places, 2, bands) offsets and gains of the `hot` lines by least squares, and the variance that they leave.

    A tilted line may have been spread over the pixel to each side.
    """
    from scipy import ndimage, sparse
    from scipy.sparse.linalg import spsolve

    places, bands = np.nonzero(ndimage.maximum_filter1d(hot, 2 * lines.phases + 1, 0) if lines.slope else hot)
    basis = each_line(lines, sharp=True)[:, places]
    steps, precision = stepped(basis, lines.phases), np.linalg.inv(evidence.noise)
    # The unknowns are an offset at zero and a gain, so that their priors are independent.
    regressors = np.zeros((len(places), 2, len(evidence.loadings) + 1))
    regressors[:, 0, 0], regressors[:, 1] = _OFFSET, _GAIN * np.vstack([means, evidence.loadings]).T[bands]
    target, entries = np.zeros(2 * len(places)), [(np.ones(2 * len(places)), *np.diag_indices(2 * len(places)))]
    for step in np.flatnonzero(steps.getnnz(1)):
        row = slice(*steps.indptr[step : step + 2])
        own = steps.indices[row]
        design = (regressors[own] * steps.data[row, None, None]).reshape(2 * len(own), -1)
        unknowns, their_bands = (2 * own[:, None] + [0, 1]).ravel(), bands[own].repeat(2)
        target[unknowns] += (design * (evidence.sums[:, step].sum(0) @ precision[:, their_bands]).T).sum(1)
        block = design @ evidence.gram[:, step].sum(0) @ design.T * precision[np.ix_(their_bands, their_bands)]
        entries.append((block.ravel(), unknowns.repeat(len(block)), np.tile(unknowns, len(block))))
    values, rows, columns = (np.concatenate(each) for each in zip(*entries))
    normal = sparse.csc_matrix((values, (rows, columns)))
    offsets, gains = spsolve(normal, target).reshape(-1, 2).T * [[_OFFSET], [_GAIN]]
    coefficients = np.zeros((len(places), 2, len(means)), np.float32)
    coefficients[np.arange(len(places)), :, bands] = np.transpose([offsets + gains * means[bands], gains])
    errors = (basis @ coefficients.reshape(len(places), -1)).reshape(lines.places, 2, -1)
    left = np.bincount(bands, 2 * _OFFSET**2 / normal.diagonal()[::2], len(means)) / lines.places
    return errors.astype(np.float32), left


def _mean_steps(evidence: Evidence) -> tuple[Array, Array]:
    """Each part's steps into each place and out of the last, and their weights. Mirrored ends count for less."""
    from scipy.ndimage import uniform_filter1d

    phases = evidence.phases
    weights = uniform_filter1d(evidence.weights, phases, 1)
    weights[weights < 1e-5 * weights.max()] = 0
    steps = ratio(uniform_filter1d(evidence.sums[:, :, 0], phases, 1), weights[..., None], 0)
    steps = np.concatenate([-steps[:, :phases], steps, -steps[:, -phases:]], 1)
    return steps, np.concatenate([weights[:, :phases] / 4, weights, weights[:, -phases:] / 4], 1)


def _own_variances(steps: Array, noise: Array) -> Array:
    """What each band's steps hold of fainter stripes, which the other bands cannot predict."""
    squares = np.square(steps).mean(0)
    precision = np.linalg.inv(noise + 0.01 * np.diag(squares))
    return np.clip(np.square(steps @ precision / np.diag(precision)).mean(0) - 1 / np.diag(precision), 0, squares)


def _explaining(height: Array, precision: Array, candidates: Array, most: int) -> list[int]:
    """The fewest bands whose errors account for a line's `height` in all of them; none if no few do."""
    chosen: list[int] = []
    total, rest = height @ precision @ height, height
    while len(chosen) < most and candidates.any():
        merits = np.square(rest @ precision) / np.diag(precision) * candidates
        band = int(merits.argmax())
        if chosen and merits[band] < max(0.02 * total, _STANDS_OUT**2):
            break
        chosen.append(band)
        rest = height.copy()
        rest[chosen] -= np.linalg.solve(precision[np.ix_(chosen, chosen)], (precision @ height)[chosen])
    return chosen if rest @ precision @ rest < (1 - _LEAST_SHARE) * total + 2 * (len(height) - 1) else []
