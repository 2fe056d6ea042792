"""Turns the values of options into what a run takes."""

from __future__ import annotations

from typing import Any

from ..options.option import Values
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
    return SeriesOptions(values["METHOD"], values["SMOOTHING"], values["STEP"], values["SEED"], bool(values["TEXTURE"]))
