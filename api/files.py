"""Restores a file for Python's functions. GDAL is imported here, and only when a file is given."""

from __future__ import annotations

import os
import re
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..core.messages import RasterMendError, tr
from ..core.options.option import Values
from ..core.options.sets import options_of
from .array_store import ArrayStore
from .coarse_series import coarse_dates
from .converting import image_of
from .images import is_path, refuse_rasterio_mask
from .labelled import is_labelled, time_dimension
from .on_grids import grid_of, lie_apart, require_gdal, write_image
from .placing import by_position, require_size
from .result import RasterMendWarning
from .series_source import own_times


def beside(output: Any, suffix: str, ending: str = "") -> Path:
    """The name of a further output."""
    path = Path(output)
    return path.with_name(f"{path.stem}{suffix}{ending or path.suffix}")


def with_polygons_read(algorithm: str, values: Values) -> dict[str, Any]:
    from ..pipeline.read.polygon_file import read_features, read_polygons

    readers = {"polygons": read_polygons, "features": read_features}
    given = [option for option in options_of(algorithm) if option.kind in readers and values[option.name]]
    return {**values, **{option.name: readers[option.kind](values[option.name]) for option in given}}


def restore_file(method: str, source: Any, values: Values, band_axis: int | None) -> dict[str, Any]:
    """`values` holds the outputs too. Returns the figures."""
    require_gdal()
    from ..pipeline.run.from_values import job_of
    from ..pipeline.run.runner import restore

    with tempfile.TemporaryDirectory() as folder:
        return restore(job_of(method, image_values(method, source, values, Path(folder), band_axis))).figures


def image_values(method: str, source: Any, values: Values, folder: Path, band_axis: int | None) -> dict[str, Any]:
    """With the `source` as INPUT, with polygons read, and with arrays written to `folder`."""
    values = {**with_polygons_read(method, values), "INPUT": source}
    for option in options_of(method):
        given = values[option.name]
        if option.kind in ("raster", "rasters") and given is not None:
            layers = enumerate(given if option.kind == "rasters" else [given], 1)
            paths = [
                each if is_path(each) else _written(each, values, folder / f"{option.name.lower()}_{n}.tif", band_axis)
                for n, each in layers
            ]
            values[option.name] = paths if option.kind == "rasters" else paths[0]
    return values


def run_file_series(method: str, paths: list[Any], values: Values) -> tuple[list[Any], dict[str, Any]]:
    """`values` holds the outputs too. Returns the images' files, the uncertainty's and the count's; and the figures."""
    require_gdal()
    with tempfile.TemporaryDirectory() as folder:
        outcome = series_runner(method)({**series_values(values, Path(folder), method), "INPUTS": paths})
    return [outcome.files, outcome.uncertainty_files, outcome.count_files or None], outcome.figures


def series_runner(method: str) -> Callable[..., Any]:
    from ..pipeline.run.composite_runner import composite
    from ..pipeline.run.series_runner import fill_series

    return composite if method == "composite" else fill_series


def series_values(values: Values, folder: Path, method: str = "fillseries") -> dict[str, Any]:
    """With polygons read, and with labelled arrays written to `folder`: a mask's file is named by its time."""

    def written(array: Any, name: str) -> str:
        image = image_of(array, name) if is_labelled(array) else None
        if image is None or image.description.placement is None:
            raise RasterMendError(
                tr("The masks of a series of files must be files, or arrays with coordinates and times.")
            )
        return write_image(image, folder / f"{name}.tif", grid_of(image.description))

    masks = []
    for mask in values.get("MASKS") or ():
        times: list[Any] = [] if is_path(mask) else [*(own_times(mask) or (None,))]
        masks += [mask] * is_path(mask)
        kind = re.sub(r"\W", "_", str(getattr(mask, "name", None) or "mask"))
        for place, time in enumerate(times):
            own = mask.isel({time_dimension(mask): place}) if time else None
            masks.append(written(own, f"{kind}_{time:%Y%m%dT%H%M%S}_{place}" if time else "mask"))
    exclude = values.get("EXCLUDE")
    exclude = exclude if exclude is None or is_path(exclude) else written(exclude, "exclude")
    return {
        **with_polygons_read(method, values),
        "MASKS": masks or None,
        "EXCLUDE": exclude,
        **_coarse_files(values, folder),
    }


def _coarse_files(values: Values, folder: Path) -> dict[str, Any]:
    given = values.get("COARSE_SERIES") or ()
    if all(map(is_path, given)):
        return {"COARSE_SERIES": [os.fspath(each) for each in given]} if len(given) else {}
    times, _, images = coarse_dates(given, values)
    paths = [folder / "coarse_series" / f"coarse_{time:%Y%m%dT%H%M%S}.tif" for time in times]
    paths[0].parent.mkdir()
    for image, path in zip(images, paths):
        write_image(image, path, grid_of(image.description))
    return {"COARSE_SERIES": [os.fspath(paths[0].parent)], "COARSE_DATES": None}


def _written(array: Any, values: Values, path: Path, band_axis: int | None) -> str:
    """An array that is given with a file lies where its coordinates say, or with none, over the file's extent."""
    from ..pipeline.rasters.raster import Raster

    name = path.stem.rpartition("_")[0]
    image = image_of(array, name, band_axis)
    with Raster(values["INPUT"], splits_complex=True) as raster:
        grid, own = raster.grid, grid_of(image.description)
    apart = own.placed and grid.placed and lie_apart(own, grid)
    if apart:
        warnings.warn(by_position(name), RasterMendWarning, stacklevel=5)
    if apart or not (own.placed and grid.placed):
        if name != "coarse":
            require_size(image, name, grid.extent.shape)
        own = own.stretched_over(grid) if grid.placed else grid_of(replace(image.description, placement=None))
    if "mask" in name and not (values["MASK_VALUES"] or values["MASK_BITS"] or values["MASK_KIND"] != "values"):
        store = ArrayStore(image, name)
        refuse_rasterio_mask(store.read_stored(store.extent))
    return write_image(image, path, own)
