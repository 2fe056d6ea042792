"""Where a scene's lines run, and what each of them adds to the ground."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..window import Array

_TILTED_PHASES = 4
"""A pixel is then placed within an eighth of a pixel of its line. The fit's cost grows with this."""
_FINER = 4
"""Values between the places are tabulated, which is quicker than interpolating at every pixel."""


@dataclass(frozen=True)
class Lines:
    """Parallel lines, each with ``across + slope * along`` constant. With `by_rows`, across counts rows.

    A tilted line passes between pixel centres, so `places` are counted in `phases` to the pixel.
    """

    by_rows: bool
    slope: float
    width: int
    length: int

    @classmethod
    def at_angle(cls, angle: float, shape: tuple[int, int]) -> Lines:
        """`angle` is in degrees, clockwise from the columns."""
        angle = (angle + 45) % 180 - 45
        if angle <= 45:
            return cls(False, float(np.tan(np.radians(angle))), shape[1], shape[0])
        return cls(True, float(np.tan(np.radians(90 - angle))), *shape)

    @property
    def angle(self) -> float:
        tilt = float(np.degrees(np.arctan(self.slope)))
        return 90 - tilt if self.by_rows else tilt

    @property
    def phases(self) -> int:
        return _TILTED_PHASES if self.slope else 1

    @property
    def count(self) -> int:
        return self.width + (int(abs(self.slope) * self.length) + 2 if self.slope else 0)

    @property
    def places(self) -> int:
        return self.count * self.phases

    def place(self, across: Array | int, along: Array) -> Array:
        return (across + self.slope * along - min(0, self.slope * self.length)) * self.phases

    def shifts(self, along: Array) -> Array:
        """How many lines lie before the raster's first pixel, at these positions along them."""
        return np.rint(self.place(0, along)).astype(np.intp) // self.phases


@dataclass
class Pattern:
    """A cell holds ``ground + offset + gain * cell``, in standardised values. Both are (places, bands).

    `stretches` are further (segments, places, bands) offsets, which hold at the `centres` along the lines.
    """

    lines: Lines
    offsets: Array
    gains: Array
    stretches: Array | None = None
    centres: Array | None = None

    def error(self, image: Array, rows: Array, columns: Array, bands: Array) -> Array:
        """What the stripes added to an `image` of these `bands`, `rows` and `columns`."""
        lines = self.lines
        across, along = (rows[:, None], columns[None]) if lines.by_rows else (columns[None], rows[:, None])
        place = lines.place(across, along) if lines.slope else across
        index = np.rint(place * _FINER).astype(np.intp) if lines.slope else across
        offsets, gains = (table[bands].take(index, 1, mode="clip") for table in self._tables)
        error = gains * image
        error += offsets
        if self.stretches is not None:
            nearest = np.rint(place).astype(np.intp)
            for segment, share in self.segments_at(along):
                error += share * np.moveaxis(self.stretches[segment, nearest], -1, 0)[bands]
        return error

    def segments_at(self, along: Array) -> list[tuple[Array, Array]]:
        """The two segments around each position, with their shares."""
        centres = np.asarray(self.centres)
        position = np.interp(along, centres, np.arange(len(centres)))
        below = np.minimum(position.astype(np.intp), len(centres) - 2)
        share = (position - below).astype(np.float32)
        return [(below, 1 - share), (below + 1, share)]

    @cached_property
    def _tables(self) -> list[Array]:
        tables = [np.ascontiguousarray(each.T, np.float32) for each in (self.offsets, self.gains)]
        if not self.lines.slope:
            return tables
        shares = np.arange(_FINER, dtype=np.float32) / _FINER
        return [(each[:, :-1, None] + np.diff(each)[..., None] * shares).reshape(len(each), -1) for each in tables]
