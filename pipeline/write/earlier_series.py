"""What a series finds in its output folder: files that are not ours to replace, and layers of an earlier run."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from ...core.messages import RasterMendError, tr
from .companions import LAYER_ITEM, METHOD_ITEM, record_in, report_in
from .netcdf_copy import method_in_netcdf
from .staging import Staging
from .writer import DRIVERS

_SERIES_METHODS = ("fillseries", "composite")


def is_series_result(path: Path) -> bool:
    if path.suffix[1:].lower() not in DRIVERS:
        return method_in_netcdf(path) in _SERIES_METHODS
    record = record_in(path)
    return record.get(METHOD_ITEM) in _SERIES_METHODS or LAYER_ITEM in record


def refuse_foreign(path: Path) -> RasterMendError:
    return RasterMendError(
        tr(
            "{path} exists, and is no earlier result of a series. Choose another OUTPUT_FOLDER, or set OVERWRITE.",
            path=path,
        )
    )


def retire_stale(staging: Staging, layers: Iterable[Path], folders: Sequence[Path], top: Path) -> None:
    """For a run that replaces earlier results. What it does not write again would pass for its own, and goes.

    That is the `layers` of those results, our rasters in `folders`, and a series' report in the `top` folder.
    """
    further = (path for folder in folders if folder.is_dir() for path in folder.iterdir())
    for path in [*layers, *(path for path in further if not staging.uses(path) and is_series_result(path))]:
        if path.is_file() and not staging.uses(path):
            staging.retire(path)
            if DRIVERS.get(path.suffix[1:].lower()) == "ENVI":
                staging.retire(path.with_suffix(".hdr"))
    figures = top / "report.json"
    if not staging.uses(figures) and "dates" in report_in(figures):
        staging.retire(figures)
        staging.retire(figures.with_suffix(".html"))
