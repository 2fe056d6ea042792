"""Simple kriging of residuals from the nearest valid pixels, for any mask.

Weights depend only on which neighbours are valid, so one solution serves every pixel with the same
pattern. Dead rows have a handful of patterns.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..cancellation import chunks
from ..window import Array

KRIGING_HALO = 6
_NEIGHBOURS = 16
_LONGEST_LAG = 6
_RANGES, _STRETCHES = (0.7, 1.4, 3, 8), (1, 0.7, 1.4)
"""In pixels. They only span the shapes on offer: the scene's own residuals choose the mixture."""
_NUGGET = 0.02  # Added to whatever is measured, since Gaussian shapes alone make the equations nearly singular.


def _candidates() -> Array:
    """(64, 2) offsets, nearest first: a disc, and arms that reach across runs of dead rows or columns."""
    span = range(-KRIGING_HALO, KRIGING_HALO + 1)
    disc = [(down, across) for down in span for across in span if 0 < down**2 + across**2 <= 13]
    arms = [(down, across) for down in (-5, -4, 4, 5) for across in (-1, 0, 1)]
    arms += [(-6, 0), (6, 0), *((0, across) for across in (-6, -5, -4, 4, 5, 6))]
    return np.array(sorted(disc + arms, key=lambda offset: offset[0] ** 2 + offset[1] ** 2))


_OFFSETS = _candidates()


class ResidualKriging:
    """Fitted to the autocovariance of some (rows, columns) residuals, which are NaN where unknown."""

    def __init__(self, residuals: Sequence[Array]) -> None:
        from scipy.optimize import nnls

        lags, covariances, pairs = autocovariance(residuals)
        weights = np.sqrt(pairs) / (1 + np.hypot(*lags.T))
        # No mixture of valid covariance functions can be invalid, as the measured values themselves can.
        mixture = nnls((_shapes(lags) * weights[:, None]), covariances / (covariances[0] or 1) * weights, maxiter=5000)[
            0
        ]
        mixture[0] += _NUGGET
        mixture /= mixture.sum()
        self._among, self._towards = _shapes(_OFFSETS[:, None] - _OFFSETS) @ mixture, _shapes(_OFFSETS) @ mixture

    def predict(self, residuals: Array, valid: Array, wanted: Array) -> tuple[Array, Array]:
        """The residual at the `wanted` pixels in row order, and the share of its variance that stays unexplained."""
        keys = _pattern_keys(valid)[wanted]
        starts = np.append(True, keys[1:] != keys[:-1])[: len(keys)]
        distinct, numbers = np.unique(keys[starts], return_inverse=True)
        numbers = numbers[np.cumsum(starts) - 1]
        neighbours, weights = self._solve(distinct)
        padded, width = np.pad(np.where(valid, residuals, 0), KRIGING_HALO).ravel(), valid.shape[1] + 2 * KRIGING_HALO
        places, steps = np.flatnonzero(np.pad(wanted, KRIGING_HALO)), (_OFFSETS @ (width, 1))[neighbours]
        result = np.empty(len(keys), np.float32)
        for part in chunks(len(keys), 4096):
            values = padded.take(steps.take(numbers[part], 0) + places[part, None])
            result[part] = np.einsum("ij,ij->i", values, weights.take(numbers[part], 0))
        return result, (1 - (weights * self._towards[neighbours]).sum(1))[numbers]

    def _solve(self, keys: Array) -> tuple[Array, Array]:
        """For each pattern, its nearest valid offsets and their weights; 0 where it has too few."""
        neighbours, weights = (
            np.empty((len(keys), _NEIGHBOURS), np.uint8),
            np.empty((len(keys), _NEIGHBOURS), np.float32),
        )
        for part in chunks(len(keys), 1024):
            present = np.unpackbits(keys[part, None].view(np.uint8), 1)
            neighbours[part] = nearest = np.argsort(1 - present, 1, kind="stable")[:, :_NEIGHBOURS]
            used = np.take_along_axis(present, nearest, 1).astype(bool)
            among = self._among.take(nearest[:, :, None] * len(_OFFSETS) + nearest[:, None])
            system = np.where(used[:, :, None] & used[:, None], among, np.eye(_NEIGHBOURS))
            weights[part] = np.linalg.solve(system, (self._towards[nearest] * used)[..., None])[..., 0]
        return neighbours, weights


def autocovariance(residuals: Sequence[Array]) -> tuple[Array, Array, Array]:
    """(lags, 2) lags from (0, 0) on, the mean product at each, and the number of pairs that had it."""
    from scipy import fft

    span = range(-_LONGEST_LAG, _LONGEST_LAG + 1)
    lags = np.array([(down, across) for down in span for across in span if (down, across) >= (0, 0)])
    totals = np.zeros((2, len(lags)))
    for values in residuals:
        shape = [fft.next_fast_len(max(side, _LONGEST_LAG + 1) + _LONGEST_LAG, True) for side in values.shape]
        spectra = fft.rfft2(np.stack([np.nan_to_num(values), ~np.isnan(values)]).astype(np.float64), shape)
        totals += fft.irfft2(np.abs(spectra) ** 2, shape)[:, lags[:, 0], lags[:, 1]]
    pairs = np.abs(totals[1].round())
    return lags, totals[0] / np.maximum(pairs, 1), pairs


def _shapes(lags: Array) -> Array:
    """(..., shapes): a nugget, and exponential and Gaussian correlations of several ranges and stretches."""
    down, across = lags[..., 0], lags[..., 1]
    distances = [np.hypot(down * stretch, across / stretch) / reach for reach in _RANGES for stretch in _STRETCHES]
    return np.stack([distances[0] == 0, *(np.exp(-(each**power)) for each in distances for power in (1, 2))], -1)


def _pattern_keys(valid: Array) -> Array:
    """For each pixel, one bit per offset that says whether the neighbour there is valid."""
    padded, (rows, columns) = np.pad(valid, KRIGING_HALO).view(np.uint8), valid.shape
    octets = np.zeros((8, rows, columns), np.uint8)
    for number, (down, across) in enumerate(_OFFSETS + KRIGING_HALO):
        octet = octets[number // 8]
        octet += octet
        octet += padded[down : down + rows, across : across + columns]
    return np.stack(list(octets), -1).view(np.uint64)[..., 0]
