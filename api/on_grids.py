"""Where arrays meet files, or lie on different grids. Only this needs GDAL, which is imported when it is used."""

from __future__ import annotations

import importlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.scenes.description import Description
from ..core.sensors.quality_bands import MaskRule
from ..core.window import Array, Window
from .array_store import ArrayStore
from .images import Image, plain_image

if TYPE_CHECKING:
    from ..pipeline.rasters.grid import Grid
    from ..pipeline.rasters.raster import Raster

_TILE = 1024


def require_gdal() -> None:
    try:
        importlib.import_module("osgeo.gdal_array")
    except ImportError as error:
        raise RasterMendError(
            tr(
                "Files need GDAL's Python bindings, which are missing or broken. Install your distribution's "
                "python3-gdal and make the venv with its Python and --system-site-packages, or install conda's gdal, "
                "or read the file yourself and give the array."
            )
        ) from error


def grid_of(description: Description) -> Grid:
    require_gdal()
    from ..pipeline.rasters.grid import Grid

    place = description.placement
    if place is None:
        return Grid(description.rows, description.columns)
    return Grid(
        description.rows, description.columns, place.transform, _wkt(place.crs or "EPSG:4326" * place.in_degrees)
    )


def same_crs(first: str, second: str) -> bool:
    require_gdal()
    from ..pipeline.rasters.grid import crs_differ

    return not crs_differ(_wkt(first), _wkt(second))


def lie_apart(first: Grid, second: Grid) -> bool:
    """Whether two grids of one size miss each other, where a missing CRS may well be the reason."""
    unsure = first.extent == second.extent and not (first.crs and second.crs)
    return unsure and not first.bounds_in(second).overlaps(second.extent)


def write_image(image: Image, path: Path, grid: Grid) -> str:
    from ..pipeline.rasters.description import BandProfile, Profile
    from ..pipeline.write.writer import RasterWriter

    store, own = ArrayStore(image, path.stem), image.description
    # Codes stay as they are, since a rule may read the value that marks nodata.
    as_stored = store.dtype.kind in "iu" and image.hidden is None and len(set(image.nodata)) == 1
    read, nodata = (store.read_stored, image.nodata[0]) if as_stored else (store.read, np.nan)
    bands = [BandProfile(name, nodata, *scale) for name, scale in zip(own.names, own.scales)]
    with RasterWriter(path, Profile(grid, read(Window(0, 0, 1, 1)).dtype, bands)) as writer:
        for window in store.extent.tiles(_TILE):
            writer.write(window, read(window))
    return os.fspath(path)


def image_in_file(path: str) -> Image:
    """Whole, and on its own grid."""
    with _raster(path, "") as raster:
        stored = raster.read_stored(raster.extent)
        return _described(stored[: raster.bands], raster, hidden=raster.missing(stored, raster.extent))


def aligned(layer: Image | str, image: Image, name: str, *, rule: MaskRule | None) -> Image | None:
    """A file or a labelled array on the image's grid. None if the two `lie_apart`."""
    grid = grid_of(image.description)
    from ..pipeline.read.aligning import Aligned

    with _raster(layer, name) as raster:
        if raster.grid.placed and lie_apart(grid, raster.grid):
            return None
        reader = Aligned(raster, grid, codes=rule is not None, raw=rule is not None and rule.reads_nodata)
        return _described(_read(reader, raster.bands, grid), raster)


def pixel_in(image: Image, layer: Image | str) -> float:
    """The image's pixel in those of a layer; 1 if that is not known, or plain from their shapes."""
    if image.description.placement is None or not (isinstance(layer, str) or _is_other_size(layer, image)):
        return 1.0
    grid = grid_of(image.description)
    from ..pipeline.read.aligning import pixel_ratio

    if not isinstance(layer, str):
        return pixel_ratio(grid, grid_of(layer.description))
    with _raster(layer, "") as raster:
        return pixel_ratio(grid, raster.grid)


def _is_other_size(layer: Image, image: Image) -> bool:
    return bool(layer.values.shape[1:] != image.values.shape[1:])


def aligned_coarse(layer: Image | str, image: Image, factor: int) -> tuple[Image, int]:
    grid = grid_of(image.description)
    from ..pipeline.read.aligning import Aligned, align_coarse

    with _raster(layer, "coarse") as raster:
        reader, factor, shift = align_coarse(raster, grid, factor)
        cells = grid.coarsened(factor)
        return _described(_read(Aligned(raster, cells) if any(shift) else reader, raster.bands, cells), raster), factor


def burnt(polygons: Any, image: Image) -> Image:
    """The pixels whose centres lie in the polygons of a vector file."""
    if image.description.placement is None:
        raise RasterMendError(tr("Polygons need a file, or an array with coordinates. Give a mask of its shape."))
    grid = grid_of(image.description)
    from ..pipeline.read.masks import PolygonMask
    from ..pipeline.read.polygon_file import read_polygons

    return plain_image(PolygonMask(read_polygons(polygons), grid).read(grid.extent))


def _wkt(crs: str) -> str:
    """From WKT, a PROJ string or an EPSG code. GDAL would also fetch addresses and open files."""
    from osgeo import osr

    from ..pipeline.rasters.gdal_calls import gdal_errors

    if not re.match(r"(epsg:\d+$|\+(proj|init)=)", crs, re.IGNORECASE):
        return crs if "[" in crs else ""
    reference = osr.SpatialReference()
    with gdal_errors(tr("The CRS '{crs}' is not known.", crs=crs[:60])):
        reference.SetFromUserInput(crs)
        return str(reference.ExportToWkt())


@contextmanager
def _raster(layer: Image | str, name: str) -> Iterator[Raster]:
    require_gdal()
    from ..pipeline.rasters.raster import Raster, Source

    with ExitStack() as stack:
        if isinstance(layer, str):
            source = Source(layer)
        else:
            path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "layer.tif")
            source = Source(write_image(layer, path, grid_of(layer.description)), name=name.capitalize())
        yield stack.enter_context(Raster(source, splits_complex=True))


def _read(reader: Any, bands: int, grid: Grid) -> Array:
    values = np.empty((bands, *grid.extent.shape), reader.read(Window(0, 0, 1, 1)).dtype)
    for window in grid.extent.tiles(_TILE):
        values[window.index] = reader.read(window)
    return values


def _described(values: Array, raster: Raster, hidden: Array | None = None) -> Image:
    from ..pipeline.read.file_scene import description_of

    description = replace(description_of(raster), rows=values.shape[1], columns=values.shape[2], placement=None)
    return replace(plain_image(values), description=description, hidden=hidden)
