"""Working copies of the files that cannot be read a window at a time as they are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array

from ....core.cancellation import checkpoint
from ....core.messages import tr
from ....core.window import Window
from ...rasters.gdal_calls import gdal_errors
from ...rasters.raster import Raster, Source
from ..cf_variables import CfVariable
from .files import SeriesFile
from .layers import SeriesLayer
from .matching import grouped

_CHUNK = 2**24
_BLOCK = 256


def make_readable(layers: Sequence[SeriesLayer], folder: Path) -> None:
    """Sets where each layer is `stored`. A file that was not yet read to its end is, so that a cut one fails here."""
    for number, (file, own) in enumerate(grouped(layers, lambda layer: layer.file).items()):
        checkpoint()
        problem = tr("Cannot read {name}. It may be truncated, or the disk may be full.", name=file.path)
        with gdal_errors(problem):
            if file.cube is not None:
                _copy_dates(file, file.cube, own, folder / f"{number}")
                continue
            source = _inflated(file, folder / f"{number}{file.path.suffix}") if file.deflated else file.source
        if source.path.startswith("/vsi") or file.deflated or file.path.suffix.lower() == ".jp2":
            Raster(replace(source, name=file.name))
        file.source = source
        for layer in own:
            layer.stored = source, layer.band


def _inflated(file: SeriesFile, path: Path) -> Source:
    stream = gdal.VSIFOpenL(file.source.path, "rb")
    try:
        with open(path, "wb") as copy:
            while chunk := gdal.VSIFReadL(1, _CHUNK, stream):
                checkpoint()
                copy.write(chunk)
    finally:
        gdal.VSIFCloseL(stream)
    return replace(file.source, path=str(path))


def _copy_dates(file: SeriesFile, cube: CfVariable, layers: list[SeriesLayer], stem: Path) -> None:
    """A GeoTIFF for each band. GDAL's rasters of NetCDF assume an order of axes, and open every date to read one."""
    array, grid, step = cube.opened(), file.profile.grid, cube.bands_a_step
    wanted, row_bytes = {layer.band: layer for layer in layers}, grid.columns * file.profile.dtype.itemsize
    # Several dates are read at once, since a chunk of the file may span them.
    count = max(1, min(64, _CHUNK // (row_bytes * grid.rows))) if len(cube.axes) > 2 else 1
    rows = max(1, _CHUNK // row_bytes // _BLOCK) * _BLOCK
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(file.profile.dtype.type)
    options = ["TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1", "BIGTIFF=IF_SAFER"] if grid.columns > _BLOCK else []
    for first in (start + each for start in range(0, file.bands, count * step) for each in range(step)):
        bands, copies = range(first, min(file.bands, first + count * step), step), {}
        for band in wanted.keys() & bands:
            path = f"{stem}_{band}.tif"
            copies[band] = gdal.GetDriverByName("GTiff").Create(path, grid.columns, grid.rows, 1, kind, options)
            replace(file.profile, bands=[file.profile.bands[band]], domains={}).apply_to(copies[band])
            ranges = file.source.nodata_ranges[band : band + 1]
            ignored = [0] * (band in file.source.ignore_declared)
            wanted[band].stored = Source(path, ranges, ignored, classes=file.source.classes, name=file.name), 0
        for top in range(0, grid.rows if copies else 0, rows):
            checkpoint()
            values = cube.read(array, first, Window(top, 0, min(rows, grid.rows - top), grid.columns), len(bands))
            for band, dataset in copies.items():
                dataset.GetRasterBand(1).WriteArray(np.ascontiguousarray(values[bands.index(band)]), 0, top)
                dataset.FlushCache()
