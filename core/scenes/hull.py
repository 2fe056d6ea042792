"""The convex hull of a raster's data, and which of its sides the data really follows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..window import Array

_HELD = 0.2
"""Stripes, jags and cloud may take most of a side, and it is still the data's own. Chosen on simulated scenes."""


@dataclass
class Side:
    """From `start` to `end`, as (row, column). `held` is the share of its middle that has data just inside it.

    A side that only bridges a bay has none.
    """

    start: Array
    end: Array
    inwards: Array
    held: float

    @property
    def length(self) -> float:
        return float(np.hypot(*(self.end - self.start)))

    def beyond(self, shape: tuple[int, ...]) -> Array:
        rows, columns = (np.arange(size, dtype=np.float32) for size in shape)
        level = float(self.start @ self.inwards) - 1e-3
        return (rows * self.inwards[0] - level)[:, None] < -columns * self.inwards[1]


@dataclass
class Hull:
    """`sides` leaves out those along the raster's edge."""

    area: float
    sides: list[Side]

    @classmethod
    def of(cls, data: Array, mouth: int = 0) -> Hull | None:
        """None if the data has no area. A side up to `mouth` long bridges a stripe, and counts as held."""
        from scipy.spatial import ConvexHull

        rows = np.flatnonzero(data.any(1))
        ends = data[rows].argmax(1), data.shape[1] - 1 - data[rows, ::-1].argmax(1)
        points = np.concatenate([np.column_stack([rows, columns]) for columns in ends]).astype(float)
        if len(rows) < 2 or np.linalg.matrix_rank(points - points[0]) < 2:
            return None
        hull, sides = ConvexHull(points), []
        corners, last = points[hull.vertices], np.array(data.shape) - 1
        for start, end in zip(corners, np.roll(corners, -1, 0)):
            if not ((start == end) & ((start == 0) | (start == last))).any():
                step = end - start
                length = np.hypot(*step)
                inwards = np.array([-step[1], step[0]]) / length
                along = start + np.linspace(0.25, 0.75, int(length) + 1)[:, None] * step
                places = np.clip(np.rint(along + inwards * (1.2 + 0.004 * length)), 0, last).astype(int)
                held = max(float(data[tuple(places.T)].mean()), _HELD * (length <= mouth))
                sides.append(Side(start, end, inwards, held))
        return cls(float(hull.volume), sides)

    @property
    def length(self) -> float:
        return sum(side.length for side in self.sides)

    @property
    def followed_share(self) -> float:
        """How much of the hull is the data's own outline: nearly all for a collar or a disc, even under cloud."""
        return sum(side.length for side in self.sides if side.held >= _HELD) / self.length if self.sides else 0.0

    def arcs(self, shortest: float, mouth: float, straight: list[Side]) -> list[Side]:
        """The sides of curves that the data follows, past bays up to `mouth` wide. The `straight` ones are left out."""
        sides = [side for side in self.sides if not any(side is each for each in straight)]
        runs: list[list[Side]] = [[]]
        for side in sides:
            if side.held < _HELD and side.length > mouth:
                runs.append([])
            else:
                runs[-1].append(side)
        if len(runs) > 1:
            runs[0] += runs.pop()
        curves = (Hull(0, run) for run in runs)
        return [side for run in curves if run.length >= shortest and run.followed_share >= 0.7 for side in run.sides]

    def straight_sides(self, shortest: float) -> list[Side]:
        return [side for side in self.sides if side.length >= shortest and side.held >= 2 * _HELD]


def beyond(sides: list[Side], shape: tuple[int, ...]) -> Array:
    """The cells that lie outside any of the `sides`."""
    cells = np.zeros(shape, bool)
    for side in sides:
        cells |= side.beyond(shape)
    return cells
