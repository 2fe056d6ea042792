"""Finds how far a helper lies from the image, to a fraction of a pixel, and moves it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..window import Array

Shift = tuple[float, float]
"""Pixels down and to the right."""

MOST_SHIFT = 3
_CLEARLY_BETTER, _LEAST_FIT = 1.1, 0.003
"""A shift must fit this many times as well as none, so that chance does not move a helper."""
_LEAST_SHIFT = 0.15
"""A smaller fraction of a pixel is within the error of the estimate."""
_LAYERS = 4
_TAPS = np.arange(-2, 4)


def best_shift(pairs: Sequence[tuple[Array, Array]]) -> Shift | None:
    """The move of the second of each pair of (bands, rows, columns) images at which its detail fits the first's."""
    pairs = [(_some_bands(own), _some_bands(other)) for own, other in pairs if min(own.shape[1:]) > 4]
    edges = [_edges(own) for own, _ in pairs]
    count = sum(np.count_nonzero(each[0]) for each in edges)
    if count < 100:
        return None

    def fits_around(shift: Array, reach: int) -> Array:
        others = (_edges(moved(other, (shift[0], shift[1]))) for _, other in pairs)
        return np.square(sum(_products(own, other, reach) for own, other in zip(edges, others)) / count).mean((2, 3))

    fits = fits_around(np.zeros(2), MOST_SHIFT)
    best = fits.max()
    if best < max(_LEAST_FIT, 25 / count, 3 * np.median(fits)):
        return None
    top = np.array(np.unravel_index(fits.argmax(), fits.shape), float) - MOST_SHIFT
    start = top * (best > _CLEARLY_BETTER * fits[MOST_SHIFT, MOST_SHIFT])
    # A parabola's top is drawn to whole pixels, but not once the helper has been moved to it.
    shift = start
    for _ in range(3):
        near = np.sqrt(fits_around(shift, 1))
        before, at, after = np.array([near[:, 1], near[1]]).T
        step = np.clip((after - before) / np.maximum(2 * (2 * at - before - after), 1e-9), -0.5, 0.5)
        shift = np.clip(shift + step, start - 0.75, start + 0.75)
        if np.abs(step).max() < _LEAST_SHIFT / 3:
            break
    shift = np.where(np.abs(shift - np.rint(shift)).max() < _LEAST_SHIFT, np.rint(shift), shift.round(2)) + 0
    return (float(shift[0]), float(shift[1])) if shift.any() else None


def _some_bands(image: Array) -> Array:
    return image[:: -(-len(image) // _LAYERS)]


def _products(own: Array, other: Array, reach: int) -> Array:
    """(moves down, moves across, own layers, other layers), for moves from -`reach` to `reach`."""
    rows, columns = own.shape[1:]
    other, starts = np.pad(other, ((0, 0), (reach,) * 2, (reach,) * 2)), range(2 * reach, -1, -1)
    flat = own.reshape(len(own), -1)
    return np.array(
        [[flat @ other[:, i : i + rows, j : j + columns].reshape(len(other), -1).T for j in starts] for i in starts]
    )


def _edges(image: Array) -> Array:
    """The sign of each pixel's difference from those two pixels away. Clouds then count for little."""
    around = image[:, :-4, 2:-2] + image[:, 4:, 2:-2] + image[:, 2:-2, :-4] + image[:, 2:-2, 4:]
    return np.nan_to_num(np.sign(4 * image[:, 2:-2, 2:-2] - around)).astype(np.float32)


def moved(values: Array, shift: Shift) -> Array:
    """By Lanczos's kernel, which hardly blurs. Beside a NaN the nearest value stands, so that gaps do not grow."""
    if not any(shift):
        return values
    # A band at a time stays in the processor's cache.
    return np.array([_along_rows(_along_rows(band, shift[0]).T, shift[1]).T for band in values])


def _along_rows(values: Array, step: float) -> Array:
    margin, count = MOST_SHIFT + len(_TAPS), len(values)
    padded = np.full_like(values, np.nan, shape=(count + 2 * margin, values.shape[1]))
    padded[margin:-margin] = values
    first, fraction = divmod(margin - step, 1)
    taps = [padded[start : start + count] for start in int(first) + _TAPS]
    nearest = taps[2 + int(fraction > 0.5)]
    if not fraction:
        return nearest
    weights = np.sinc(_TAPS - fraction) * np.sinc((_TAPS - fraction) / 3)
    result, term = np.zeros_like(values), np.empty_like(values)
    for tap, weight in zip(taps, (weights / weights.sum()).tolist()):
        result += np.multiply(tap, weight, out=term)
    np.copyto(result, nearest, where=np.isnan(result))
    return result
