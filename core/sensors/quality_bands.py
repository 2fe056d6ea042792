"""Which codes of a delivered quality band mean cloud, shadow or a defect. Snow, water and fill never do."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..messages import RasterMendError, require_choice, require_range, tr
from ..scenes.footprint import dilated
from ..window import Array
from .quality_codes import CLOUD, NO_CLASS, QUALITY_LAYERS, SHADOW, QualityLayer

MASK_KINDS = ("values", *QUALITY_LAYERS)
WIDEST_FILL = 16
"""Pixels: the widest of Landsat 7's gaps."""


def _any_bit(codes: Array, *bits: int) -> Array:
    return codes & sum(1 << bit for bit in set(bits)) != 0


def with_cloudy_fill(cloudy: Array, codes: Array) -> Array:
    """Where any Landsat band has a gap the quality band only says fill (bit 0), though the others may show cloud."""
    fill = _any_bit(codes, 0)
    return cloudy | (dilated(cloudy, WIDEST_FILL) & fill) if fill.any() else cloudy


@dataclass(frozen=True)
class MaskRule:
    """How a mask is read: as one of `MASK_KINDS`, by `values` and `bits` (from 0), or else as all but 0.

    With a `threshold` it is a probability, which is cloud from there on; or a score, which is cloud `below` it.
    """

    kind: str = "values"
    values: Sequence[float] = ()
    bits: Sequence[float] = ()
    threshold: float | None = None
    below: bool = False

    def __post_init__(self) -> None:
        require_choice("MASK_KIND", self.kind, MASK_KINDS)
        for bit in self.bits:
            require_range("MASK_BITS", bit, 0, 31)
            if bit % 1:
                raise RasterMendError(tr("MASK_BITS must hold whole numbers, counted from 0."))
        if self.is_quality_band and (len(self.values) or len(self.bits)):
            raise RasterMendError(tr("MASK_KIND has its own codes. Leave out MASK_VALUES and MASK_BITS, or the kind."))
        if self.threshold is not None and (len(self.values) or len(self.bits) or self._layer.flags):
            raise RasterMendError(
                tr("A threshold is for a probability or a score. Leave out MASK_VALUES, MASK_BITS and MASK_KIND.")
            )

    @property
    def _layer(self) -> QualityLayer:
        return QUALITY_LAYERS.get(self.kind) or QualityLayer("", 2**32)

    @property
    def context(self) -> int:
        """Pixels around a window that `select` and `classes` need."""
        return WIDEST_FILL if self._layer.landsat_fill else 0

    @property
    def is_quality_band(self) -> bool:
        return self.kind != "values"

    @property
    def reads_nodata(self) -> bool:
        """A listed value counts even if it is the mask's nodata, as 0 is in a USGS gap mask. So does Landsat's fill."""
        return len(self.values) > 0 or self._layer.landsat_fill or self.kind == "cmask"

    def select(self, codes: Array, name: str) -> Array:
        """The cells to replace, of a mask called `name` whose floating-point `codes` are NaN where it has none."""
        classes = self.classes(codes, name)
        return (classes >= CLOUD) & (classes <= SHADOW)

    def classes(self, codes: Array, name: str) -> Array:
        """Bytes: 0 clear, 1 cloud, 2 thin cloud, 3 shadow, 4 snow, 5 doubtful, 255 none. A plain mask has no 2 to 5."""
        layer, known = self._layer, ~np.isnan(codes)
        threshold = layer.threshold if self.threshold is None else self.threshold
        if layer.flags:
            return self._flagged(codes, name)
        if threshold is not None:
            if self.is_quality_band:
                _refuse(codes, (codes > 1.001 * layer.highest) & (codes != 255), name)
                known &= codes != 255
            chosen = codes < threshold if self.below or layer.below else codes >= threshold
        elif len(self.values) or len(self.bits):
            chosen = np.isin(codes, np.array(self.values, codes.dtype))
            if len(self.bits):
                chosen |= _any_bit(self._whole(codes, name), *map(int, self.bits))
        else:
            chosen = np.abs(codes) > 0
        return np.where(known, chosen, np.uint8(NO_CLASS))

    def _flagged(self, codes: Array, name: str) -> Array:
        whole, by_code = self._whole(codes, name) & 0xFFFF, np.zeros(2**16, np.uint8)
        present = np.flatnonzero(np.bincount(whole.ravel()))
        for flag in reversed(self._layer.flags):
            by_code[present[np.isin(present >> flag.first & (1 << flag.width) - 1, flag.values)]] = flag.means
        classes = np.where(np.abs(codes) < 2**32, by_code[whole], np.uint8(NO_CLASS))
        if self._layer.landsat_fill:
            cloudy = (classes >= CLOUD) & (classes <= SHADOW)
            classes[with_cloudy_fill(cloudy, whole) & ~cloudy] = CLOUD
        return classes

    def _whole(self, codes: Array, name: str) -> Array:
        known = np.abs(codes) < 2**32
        whole = np.where(known, codes, 0).astype(np.int64)
        _refuse(codes, known & ((whole != codes) | ((whole > self._layer.highest) & (whole != 255))), name)
        return whole


def _refuse(codes: Array, foreign: Array, name: str) -> None:
    if foreign.any():
        raise RasterMendError(
            tr(
                "{name} holds the value {value:g}, which is no code of this kind of mask. Check MASK_KIND and "
                "MASK_BITS, and give the quality band as it was delivered.",
                name=name,
                value=codes[foreign][0],
            )
        )
