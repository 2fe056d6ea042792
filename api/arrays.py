"""Restores an array: at once, or if Dask holds it, tile by tile when it is computed."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.check.self_check import Baseline
from ..core.messages import RasterMendError, tr
from ..core.numerics.smooth import SMOOTH_HALO
from ..core.options.option import Values
from ..core.run import advice
from ..core.run.blas import single_threaded_blas
from ..core.run.given import Given
from ..core.run.restoration import Restoration
from ..core.run.tile_results import TileProduct, TileResults
from ..core.run.values import fit_options, given_fields, resources_of
from ..core.run.workers import Workers
from ..core.sensors.quality_bands import WIDEST_FILL
from ..core.window import Array, Window
from ..pipeline.reports.restoration_figures import figures_of
from .array_scene import GivenArrays
from .array_store import lending
from .images import Image


@dataclass
class Learnt:
    """All that is needed to restore a tile, given its pixels."""

    run: Restoration
    results: TileResults

    def product(self, window: Window) -> tuple[TileProduct, Array]:
        """With the cells that are still missing."""
        tile, restored = self.run.restore(window)
        missing = np.array(tile.missing[tile.core])
        missing[self.results.bands] &= ~restored.filled
        return self.results.of(tile, restored), missing


def refuse_extent(values: Values) -> None:
    if values["EXTENT"]:
        raise RasterMendError(tr("extent needs an input that is a file. Slice the array instead."))


def restore_image(
    method: str, image: Image, values: Values, band_axis: int | None, details: bool
) -> tuple[Any, Any, dict[str, Any]]:
    """The restored image and, with `details`, its uncertainty, both as the user's kind of object; and the figures."""
    advice.require_scipy()
    refuse_extent(values)
    layers = ["UNCERTAINTY"] if details else []
    with Workers(None, resources_of(values)) as workers:
        scene = GivenArrays(Given(image, **given_fields(values)), band_axis, workers)
        run = Restoration(scene, method, fit_options(method, values), layers)
        run.learn(workers, find_dead_columns=bool(values.get("FIND_DEAD_COLUMNS")))
        if details:
            run.check(workers, fill_nodata_baseline())
        learnt = Learnt(run, TileResults(scene, run.model, layers, run.trust.check.error_scale))
        outputs, counts, pixels = (_lazily if image.lazy else restore_at_once)(learnt, scene, workers, details)
        run.conclude(workers, counts, pixels)
        figures = figures_of(run, run.parameters, counts, pixels, workers.warnings)
    if image.lazy:
        figures.update(dict.fromkeys(("unfilled_pixels", "outside_pixels", "filled_pixels", "bands")))
    restored = image.like(outputs[0].astype(image.values.dtype), outputs[2])
    return restored, image.like(outputs[1], None) if details else None, figures


def fill_nodata_baseline() -> Baseline | None:
    """Fill nodata is the yardstick where GDAL is installed."""
    try:
        from ..pipeline.check.fill_nodata import gdal_fill
    except ImportError:
        return None
    return gdal_fill


def restore_at_once(
    learnt: Learnt, scene: GivenArrays, workers: Workers, details: bool
) -> tuple[list[Any], Array, Array]:
    shape = (scene.layout.bands, *scene.layout.extent.shape)
    output, missing = np.empty(shape, scene.raster.dtype), np.empty(shape, bool)
    errors = np.empty(shape if details else 0, np.float32)
    counts, pixels = np.zeros((len(learnt.results.bands), 3), np.int64), np.zeros(3, np.int64)
    for product, cells in workers.map(learnt.product, learnt.run.tiles):
        place = product.window.index
        output[place], missing[place] = product.rasters["OUTPUT"], cells
        if details:
            errors[place] = product.rasters["UNCERTAINTY"]
        counts += product.counts
        pixels += product.pixels
    return [output, errors, missing], counts, pixels


def _lazily(learnt: Learnt, scene: GivenArrays, workers: Workers, details: bool) -> tuple[list[Any], Array, Array]:
    """Nothing is filled yet, so the counts are the survey's."""
    import dask
    import dask.array as da

    run, extent = learnt.run, scene.layout.extent
    workers.call(run.prepared.scene.background.prepare)
    scene.workers = None
    halo = (
        max(run.model.halo, SMOOTH_HALO) + scene.survey.outline.halo + (scene.inputs.mask_grow or 0) + 2 * WIDEST_FILL
    )
    shared = dask.delayed(learnt, traverse=False)
    sources = [(store, factor, da.asarray(store.values)) for store, factor in scene.stores]

    def task(window: Window) -> Any:
        places = {store.key: window.grown(halo).cells(factor).clipped(store.extent) for store, factor, _ in sources}
        pieces = [values[places[store.key].index] for store, _, values in sources]
        return dask.delayed(_restore_tile)(shared, _Request(window, places), *pieces)

    tasks = {window: task(window) for window in run.tiles}
    rows = [list(row) for _, row in itertools.groupby(tasks, lambda window: window.row)]

    def assembled(name: str, dtype: Any) -> Any:
        def block(window: Window) -> Any:
            return da.from_delayed(tasks[window][name], (scene.layout.bands, *window.shape), dtype)

        return da.block([[block(window) for window in row] for row in rows]).rechunk(scene.raster.values.chunks)

    census = run.prepared.scene.census
    gaps = (census.gaps[learnt.results.bands].sum((1, 2))) * census.valid[learnt.results.bands].any((1, 2))
    outside = extent.rows * extent.columns - int((census.valid + census.gaps).sum((1, 2)).min())
    outputs = [assembled("OUTPUT", scene.raster.dtype), assembled("UNCERTAINTY", np.float32) if details else None]
    return (
        [*outputs, np.zeros(0, bool)],
        np.column_stack([gaps, 0 * gaps, 0 * gaps]),
        np.array([gaps.max(), 0, outside]),
    )


class _Request:
    """A tile, and where each store's piece lies. It is no dataclass, which Dask would take apart."""

    def __init__(self, window: Window, places: dict[str, Window]) -> None:
        self.window, self.places = window, places


def _restore_tile(learnt: Learnt, request: _Request, *pieces: Array) -> dict[str, Array]:
    lent = {key: (place, piece) for (key, place), piece in zip(request.places.items(), pieces)}
    with lending(lent), single_threaded_blas():
        return learnt.product(request.window)[0].rasters
