"""An image as it is stored, in a file or an array, and which of its values mean missing."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ..numerics.rounding import Range
from ..window import Array, Window
from .scene import working_type

_FLOAT_LIMIT = 3.39e38


class Stored(ABC):
    """`missing_ranges` is per band. With `in_all_bands`, those values count only where every band has one.

    If it `is_complex`, each pair of bands holds the real and the imaginary part of one.
    """

    name: str
    bands: int
    missing_ranges: list[list[Range]]
    in_all_bands = False
    is_complex = False
    has_alpha = False
    packed_range: tuple[Any, Any] = (-np.inf, np.inf)
    """What values that were unpacked must stay within, to be packed again."""
    border: Array | None = None
    """Each band's value in a pixel that counts as missing though nothing declares it; NaN where any value does."""
    range_is_checked = False
    """Whether its declared valid range is known to be meant for these values."""

    @property
    @abstractmethod
    def extent(self) -> Window: ...

    @property
    @abstractmethod
    def dtype(self) -> np.dtype: ...

    @abstractmethod
    def read_stored(self, window: Window, step: int = 1) -> Array:
        """The values as stored, alpha included; with a `step`, about every so many pixels."""

    @property
    def metadata(self) -> Mapping[str, str]:
        return {}

    @property
    def band_metadata(self) -> list[Mapping[str, str]]:
        """Each band's items, with those of the whole image."""
        return [self.metadata] * self.bands

    @property
    def band_names(self) -> list[str]:
        return [""] * self.bands

    @property
    def paletted(self) -> bool:
        """Whether the values are declared to be class codes."""
        return False

    @property
    def missing_runs(self) -> Iterator[tuple[slice, list[Range]]]:
        """Neighbouring bands with the same missing values, which can be handled as one array."""
        start = 0
        for ranges, run in itertools.groupby(self.missing_ranges):
            bands = slice(start, start + len(list(run)))
            start = bands.stop
            yield bands, ranges

    def missing(self, stored: Array, window: Window, step: int = 1) -> Array:
        """Which cells of `stored` are nodata, NaN, or at the limit of the floats."""
        data = stored[: self.bands]
        # Half floats cannot hold the usual limit, and theirs is an ordinary number.
        limit = _FLOAT_LIMIT if data.dtype.itemsize > 2 else np.inf
        missing = ~(np.abs(data) < limit) if data.dtype.kind == "f" else np.zeros(data.shape, bool)
        marked = missing.copy() if self.in_all_bands or self.is_complex else missing
        for bands, ranges in self.missing_runs:
            for low, high in ranges:
                values = data[bands]
                marked[bands] |= values == low if low == high else (values >= low) & (values <= high)
        if self.is_complex:
            marked[::2] = marked[1::2] = marked[::2] & (marked[1::2] | (data[1::2] == 0))
            missing[::2] = missing[1::2] = missing[::2] | missing[1::2]
        if marked is not missing:
            missing |= marked.all(0) if self.in_all_bands else marked
        if self.border is not None:
            missing |= ((data == self.border[:, None, None]) | np.isnan(self.border)[:, None, None]).all(0)
        return missing

    def read(self, window: Window, step: int = 1) -> Array:
        """The values in floating point, NaN where missing."""
        stored = self.read_stored(window, step)
        return with_nan(stored[: self.bands], self.missing(stored, window, step))


def stored_ranges(
    dtype: np.dtype, values: Iterable[float | None], more: Iterable[Range] = (), tolerance: float = 0
) -> list[Range]:
    """Missing `values`, and `more` ranges of them, as ranges of the stored type."""
    ranges = [
        *(
            (value - tolerance, value + tolerance) if tolerance else (value, value)
            for value in set(values)
            if value is not None and value == value
        ),
        *more,
    ]
    if dtype.kind == "f":
        limit = float(np.finfo(dtype).max)
        return [
            (dtype.type(np.clip(low, -limit, limit)), dtype.type(np.clip(high, -limit, limit))) for low, high in ranges
        ]
    limits = np.iinfo(dtype)
    clipped = [(max(low, limits.min), min(high, limits.max)) for low, high in ranges]
    whole = [(-int(-low // 1), int(high // 1)) for low, high in clipped if low <= high]
    return [(low, high) for low, high in whole if low <= high]


def with_nan(values: Array, missing: Array) -> Array:
    """A floating-point copy of `values` with NaN where `missing`."""
    image: Array = values.astype(working_type(values.dtype))
    np.copyto(image, np.nan, where=missing)
    return image
