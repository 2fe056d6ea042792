"""Makes the composites of a series that is an array: at once, or if Dask holds it, when they are computed."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..core.options.option import Values
from ..core.run import advice
from ..core.run.composite import CompositePlan, plan_composite
from ..core.run.composite_options import CompositeOptions
from ..core.run.execute import Totals, execute
from ..core.run.series import Room
from ..core.run.values import resources_of
from ..core.run.workers import Workers
from ..core.window import Window
from ..pipeline.reports.composite import REPORTED_LAYERS, CompositeReport
from ..pipeline.reports.composite_figures import composite_figures, composite_warnings
from ..pipeline.reports.figures import write_report
from .arrays import as_given
from .images import Image
from .labelled import is_labelled, time_dimension
from .series_arrays import needed_windows, on_days, open_array_series
from .series_source import merged
from .sinks import STILL_MISSING, Gathered, Wanted, lazily

_OF_THE_WHOLE = ("filled_pixels", "unfilled_pixels", "outside_pixels")


def composite_array(given: Any, values: Values, details: bool) -> tuple[list[Any], dict[str, Any]]:
    """The pictures, and with `details` their uncertainty and count, as the user's kind of object; and the figures.

    Those of a lazy array are taken from its middle block.
    """
    advice.require_scipy()
    options, path = CompositeOptions.of(values), values.get("REPORT")
    layers = list(REPORTED_LAYERS) * (details or bool(path))
    with Workers(None, resources_of(values)) as workers:
        arrays, source, model = open_array_series(given, values, workers)
        options.check(source.times)
        image = merged(on_days(model, [period.middle for period in options.periods(source.times)]), "series")
        with plan_composite(source, options, layers, Room.of(workers), workers) as plan, source.open(0) as first:
            series, places = plan.series, range(len(plan.pictures))
            wanted = Wanted.of(first.raster, ["OUTPUT", *layers, *[STILL_MISSING] * (not image.lazy)], places)
            shown = series.parts[len(series.parts) // 2] if image.lazy else series.part
            report = CompositeReport(plan, shown) if path else None
            if image.lazy:
                unready = replace(plan, series=replace(series, ready=None))
                made = lazily(unready, wanted, arrays.stores, needed_windows(series, arrays))
                totals = _totals_of(plan, shown, report, workers) if layers else None
            else:
                made = (gathered := Gathered(wanted, series.part)).arrays
                totals = execute(plan, gathered.write, series.mapper(workers), report.observe if report else None)
        figures: dict[str, Any] = {"warnings": workers.warnings}
        if totals is not None:
            workers.warn(*composite_warnings(plan, totals))
            figures = composite_figures(plan, totals, {}, workers.warnings)
            figures.update(dict.fromkeys(_OF_THE_WHOLE * image.lazy))
    if path and report is not None:
        write_report(path, figures, report.page(figures))
    results = [*as_given(image, made), _count(image, made["COUNT"]) if layers else None]
    return [_without_time(each) for each in results] if options.is_one_picture else results, figures


def _totals_of(
    plan: CompositePlan, block: Window, report: CompositeReport | None, workers: Workers
) -> dict[int, Totals]:
    products = workers.call(lambda: list(plan.products(block)))
    for product in products if report is not None else ():
        report.observe(product)  # type: ignore[union-attr]
    return {each.turn: Totals(each.counts, each.pixels, each.tallies) for each in products}


def _count(image: Image, values: Any) -> Any:
    """It has no units and no nodata."""
    if image.is_complex:  # Its layers join as the lengths of two parts, which have the same count.
        values = values * (np.arange(len(values)) % 2 == 0)[:, None, None]
    count = image.like(values, None)
    if not is_labelled(count):
        return count.data if np.ma.isMaskedArray(count) else count
    for each in count.data_vars.values() if hasattr(count, "data_vars") else [count := count.rename("count")]:
        each.attrs = {key: item for key, item in each.attrs.items() if key in ("grid_mapping", "crs", "transform")}
    return count


def _without_time(result: Any) -> Any:
    if is_labelled(result):
        return result.isel({time_dimension(result): 0})
    return None if result is None else result[0]
