"""Deals the tiles of one date of a series out to the files that they belong in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.numerics.rounding import as_stored
from ...core.run.tile_results import TileProduct
from ...core.scenes.stored import stored_ranges
from ...core.window import Array, Window
from ..rasters.description import Profile
from ..rasters.raster import Raster
from .own_grids import Spool, in_units
from .series_targets import SeriesTarget, joined_layer


@dataclass
class Share:
    """The series' `bands` go to the `places` of the `targets`, which are by layer.

    With a raster to convert `from_date`, the values are first brought from its units to the target's.
    """

    targets: Mapping[str, SeriesTarget]
    bands: Sequence[int]
    places: Sequence[int]
    from_date: Raster | None = None

    def write(self, window: Window, rasters: Mapping[str, Array], valid: Array | None, size: int, parts: int) -> None:
        """A complex band has two `parts`."""
        for layer, target in self.targets.items():
            values = rasters[layer]
            if layer != "CLOUDS":
                values = converted(layer, values, self.from_date, self.targets["OUTPUT"].profile, window)
                values = joined_layer(layer, values) if parts > 1 else values
                if list(self.bands) != list(range(len(values) - (layer == "OUTPUT" and target.profile.has_alpha))):
                    values = values[list(self.bands)]
            target.write(window, values, self.places, valid, size)

    def done(self) -> None:
        for target in self.targets.values():
            target.done(len(self.places))


class DateWriter:
    """What cannot be written as it comes goes to the `spool`."""

    def __init__(self, shares: list[Share], spool: Spool | None, tile_size: int, parts: int) -> None:
        self._shares, self._spool, self._size, self._parts = shares, spool, tile_size, parts

    def write(self, product: TileProduct) -> None:
        """Its window counts from the corner of the part that is written."""
        for share in self._shares:
            share.write(product.window, product.rasters, product.valid, self._size, self._parts)
        if self._spool is not None:
            self._spool.write(
                product.window, {name: each for name, each in product.rasters.items() if name != "CLOUDS"}
            )


def converted(layer: str, values: Array, date: Raster | None, wanted: Profile, window: Window) -> Array:
    """From the units of that `date`, if one is given, to those `wanted`."""
    if date is None or layer in ("FILLED", "CLOUDS"):
        return values
    wanted = wanted.in_parts()
    pairs = list(zip(date.profile.bands, wanted.bands))
    if layer == "UNCERTAINTY":
        return values * np.array([abs(own.scale / band.scale) for own, band in pairs], np.float32)[:, None, None]
    missing, result = date.missing(values, window), np.empty((len(pairs), *window.shape), wanted.dtype)
    for place, (own, band) in enumerate(pairs):
        known = in_units(np.where(missing[place], 0, values[place]), own, band)
        result[place] = as_stored(known, wanted.dtype, stored_ranges(wanted.dtype, [band.nodata]))
        result[place][missing[place]] = band.nodata
    return result
