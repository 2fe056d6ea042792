"""Turns the values of options into what a run takes."""

from __future__ import annotations

import os
from datetime import datetime
from pathlib import Path
from typing import Any

from ..messages import RasterMendError, tr
from ..options.option import Values
from ..series.by_starfm import StarfmOptions
from ..series.dates import listed_dates, one_date
from .methods import METHODS
from .series_options import SeriesOptions
from .workers import Resources


def given_fields(values: Values) -> dict[str, Any]:
    """The fields of a `Given`, but for its source."""
    same = ["MASK", "MASK_POLYGONS", "MASK_GROW", "NODATA", "COARSE", "EXCLUDE", "EXCLUDE_POLYGONS", "MAX_HOLE"]
    same += ("GROW_NODATA", "NODATA_IN_ALL_BANDS", "NODATA_TOLERANCE", "MASK_THRESHOLD")
    lists = ("MASK_VALUES", "MASK_BITS", "REFERENCES", "REFERENCE_MASKS", "VALID_RANGE", "EXTENT")
    return {
        **{name.lower(): values.get(name) for name in same},
        **{name.lower(): values.get(name) or () for name in lists},
        "mask_kind": values.get("MASK_KIND") or "values",
        "data_kind": values.get("DATA_KIND") or "automatic",
        "spikes": values.get("SPIKES") or "keep",
        "effort": values.get("EFFORT") or "automatic",
        "find_clouds": values.get("FIND_CLOUDS") or "delivered",
        "detector": values.get("DETECTOR") or "network",
        "band_roles": values.get("BAND_ROLES") or "",
        "fill_all": values.get("FILL_AREA") == "all",
        "coarse_factor": values.get("COARSE_FACTOR") or 0,
        "classes": values.get("CLASS_MAP"),
    }


def fit_options(method: str, values: Values) -> dict[str, Any]:
    """The options for a method's ``fit_`` function."""
    return {name: values[name.upper()] for name in METHODS[method].defaults if values.get(name.upper()) is not None}


def resources_of(values: Values) -> Resources:
    return Resources(values["THREADS"], values["MEMORY"])


def creation_options_of(values: Values) -> list[str]:
    return [*(values["CREATION_OPTIONS"] or "").replace("|", " ").split(), *["FORMAT=COG"] * bool(values.get("COG"))]


def series_options_of(values: Values) -> SeriesOptions:
    return SeriesOptions(
        values["METHOD"],
        values["SMOOTHING"],
        values["STEP"],
        values["SEED"],
        bool(values["TEXTURE"]),
        smooth=bool(values.get("SMOOTH")),
        first_date=one_date("FIRST_DATE", values.get("FIRST_DATE")),
        new_dates=_new_dates(values),
        **fusion_fields(values),
    )


def fusion_fields(values: Values) -> dict[str, Any]:
    """The fields of `SeriesOptions` that concern a coarse series."""
    given = {name: values.get(f"STARFM_{name.upper()}") for name in ("window", "classes", "uncertainty")}
    if given["window"] is not None and given["window"] % 2 == 0:
        raise RasterMendError(tr("STARFM_WINDOW must be odd."))
    starfm = StarfmOptions(**{name: value for name, value in given.items() if value is not None})
    return {"has_coarse": bool(len(values.get("COARSE_SERIES") or ())), "starfm": starfm}


def _new_dates(values: Values) -> list[datetime]:
    given = values.get("NEW_DATES") or []
    if not isinstance(given, str):
        return list(given)
    try:
        # Dates are ASCII, whichever encoding an editor chose.
        text = Path(given).read_text("ascii", "ignore").replace("\0", "") if os.path.isfile(given) else given
        listed = listed_dates(text)
    except (RasterMendError, OSError):
        listed = []
    if given.strip() and (not listed or any(name for name, _ in listed)):
        raise RasterMendError(tr("NEW_DATES is '{text}'. Write dates as 2017-08-29,2017-09-08.", text=given[-60:]))
    return [time for _, time in listed]
