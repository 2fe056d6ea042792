"""Growing, shrinking and linking patches of a mask. Shifted slices are many times faster than scipy's morphology."""

from __future__ import annotations

import numpy as np

from ...numerics.blocks import box_means
from ...window import Array


def grown(mask: Array, radius: int) -> Array:
    """`mask` with a margin of `radius`, whose corners are cut."""
    if not radius or not mask.any():
        return mask
    square = radius // 2
    result = _spread(_spread(mask, square).T, square).T
    for _ in range(radius - square):
        before = result
        result = _spread(before, 1)
        result[:, 1:] |= before[:, :-1]
        result[:, :-1] |= before[:, 1:]
    return result


def _spread(mask: Array, radius: int) -> Array:
    """Along the first axis, in steps that double."""
    done = 0
    while done < radius:
        step = min(done + 1, radius - done)
        before, mask = mask, mask.copy("K")
        mask[step:] |= before[:-step]
        mask[:-step] |= before[step:]
        done += step
    return mask


def cores(mask: Array, radius: int, valid: Array) -> Array:
    """The pixels that have only `mask`, or no data, within `radius`."""
    return mask & ~grown(valid & ~mask, radius)


def smoothed(layer: Array, side: int = 3) -> Array:
    return box_means(layer.astype(np.float32, copy=False)[None], side)[0]


def linked(seeds: Array, possible: Array, reach: int) -> Array:
    """What is `possible`, joined to a seed, and within `reach` of one. The limit lets neighbouring blocks agree."""
    if not seeds.any():
        return seeds
    return patches_with(seeds | (possible & grown(seeds, reach)), seeds, 0)


def patches_with(mask: Array, marked: Array, share: float, among: Array | None = None) -> Array:
    """The patches of `mask` of which more than `share` is `marked`. With `among`, only those pixels are counted."""
    from scipy import ndimage

    if not (mask & marked).any():
        return np.zeros_like(mask)
    labels, count = ndimage.label(mask)
    counted = mask if among is None else mask & among
    hits, sizes = (np.bincount(labels[each], minlength=count + 1) for each in (counted & marked, counted))
    kept = hits > share * sizes
    result = np.zeros_like(mask)
    result[mask] = kept[labels[mask]]
    return result


def patch_count(mask: Array) -> int:
    from scipy import ndimage

    return int(ndimage.label(mask)[1])


def small_patches(mask: Array, most: int) -> Array:
    """Those of up to so many pixels."""
    from scipy import ndimage

    labels = ndimage.label(mask)[0]
    return mask & (np.bincount(labels.ravel()) <= most)[labels]
