"""Knows our results and what was written with them, so that an earlier run's layers never pass for a new raster's."""

from __future__ import annotations

import json
import os
from contextlib import suppress
from pathlib import Path

from osgeo import gdal

from ...core.messages import RasterMendError, tr
from ..rasters.files_behind import files_behind
from ..rasters.gdal_calls import gdal_errors
from .staging import PathLike, Staging
from .writer import DRIVERS

LAYER_ITEM, OUTPUT_ITEM, METHOD_ITEM = "RASTERMEND_LAYER", "RASTERMEND_LAYER_OF", "RASTERMEND_METHOD"
_SUFFIXES = ("_filled", "_uncertainty", "_removed", "_clouds")
_NEAREST = 12  # More files than one run writes. A folder of thousands is not opened file by file for each scene.
_LARGEST_REPORT = 2**24


def layer_record(layer: str, output: PathLike) -> dict[str, str]:
    """The metadata items that say which raster a further layer belongs to."""
    return {LAYER_ITEM: layer, OUTPUT_ITEM: Path(output).name}


def record_in(path: PathLike) -> dict[str, str]:
    """The items with which we marked a raster. Empty for any other file."""
    driver = {**DRIVERS, "vrt": "VRT"}.get(Path(path).suffix[1:].lower())
    if driver is not None and os.path.isfile(path):
        with suppress(RasterMendError, TypeError, AttributeError), gdal_errors(""):
            files_behind(os.fspath(path))  # It refuses a VRT that would fetch an address.
            items = gdal.OpenEx(os.fspath(path), gdal.OF_RASTER, [driver]).GetMetadata()
            return {key: value for key, value in items.items() if key.startswith("RASTERMEND_")}
    return {}


def report_in(path: PathLike) -> dict[str, object]:
    """The figures of one of our reports, by its page or its JSON. Empty for any other file."""
    figures = Path(path).with_suffix(".json")
    with suppress(OSError, ValueError, RecursionError):
        if figures.is_file() and figures.stat().st_size < _LARGEST_REPORT:
            found = json.loads(figures.read_bytes())
            return found if isinstance(found, dict) and "rastermend_version" in found else {}
    return {}


def retire_companions(staging: Staging, output: PathLike) -> list[str]:
    """Call this when all outputs are reserved. Returns warnings.

    The layers and the report of an earlier `output` go with it if they are marked as its own and named after it.
    Any others that were found stay, since the user chose or copied them, and are warned of.
    """
    output = Path(output)
    named = [output.with_name(f"{output.stem}{suffix}{output.suffix}") for suffix in _SUFFIXES]
    named.append(output.with_suffix(".json"))
    stale = []
    for path in dict.fromkeys([*named, *_written_with(output)]):
        if not path.is_file() or staging.uses(path):
            continue
        if path.suffix == ".json":
            marks, parts = report_in(path), [path.with_suffix(".html"), path]
            owner, unmarked = marks.get("output"), marks.get("kind") == "restoration" and "output" not in marks
        else:
            record, header = record_in(path), DRIVERS[path.suffix[1:].lower()] == "ENVI"
            owner, unmarked, parts = record.get(OUTPUT_ITEM), not record, [path, *[path.with_suffix(".hdr")] * header]
        if owner == output.name and path in named:
            for part in parts:
                staging.retire(part)
        elif owner == output.name or (unmarked and path in named and METHOD_ITEM in record_in(output)):
            stale.append(next(filter(Path.exists, parts)).name)
    if not stale:
        return []
    return [
        tr(
            "{names}: not written by this run, and so no account of the new {output}. Delete them, or ask for them "
            "again.",
            names=", ".join(stale),
            output=output.name,
        )
    ]


def _written_with(output: Path) -> list[Path]:
    """The rasters and reports in the folder of an earlier `output` that are nearest to it in age."""
    ages = {}
    with suppress(OSError):
        written = output.stat().st_mtime
        for path in output.parent.iterdir():
            if path.suffix == ".json" or path.suffix[1:].lower() in DRIVERS:
                with suppress(OSError):
                    ages[path] = abs(path.stat().st_mtime - written)
    return sorted(ages, key=ages.__getitem__)[:_NEAREST]
