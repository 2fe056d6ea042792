"""Restores a file for Python's functions. GDAL is imported here, and only when a file is given."""

from __future__ import annotations

import importlib
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.options.option import Values
from ..core.options.sets import options_of
from .images import Image, image_of, is_path, refuse_rasterio_mask


def require_gdal() -> None:
    try:
        importlib.import_module("osgeo.gdal_array")
    except ImportError as error:
        raise RasterMendError(
            tr(
                "Files need GDAL's Python bindings, which are missing or broken. Install your distribution's "
                "python3-gdal or conda's gdal, or read the file yourself and give the array."
            )
        ) from error


def image_in_file(path: Any) -> Image:
    """A whole file, as a helper for an image that is an array."""
    require_gdal()
    from ..pipeline.rasters.raster import Raster

    with Raster(path) as raster:
        stored = raster.read_stored(raster.extent)
        return image_of(np.ma.masked_array(stored[: raster.bands], raster.missing(stored, raster.extent)), raster.name)


def beside(output: Any, suffix: str, ending: str = "") -> Path:
    """The name of a further output."""
    path = Path(output)
    return path.with_name(f"{path.stem}{suffix}{ending or path.suffix}")


def with_polygons_read(algorithm: str, values: Values) -> dict[str, Any]:
    from ..pipeline.read.polygon_file import read_polygons

    names = [option.name for option in options_of(algorithm) if option.kind == "polygons" and values[option.name]]
    return {**values, **{name: read_polygons(values[name]) for name in names}}


def restore_file(method: str, source: Any, values: Values, band_axis: int | None) -> dict[str, Any]:
    """`values` holds the outputs too. Returns the figures."""
    require_gdal()
    from ..pipeline.run.from_values import job_of
    from ..pipeline.run.runner import restore

    values = {**with_polygons_read(method, values), "INPUT": source}
    with tempfile.TemporaryDirectory() as folder:
        for option in options_of(method):
            given = values[option.name]
            if option.kind in ("raster", "rasters") and given is not None:
                layers = enumerate(given if option.kind == "rasters" else [given], 1)
                paths = [
                    each
                    if is_path(each)
                    else _written(each, values, Path(folder, f"{option.name.lower()}_{number}.tif"), band_axis)
                    for number, each in layers
                ]
                values[option.name] = paths if option.kind == "rasters" else paths[0]
        return restore(job_of(method, values)).figures


def fill_file_series(paths: list[Any], values: Values) -> tuple[list[Path], list[Path], dict[str, Any]]:
    """`values` holds the outputs too. Returns the filled files, those of the uncertainty, and the figures."""
    require_gdal()
    from ..pipeline.run.series_runner import fill_series

    if not all(is_path(each) for each in [*(values["MASKS"] or ()), values["EXCLUDE"]] if each is not None):
        raise RasterMendError(tr("The masks of a series of files must be files too."))
    outcome = fill_series({**with_polygons_read("fillseries", values), "INPUTS": paths})
    return outcome.files, outcome.uncertainty_files, outcome.figures


def _written(array: Any, values: Values, path: Path, band_axis: int | None) -> str:
    """An array that is given with a file lies over the file's extent."""
    from ..pipeline.rasters.description import BandProfile, Profile
    from ..pipeline.rasters.grid import Grid
    from ..pipeline.rasters.raster import Raster
    from ..pipeline.write.writer import RasterWriter
    from .array_store import ArrayStore

    store = ArrayStore(image_of(array, path.stem, band_axis), path.stem)
    with Raster(values["INPUT"]) as raster:
        grid = raster.grid
    if store.extent != grid.extent and not path.stem.startswith("coarse"):
        raise RasterMendError(
            tr(
                "{name} has {shape} rows and columns, but the image has {size}. Check the order of its axes and "
                "band_axis, or give both as files to have them aligned.",
                name=path.stem.rpartition("_")[0],
                shape=store.extent.shape,
                size=grid.extent.shape,
            )
        )
    if "mask" in path.stem and not (values["MASK_VALUES"] or values["MASK_BITS"] or values["MASK_KIND"] != "values"):
        refuse_rasterio_mask(store.read_stored(store.extent))
    pixels = store.read(store.extent)
    grid = Grid(*store.extent.shape).stretched_over(grid) if grid.placed else Grid(*store.extent.shape)
    with RasterWriter(path, Profile(grid, pixels.dtype, [BandProfile(nodata=np.nan)] * len(pixels))) as writer:
        writer.write(store.extent, pixels)
    return os.fspath(path)
