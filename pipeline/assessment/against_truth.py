"""Measures a restored file against its truth, a tile at a time."""

from __future__ import annotations

import functools
import operator
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

import numpy as np

from ...core.messages import RasterMendError, tr
from ...core.metrics.against_truth import CLASS_SAMPLE, measures
from ...core.metrics.tally import Tally, Yardstick, check_options, tally
from ...core.options.option import Values
from ...core.run.advice import require_scipy
from ...core.run.values import resources_of
from ...core.run.workers import Monitor, Resources, Workers
from ...core.window import Window
from ..rasters.file_workers import FileWorkers
from ..rasters.raster import name_of
from ..reports.assessment import AssessmentReport, assessment_summary
from ..reports.figures import ReportFiles, stamped
from ..write.staging import PathLike, Staging
from .pair import Pair, PairScene

_ARRAYS_PER_TILE = 8


def assess_values(values: Values, monitor: Monitor | None = None) -> dict[str, Any]:
    """`assess`, from the options that the algorithm and the command share, with INPUT and REPORT."""
    return assess(
        Pair(
            values["INPUT"],
            values["TRUTH"],
            values["DAMAGED"],
            values["MASK"],
            values["MASK_VALUES"] or (),
            values["NODATA"],
        ),
        values["REPORT"],
        class_count=values["CLASS_COUNT"],
        window=values["WINDOW"],
        index_bands=values["INDEX_BANDS"] or (),
        seed=values["SEED"],
        resources=resources_of(values),
        monitor=monitor,
    )


def assess(
    pair: Pair,
    report: PathLike | None = None,
    *,
    class_count: int = 5,
    window: int = 7,
    index_bands: Sequence[int] = (),
    seed: int = 0,
    resources: Resources | None = None,
    monitor: Monitor | None = None,
) -> dict[str, Any]:
    """Return the figures of the report's JSON. The options are those of `core.metrics.against_truth`."""
    require_scipy()
    with FileWorkers(monitor, resources) as workers, ExitStack() as stack:
        scene = PairScene(pair, workers, stack)
        layout = scene.layout
        check_options(layout.bands, class_count, window, index_bands)
        files = None if report is None else ReportFiles(stack.enter_context(Staging(scene.files)), report)
        workers.plan(layout.tile_size() ** 2 * layout.bands * 4 * _ARRAYS_PER_TILE)

        workers.stage(0.15, tr("Reading the truth."))
        extremes = scene.take_survey()
        workers.stage(0.2)
        yardstick = workers.call(
            lambda: Yardstick.of(
                scene.sample_pixels(CLASS_SAMPLE, seed),
                extremes,
                class_count=class_count,
                window=window,
                index_bands=index_bands,
                scales=layout.scales,
                seed=seed,
            )
        )
        pictures = None if files is None else workers.call(lambda: AssessmentReport(scene, index_bands))

        def measure(inner: Window) -> Tally:
            tile = scene.read_pair(inner, window // 2)
            if pictures is not None:
                pictures.observe(tile)
            part = inner.relative_to(tile.window)
            return tally(yardstick, tile.restored, tile.truth, tile.cells, damaged=tile.damaged, inner=part)

        workers.stage(0.98, tr("Measuring."))
        scopes = measures(functools.reduce(operator.add, workers.map(measure, scene.tiles())), yardstick)
        headline = _headline(pair, scopes, workers)
        for scope in scopes.values():
            scope["bands"] = [
                {"band": number, "name": name, **band}
                for number, (name, band) in enumerate(zip(scene.raster.band_names, scope["bands"]), 1)
            ]
        names = {"input": pair.restored, "truth": pair.truth, "damaged": pair.damaged, "mask": pair.mask}
        settings = {"class_count": class_count, "window": window, "index_bands": np.add(index_bands, 1), "seed": seed}
        figures: dict[str, Any] = {
            "summary": assessment_summary(scene, scopes[headline], headline, workers.warnings),
            "warnings": workers.warnings,
            **{role: None if source is None else name_of(source) for role, source in names.items()},
            "parameters": settings,
            "headline": headline,
            **scopes,
        }
        figures = stamped("assessment", figures)
        workers.stage(1, figures["summary"])
        if files is not None and pictures is not None:
            files.write(figures, workers.call(lambda: pictures.page(figures)))
        workers.poll()
    return figures


def _headline(pair: Pair, scopes: dict[str, dict[str, Any]], workers: Workers) -> str:
    """The scope that the results stand for, with warnings about what it leaves out."""
    restored, whole = scopes["restored_cells"], scopes["whole_image"]
    if not whole["cells"]:
        raise RasterMendError(tr("INPUT and TRUTH have no valid cell in common. Check their nodata and their extents."))
    if restored["unfilled_cells"] and not restored["cells"]:
        raise RasterMendError(
            tr(
                "None of the damaged cells has a value in INPUT. Give the restored raster as INPUT, not the damaged "
                "one."
            )
        )
    headline = "restored_cells" if restored["cells"] else "whole_image"
    if not restored["cells"] and (
        pair.mask is not None or (pair.damaged is not None and np.isnan(whole["percent_mse"]))
    ):
        workers.warn(
            tr(
                "No cell of the truth is marked as damaged, so the whole image was measured. Check NODATA and "
                "MASK_VALUES."
            )
        )
    elif not restored["cells"] and pair.damaged is None:
        workers.monitor.info(tr("The whole image was measured. To measure filled gaps alone, give DAMAGED or MASK."))
    if scopes[headline]["unfilled_cells"]:
        workers.warn(
            tr(
                "{count:,} cells that the truth has are still missing, and are left out of every measure.",
                count=scopes[headline]["unfilled_cells"],
            )
        )
    return headline
