"""Least-squares polynomials from one predictor to the damaged band."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from ..window import Array

_MARGIN = 0.1  # A curve is followed this share of its data's range beyond them, and is level from there on.


@dataclass(frozen=True)
class Curve:
    """A polynomial in (x - centre) / spread, lowest power first.

    Polynomials run wild outside their data, so this one is level outside `domain` and stays within `limits`.
    """

    coefficients: Array
    domain: tuple[float, float]
    limits: tuple[float, float] = (-np.inf, np.inf)
    centre: float = 0
    spread: float = 1

    @classmethod
    def fitted(cls, x: Array, y: Array, degree: int, limits: tuple[float, float]) -> Curve:
        """The best curve through the pairs with no NaN. Too few distinct `x` lower the degree; none give NaN."""
        known = ~(np.isnan(x) | np.isnan(y))
        x, y = x[known].astype(np.float64), y[known].astype(np.float64)
        if not len(x):
            return cls(np.full(1, np.nan), (0, 0))
        centre, spread, margin = float(x.mean()), float(x.std()) or 1, _MARGIN * float(np.ptp(x))
        powers = polynomial.polyvander((x - centre) / spread, min(degree, len(np.unique(x)) - 1))
        coefficients = np.linalg.lstsq(powers, y, rcond=None)[0]
        return cls(coefficients, (float(x.min()) - margin, float(x.max()) + margin), limits, centre, spread)

    def __call__(self, x: Array) -> Array:
        scaled = (np.clip(x, *self.domain) - self.centre) / self.spread
        values = 0 * scaled
        for coefficient in self.coefficients[::-1]:
            values *= scaled
            values += float(coefficient)
        return np.clip(values, *self.limits, out=values)

    @property
    def in_stored_units(self) -> list[float]:
        """The coefficients of x itself, lowest power first."""
        scaled = polynomial.Polynomial([-self.centre / self.spread, 1 / self.spread])
        return [float(value) for value in polynomial.Polynomial(self.coefficients)(scaled).coef]
