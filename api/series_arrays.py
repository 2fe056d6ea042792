"""Fills a series that is one array."""

from __future__ import annotations

import sys
from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.options.option import Values
from ..core.run import advice
from ..core.run.given import Given
from ..core.run.series import SeriesRestoration
from ..core.run.tile_results import TileResults
from ..core.run.values import given_fields, resources_of, series_options_of
from ..core.run.workers import Workers
from ..core.series.dates import label_of, listed_dates
from ..pipeline.reports.series_figures import SeriesFigures
from .array_scene import GivenArrays
from .arrays import Learnt, fill_nodata_baseline, refuse_extent, restore_at_once
from .images import Image, image_of, laid_like


def fill_array_series(given: Any, values: Values, details: bool) -> tuple[Any, Any, dict[str, Any]]:
    """The filled series and, with `details`, its uncertainty, both as the user's kind of object; and the figures."""
    advice.require_scipy()
    if values["STEP"]:
        raise RasterMendError(tr("step needs inputs that are files. To an array, add the further dates as NaN."))
    refuse_extent(values)
    whole, times = _merged(given, "series"), _times(given, values["DATES"])
    masks = None
    if values["MASKS"] is not None:
        (mask,) = values["MASKS"] if len(values["MASKS"]) == 1 else [np.array(values["MASKS"])]
        masks = _merged(mask if hasattr(mask, "dims") else _like_series(np.asanyarray(mask), given), "masks")
    if len(whole.values) % len(times) or (masks is not None and len(masks.values) % len(times)):
        raise RasterMendError(
            tr("There are {count} dates, but the series or its masks have another number.", count=len(times))
        )
    order, bands = sorted(range(len(times)), key=times.__getitem__), len(whole.values) // len(times)
    fields = {**given_fields(values), "fill_all": True}
    output, missing = np.empty(whole.values.shape, whole.values.dtype), np.empty(whole.values.shape, bool)
    errors = np.empty(whole.values.shape if details else 0, np.float32)
    with Workers(None, resources_of(values)) as workers:

        def scene_of(date: int) -> GivenArrays:
            image, mask = (each and _date_of(each, order[date], len(times)) for each in (whole, masks))
            scene = GivenArrays(Given(image, **{**fields, "mask": mask}), None, workers)
            scene.raster.name = label_of(times[order[date]])
            return scene

        series = SeriesRestoration(sorted(times), lambda date: nullcontext(scene_of(date)), series_options_of(values))
        series.learn(workers)
        figures = SeriesFigures(series)
        for date, time in enumerate(series.times):
            scene = scene_of(date)
            run = series.restoration(scene, time, date)
            run.learn(workers)
            if details:
                run.check(workers, fill_nodata_baseline())
            results = TileResults(scene, run.model, ["UNCERTAINTY"] * details, run.trust.check.error_scale)
            parts, counts, pixels = restore_at_once(Learnt(run, results), scene, workers, details)
            for target, part in zip((output, errors, missing), parts):
                if target.size:
                    target[order[date] * bands : (order[date] + 1) * bands] = part
            figures.add(run, time, date, counts, pixels)
    told = figures.conclude({}, figures.warnings())
    return whole.like(output, missing), whole.like(errors, None) if details else None, told


def _time_dimension(array: Any) -> str:
    names = [name for name in array.dims if str(name).lower() in ("time", "t", "date")]
    if not names:
        raise RasterMendError(tr("The series has the dimensions {dimensions}. Name one time.", dimensions=array.dims))
    return str(names[0])


def _merged(given: Any, name: str) -> Image:
    """With each date's bands after those of the date before."""
    xarray = sys.modules.get("xarray")
    if xarray is not None and isinstance(given, (xarray.DataArray, xarray.Dataset)):
        return image_of(given, name, leading=_time_dimension(given))
    array = np.asanyarray(given)
    if array.ndim not in (3, 4):
        raise RasterMendError(
            tr(
                "{name} has shape {shape}. Give (dates, rows, columns) or (dates, bands, rows, columns).",
                name=name,
                shape=array.shape,
            )
        )
    image = image_of(array.reshape(-1, *array.shape[-2:]), name)
    return replace(image, like=lambda values, masked: image.like(values, masked).reshape(array.shape))


def _like_series(mask: Any, given: Any) -> Any:
    """A plain mask has a DataArray's order of dimensions, with or without that of the bands."""
    if not hasattr(given, "dims"):
        return mask
    axes = list(_merged(given, "series").axes)
    if mask.ndim == 3 < len(axes):
        axes = [sorted(axes[:1] + axes[-2:]).index(axis) for axis in axes[:1] + axes[-2:]]
    return laid_like(mask, tuple(axes))


def _date_of(image: Image, place: int, count: int) -> Image:
    bands = len(image.values) // count
    part = slice(place * bands, (place + 1) * bands)
    return replace(
        image, values=np.asarray(image.values[part]), hidden=None if image.hidden is None else image.hidden[part]
    )


def _times(given: Any, dates: str | None) -> list[datetime]:
    if not dates and hasattr(given, "dims") and given[_time_dimension(given)].dtype.kind in "MOU":
        dates = ",".join(map(str, given[_time_dimension(given)].values))
    times = [time for _, time in listed_dates(dates or "")]
    if not times:
        raise RasterMendError(tr("{name} is missing. Give it a value.", name="dates"))
    if len(times) != (given.sizes[_time_dimension(given)] if hasattr(given, "dims") else len(given)):
        raise RasterMendError(
            tr("There are {count} dates, but the series or its masks have another number.", count=len(times))
        )
    return times
