"""Which codes of a delivered quality band mean cloud, shadow or a defect. Snow, water and fill never do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..messages import RasterMendError, require_choice, require_range, tr
from ..scenes.footprint import dilated
from ..window import Array

WIDEST_FILL = 16
"""Pixels of context that `MaskRule.select` needs."""


def _any_bit(codes: Array, *bits: int) -> Array:
    return codes & sum(1 << bit for bit in set(bits)) != 0


def with_cloudy_fill(cloudy: Array, codes: Array) -> Array:
    """Where any Landsat band has a gap the quality band only says fill (bit 0), though the others may show cloud."""
    fill = _any_bit(codes, 0)
    return cloudy | (dilated(cloudy, WIDEST_FILL) & fill) if fill.any() else cloudy


def _landsat(codes: Array) -> Array:
    """Dilated cloud, cirrus, cloud, shadow."""
    return with_cloudy_fill(_any_bit(codes, 1, 2, 3, 4), codes)


def _sentinel2(codes: Array) -> Array:
    """Defective, cloud shadow, cloud of medium and of high probability, thin cirrus."""
    return np.isin(codes, (1, 3, 8, 9, 10))


def _fmask(codes: Array) -> Array:
    """Shadow, cloud."""
    return np.isin(codes, (2, 4))


def _hls(codes: Array) -> Array:
    """Cirrus (before version 2), cloud, adjacent to cloud or shadow, shadow."""
    return _any_bit(codes, 0, 1, 2, 3) & (codes != 255)


def _modis(codes: Array) -> Array:
    """Cloudy or mixed, shadow, average or high cirrus, the internal cloud flag."""
    return (np.isin(codes & 3, (1, 2)) | _any_bit(codes, 2, 9, 10)) & (codes & 0xFFFF != 0xFFFF)


_KINDS: dict[str, tuple[Callable[[Array], Array], int]] = {
    "landsat": (_landsat, 65535),
    "sentinel2": (_sentinel2, 11),
    "fmask": (_fmask, 4),
    "hls": (_hls, 255),
    "modis": (_modis, 65535),
}
MASK_KINDS = ("values", *_KINDS)


@dataclass(frozen=True)
class MaskRule:
    """How a mask is read: as one of `MASK_KINDS`, by `values` and `bits` (from 0), or else as all but 0."""

    kind: str = "values"
    values: Sequence[float] = ()
    bits: Sequence[float] = ()

    def __post_init__(self) -> None:
        require_choice("MASK_KIND", self.kind, MASK_KINDS)
        for bit in self.bits:
            require_range("MASK_BITS", bit, 0, 31)
            if bit % 1:
                raise RasterMendError(tr("MASK_BITS must hold whole numbers, counted from 0."))
        if self.is_quality_band and (len(self.values) or len(self.bits)):
            raise RasterMendError(tr("MASK_KIND has its own codes. Leave out MASK_VALUES and MASK_BITS, or the kind."))

    @property
    def is_quality_band(self) -> bool:
        return self.kind != "values"

    @property
    def reads_nodata(self) -> bool:
        """A listed value counts even if it is the mask's nodata, as 0 is in a USGS gap mask. So does Landsat's fill."""
        return len(self.values) > 0 or self.kind == "landsat"

    def select(self, codes: Array, name: str) -> Array:
        """The cells to replace, of a mask called `name` whose floating-point `codes` are NaN where it has none."""
        if not (self.is_quality_band or len(self.bits)):
            return np.isin(codes, np.array(self.values, codes.dtype)) if len(self.values) else np.abs(codes) > 0
        known = np.abs(codes) < 2**32
        whole = np.where(known, codes, 0).astype(np.int64)
        chosen, highest = _KINDS.get(self.kind, (None, 2**32))
        foreign = known & ((whole != codes) | ((whole > highest) & (whole != 255)))
        if foreign.any():
            raise RasterMendError(
                tr(
                    "{name} holds the value {value:g}, which is no code of this kind of mask. Check MASK_KIND and "
                    "MASK_BITS, and give the quality band as it was delivered.",
                    name=name,
                    value=codes[foreign][0],
                )
            )
        if chosen is None:
            return _any_bit(whole, *map(int, self.bits)) | np.isin(codes, np.array(self.values, codes.dtype))
        return chosen(whole) & known
