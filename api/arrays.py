"""Restores an array: at once, or if Dask holds it, tile by tile when it is computed."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from ..core.check.self_check import Baseline
from ..core.messages import RasterMendError, tr
from ..core.numerics.smooth import SMOOTH_HALO
from ..core.options.option import Values
from ..core.run import advice
from ..core.run.execute import Totals, execute
from ..core.run.plan import Plan, Request, plan
from ..core.run.values import fit_options, resources_of
from ..core.run.workers import Workers
from ..core.sensors.quality_bands import WIDEST_FILL
from ..core.series.areas import Area
from ..pipeline.reports.restoration_figures import figures_of
from .array_scene import GivenArrays
from .images import Image
from .placing import stores_in, stores_of
from .sinks import STILL_MISSING, Gathered, Wanted, lazily


def refuse_extent(values: Values) -> None:
    if values.get("EXTENT"):
        raise RasterMendError(tr("extent needs an input that is a file. Slice the array instead."))


def restore_image(
    method: str, image: Image, values: Values, band_axis: int | None, details: bool
) -> tuple[Any, Any, dict[str, Any]]:
    """The restored image and, with `details`, its uncertainty, both as the user's kind of object; and the figures."""
    advice.require_scipy()
    refuse_extent(values)
    layers, baseline = ["UNCERTAINTY"] * details, fill_nodata_baseline() if details else None
    request = Request(
        method, fit_options(method, values), layers, details, baseline, bool(values.get("FIND_DEAD_COLUMNS"))
    )
    with Workers(None, resources_of(values)) as workers:
        scene = GivenArrays(stores_of(image, values, band_axis))
        run = plan(scene, request, workers)
        wanted = Wanted.of(scene.raster, ["OUTPUT", *layers, *[STILL_MISSING] * (not image.lazy)])
        if image.lazy:
            arrays, totals = _lazily(run, wanted, workers), _surveyed(run)
        else:
            gathered = Gathered(wanted, scene.layout.extent)
            arrays, totals = gathered.arrays, execute(run, gathered.write, workers)[0]
        workers.warn(*run.closing_warnings(totals.counts, totals.pixels))
        figures = figures_of(run, run.parameters, totals.counts, totals.pixels, workers.warnings)
    if image.lazy:
        figures.update(dict.fromkeys(("unfilled_pixels", "outside_pixels", "filled_pixels", "bands")))
    return (*as_given(image, arrays), figures)


def as_given(image: Image, arrays: dict[str, Any]) -> tuple[Any, Any]:
    """The result and its uncertainty, or None, as the user's kind of object."""
    if image.lazy:
        arrays = {name: each.rechunk(image.values.chunks) for name, each in arrays.items()}
    restored = image.like(arrays["OUTPUT"].astype(image.values.dtype), arrays.get(STILL_MISSING, np.zeros(0, bool)))
    return restored, image.like(arrays["UNCERTAINTY"], None) if "UNCERTAINTY" in arrays else None


def fill_nodata_baseline() -> Baseline | None:
    """Fill nodata is the yardstick where GDAL is installed."""
    try:
        from ..pipeline.check.fill_nodata import gdal_fill
    except ImportError:
        return None
    return gdal_fill


def _lazily(run: Plan, wanted: Wanted, workers: Workers) -> dict[str, Any]:
    scene = run.scene
    workers.call(run.prepared.scene.background.prepare)
    halo = (
        max(run.model.halo, SMOOTH_HALO) + scene.survey.outline.halo + (scene.inputs.mask_grow or 0) + 2 * WIDEST_FILL
    )
    return lazily(
        run,
        wanted,
        stores_in(scene.inputs),
        lambda part: [true for _, true in Area.around(part, halo, scene.layout).pieces],
    )


def _surveyed(run: Plan) -> Totals:
    """Nothing is filled yet, so the counts are the survey's."""
    census, extent, bands = run.prepared.scene.census, run.scene.layout.extent, run.results.bands
    gaps = census.gaps[bands].sum((1, 2)) * census.valid[bands].any((1, 2))
    outside = extent.rows * extent.columns - int((census.valid + census.gaps).sum((1, 2)).min())
    return Totals(np.column_stack([gaps, 0 * gaps, 0 * gaps]), np.array([gaps.max(), 0, outside]), Counter())
