"""Tells a scene's outside (its collar, or what a clip removed) from the gaps within it.

The outside is what is missing, wider than any stripe and joined to the raster's edge, or a margin
that frames the raster. Connection is settled on a coarse grid of the whole scene, and the outline
pixel by pixel, a tile at a time.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .window import Array

WIDEST_STRIPE = 24
"""A square of this side is the largest that fits in an SLC-off gap, even in the 15 m band."""
_SQUARE = WIDEST_STRIPE + 1
_NOTCH = 2 * _SQUARE
OUTLINE_HALO = _SQUARE + _NOTCH + 1


def near_outside(empty: Array, edges: Sequence[Array], cell: int) -> Array:
    """The cells in or beside the outside; if they are single pixels, the outside itself.

    `empty` marks the cells of `cell` pixels that are wholly missing. `edges` says the same of the
    outermost pixels alone (top, bottom, left, right), so that a collar's thin ends are followed.
    """
    from scipy import ndimage

    if not any(edge.any() for edge in edges):
        return np.zeros_like(empty)
    side = _SQUARE if cell == 1 else max(1, (_SQUARE + 1) // cell - 1)
    followed = empty.copy()
    for line, edge in zip(_edges(followed), edges):
        line |= edge
    wide = _opened(followed, side, beyond=True)
    if not any(line.any() for line in _edges(wide)):
        return np.zeros_like(empty)
    labels, count = ndimage.label(wide)
    sides = np.bincount(np.concatenate([np.unique(line) for line in _edges(labels)]), minlength=count + 1)
    chosen = sides > 0
    framed = min(empty.shape) * cell > 2 and all(line.mean() > 0.5 for line in _edges(wide))
    if not framed:
        large = np.zeros(count + 1, bool)
        large[labels[_opened(empty, side, beyond=False)]] = True
        cloudy = (large & ~chosen).any()
        chosen &= large
        if cloudy and chosen[labels[[0, 0, -1, -1], [0, -1, 0, -1]]].sum() < 3:
            # A collar or a clip takes the corners. Without them, a hole on one side is a cloud like those inside.
            chosen &= sides > 1
    chosen[0] = False
    if not chosen.any():
        return np.zeros_like(empty)
    near = wide if chosen[1:].all() else chosen[labels]
    return outside_pixels(empty, near) if cell == 1 else dilated(near, 1 + _SQUARE // (2 * cell))


def outside_pixels(missing: Array, near: Array) -> Array:
    """The outside of one band's tile, exact beyond `OUTLINE_HALO` from edges that are not the scene's."""
    from scipy import ndimage

    if missing.all() and near.all():
        return missing
    outside = _opened(missing, _SQUARE, beyond=True) & near
    rest = missing & ~outside
    touching = dilated(outside, 1) & rest
    if touching.any():
        # The square misses the outline's sharp notches. Unlike stripes, they are short.
        lines = (np.flatnonzero(touching.any(axis)) for axis in (1, 0))
        around = tuple(slice(max(0, line[0] - _NOTCH), line[-1] + _NOTCH + 1) for line in lines)
        labels = ndimage.label(rest[around])[0]
        boxes = ndimage.find_objects(labels)
        for label in np.unique(labels[touching[around]]):
            box = boxes[label - 1]
            if all(span.stop - span.start <= _NOTCH for span in box):
                outside[around][box] |= labels[box] == label
    return outside


def dilated(mask: Array, radius: int) -> Array:
    """`mask` grown by a square of `radius` pixels along its last two axes."""
    if not radius:
        return mask
    return ~_all_in_squares(
        np.pad(~mask, [(0, 0)] * (mask.ndim - 2) + [(radius, radius)] * 2, constant_values=True), 2 * radius + 1
    )


def _edges(values: Array) -> list[Array]:
    return [values[0], values[-1], values[:, 0], values[:, -1]]


def _opened(mask: Array, side: int, *, beyond: bool) -> Array:
    """What squares of `side` can cover of a mask that continues as `beyond` past its edges."""
    fits = _all_in_squares(np.pad(mask, side - 1, constant_values=beyond), side)
    return ~_all_in_squares(~fits, side)


def _all_in_squares(mask: Array, side: int) -> Array:
    """Whether each square that fits in `mask` is all True. Doubling is far quicker than scipy's filters."""
    covered = 1
    while covered < side:
        step = min(covered, side - covered)
        mask = mask[..., step:, :] & mask[..., :-step, :]
        mask = mask[..., step:] & mask[..., :-step]
        covered += step
    return mask
