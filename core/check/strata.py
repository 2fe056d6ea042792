"""Sorts cells by how hard they are to restore, so that hidden cells can be weighted to stand for the real gaps.

A cell is harder the deeper it lies in a hole, and the more of its pixel's other bands and helpers are missing.
"""

from __future__ import annotations

import numpy as np

from ..scenes.holdout import DEPTH_MIDDLES, DEPTHS, band_depths, depth_weights
from ..scenes.tile import Tile
from ..window import Array

_BAND_LOSSES, _HELPER_LOSSES = 5, 3
STRATA = _HELPER_LOSSES * _BAND_LOSSES * DEPTHS
_FEWEST_CELLS = 100
"""Neighbouring errors are alike, so fewer cells are hardly one sample."""


def strata(tile: Tile, bands: list[int], usable: Array, cut: tuple) -> Array:
    """The stratum of each cell of `bands`, in the part `cut` of a tile. `usable` bands hold data somewhere."""
    missing = np.isnan(tile.image[cut])
    others = np.maximum(missing[usable].sum(0, dtype=np.int16) - 1, 0) / max(len(usable) - 1, 1)
    # One dead cell more in a cube's hundreds of bands changes nothing.
    losses = np.searchsorted([0.05, 0.34, 0.67, 0.999], others)
    helpers = [image.lost()[cut] for image in tile.helpers.values()]
    if helpers:
        losses += _BAND_LOSSES * (np.any(helpers, 0).astype(int) + np.all(helpers, 0))
    return (losses * DEPTHS).astype(np.uint8) + band_depths(~missing[bands])


def stratum_weights(real: Array, hidden: Array) -> tuple[Array, float]:
    """A weight per stratum that makes `hidden` counts stand for `real` ones.

    Also returns the share of the real gaps that are harder than any hidden cells.
    """
    real, hidden = real.reshape(-1, DEPTHS), hidden.reshape(-1, DEPTHS)
    kinds, usable, easier, stand_in = _stand_ins(hidden)
    # Among some missing bands, a few more are no new kind of damage.
    slack = np.isin(kinds[:, 1], (2, 3))[:, None]
    matched = ((easier[..., 0] <= 0) & (easier[..., 1] <= slack)).any(1)
    weights, unlike = np.zeros(real.shape), float(real[~matched].sum())
    for kind in usable:
        members = stand_in == kind
        weights[members], too_deep = depth_weights(real[members].sum(0), hidden[members].sum(0))
        unlike += too_deep * real[members & matched].sum()
    return weights.ravel(), unlike / max(real.sum(), 1)


def for_all_strata(losses: Array, baseline_losses: Array, hidden: Array) -> Array:
    """The mean loss to expect in every stratum, from the summed `losses` of the `hidden` counts.

    Deeper than any trial, it grows on as it did. Where helpers are missing and no trial lacked them, the method has
    what the baseline has, and its loss.
    """
    losses, baseline_losses, hidden = (each.reshape(-1, DEPTHS) for each in (losses, baseline_losses, hidden))
    kinds, _, _, stand_in = _stand_ins(hidden)
    means = np.zeros(hidden.shape)
    for kind, like in enumerate(stand_in):
        means[kind] = _by_depth(losses[like], hidden[like])
        if kinds[kind, 0] == _HELPER_LOSSES - 1 > kinds[like, 0]:
            means[kind] = np.maximum(means[kind], _by_depth(baseline_losses[like], hidden[like]))
    return means.ravel()


def _by_depth(losses: Array, counts: Array) -> Array:
    tried = np.flatnonzero(counts >= min(_FEWEST_CELLS, counts.max()))
    depths = np.log(DEPTH_MIDDLES)
    means = np.interp(depths, depths[tried], np.log(np.maximum(losses[tried] / counts[tried], 1e-30)))
    # The deepest cells lie in a few holes, which may be easy or hard by luck, so a power law stands for them.
    tail, weights = tried[-4:], counts[tried[-4:]]
    slope = np.polyfit(depths[tail], means[tail], 1, w=np.sqrt(weights))[0] if len(tail) > 1 else 1
    level, middle = (np.average(each[tail], weights=weights) for each in (means, depths))
    means[tail[0] :] = level + np.clip(slope, 0, 2) * (depths[tail[0] :] - middle)
    return np.exp(means)


def _stand_ins(hidden: Array) -> tuple[Array, Array, Array, Array]:
    """Each kind's losses of helpers and of bands; the kinds tried; how much easier those are; each one's stand-in."""
    kinds = np.array(np.divmod(np.arange(len(hidden)), _BAND_LOSSES)).T
    totals = hidden.sum(1)
    usable = np.flatnonzero(totals >= min(_FEWEST_CELLS, totals.max()))
    easier = kinds[:, None] - kinds[usable]
    return kinds, usable, easier, usable[(np.abs(easier) + 0.5 * np.maximum(easier, 0)).sum(2).argmin(1)]
