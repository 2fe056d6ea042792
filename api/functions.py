"""The recommended methods as functions of the user's own objects."""

from __future__ import annotations

import os
import textwrap
from pathlib import Path
from typing import Any, Literal, TypeVar, overload

from ..core.messages import RasterMendError, tr
from ..core.options.sets import options_of
from . import files
from .arrays import restore_image
from .clouds import clouds_found
from .composite_arrays import composite_array
from .converting import image_of
from .images import is_path
from .result import Result, warn_of
from .series_arrays import fill_array_series
from .values import checked_values

Given = TypeVar("Given")
_SERIES = """
    Parameters
    ----------
    series : paths, a folder, numpy array, masked array, xarray.DataArray or xarray.Dataset
        An array is (dates, rows, columns) or (dates, bands, rows, columns), and needs `dates`. xarray's objects have
        a dimension of times, and a band or a variable such as scl is their mask. One that Dask holds is learnt from
        now, and filled lazily. With `step`, an array's result has the regular days alone.
    details : bool
        Also measure the error, and return a `Result` with the uncertainty and the verdict.
    output_folder, report : path
        Where to write the results of files; optionally an HTML report.
{options}

    Returns
    -------
    The same kind of array, or for files the list of those written; or a `Result`.
    """
_CLOUDS = """
    Parameters
    ----------
    image : path, paths, a folder, numpy array, masked array, xarray.DataArray or xarray.Dataset
        One image, or a series as `fill_series` takes it. A plain array needs `band_roles`. One that Dask holds is
        learnt from now, and judged lazily unless there is a `report`.
    series : bool, optional
        By default true for several paths, a folder, four dimensions or one of times, `dates` or `output_folder`.
    details : bool
        Return a `Result`, whose figures hold each image's shares.
    band_axis : int, optional
        The axis of a plain image's bands: -1 for (rows, columns, bands).
    output, output_folder, report : path, optional
        For files: a raster, by default beside one image and ending in _clouds.tif, with a band for each date of a
        series; a folder with a file for each date; an HTML report, which arrays may have too.
{options}

    Returns
    -------
    Bytes of (rows, columns) or (dates, rows, columns), as a DataArray for xarray's objects: 0 clear, 1 cloud, 2 thin
    cloud, 3 shadow, 255 no data. For files, the files of the dates, or else the `output`.
    """
_SHARED = """
    Parameters
    ----------
    image : path, numpy array, masked array, xarray.DataArray or xarray.Dataset
        An array is (rows, columns) or (bands, rows, columns); a DataArray may have its dimensions in any order.
        NaN, nodata and masked cells are the gaps. One that Dask holds is learnt from now, and filled lazily.
    details : bool
        Also measure the error on hidden cells, and return a `Result` with the uncertainty and the verdict.
    band_axis : int, optional
        The axis of a plain array's bands: -1 for (rows, columns, bands).
    output, report : path, optional
        For a file: where to write the result (by default beside it, ending in _restored.tif), and an HTML report.
{options}

    Returns
    -------
    The same kind of object as `image`, with its type, coordinates, attributes, CRS and nodata; or a `Result`.

    Bands count from 1. A mask is True, or not 0, where data is to be replaced. Bad input raises `RasterMendError`,
    and doubts are given as a `RasterMendWarning`.
    """


@overload
def fill_gaps(image: Given, mask: Any = None, *, details: Literal[False] = False, **options: Any) -> Given: ...
@overload
def fill_gaps(image: Given, mask: Any = None, *, details: Literal[True], **options: Any) -> Result[Given]: ...
def fill_gaps(image: Any, mask: Any = None, *, details: bool = False, **options: Any) -> Any:
    """Fill stripes and holes from the image itself, and from any `references` or `coarse` image."""
    return _restored("fillgaps", image, details, {"mask": mask, **options})


@overload
def restore_band(
    image: Given, band: int | str | None = None, *, details: Literal[False] = False, **options: Any
) -> Given: ...
@overload
def restore_band(
    image: Given, band: int | str | None = None, *, details: Literal[True], **options: Any
) -> Result[Given]: ...
def restore_band(image: Any, band: int | str | None = None, *, details: bool = False, **options: Any) -> Any:
    """Restore the missing cells of one `band`, given by its number or its label, from the other bands.

    By default it is the band with the most gaps.
    """
    return _restored("restoreband", image, details, {"band": band, **options})


@overload
def restore_cube(image: Given, mask: Any = None, *, details: Literal[False] = False, **options: Any) -> Given: ...
@overload
def restore_cube(image: Given, mask: Any = None, *, details: Literal[True], **options: Any) -> Result[Given]: ...
def restore_cube(image: Any, mask: Any = None, *, details: bool = False, **options: Any) -> Any:
    """Remove the noise of a hyperspectral cube, and repair its dead cells."""
    return _restored("restorecube", image, details, {"mask": mask, **options})


@overload
def remove_stripes(image: Given, *, details: Literal[False] = False, **options: Any) -> Given: ...
@overload
def remove_stripes(image: Given, *, details: Literal[True], **options: Any) -> Result[Given]: ...
def remove_stripes(image: Any, *, details: bool = False, **options: Any) -> Any:
    """Remove light and dark stripes at any angle. Clean bands and missing cells stay as they are."""
    return _restored("removestripes", image, details, options)


@overload
def fill_series(series: Given, masks: Any = None, *, details: Literal[False] = False, **options: Any) -> Given: ...
@overload
def fill_series(series: Given, masks: Any = None, *, details: Literal[True], **options: Any) -> Result[Given]: ...
def fill_series(series: Any, masks: Any = None, *, details: bool = False, **options: Any) -> Any:
    """Fill every date of a time series from its own valid pixels and the other dates."""
    return _of_series("fillseries", series, details, {"masks": masks, **options})


@overload
def composite(series: Given, masks: Any = None, *, details: Literal[False] = False, **options: Any) -> Given: ...
@overload
def composite(series: Given, masks: Any = None, *, details: Literal[True], **options: Any) -> Result[Given]: ...
def composite(series: Any, masks: Any = None, *, details: bool = False, **options: Any) -> Any:
    """Make one cloud-free picture of a time series, or one for each `period`.

    An array's periods lie along its axis of time, each at its middle. A picture of all dates, or of a `day`, has none.
    """
    return _of_series("composite", series, details, {"masks": masks, **options})


def find_clouds(image: Any, mask: Any = None, *, details: bool = False, **options: Any) -> Any:
    """Find the clouds and shadows of an image, helped by any `references`, or of every date of a series."""
    return clouds_found(image, details, {"mask": mask, **options})


def _of_series(method: str, given: Any, details: bool, options: dict[str, Any]) -> Any:
    folder, report = (options.pop(name, None) for name in ("output_folder", "report"))
    values = checked_values(method, options)
    paths = list(given) if isinstance(given, (list, tuple)) else [given]
    if paths and all(map(is_path, paths)):
        if folder is None:
            raise RasterMendError(tr("{name} is missing. Give it a value.", name="output_folder"))
        outputs = {"OUTPUT_FOLDER": folder, "REPORT": report, "UNCERTAINTY": details}
        outputs["COUNT"] = details and method == "composite"
        (restored, uncertainty, count), figures = files.run_file_series(method, paths, {**values, **outputs})
    elif folder is not None:
        raise RasterMendError(tr("output_folder needs inputs that are files. An array's result is returned."))
    elif method == "composite":
        (restored, uncertainty, count), figures = composite_array(given, {**values, "REPORT": report}, details)
    else:
        (restored, uncertainty, figures), count = fill_array_series(given, {**values, "REPORT": report}, details), None
    warn_of(figures["warnings"])
    return Result.of(restored, uncertainty, figures, count) if details else restored


def _restored(method: str, given: Any, details: bool, options: dict[str, Any]) -> Any:
    band_axis, output, report = (options.pop(name, None) for name in ("band_axis", "output", "report"))
    if is_path(given):
        output = Path(output or files.beside(given, "_restored", ".tif"))
        paths = {"OUTPUT": output, "UNCERTAINTY": files.beside(output, "_uncertainty") if details else None}
        values = {**checked_values(method, options), **paths, "REPORT": report}
        figures = files.restore_file(method, given, values, band_axis)
        kind: Any = os.fspath if isinstance(given, str) else Path
        restored, uncertainty = (path and kind(path) for path in paths.values())
    elif output is not None or report is not None:
        raise RasterMendError(tr("output and report need an input that is a file. For an array, give details=True."))
    else:
        image = image_of(given, "image", band_axis, check_axes=True)
        values = checked_values(method, _with_bands_numbered(options, list(image.description.names)))
        restored, uncertainty, figures = restore_image(method, image, values, band_axis, details)
    warn_of(figures["warnings"])
    return Result.of(restored, uncertainty, figures) if details else restored


def _with_bands_numbered(options: dict[str, Any], labels: list[Any]) -> dict[str, Any]:
    """A DataArray's bands may be named by their labels, if those are text."""

    def number(band: Any) -> Any:
        if isinstance(band, (list, tuple)):
            return [number(each) for each in band]
        return labels.index(band) + 1 if isinstance(band, str) and band in labels else band

    return {
        name: number(value) if name in ("band", "bands", "predictors") else value for name, value in options.items()
    }


def _described(method: str) -> str:
    lines = []
    for option in options_of(method):
        choices = f" One of {', '.join(option.choices)}." if option.choices else ""
        default = "" if option.default is None else f", default {option.default!r}"
        lines.append(f"    {option.name.lower()} : {option.kind}{default}")
        lines += textwrap.wrap(
            f"{option.label}. {option.help}{choices}", 116, initial_indent=" " * 8, subsequent_indent=" " * 8
        )
    texts = {"fillseries": _SERIES, "composite": _SERIES, "findclouds": _CLOUDS}
    return texts.get(method, _SHARED).format(options="\n".join(lines))


for _function in (fill_gaps, fill_series, composite, find_clouds, restore_band, restore_cube, remove_stripes):
    _method = _function.__name__.replace("_", "")
    _function.__doc__ = f"{_function.__doc__}\n{_described(_method)}"
