"""Draws the README's picture from the files that `make demo` leaves."""

from __future__ import annotations

import numpy as np
from headless import ROOT
from osgeo import gdal, gdal_array

CROP, DATE = np.s_[[2, 1, 0], 40:260, 20:240], "olinda_simulated_2023-06-25"


def main() -> None:
    gdal.UseExceptions()
    names = (f"cloudy/{DATE}", "fillnodata", f"clean/{DATE}", "truth")
    panels = np.array([gdal.Open(str(ROOT / "build" / "demo" / f"{name}.tif")).ReadAsArray()[CROP] for name in names])
    low, high = np.percentile(panels[-1], [1, 99], axis=(1, 2))[..., None, None]
    panels = (255 * np.clip((panels - low) / (high - low), 0, 1)).astype(np.uint8)
    framed = np.pad(panels, ((0, 0), (0, 0), (0, 0), (4, 4)), constant_values=255)
    gdal_array.SaveArray(np.concatenate(framed, -1), str(ROOT / "docs" / "images" / "before-after.png"), "PNG")


if __name__ == "__main__":
    main()
