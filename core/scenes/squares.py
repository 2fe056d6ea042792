"""Grows and opens masks by squares."""

from __future__ import annotations

import numpy as np

from ..window import Array

WIDEST_STRIPE = 24
"""A square of this side is the largest that fits in an SLC-off gap, even in the 15 m band."""
SQUARE = WIDEST_STRIPE + 1
"""What holds a square of this side is wide."""


def dilated(mask: Array, radius: int) -> Array:
    """`mask` grown by a square of `radius` pixels along its last two axes."""
    if not radius:
        return mask
    return ~_all_in_squares(
        np.pad(~mask, [(0, 0)] * (mask.ndim - 2) + [(radius, radius)] * 2, constant_values=True), 2 * radius + 1
    )


def opened(mask: Array, side: int, *, past_edges: bool = False) -> Array:
    """What squares of `side` can cover of a mask that continues as `past_edges`."""
    fits = _all_in_squares(np.pad(mask, side - 1, constant_values=past_edges), side)
    return ~_all_in_squares(~fits, side)


def edges_of(values: Array) -> list[Array]:
    """Views of the top, bottom, left and right lines."""
    return [values[0], values[-1], values[:, 0], values[:, -1]]


def _all_in_squares(mask: Array, side: int) -> Array:
    """Whether each square that fits in `mask` is all True. Doubling is far quicker than scipy's filters."""
    covered = 1
    while covered < side:
        step = min(covered, side - covered)
        mask = mask[..., step:, :] & mask[..., :-step, :]
        mask = mask[..., step:] & mask[..., :-step]
        covered += step
    return mask
