"""Checks that a scene has the helper images that a gap method needs."""

from __future__ import annotations

from ..messages import RasterMendError, tr
from ..scene import Layout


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
