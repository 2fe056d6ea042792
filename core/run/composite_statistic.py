"""Applies a composite's statistic to the filled dates of a period, and estimates its error."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..examine.transforms import Angles, angle_differences
from ..series import composites
from ..series.indices import Index
from ..series.observed import mean_of
from ..window import Array
from .composite_options import CompositeOptions
from .series import SeriesPlan

_HALF_WEIGHT = 0.5
"""A fill counts half when its error is this share of the spread between dates. Chosen on test series."""
_SHARED_ERROR = 0.5
"""The correlation of the fills' errors on different dates, which draw on the same clear ones."""


def greenness_of(roles: Sequence[str]) -> Index | None:
    """What the greatest NDVI goes by; None for a single band, which is its own."""
    return None if len(roles) == 1 else Index.named("ndvi", roles)


@dataclass(frozen=True)
class Statistic:
    """All is in the composite's stored units, whose `scales` make it physical.

    `spread` is, for each band, how far a pixel's dates typically lie from their middle. `levels` are those of
    `date_levels`. `angles` are by band.
    """

    name: str
    scales: Array
    spread: Array
    levels: Array
    greenness: Index | None
    angles: dict[int, Angles]

    @classmethod
    def of(cls, plan: SeriesPlan, options: CompositeOptions, dates: Sequence[int], scales: Array) -> Statistic:
        """For a period with these observed `dates`."""
        histories, kinds = plan.histories, plan.reading.kinds
        sample = histories.values * histories.deviation[-1, :, 0] + histories.mean[-1, :, 0]
        if kinds is None:
            sample = sample / np.abs(scales[:, :1])
        else:
            sample = np.moveaxis(kinds.backward(np.moveaxis(sample, 0, 1), None)[0], 0, 1)
        spread = np.full(len(scales), np.nan)
        for values in (sample[list(dates)], sample):
            spread = np.where(spread > 0, spread, _typical_spread(values))
        spread = np.where(spread > 0, spread, 1)
        angles = {band: each for band, each in enumerate(kinds.transforms if kinds else ()) if isinstance(each, Angles)}
        levels = np.zeros((1, len(scales), 1), np.float32)
        if options.statistic == "recommended" and len(dates) > 1 and kinds is None:
            levels = composites.date_levels(sample[list(dates)], spread)
        return cls(
            "nearest" if options.takes_nearest_clear else options.statistic,
            scales,
            spread,
            levels,
            greenness_of(plan.source.roles) if options.statistic == "greenest" else None,
            angles,
        )

    def applied(self, values: Array, errors: Array, doubt: Array) -> tuple[Array, Array]:
        """The composite and its standard error, against the one that cloudless dates would have given.

        `values` and `errors` are (dates, bands, pixels); a clear cell has the error 0. `doubt` is (dates, pixels).
        """
        for band, angles in self.angles.items():
            layers = mean_of(angles.forward(values[None, :, band]), 1)
            middle = angles.backward(layers, None)[0]
            values[:, band] = middle + angle_differences(values[:, band] - middle, angles.turn)
        of_all = self._reduced(values)
        if self.name == "recommended":
            variance = np.nan_to_num(mean_of((errors / self.spread[:, None].astype(np.float32)) ** 2, 1))
            result = self._weighed(values, 1 / (1 + doubt * variance / _HALF_WEIGHT**2))
        else:
            result = self._reduced(np.where(errors == 0, values, np.nan))
            result = np.where(np.isnan(result), of_all, result)
        error = np.hypot(np.where((errors > 0).any(0), result - of_all, 0 * result), self._error_of_fills(errors))
        for band, angles in self.angles.items():
            result[band] = (result[band] - angles.start) % angles.turn + angles.start
        return result, error

    def _reduced(self, values: Array) -> Array:
        if self.name == "recommended":
            return composites.soft_median(values, 1, self.spread)
        if self.name in ("median", "mean"):
            return composites.median(values) if self.name == "median" else composites.mean(values)
        if self.name == "nearest":
            return composites.greatest(values, np.zeros(values[:, 0].shape))
        scale, offset = self.scales.T[..., None].astype(np.float32)
        if self.name == "medoid":
            return composites.greatest(values, -composites.distance_sums(values * scale))
        physical = np.moveaxis(values * scale + offset, 1, 0)
        index = self.greenness
        return composites.greatest(values, physical[0] if index is None else index.of(physical[list(index.bands)]))

    def _weighed(self, values: Array, weights: Array | float) -> Array:
        """With the dates on one level, or the picture would follow the weights towards a brighter or a darker one."""
        result = composites.soft_median(values - self.levels, weights, self.spread)
        return np.clip(result, np.fmin.reduce(values), np.fmax.reduce(values))

    def _error_of_fills(self, errors: Array) -> Array:
        """Averaging lessens it, and picking one date does not."""
        if self.name == "nearest":
            return errors[0]
        squares = mean_of(errors**2, 0)
        if self.name in ("medoid", "greenest"):
            return np.sqrt(squares)
        return np.sqrt(_SHARED_ERROR * mean_of(errors, 0) ** 2 + (1 - _SHARED_ERROR) * squares / len(errors))


def _typical_spread(values: Array) -> Array:
    """Per band, from the differences between one date and the next, as a deviation that outliers do not widen."""
    steps = np.abs(np.diff(values, axis=0))
    known = [band[~np.isnan(band)] for band in np.moveaxis(steps, 1, 0)]
    return np.array([np.median(band) if len(band) else np.nan for band in known])
