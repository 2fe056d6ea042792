"""The fill of GDAL's Fill nodata, as a rival on hidden pixels. Where it wins, it takes a share of the result."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..cancellation import checkpoint
from ..messages import tr
from ..numerics.blocks import ratio
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array

REACH = 100
_FAR = 10_000


def inverse_distance(image: Array, wanted: Array) -> tuple[Array, Array]:
    """(bands, wanted pixels) from the nearest other whole pixel in each quadrant, and the distance of the nearest.

    With none within `REACH` it is NaN.
    """
    known = ~np.isnan(image).any(0)
    height, width = known.shape
    lines = np.arange(height, dtype=np.int32)[:, None]
    # In each column, the last known row before each row, and the first known row from it on.
    before = np.maximum.accumulate(np.pad(np.where(known, lines, -_FAR), ((1, 0), (0, 0)), constant_values=-_FAR))
    onward = np.pad(np.where(known, lines, height + _FAR), ((0, 1), (0, 0)), constant_values=height + _FAR)
    onward = np.minimum.accumulate(onward[::-1])[::-1]
    rows, columns = np.nonzero(wanted)
    sums, weights, nearest = np.zeros((len(image), len(rows))), np.zeros(len(rows)), np.full(len(rows), np.inf)
    for found_in, side in ((before, -1), (onward, -1), (before, 1), (onward, 1)):
        checkpoint()
        squares, source = np.full(len(rows), REACH**2 + 1), np.zeros((2, len(rows)), np.intp)
        open_ = np.arange(len(rows))
        for step in range(side > 0, REACH + 1):
            column = columns[open_] + side * step
            row = found_in[rows[open_] + (step > 0 or found_in is onward), column.clip(0, width - 1)]
            square = (row - rows[open_]) ** 2 + step**2
            nearer = (square < squares[open_]) & (column >= 0) & (column < width)
            squares[open_[nearer]], source[:, open_[nearer]] = square[nearer], (row[nearer], column[nearer])
            open_ = open_[squares[open_] > (step + 1) ** 2]
            if not len(open_):
                break
        hit = squares <= REACH**2
        sums[:, hit] += image[:, source[0, hit], source[1, hit]] / np.sqrt(squares[hit])
        weights += hit / np.sqrt(squares)
        nearest = np.where(hit, np.minimum(nearest, np.sqrt(squares)), nearest)
    return ratio(sums, weights), nearest


def share_earned(ours: Array, theirs: Array) -> float:
    """From both errors on the same hidden cells: 0 if ours are smaller, else the share that makes the best mixture."""
    ours, theirs = (each[np.isfinite(theirs)].astype(np.float64) for each in (ours, theirs))
    return (
        float(min(ours @ (ours - theirs) / np.square(ours - theirs).sum(), 1)) if ours @ ours > theirs @ theirs else 0.0
    )


def with_share(model: Model, share: float) -> Model:
    if not share:
        return model

    def predict(tile: Tile) -> Prediction:
        prediction, bands = model.predict(tile), ~np.isnan(tile.image).all((1, 2))
        wanted = tile.inner.marked_in(tile.window) & tile.gaps.any(0) & np.isnan(tile.image).all(0)
        if bands.any():
            plain, nearest = inverse_distance(tile.image[bands], wanted)
            values = prediction.values[:, wanted]
            # It fades out towards its reach, so that no ring shows in a wide hole.
            values[bands] += share * np.clip(4 - 4 * nearest / REACH, 0, 1) * np.nan_to_num(plain - values[bands])
            prediction.values[:, wanted] = values
        return prediction

    note = tr("GDAL's way of filling did better on hidden pixels, and makes {share:.0%} of the fill.", share=share)
    details = {**model.details, "inverse_distance_share": share}
    return replace(model, predict=predict, halo=max(model.halo, REACH + 4), details=details, notes=[*model.notes, note])
