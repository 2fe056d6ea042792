"""Rectangles of pixels, and the array type that all layers share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    Array = np.ndarray  # numpy 1.20 has no NDArray.


@dataclass(frozen=True)
class Window:
    """A rectangle in a scene's pixel coordinates."""

    row: int
    column: int
    rows: int
    columns: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def bottom(self) -> int:
        return self.row + self.rows

    @property
    def right(self) -> int:
        return self.column + self.columns

    @property
    def index(self) -> tuple[Any, slice, slice]:
        """Cuts this window from an array whose last two axes are the scene's."""
        return ..., slice(self.row, self.bottom), slice(self.column, self.right)

    def within(self, outer: Window) -> tuple[Any, slice, slice]:
        """Cuts this window from an array that covers `outer`."""
        return self.relative_to(outer).index

    def marked_in(self, outer: Window) -> Array:
        """True on this window's pixels, in an array that covers `outer`."""
        marked = np.zeros(outer.shape, bool)
        marked[self.clipped(outer).within(outer)] = True
        return marked

    def relative_to(self, outer: Window) -> Window:
        """This window, counted from the corner of `outer`."""
        return Window(self.row - outer.row, self.column - outer.column, self.rows, self.columns)

    def grown(self, margin: int) -> Window:
        return Window(self.row - margin, self.column - margin, self.rows + 2 * margin, self.columns + 2 * margin)

    def clipped(self, limit: Window) -> Window:
        """The part inside `limit`; it has no area if the two are apart."""
        row, column = max(self.row, limit.row), max(self.column, limit.column)
        bottom, right = min(self.bottom, limit.bottom), min(self.right, limit.right)
        return Window(row, column, max(0, bottom - row), max(0, right - column))

    def overlaps(self, other: Window) -> bool:
        return min(self.clipped(other).shape) > 0

    def cells(self, size: int) -> Window:
        """The cells that this window touches, on a grid of `size` pixels anchored to the scene."""
        row, column = self.row // size, self.column // size
        return Window(row, column, -(-self.bottom // size) - row, -(-self.right // size) - column)

    def scaled(self, size: int) -> Window:
        """The pixels of a window that is counted in cells of `size`."""
        return Window(self.row * size, self.column * size, self.rows * size, self.columns * size)

    def tiles(self, size: int) -> list[Window]:
        """This window cut along a grid of `size` pixels anchored to the scene, in row order."""
        cells = self.cells(size)
        return [
            Window(row * size, column * size, size, size).clipped(self)
            for row in range(cells.row, cells.bottom)
            for column in range(cells.column, cells.right)
        ]
