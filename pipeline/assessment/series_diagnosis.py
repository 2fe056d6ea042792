"""Diagnoses a folder of downloads, or anything else that holds a series, from its names and headers."""

from __future__ import annotations

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...core.messages import RasterMendError, tr
from ...core.run.workers import Monitor
from ...core.sensors.table import IMPORTERS
from ..rasters.file_workers import FileWorkers
from ..rasters.raster import Source, SourceLike
from ..rasters.zarr_arrays import is_store
from ..read.catalogues import catalogue_sources
from ..read.cf_variables import cf_variables
from ..read.series.finding import ARCHIVE, NETCDF_ENDINGS
from ..read.series.inputs import understand_values
from ..read.series.passes import FoundSeries
from ..read.series.rows import lines_of, rows_of, summary_of
from ..reports import markup
from ..reports.diagnosis import algorithm_titles
from ..reports.figures import ReportFiles, stamped
from ..reports.understood import understood_parts
from ..write.staging import PathLike, Staging


def holds_series(source: SourceLike) -> bool:
    name = source.path if isinstance(source, Source) else os.fspath(source)
    if os.path.isfile(name) and name.lower().endswith(NETCDF_ENDINGS):
        return any(len(set(cube.times)) > 1 for cube in cf_variables(name))
    if os.path.isdir(name) and not is_store(name):
        return not os.path.exists(os.path.join(name, "hdr.adf"))  # An ArcInfo grid is a folder.
    with suppress(*[RasterMendError] * is_store(name)):  # A store with no time is one raster.
        return bool(ARCHIVE.match(name) and os.path.isfile(name)) or catalogue_sources(name) is not None
    return False


def diagnose_series(
    source: SourceLike, report: PathLike | None = None, *, monitor: Monitor | None = None
) -> dict[str, Any]:
    """Return the figures of the report's JSON. It looks at no more pixels than it takes to tell the units."""
    with FileWorkers(monitor) as workers, tempfile.TemporaryDirectory(prefix="rastermend-") as scratch:
        workers.stage(0.9, tr("Reading the names and headers."))
        told = workers.call(lambda: understand_values({"INPUTS": [source]}, Path(scratch)))
        for line in lines_of(told):
            workers.monitor.info(line)
        workers.warn(*told.warnings, *dict.fromkeys(text for series in told.series for text in series.warnings))
        first, *others = ({"series": each.name, "understood": rows_of(each)} for each in told.series)
        algorithm = _algorithm_for(told.series[0])
        sentences = list(map(_described, told.series))
        sentences += [tr("A series needs two dates or more.")] * (algorithm != "fillseries")
        sentences += [tr("Start with '{algorithm}'.", algorithm=algorithm_titles()[algorithm])]
        figures: dict[str, Any] = {
            "summary": " ".join(sentences),
            "warnings": workers.warnings,
            "input": (source if isinstance(source, Source) else Source(os.fspath(source))).place.name,
            "undeclared_nodata": None,
            "clouds_judged": False,
            "findings": [],
            "algorithm": algorithm,
            "settings": {},
        }
        figures = stamped("diagnosis", {**figures, **first, "left_out": told.left_out, "other_series": others})
        workers.stage(1, figures["summary"])
        if report is not None:
            title = tr("Diagnosis of {name}", name=figures["input"])
            with Staging(told.files) as staging:
                page = markup.page(title, figures["summary"], figures["warnings"], understood_parts(figures))
                ReportFiles(staging, report).write(figures, page)
    return figures


def _algorithm_for(series: FoundSeries) -> str:
    sensor = series.bands[0].sensor
    return "fillseries" if len(series.dates) > 1 else IMPORTERS.get(sensor.family if sensor else "", "fillgaps")


def _described(series: FoundSeries) -> str:
    masked = sum(any(granule.mask for granule in date.granules) for date in series.dates)
    return f"{summary_of(series)} {tr('{count} of the dates have a mask.', count=masked)}"
