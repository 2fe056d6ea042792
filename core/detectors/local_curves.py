"""Polynomials fitted in a growing window around each missing pixel."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..cancellation import chunks
from ..messages import require_odd_sides, require_range
from ..numerics.kernels.vectorised.window_curves import fit_in_windows
from ..options.detectors import MOST_CURVE_WINDOW
from ..options.published import require_published
from ..window import Array

_WINDOW_CELLS_PER_CALL = 200_000_000


@dataclass(frozen=True)
class LocalCurves:
    """How a window grows from a side of `window` to `largest_window`, until it has `fewest_pixels` to fit."""

    degree: int
    window: int
    largest_window: int
    fewest_pixels: int

    def __post_init__(self) -> None:
        require_published("localfit", degree=self.degree, window=self.window)
        require_range("largest_window", self.largest_window, self.window, MOST_CURVE_WINDOW)
        require_range("fewest_pixels", self.fewest_pixels, 1, self.largest_window**2)
        require_odd_sides(self.window, self.largest_window)

    @property
    def halo(self) -> int:
        return self.largest_window // 2

    def estimate(
        self, x: Array, y: Array, members: Array | bool, wanted: Array, tolerances: Array | None = None
    ) -> Array:
        """`y` at the `wanted` pixels in row order, from the `members`; NaN where no window will do.

        All arrays are (rows, columns), and `x` is valid wherever `y` is wanted.
        """
        donors = members & ~(np.isnan(x) | np.isnan(y))
        before = np.zeros(x.size + 1, np.int32)
        np.cumsum(donors, out=before[1:])
        donor_x, donor_y = x[donors].astype(np.float64), y[donors].astype(np.float64)
        places, at = np.flatnonzero(wanted), x[wanted].astype(np.float64)
        allowed = np.full(len(at), np.inf) if tolerances is None else tolerances[wanted].astype(np.float64)
        result = np.full(len(at), np.nan)
        if len(donor_x) >= self.fewest_pixels:
            growth = self.window // 2, self.halo, self.fewest_pixels, self.degree
            for part in chunks(len(at), _WINDOW_CELLS_PER_CALL // self.largest_window**2):
                result[part] = fit_in_windows(
                    donor_x, donor_y, before, x.shape[1], places[part], at[part], allowed[part], *growth
                )
        return result


def with_fallback(local: Array, wider: Array, plausible: tuple[float, float]) -> tuple[Array, Array]:
    """The `local` values, but the `wider` curve's where they are missing or wild; and where that was."""
    failed = ~((local >= plausible[0]) & (local <= plausible[1]))
    return np.where(failed, wider, local), failed
