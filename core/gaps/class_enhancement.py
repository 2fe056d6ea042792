"""Rulloni's enhancement of a class map (section 3.3), which tells method C from C1."""

from __future__ import annotations

import numpy as np

from ..cancellation import chunks
from ..window import Array

# The four neighbours that come before a pixel in row order, then the four that follow it.
_NEIGHBOURS = [(down, across) for down in (-1, 0, 1) for across in (-1, 0, 1) if down or across]
_BEYOND = -2


def enhanced(labels: Array, image: Array) -> Array:
    """(rows, columns) `labels`, -1 for none, with each pixel relabelled that has no neighbour of its own class.

    It takes the mode of the neighbours before it if those after it have the same. Otherwise a
    labelled pixel takes the neighbouring class whose mean in `image` is nearest. Ties go to the lowest label.
    """
    height, width = labels.shape
    padded = np.pad(labels, 1, constant_values=_BEYOND)
    shifted = [padded[1 + down : 1 + down + height, 1 + across : 1 + across + width] for down, across in _NEIGHBOURS]
    rows, columns = np.nonzero(np.all([neighbour != labels for neighbour in shifted], 0))
    result, steps = labels.copy(), np.array(_NEIGHBOURS).T[:, :, None]
    for part in chunks(len(rows), 200_000 // len(image)):
        row, column = rows[part], columns[part]
        around = np.array([neighbour[row, column] for neighbour in shifted])
        own, backward, forward = labels[row, column], _mode(around[:4]), _mode(around[4:])
        spectra = image[:, np.clip(row + steps[0], 0, height - 1), np.clip(column + steps[1], 0, width - 1)]
        nearest = _nearest_mean(around, spectra.astype(np.float64) - image[:, None, row, column])
        by_spectrum = np.where((own >= 0) & (nearest >= 0), nearest, own)
        result[row, column] = np.where((backward == forward) & (forward >= 0), forward, by_spectrum)
    return result


def _mode(around: Array) -> Array:
    return _least(around, np.where(around >= 0, -(around[:, None] == around).sum(1), np.inf))


def _nearest_mean(around: Array, differences: Array) -> Array:
    """The label whose members' (bands, 8, pixels) `differences` from the pixel have the shortest mean."""
    usable = (around >= 0) & ~np.isnan(differences).any(0)
    members = ((around[:, None] == around) & usable).astype(np.float64)
    sums = np.einsum("ijp,bjp->bip", members, np.where(usable, differences, 0))
    return _least(around, np.where(usable, (sums**2).sum(0) / np.maximum(members.sum(1), 1) ** 2, np.inf))


def _least(around: Array, costs: Array) -> Array:
    """Per pixel the lowest label of least cost; -1 where no cost is finite."""
    least = costs.min(0)
    return np.where(np.isfinite(least), np.where(costs == least, around, np.iinfo(around.dtype).max).min(0), -1)
