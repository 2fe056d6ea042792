"""Values beyond a raster's declared valid range, such as a code for water. They are kept, and never used."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ..scenes.stored import Stored
from ..window import Array, Window

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_LEAST_WITHIN = 0.05  # A declared range that holds less of the values is taken to be wrong, and is not applied.
_SIDE, _WINDOWS = 128, 64


def declared_range(items: Mapping[str, str]) -> tuple[float, float] | None:
    """From the metadata item valid_range, or valid_min and valid_max."""
    numbers = {key.lower(): [float(each) for each in _NUMBER.findall(str(text))] for key, text in items.items()}
    ends = numbers.get("valid_range") or [*numbers.get("valid_min", [-np.inf]), *numbers.get("valid_max", [np.inf])]
    return (ends[0], ends[1]) if len(ends) == 2 and ends[0] < ends[1] and np.isfinite(ends).any() else None


class Flags:
    """Reads the cells beyond the (bands, 2) `ranges`."""

    def __init__(self, raster: Stored, ranges: Array) -> None:
        self._raster, self.ranges = raster, ranges

    @classmethod
    def of(cls, raster: Stored) -> Flags | None:
        """None if no range is declared, or if it cannot be meant for these values, as after rescaling."""
        declared = [declared_range(items) for items in raster.band_metadata]
        if not any(declared):
            return None
        flags = cls(raster, np.array([each or (-np.inf, np.inf) for each in declared]))
        if raster.range_is_checked:
            return flags
        # A series opens each date for each block, so this must stay cheap.
        windows, beyond, known = raster.extent.tiles(_SIDE), 0, 0
        for window in windows[:: 1 + len(windows) // _WINDOWS]:
            values = raster.read(window)
            beyond, known = beyond + np.count_nonzero(flags._beyond(values)), known + np.isfinite(values).sum()
            if known - beyond > _LEAST_WITHIN * known:
                return flags
        return None if known else flags

    def read(self, window: Window) -> Array:
        return self._beyond(self._raster.read(window))

    def _beyond(self, values: Array) -> Array:
        low, high = self.ranges.T[..., None, None].astype(values.dtype)
        return (values < low) | (values > high)
