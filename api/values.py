"""Checks the options that Python and the shell give, and puts them as the algorithms read theirs."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, require_choice, require_range, tr
from ..core.options.option import Option
from ..core.options.sets import options_of
from .labelled import as_times


def checked_values(algorithm: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """From lower-case names and bands counted from 1. Rasters and polygons stay as they were given."""
    options = {option.name.lower(): option for option in options_of(algorithm)}
    for name in given.keys() - options.keys():
        near = difflib.get_close_matches(name.lower(), options, 1)
        hint = tr("Did you mean {name}?", name=near[0]) if near else ", ".join(options)
        raise RasterMendError(tr("There is no option {name}. {hint}", name=name, hint=hint))
    values = {}
    for name, option in options.items():
        value = option.default if given.get(name) is None else given[name]
        if value is None and not option.optional:
            raise RasterMendError(tr("{name} is missing. Give it a value.", name=name))
        values[option.name] = None if value is None else _checked(option, name, value)
    return values


def _checked(option: Option, name: str, value: Any) -> Any:
    if option.kind in ("raster", "polygons", "features", "scheduler"):
        return value
    if option.kind == "rasters":
        return list(value) if isinstance(value, (list, tuple)) else [value]
    if option.kind == "dates":
        if isinstance(value, (str, os.PathLike)):
            return os.fspath(value)
        listed = list(value) if np.ndim(value) else [value]
        return as_times(listed) or ",".join(map(str, listed))
    if option.kind == "text":
        return (
            ("," if option.name in ("BAND_ROLES", "INDEX_BANDS") else "|").join(map(str, value))
            if isinstance(value, (list, tuple))
            else str(value)
        )
    if option.kind == "switch":
        if not isinstance(value, (int, np.bool_)):
            raise RasterMendError(tr("{name} is '{value}'. Give True or False.", name=name, value=value))
        return bool(value)
    if option.kind == "choice":
        choices = tuple(option.choices)
        chosen = {str(number): choice for number, choice in enumerate(choices)}.get(str(value), str(value).lower())
        require_choice(name, chosen, choices)
        return chosen
    return _numeric(option, name, value)


def _numeric(option: Option, name: str, value: Any) -> Any:
    several = option.kind in ("numbers", "bands", "extent")
    try:
        parts = [part for part in re.split(r"[\s,;]+", value) if part] if isinstance(value, str) else np.ravel(value)
        numbers = [float(part) for part in parts]
        if not several and len(numbers) != 1:
            raise ValueError
    except (TypeError, ValueError):
        wanted = tr("Give numbers separated by commas, such as 1,2.") if several else tr("Give one number.")
        raise RasterMendError(tr("{name} is '{value}'. {wanted}", name=name, value=value, wanted=wanted)) from None
    if option.kind in ("band", "bands"):
        if not all(number.is_integer() and number >= 1 for number in numbers):
            raise RasterMendError(tr("{name} must hold whole numbers, counted from 1.", name=name))
        numbers = [int(number) - 1 for number in numbers]
    elif option.kind == "integer":
        if not numbers[0].is_integer():
            raise RasterMendError(
                tr("{name} is '{value}'. {wanted}", name=name, value=value, wanted=tr("Give a whole number."))
            )
        numbers = [int(numbers[0])]
    if option.lowest is not None:
        require_range(name, numbers[0], option.lowest, option.highest or np.inf)
    return numbers if several else numbers[0]
