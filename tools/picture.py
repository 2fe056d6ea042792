"""Draws the README's picture from the files that `make demo` leaves."""

from __future__ import annotations

import numpy as np
from headless import ROOT
from osgeo import gdal, gdal_array

CROP = np.s_[[3, 2, 1], 100:240, 130:270]


def main() -> None:
    gdal.UseExceptions()
    names = ("damaged0", "fillnodata0", "fillgaps_coarse", "olinda")
    panels = np.array([gdal.Open(str(ROOT / "build" / "demo" / f"{name}.tif")).ReadAsArray()[CROP] for name in names])
    low, high = np.percentile(panels[-1], [1, 99], axis=(1, 2))[..., None, None]
    panels = (255 * np.clip((panels - low) / (high - low), 0, 1)).astype(np.uint8).repeat(2, -1).repeat(2, -2)
    framed = np.pad(panels, ((0, 0), (0, 0), (0, 0), (4, 4)), constant_values=255)
    gdal_array.SaveArray(np.concatenate(framed, -1), str(ROOT / "docs" / "images" / "before-after.png"), "PNG")


if __name__ == "__main__":
    main()
