"""What the cloud finder is shown, and the classes that it answers in."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...window import Array, Window

CLEAR, CLOUD, THIN, SHADOW, NO_DATA = 0, 1, 2, 3, 255
SNOW, DOUBTFUL = 4, 5
"""Only in a delivered mask."""


class CloudViews(Protocol):
    """One image, an image with references, or a series, all on one grid."""

    @property
    def extent(self) -> Window: ...

    @property
    def roles(self) -> Sequence[Sequence[str]]:
        """For each view and band: blue, nir, swir1 and the like, "index" for a vegetation index, or ""."""

    @property
    def days(self) -> Sequence[float] | None:
        """Ascending for a series. None for an image, which is view 0, and its references."""

    @property
    def pixel_size(self) -> float:
        """Metres, or 0 if unknown."""

    @property
    def calibrated(self) -> Sequence[bool]:
        """For each view, whether a scale was declared and has been applied."""

    def read(self, view: int, window: Window) -> Array:
        """(bands, rows, columns), float32, NaN where there is no data. Clouds are not masked out."""

    def delivered(self, view: int, window: Window) -> Array | None:
        """The classes of the view's own mask, with `SNOW` and `DOUBTFUL`, or None if it has none."""

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]:
        """Every view is about to be read in these windows."""


@dataclass
class ArrayViews:
    """`CloudViews` of images in memory, each (bands, rows, columns)."""

    images: Sequence[Array]
    roles: Sequence[Sequence[str]]
    days: Sequence[float] | None = None
    pixel_size: float = 0
    calibrated: Sequence[bool] = ()
    masks: Sequence[Array | None] = ()

    def __post_init__(self) -> None:
        self.calibrated = self.calibrated or [False] * len(self.images)

    @property
    def extent(self) -> Window:
        return Window(0, 0, *self.images[0].shape[-2:])

    def read(self, view: int, window: Window) -> Array:
        return np.asarray(self.images[view][window.index], np.float32)

    def delivered(self, view: int, window: Window) -> Array | None:
        mask = self.masks[view] if len(self.masks) else None
        return None if mask is None else mask[window.index]

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]:
        return nullcontext()


def is_cloud(classes: Array) -> Array:
    """Thick or thin."""
    return (classes == CLOUD) | (classes == THIN)


def is_covered(classes: Array) -> Array:
    """Cloud or shadow."""
    return (classes >= CLOUD) & (classes <= SHADOW)
