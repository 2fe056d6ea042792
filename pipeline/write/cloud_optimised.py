"""Lays a finished GeoTIFF out as a cloud-optimised one (COG), with overviews."""

from __future__ import annotations

import os
from collections.abc import Mapping

from osgeo import gdal

from ..rasters.description import Profile
from ..rasters.gdal_calls import thread_option

_SIDES = (512, 256, 128)
_LARGEST_BLOCK = 16 * 2**20


def block_side(profile: Profile) -> int:
    """A block holds all bands, so a cube's is small. So is a small raster's, which then has an overview too."""
    longest = max(profile.grid.extent.shape)
    fitting = (side for side in _SIDES if 2 * side <= longest and side**2 * profile.pixel_bytes <= _LARGEST_BLOCK)
    return next(fitting, _SIDES[-1])


def optimise(draft: str, path: str, options: Mapping[str, str], resampling: str) -> None:
    """Make `path` of `draft`, which goes. `options` are those of a GeoTIFF. Call it within `gdal_errors`.

    GDAL's COG driver does the same in the same steps, but has other names for the options, and some that reproject.
    """
    driver, side = gdal.GetDriverByName("GTiff"), int(options["BLOCKXSIZE"])
    with thread_option("GDAL_TIFF_INTERNAL_MASK", "YES"):
        dataset = gdal.Open(draft, gdal.GA_Update)
        longest = max(dataset.RasterXSize, dataset.RasterYSize)
        factors = [2**level for level in range(1, 32) if longest > side * 2 ** (level - 1)]
        if factors:
            dataset.BuildOverviews(resampling, factors)
        dataset = None  # Closing it is what writes them.
        settings = [f"{name}={value}" for name, value in {**options, "COPY_SRC_OVERVIEWS": "YES"}.items()]
        driver.CreateCopy(path, gdal.Open(draft), options=settings).FlushCache()
    _keep_domains(gdal.Open(draft), gdal.Open(path))
    for name in (draft, f"{draft}.aux.xml"):
        if os.path.exists(name):
            os.remove(name)


def _keep_domains(source: gdal.Dataset, copy: gdal.Dataset) -> None:
    """GDAL copies few domains of metadata. Set while the file is read-only, they go to its .aux.xml."""
    bands = [(source.GetRasterBand(number + 1), copy.GetRasterBand(number + 1)) for number in range(copy.RasterCount)]
    for own, other in ((source, copy), *bands):
        for domain in ("IMAGERY", "GEOLOCATION"):
            if own.GetMetadata(domain) and not other.GetMetadata(domain):
                other.SetMetadata(own.GetMetadata(domain), domain)
