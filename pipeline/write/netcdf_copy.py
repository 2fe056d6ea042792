"""Writes filled cells into a copy of a NetCDF file, so that all else in it stays as it is."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from osgeo import gdal

from ...core.messages import RasterMendError, tr
from ...core.window import Array, Window
from ..rasters.gdal_calls import gdal_errors


def write_cells(
    path: Path, variable: str, bands: Sequence[int], tiles: Sequence[tuple[Window, Array, Array]], upwards: bool | None
) -> bool:
    """Each tile is a window, its (bands, rows, columns) values, and which of them to write.

    Returns `upwards`, found if it was None, for the next call.

    GDAL's rasters turn most NetCDF files upside down, and its arrays do not; so the last tile is read back.
    """
    problem = tr("Cannot update the copy of {name}. Convert it to GeoTIFF, with a band for each date.", name=path.name)
    with gdal_errors(problem):
        upwards = _is_upwards(path, variable, tiles[0][0]) if upwards is None else upwards
        _update(path, variable, bands, tiles, upwards)
        window, values, changed = tiles[-1]
        dataset = gdal.Open(f'NETCDF:"{path}":{variable}')
        place = (window.column, window.row, window.columns, window.rows)
        found = np.array([dataset.GetRasterBand(band + 1).ReadAsArray(*place) for band in bands])
    if (found.astype(values.dtype) != values)[changed].any():
        raise RasterMendError(problem)
    return upwards


def _is_upwards(path: Path, variable: str, window: Window) -> bool:
    """Whether the file's first row is the raster's last. The values say so, since GDAL ignores some bare axes."""
    raster = gdal.Open(f'NETCDF:"{path}":{variable}')
    dataset = gdal.OpenEx(str(path), gdal.OF_MULTIDIM_RASTER)
    array = dataset.GetRootGroup().OpenMDArray(variable)
    for band in range(raster.RasterCount):
        shown = raster.GetRasterBand(band + 1).ReadAsArray(window.column, window.row, window.columns, window.rows)
        down, up = (
            array.ReadAsArray(**_place(array, band, window, way)).reshape(window.shape) for way in (False, True)
        )
        lead = np.count_nonzero(up[::-1] == shown) - np.count_nonzero(down == shown)
        if lead:
            return lead > 0
    axis = array.GetDimensions()[-2].GetIndexingVariable()
    heights = [0, 1] if axis is None else axis.ReadAsArray()
    return heights[0] <= heights[-1]


def _place(array: gdal.MDArray, band: int, window: Window, upwards: bool) -> dict[str, list[int]]:
    *others, rows, _ = [dimension.GetSize() for dimension in array.GetDimensions()]
    start = np.unravel_index(band, others) if others else ()
    return {
        "array_start_idx": [*map(int, start), rows - window.bottom if upwards else window.row, window.column],
        "count": [1] * len(others) + [*window.shape],
    }


def _update(
    path: Path, variable: str, bands: Sequence[int], tiles: Sequence[tuple[Window, Array, Array]], upwards: bool
) -> None:
    dataset = gdal.OpenEx(str(path), gdal.OF_MULTIDIM_RASTER | gdal.OF_UPDATE)
    array = dataset.GetRootGroup().OpenMDArray(variable) if dataset is not None else None
    if array is None:
        raise RuntimeError(variable)
    for window, values, changed in tiles:
        for band, own, cells in zip(bands, values, changed):
            place = _place(array, band, window, upwards)
            stored = array.ReadAsArray(**place)
            shown = stored.reshape(window.shape)[:: -1 if upwards else 1]
            shown[cells] = own[cells]
            array.WriteArray(stored, array_start_idx=place["array_start_idx"])
