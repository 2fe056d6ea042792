"""Fills a series that is an array: at once, or if Dask holds it, block by block when it is computed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.options.option import Values
from ..core.run import advice
from ..core.run.execute import execute
from ..core.run.index_series import IndexSeries, index_of
from ..core.run.plan import Request
from ..core.run.series import Room, SeriesPlan
from ..core.run.series_learning import plan_series
from ..core.run.series_reading import SeriesSource
from ..core.run.values import resources_of, series_options_of
from ..core.run.workers import Workers
from ..core.window import Window
from ..pipeline.reports.figures import write_report
from ..pipeline.reports.series import SeriesReport
from ..pipeline.reports.series_figures import series_figures, series_warnings
from .arrays import as_given, fill_nodata_baseline, refuse_extent
from .coarse_series import coarse_series_of
from .labelled import is_labelled, one_float_band, time_dimension, without_quality
from .series_source import ArraySeries, merged
from .sinks import STILL_MISSING, Gathered, Wanted, lazily


def fill_array_series(given: Any, values: Values, details: bool) -> tuple[Any, Any, dict[str, Any]]:
    """The filled series and, with `details`, its uncertainty, both as the user's kind of object; and the figures.

    With further days to write, they alone are returned.
    """
    advice.require_scipy()
    options, path, layers = series_options_of(values), values.get("REPORT"), ["UNCERTAINTY"] * details
    request = Request(
        "fillseries", {}, layers, details or bool(path), fill_nodata_baseline() if details or path else None
    )
    with Workers(None, resources_of(values)) as workers, ExitStack() as stack:
        held, source, model = open_array_series(given, values, workers)
        plan = stack.enter_context(plan_series(source, options, request, Room.of(workers), workers))
        image, places, regular = merged(model, "series"), held.order, options.regular(source.times)
        if regular:
            plan.dates = sorted((each for each in plan.dates if each.turn.regular), key=lambda each: each.turn.time)
            image, places = merged(on_days(model, regular), "series"), list(range(len(regular)))
        with source.open(0) as first:
            wanted = Wanted.of(first.raster, ["OUTPUT", *layers, *[STILL_MISSING] * (not image.lazy)], places)
        shown = plan.parts[len(plan.parts) // 2] if image.lazy else plan.part
        report = SeriesReport(plan, shown) if path else None
        if image.lazy:
            arrays, totals = lazily(replace(plan, ready=None), wanted, held.stores, needed_windows(plan, held)), None
            if report is not None:
                workers.call(lambda: list(map(report.observe, plan.products(shown))))
        else:
            gathered = Gathered(wanted, plan.part)
            arrays, totals = (
                gathered.arrays,
                execute(plan, gathered.write, plan.mapper(workers), report.observe if report else None),
            )
        workers.warn(*series_warnings(plan, totals))
        figures = series_figures(plan, totals, {}, workers.warnings)
    if path and report is not None:
        write_report(path, figures, report.page(figures))
    return (*as_given(image, arrays), figures)


def open_array_series(given: Any, values: Values, workers: Workers) -> tuple[ArraySeries, SeriesSource, Any]:
    """The arrays; the series to be made, which may be their index; and an object like the one to return."""
    refuse_extent(values)
    if values.get("CURVES") is not None:
        raise RasterMendError(tr("curves needs inputs that are files. Select from the array that is returned instead."))
    image = merged(given, "series")
    held = ArraySeries(given, image, values)
    held.coarse = coarse_series_of(values, image, workers)
    index = index_of(values, held.roles)
    if index is None:
        return held, held, given
    return held, IndexSeries(held, index, workers), one_float_band(given, index.name)


def needed_windows(plan: SeriesPlan, source: ArraySeries) -> Callable[[Window], list[Window]]:
    def needed(block: Window) -> list[Window]:
        return [source.with_margin(each) for each in plan.reading.needed(plan.area_of(block))]

    return needed


def on_days(given: Any, days: list[datetime]) -> Any:
    """An object of the same kind with an image for each of `days`. A quality layer means nothing on them."""
    first = np.zeros(len(days), int)
    if not is_labelled(given):
        return (given if hasattr(given, "dask") else np.asanyarray(given))[first]
    axis = time_dimension(given)
    given = without_quality(given, axis)
    own = [name for name, each in given.coords.items() if axis in each.dims]
    result = given.drop_vars(own).isel({axis: first})
    return result.assign_coords(
        {axis: np.array(days, "M8[ns]" if 1678 < days[0].year <= days[-1].year < 2262 else "M8[s]")}
    )
