"""`find_clouds`, for files and for arrays."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.options.clouds import OF_A_SERIES, OF_AN_IMAGE
from ..core.options.option import Values
from ..core.run import advice
from ..core.run.cloud_search import search_scene, search_series
from ..core.run.clouds import CLASS_KEYS, refuse_options
from ..core.run.execute import execute
from ..core.run.values import resources_of
from ..core.run.workers import Workers
from ..core.sensors.quality_bands import WIDEST_FILL
from ..pipeline.reports.clouds import CloudPictures, cloud_figures, cloud_page
from ..pipeline.reports.figures import write_report
from . import files
from .array_scene import GivenArrays
from .arrays import refuse_extent
from .converting import image_of
from .images import is_path
from .labelled import class_layer, is_labelled, time_dimension
from .on_grids import require_gdal
from .placing import stores_in, stores_of
from .result import Result, warn_of
from .series_source import ArraySeries, merged
from .sinks import Gathered, Wanted, lazily
from .values import checked_values


def clouds_found(given: Any, details: bool, options: dict[str, Any]) -> Any:
    band_axis, output, folder, report, series = (
        options.pop(name, None) for name in ("band_axis", "output", "output_folder", "report", "series")
    )
    values = {**checked_values("findclouds", options), "FIND_CLOUDS": "always", "REPORT": report}
    paths = list(given) if isinstance(given, (list, tuple)) else [given]
    if series is None:
        series = bool(folder or values["DATES"] or values["MASKS"]) or _is_series(given)
    if series and values["MASK"] is not None and values["MASKS"] is None:  # It is the second argument of both.
        values.update(checked_values("findclouds", {**options, "mask": None, "masks": options["mask"]}))
    if paths and all(map(is_path, paths)):
        classes, figures = _in_files(paths, series, output, folder, values, band_axis)
    elif output is not None or folder is not None:
        raise RasterMendError(tr("output and output_folder need inputs that are files. An array's result is returned."))
    else:
        classes, figures = _in_array(given, series, values, band_axis)
    warn_of(figures["warnings"])
    told = figures["summary"], figures["warnings"], figures
    return Result(classes, None, "not measured", None, *told) if details else classes


def _is_series(given: Any) -> bool:
    if is_path(given):
        return os.path.isdir(given) and not os.fspath(given).rstrip("/\\").lower().endswith(".zarr")
    if not is_labelled(given):
        return (isinstance(given, (list, tuple)) and all(map(is_path, given))) or np.ndim(given) == 4
    try:
        return bool(given.sizes[time_dimension(given)] > 1)
    except RasterMendError:
        return False


def _in_files(
    paths: list[Any], series: bool, output: Any, folder: Any, values: Values, band_axis: int | None
) -> tuple[Any, dict[str, Any]]:
    require_gdal()
    from ..pipeline.run.cloud_runner import find_clouds_in_files

    output = output if series else output or files.beside(paths[0], "_clouds", ".tif")
    with tempfile.TemporaryDirectory() as scratch:
        if series:
            values = {**files.series_values(values, Path(scratch), "findclouds"), "INPUTS": paths}
        else:
            values = files.image_values("findclouds", paths[0], values, Path(scratch), band_axis)
        outcome = find_clouds_in_files({**values, "OUTPUT": output, "OUTPUT_FOLDER": folder})
    kind: Any = os.fspath if isinstance(paths[0], str) else Path
    return outcome.files or kind(output), outcome.figures


def _in_array(given: Any, series: bool, values: Values, band_axis: int | None) -> tuple[Any, dict[str, Any]]:
    advice.require_scipy()
    refuse_extent(values)
    refuse_options(values, OF_AN_IMAGE if series else OF_A_SERIES, series=series)
    image = merged(given, "series") if series else image_of(given, "image", band_axis, check_axes=True)
    with Workers(None, resources_of(values)) as workers:
        if series:
            source = ArraySeries(given, image, values)
            search, places, stores = search_series(source, values["SEED"], workers), source.order, source.stores
        else:
            scene = GivenArrays(stores_of(image, values, band_axis))
            search, places, stores = search_scene(scene, values["SEED"], workers), [0], stores_in(scene.inputs)
        wanted, totals = Wanted({"CLOUDS": (1, np.uint8)}, places), None
        pictures = CloudPictures(search) if values["REPORT"] else None
        if image.lazy and pictures is None:
            extent = search.views.extent
            arrays = lazily(
                search,
                wanted,
                stores,
                lambda part: [each.grown(WIDEST_FILL).clipped(extent) for each in search.needed(part)],
            )
        else:
            gathered = Gathered(wanted, search.part)
            arrays, totals = (
                gathered.arrays,
                execute(search, gathered.write, workers, pictures.observe if pictures else None),
            )
        figures = cloud_figures(search, totals, workers.warnings)
    if pictures is not None:
        write_report(values["REPORT"], figures, cloud_page(figures, pictures))
    return _like(given, arrays["CLOUDS"] if series else arrays["CLOUDS"][0], series), figures


def _like(given: Any, classes: Any, series: bool) -> Any:
    if not is_labelled(given):
        return classes
    meanings = " ".join(list(CLASS_KEYS.values())[:4])
    attrs = {"flag_values": np.arange(4, dtype=np.uint8), "flag_meanings": meanings, "_FillValue": np.uint8(255)}
    return class_layer(given, classes, time_dimension(given) if series else "").rename("clouds").assign_attrs(attrs)
