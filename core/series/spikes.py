"""Keeps what one date alone shows, such as a cloud that its mask missed, from being copied to the others.

Only the working copy loses those pixels. The date's own output keeps them, so a flood stays where it was seen.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..scenes.footprint import dilated
from ..window import Array
from .observed import Histories, Observed, mean_of

_NEAR_DATES = 3
_DEVIATIONS, _LEAST_JUMP = 6, 0.5
"""Of a date's usual misfit, and of the series' deviation. Chosen on test series, so that real change mostly passes."""
_MARGIN = 2


@dataclass(frozen=True)
class SpikeRule:
    """The dates before and after, each with what brings its bands to this `date`'s level, and the `limit` of a jump."""

    date: int
    sides: tuple[dict[int, Array], ...]
    limit: float

    @classmethod
    def of(cls, histories: Histories, place: int) -> SpikeRule:
        """For one of the usable dates, of which there are three or more."""
        usable, sample, date = histories.usable, histories.values, int(histories.usable[place])
        before, after = usable[:place][::-1][:_NEAR_DATES], usable[place + 1 :][:_NEAR_DATES]
        if not (len(before) and len(after)):
            side = before if len(before) else after
            before, after = side[:1], side[1:]
        sides = tuple(
            {other: _medians(sample[date] - sample[other])[:, None] for other in each} for each in (before, after)
        )
        first, second = (_first_valid([sample[other] + shift for other, shift in side.items()]) for side in sides)
        usual = _medians(np.sqrt(mean_of((sample[date] - (first + second) / 2) ** 2, 0))[None])[0]
        return cls(date, sides, max(_DEVIATIONS * usual, _LEAST_JUMP))

    def find(self, observed: Observed) -> Array:
        """The pixels that lie far outside the range of their values before and after."""
        window = observed.extent
        own, sides = observed.read(self.date, window), [list(side.items()) for side in self.sides]
        # Few pixels are far from the nearest date, and only those need the others.
        nearest, shift = sides[0][0]
        change = np.square(own - observed.read(nearest, window) - shift[..., None]).mean(0)
        places = np.nonzero(~(change <= self.limit**2) & ~np.isnan(own).any(0))
        first, second = (_nearest_valid(observed, side, *places) for side in sides)
        own, low, high = own[(slice(None), *places)], np.minimum(first, second), np.maximum(first, second)
        excess, spread = np.square(own - np.clip(own, low, high)).mean(0), np.square(high - low).mean(0)
        cells = np.zeros(window.shape, bool)
        cells[places] = (excess > self.limit**2) & (excess > spread)
        return cells

    def blank(self, observed: Observed, cells: Array) -> Array:
        """Remove the `cells` that were found, with a margin, and return which."""
        if not cells.any():
            return cells
        window = observed.extent
        values = observed.frames.read(self.date, window)
        cells = dilated(cells, _MARGIN) & ~np.isnan(values).all(0)
        observed.frames.write(self.date, window, np.where(cells, np.float32(np.nan), values))
        return cells


def _nearest_valid(observed: Observed, side: list[tuple[int, Array]], rows: Array, columns: Array) -> Array:
    (nearest, shift), *farther = side
    values = observed.at(nearest, rows, columns) + shift
    lacking = np.flatnonzero(np.isnan(values).any(0))
    if farther and len(lacking):
        further = _nearest_valid(observed, farther, rows[lacking], columns[lacking])
        values[:, lacking] = _first_valid([values.take(lacking, 1), further])
    return values


def _first_valid(images: list[Array]) -> Array:
    for image in images[1:]:
        np.copyto(images[0], image, where=np.isnan(images[0]))
    return images[0]


def _medians(rows: Array) -> Array:
    """NaN for a row with too few values, so that nothing is concluded from it."""
    known = [row[~np.isnan(row)] for row in rows]
    return np.array([np.median(row) if len(row) >= 10 else np.nan for row in known], np.float32)
