"""Turns the layers of helper images into features, and those into a trend."""

from __future__ import annotations

import numpy as np

from ....cancellation import chunks
from ....window import Array
from ...blocks import box_means
from .. import twinned

_PIXELS_AT_ONCE = 8192


def features_of(layers: Array, patched: Array, centres: Array, rows: slice) -> Array:
    """(features, rows, columns): the `layers`, the eight neighbours in the `patched` ones, and likenesses.

    A likeness is exp(-distance) from the first layers to one of the (centres, layers) `centres`.
    """
    own = layers[:, rows]
    count, height, width = own.shape
    around = np.clip(np.arange(rows.start - 1, rows.start + height + 1), 0, layers.shape[1] - 1)
    padded = np.empty((len(patched), height + 2, width + 2), np.float32)
    padded[..., 1:-1] = layers[patched[:, None], around]
    padded[..., 0], padded[..., -1] = padded[..., 1], padded[..., -2]
    features = np.empty((count + 8 * len(patched) + len(centres), height, width), np.float32)
    features[:count] = own
    for down, across in ((0, 0), (0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1), (2, 2)):
        features[count : count + len(patched)] = padded[:, down : down + height, across : across + width]
        count += len(patched)
    # One product with (spectrum, 1, squared length) gives every squared distance.
    size = centres.shape[1]
    spectra = np.ones((size + 2, height * width), np.float32)
    spectra[:-2] = features[:size].reshape(size, -1)
    np.einsum("bp,bp->p", spectra[:-2], spectra[:-2], out=spectra[-1])
    terms = np.column_stack([-2 * centres, (centres**2).sum(1), np.ones(len(centres), np.float32)])
    likeness = np.matmul(terms, spectra, out=features[count:].reshape(len(centres), -1))
    np.sqrt(np.abs(likeness, out=likeness), out=likeness)
    np.exp(np.negative(likeness, out=likeness), out=likeness)
    return features


@twinned
def regional_trend(layers: Array, patched: Array, centres: Array, slopes: Array, down: Array, across: Array) -> Array:
    """The features times (nodes down, nodes across, bands, features) `slopes`, blended by (nodes, pixels) weights."""
    trend = np.empty((slopes.shape[2], *layers.shape[1:]), np.float32)
    for rows in chunks(layers.shape[1], max(1, _PIXELS_AT_ONCE // layers.shape[2])):
        features = features_of(layers, patched, centres, rows)
        blended = np.tensordot(down[:, rows].T, slopes, 1)
        each = blended.reshape(len(blended), -1, len(features)) @ features.swapaxes(0, 1)
        trend[:, rows] = np.einsum("rnbc,nc->brc", each.reshape(*blended.shape[:3], -1), across)
    return trend


@twinned
def with_box_means(layers: Array, side: int) -> Array:
    """The float32 `layers`, and after them their means in squares of an odd `side`, edges mirrored."""
    return np.concatenate([layers, box_means(layers, side)])
