"""The stripes that a search found, and what they add to any piece of the scene."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..window import Array, Window
from .pattern import Lines, Pattern
from .transects import Scale


@dataclass
class Found:
    """A `pattern` in some of a `Scale`'s `bands`, with the variance that it `removed` and `left` in each.

    `kinds` gives the period of each kind of stripe in it, if that has one, and the bands that have it.
    """

    pattern: Pattern
    bands: Array
    removed: Array
    left: Array
    kinds: dict[str, tuple[float | None, Array]]


@dataclass
class Search:
    """What was `found`, each learnt on what those before it leave.

    `doubts` are about that, and `spared` tells of lines that were seen but left. Both are for the user.
    """

    scale: Scale
    found: list[Found] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    spared: list[str] = field(default_factory=list)

    def removed(self, image: Array, window: Window, chosen: Array) -> Array:
        """The stripes in the scale's `chosen` bands of an `image`: in its units, or in those of its logarithm."""
        standard, total = self.scale.standard(image, chosen), None
        rows, columns = np.arange(window.row, window.bottom), np.arange(window.column, window.right)
        for each in self.found:
            here, own = np.flatnonzero(np.isin(chosen, each.bands)), np.flatnonzero(np.isin(each.bands, chosen))
            if total is None and len(here) == len(chosen):
                total = each.pattern.error(standard, rows, columns, own)
            else:
                total = np.zeros_like(standard) if total is None else total
                total[here] += each.pattern.error(standard[here] - total[here], rows, columns, own)
        total = np.zeros_like(standard) if total is None else total
        total *= self.scale.deviation[chosen, None, None].astype(np.float32)
        if np.isfinite(self.scale.ceiling[chosen]).any():
            np.copyto(total, 0, where=np.isnan(total))
        return total

    def described(self) -> list[dict[str, Any]]:
        """Each direction's angle, and its kinds of stripe with their periods and bands."""
        directions: dict[int, tuple[Lines, dict[str, dict[str, Any]]]] = {}
        for each in self.found:
            lines, kinds = directions.setdefault(round(each.pattern.lines.angle), (each.pattern.lines, {}))
            for kind, (period, bands) in each.kinds.items():
                period = period and period / np.hypot(1, lines.slope)
                told = kinds.setdefault(kind, {"kind": kind, "period": period, "bands": bands[:0]})
                told["bands"] = np.union1d(told["bands"], self.scale.bands[bands] + 1)
        return [{"angle": lines.angle, "kinds": list(kinds.values())} for lines, kinds in directions.values()]
