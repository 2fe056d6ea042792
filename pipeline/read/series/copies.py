"""Working copies of the files that cannot be read a window at a time as they are."""

from __future__ import annotations

import itertools
import os
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array

from ....core.cancellation import checkpoint
from ....core.messages import RasterMendError, tr
from ....core.parallel import parallel_map
from ....core.window import Window
from ...rasters.addresses import is_address
from ...rasters.description import Profile, joined_parts
from ...rasters.gdal_calls import driver_of, gdal_errors
from ...rasters.grid import Grid
from ...rasters.raster import Raster, Source
from ...rasters.zarr_arrays import ZarrName
from ..cf_variables import CfVariable
from .files import SeriesFile
from .layers import SeriesLayer
from .matching import grouped

_CHUNK = 2**24
_BLOCK, _COPIED_SIDE = 256, 2048
_BLOCK_READ, _MOST_DECODED = 640, 8
"""A block of a series with its halo; and how many times its pixels may be decoded for it, which a COG stays under."""
_REACH = 32
"""Pixels, of resampling and of a quality band's context."""


def make_readable(layers: Sequence[SeriesLayer], folder: Path, needed: Grid | None = None) -> None:
    """Sets where each layer is `stored`. A file that was not yet read to its end is, so that a cut one fails here.

    Beyond the `needed` ground, a copy may be empty.
    """
    folder = Path(tempfile.mkdtemp(dir=folder))

    def prepare(job: tuple[int, tuple[SeriesFile, list[SeriesLayer]]]) -> None:
        number, (file, own) = job
        with gdal_errors(tr("Cannot read {name}. It may be truncated, or the disk may be full.", name=file.path)):
            if file.cube is not None:
                return _copy_dates(file, file.cube, own, folder / f"{number}")
            source = given = _inflated(file, folder / f"{number}{file.path.suffix}") if file.deflated else file.source
            # Through a VRT, GDAL would take a chunk of a Zarr store that a server failed to send for an empty one.
            if ZarrName.of(given.path) is not None or _is_slow_in_blocks(file, given):
                source = _tiled_copy(file, given, folder / f"{number}_tiled.tif", needed)
                if file.deflated:
                    os.remove(given.path)
        packed = source.path.startswith("/vsi") or file.deflated or file.path.suffix.lower() == ".jp2"
        if packed and source is given and not is_address(source.path):
            Raster(replace(source, name=file.name), any_size=True)
        file.source = source
        for layer in own:
            layer.stored = source, layer.band

    jobs = list(enumerate(grouped(layers, lambda layer: layer.file).items()))
    _require_room([file for _, (file, _) in jobs], folder, needed)
    list(parallel_map(prepare, [job for job in jobs if job[1][0].cube is None]))
    for job in (job for job in jobs if job[1][0].cube is not None):  # The NetCDF library serves one thread.
        prepare(job)


def _require_room(files: Sequence[SeriesFile], folder: Path, needed: Grid | None) -> None:
    """For the copies that are sure to be made, which take about half of their plain size."""
    copied = [file for file in files if file.cube is not None or file.path.suffix.lower() == ".jp2"]
    parts = (file.profile.grid.extent if file.cube else _part_of(file.profile.grid, needed) for file in copied)
    size = sum(part.rows * part.columns * file.profile.pixel_bytes for file, part in zip(copied, parts)) / 2
    if shutil.disk_usage(folder).free < size:
        raise RasterMendError(
            tr("The series needs {size:.1f} GB more of working space beside its output.", size=size / 1e9)
        )


def _part_of(grid: Grid, needed: Grid | None) -> Window:
    return grid.extent if needed is None else needed.bounds_in(grid).grown(_REACH).clipped(grid.extent)


def _is_slow_in_blocks(file: SeriesFile, source: Source) -> bool:
    """Whether reading one date block by block would decode it many times over."""
    grid = file.profile.grid
    if grid.rows * grid.columns <= (2 * _BLOCK_READ) ** 2 or file.profile.has_mask:
        return False
    with Raster(source, splits_complex=True, any_size=True) as raster:
        items, (columns, rows) = raster.using(lambda each: (each.GetMetadata("IMAGE_STRUCTURE"), _block_of(each)))
        is_jpeg2000 = raster.using(driver_of).startswith("JP2")
    dates = max(1, len(set(file.band_times))) if items.get("INTERLEAVE") == "PIXEL" else 1
    decoded = dates * min(grid.rows, _BLOCK_READ + rows) * min(grid.columns, _BLOCK_READ + columns)
    return is_jpeg2000 or (("COMPRESSION" in items or dates > 1) and decoded > _MOST_DECODED * _BLOCK_READ**2)


def _block_of(dataset: gdal.Dataset) -> list[int]:
    return list(dataset.GetRasterBand(1).GetBlockSize())


def _tiled_copy(file: SeriesFile, source: Source, path: Path, needed: Grid | None) -> Source:
    grid = file.profile.grid
    part = _part_of(grid, needed)
    copy = _created(path, file.profile, "SPARSE_OK=YES", "INTERLEAVE=BAND")
    with Raster(source, splits_complex=True, any_size=True) as raster:
        # Whole blocks of the file, so that none is decoded twice.
        across, down = raster.using(_block_of)
        columns = across * max(1, _COPIED_SIDE // across)
        rows = down * max(1, min(_COPIED_SIDE, _CHUNK // (columns * file.profile.pixel_bytes)) // down)
        corners = itertools.product(range(0, grid.rows, rows), range(0, grid.columns, columns))
        for window in (Window(*corner, rows, columns) for corner in corners):
            if not window.overlaps(part):
                continue
            window = window.clipped(part)
            checkpoint()
            values = raster.read_stored(window)
            for band, own in enumerate(joined_parts(values) if raster.is_complex else values, 1):
                copy.GetRasterBand(band).WriteArray(own, window.column, window.row)
    copy.FlushCache()
    return replace(source, path=str(path), open_options=())


def _created(path: Path | str, profile: Profile, *more: str) -> gdal.Dataset:
    grid, kind = profile.grid, gdal_array.NumericTypeCodeToGDALTypeCode(profile.dtype.type)
    options = ["TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1", "BIGTIFF=IF_SAFER", *more] if grid.columns > _BLOCK else []
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), grid.columns, grid.rows, len(profile.bands), kind, options
    )
    replace(profile, domains={}).apply_to(dataset)
    return dataset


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
    for first in (start + each for start in range(0, file.bands, count * step) for each in range(step)):
        bands, copies = range(first, min(file.bands, first + count * step), step), {}
        for band in wanted.keys() & bands:
            path = f"{stem}_{band}.tif"
            copies[band] = _created(path, replace(file.profile, bands=[file.profile.bands[band]]))
            ranges = file.source.nodata_ranges[band : band + 1]
            ignored = [0] * (band in file.source.ignore_declared)
            wanted[band].stored = Source(path, ranges, ignored, classes=file.source.classes, name=file.name), 0
        for top in range(0, grid.rows if copies else 0, rows):
            checkpoint()
            values = cube.read(array, first, Window(top, 0, min(rows, grid.rows - top), grid.columns), len(bands))
            for band, dataset in copies.items():
                dataset.GetRasterBand(1).WriteArray(np.ascontiguousarray(values[bands.index(band)]), 0, top)
                dataset.FlushCache()
