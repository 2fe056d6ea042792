"""What is known of a raster without reading a pixel, alike for a file and for a labelled array."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .scene import Layout

_METRES_A_DEGREE = 111_200
_HEIGHTS = re.compile(
    r"(?<![a-z])((nasa|cop|fab|g)?dem|d[ts]m|dgm|mnt|srtm|hgt|elev(ation)?|terrain|bathy(metry)?)(?![a-z])"
)
_MADE_FROM_HEIGHTS = re.compile("slope|aspect|shade|curv|rough|error|diff|flow")


@dataclass(frozen=True)
class Placement:
    """GDAL's geotransform, and the CRS as WKT or as another text that GDAL reads, if it is known."""

    transform: tuple[float, ...]
    crs: str = ""
    in_degrees: bool = False

    def pixel_shape(self, rows: int, columns: int) -> tuple[float, float]:
        """A pixel's height and width on the ground, at the centre. Maps are taken to be in metres."""
        _, a, b, top, c, d = self.transform
        latitude = top + c * columns / 2 + d * rows / 2
        shrink, unit = (np.cos(np.radians(np.clip(latitude, -85, 85))), _METRES_A_DEGREE) if self.in_degrees else (1, 1)
        return unit * float(np.hypot(b * shrink, d)), unit * float(np.hypot(a * shrink, c))

    def wraps(self, columns: int) -> bool:
        """Whether so many columns go once round the globe."""
        step = abs(self.transform[1])
        return self.in_degrees and abs(step * columns - 360) < step / 2


@dataclass(frozen=True)
class Description:
    """The sequences have an entry for each band; `wavelengths`, in nanometres, and `colours` may be empty.

    `scales` are the scale and the offset from stored to physical values. `hint` is what might name the sensor.
    """

    rows: int
    columns: int
    names: Sequence[str]
    scales: Sequence[tuple[float, float]]
    placement: Placement | None = None
    wavelengths: Sequence[float] = ()
    colours: Sequence[str] = ()
    bad_bands: Sequence[int] = ()
    hint: str = ""
    is_modis: bool = False

    @property
    def pixel_size(self) -> float:
        """In metres, or 0 if it is not known."""
        place = self.placement
        known = place is not None and (place.crs or place.in_degrees)
        return float(np.mean(place.pixel_shape(self.rows, self.columns))) if place and known else 0.0

    @property
    def is_named_as_terrain(self) -> bool:
        words = " ".join([self.hint, *self.names]).lower()
        return len(self.names) == 1 and bool(_HEIGHTS.search(words)) and not _MADE_FROM_HEIGHTS.search(words)

    @property
    def layout(self) -> Layout:
        height, width = (1.0, 1.0) if self.placement is None else self.placement.pixel_shape(self.rows, self.columns)
        return Layout(
            len(self.names),
            self.rows,
            self.columns,
            bad_bands=self.bad_bands,
            scales=self.scales,
            is_modis=self.is_modis,
            wavelengths=self.wavelengths,
            is_terrain=self.is_named_as_terrain,
            aspect=float(np.clip(height / width, 0.1, 10)) if width else 1.0,
            wraps=self.placement is not None and self.placement.wraps(self.columns),
        )
