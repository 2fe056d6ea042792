"""Where a raster's outside is, and how a raster that we masked remembers it.

A masked cloud that touches the collar looks like more collar. So a tool that writes clouds as nodata
stores the outline from before in the metadata item RASTERMEND_OUTLINE. It holds only while the size
and the count of missing cells are unchanged, since other tools copy metadata when they clip.
"""

from __future__ import annotations

import base64
import binascii
import json
import zlib
from dataclasses import dataclass

import numpy as np

from ..numerics.blocks import repeated
from ..window import Array, Window
from .footprint import OUTLINE_HALO, outside_pixels, without_dead_lines

OUTLINE_ITEM = "RASTERMEND_OUTLINE"
_VERSION = 1


@dataclass
class Outline:
    """(bands, rows, columns) cells of `cell` pixels that lie in or beside the outside; single pixels, in it.

    A `remembered` outline is older than some of the gaps, so nothing beyond it is outside.
    """

    near: Array
    cell: int
    remembered: bool = False

    @property
    def halo(self) -> int:
        """Pixels of context that `outside` needs."""
        return 0 if self.cell == 1 else OUTLINE_HALO

    def touches(self, window: Window) -> bool:
        return bool(self.near[window.grown(self.cell).clipped(self._extent).cells(self.cell).index].any())

    def outside(self, missing: Array, window: Window) -> Array:
        """Which of a window's `missing` cells are outside."""
        cells = window.cells(self.cell)
        near, outside = self.near[cells.index], np.zeros_like(missing)
        if self.cell == 1:
            return missing & near
        missing = without_dead_lines(missing)
        for band in np.flatnonzero(near.any((1, 2))):
            if band and np.array_equal(near[band], near[band - 1]) and np.array_equal(missing[band], missing[band - 1]):
                outside[band] = outside[band - 1]
            else:
                pixels = repeated(near[band], cells, self.cell, window)
                outside[band] = outside_pixels(missing[band], pixels)
                if self.remembered:
                    outside[band] &= pixels
        return outside

    def to_text(self, missing_cells: int) -> str:
        """The metadata item for a raster with this outline and so many missing cells."""
        bits = base64.b64encode(zlib.compress(np.packbits(self.near).tobytes(), 9)).decode()
        return json.dumps(
            {"version": _VERSION, "missing": missing_cells, "cell": self.cell, "shape": self.near.shape, "near": bits}
        )

    @classmethod
    def from_text(cls, text: str, missing_cells: int, shape: tuple[int, ...], cell: int) -> Outline | None:
        """The stored outline, if it still describes the raster."""
        try:
            stored = json.loads(text)
            if [stored[key] for key in ("version", "missing", "cell", "shape")] != [
                _VERSION,
                missing_cells,
                cell,
                list(shape),
            ]:
                return None
            count = int(np.prod(shape))
            packed = zlib.decompressobj().decompress(base64.b64decode(stored["near"]), count // 8 + 1)
            return cls(np.unpackbits(np.frombuffer(packed, np.uint8))[:count].reshape(shape).view(bool), cell, True)
        except (ValueError, KeyError, TypeError, binascii.Error, zlib.error):
            return None

    @property
    def _extent(self) -> Window:
        return Window(0, 0, *self.near.shape[1:]).scaled(self.cell)
