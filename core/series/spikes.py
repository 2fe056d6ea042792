"""Keeps what one date alone shows, such as a cloud that its mask missed, from being copied to the others.

Only the working copy loses those pixels. The date's own output keeps them, so a flood stays where it was seen.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..scenes.footprint import dilated
from ..parallel import Mapper
from ..window import Array, Window
from .observed import Observed, mean_of

_NEAR_DATES = 3
_DEVIATIONS, _LEAST_JUMP = 6, 0.5
_MARGIN = 2


def remove_spikes(observed: Observed, workers: Mapper, tiles: Sequence[Window]) -> Array:
    """Blank the pixels that lie far outside the range of their values before and after. Returns each date's count."""
    usable, counts = observed.usable, np.zeros(len(observed.days), np.int64)
    for place, date in enumerate(usable if len(usable) > 2 else ()):
        before, after = usable[:place][::-1][:_NEAR_DATES], usable[place + 1 :][:_NEAR_DATES]
        if not (len(before) and len(after)):
            side = before if len(before) else after
            before, after = side[:1], side[1:]
        found = _find(observed, date, (before, after), workers, tiles)
        for window, packed in found.items():
            cells = np.unpackbits(packed)[: window.rows * window.columns].reshape(window.shape).view(bool)
            values = observed.frames.read(date, window)
            counts[date] += np.count_nonzero(cells & ~np.isnan(values).all(0))
            observed.frames.write(date, window, np.where(cells, np.nan, values))
        observed.sample[date][np.isnan(observed.frames.at(date, *observed.places))] = np.nan
    return counts


def _find(
    observed: Observed, date: int, sides: tuple[Array, Array], workers: Mapper, tiles: Sequence[Window]
) -> dict[Window, Array]:
    sample = observed.sample
    shifts = {other: _medians(sample[date] - sample[other])[:, None] for side in sides for other in side}
    first, second = (_first_valid([sample[other] + shifts[other] for other in side]) for side in sides)
    usual = _medians(np.sqrt(mean_of((sample[date] - (first + second) / 2) ** 2, 0))[None])[0]
    limit = max(_DEVIATIONS * usual, _LEAST_JUMP)

    def spikes(inner: Window) -> Array | None:
        window = inner.grown(_MARGIN).clipped(observed.extent)
        own = observed.read(date, window)
        first, second = (
            _first_valid([observed.read(other, window) + shifts[other][..., None] for other in side]) for side in sides
        )
        low, high = np.minimum(first, second), np.maximum(first, second)
        excess, spread = np.square(own - np.clip(own, low, high)).mean(0), np.square(high - low).mean(0)
        cells = (excess > limit**2) & (excess > spread)
        return np.packbits(dilated(cells[None], _MARGIN)[inner.within(window)]) if cells.any() else None

    return {window: cells for window, cells in zip(tiles, workers.map(spikes, tiles)) if cells is not None}


def _first_valid(images: list[Array]) -> Array:
    for image in images[1:]:
        np.copyto(images[0], image, where=np.isnan(images[0]))
    return images[0]


def _medians(rows: Array) -> Array:
    """NaN for a row with too few values, so that nothing is concluded from it."""
    known = [row[~np.isnan(row)] for row in rows]
    return np.array([np.median(row) if len(row) >= 10 else np.nan for row in known], np.float32)
