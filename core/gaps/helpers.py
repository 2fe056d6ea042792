"""Checks that a gap method has the helper images and the options that it needs."""

from __future__ import annotations

from ..messages import RasterMendError, require_range, tr
from ..options.gaps import MOST_WINDOW
from ..scenes.scene import Layout
from ..scenes.tile import Coarse, Tile


def require_references(layout: Layout) -> None:
    """At least one image of another date, each with the input's bands."""
    if not layout.reference_bands:
        raise RasterMendError(tr("This method needs an image of another date. Give REFERENCES, or use fillgaps."))
    for number, bands in enumerate(layout.reference_bands, 1):
        _require_same_bands(tr("Reference {number}", number=number), bands, layout)


def require_coarse(layout: Layout, *, same_bands: bool = True) -> None:
    """A coarse image, by default with the input's bands."""
    if not layout.coarse_bands:
        raise RasterMendError(tr("This method needs a coarse image of the same date. Give COARSE, or use fillgaps."))
    if same_bands:
        _require_same_bands(tr("The coarse image"), layout.coarse_bands, layout)


def coarse_of(tile: Tile) -> Coarse:
    """The tile's coarse image, which the method's fit has already required."""
    if tile.coarse is None:
        raise ValueError("the tile was read without its helpers")
    return tile.coarse


def window_radii(window: int, largest_window: int) -> tuple[int, int]:
    """The radii of a window that grows from one odd side to another."""
    for name, side, least in (("window", window, 3), ("largest_window", largest_window, window)):
        require_range(name, side, least, MOST_WINDOW)
        if side % 2 == 0:
            raise RasterMendError(tr("{name} is {value}. Give an odd number of pixels.", name=name, value=side))
    return window // 2, largest_window // 2


def _require_same_bands(helper: str, bands: int, layout: Layout) -> None:
    if bands != layout.bands:
        raise RasterMendError(
            tr(
                "{helper} has {bands} band(s) and the input has {expected}. This method pairs bands in order: "
                "match them with GDAL's 'Rearrange bands', or use fillgaps, which takes any bands.",
                helper=helper,
                bands=bands,
                expected=layout.bands,
            )
        )
