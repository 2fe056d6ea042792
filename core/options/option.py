"""What an option is."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Values = Mapping[str, Any]
"""Options by their upper-case names, with bands counted from 0 and None for what was left out."""


@dataclass(frozen=True)
class Option:
    """`kind` is raster, rasters, polygons, number, integer, numbers, switch, choice, text, band or bands.

    The order of `choices` is a public interface. An option that is not `optional` needs a value, or has a default.
    """

    name: str
    kind: str
    label: str
    help: str
    default: Any = None
    optional: bool = True
    advanced: bool = True
    lowest: float | None = None
    highest: float | None = None
    choices: Mapping[str, str] = field(default_factory=dict)


DEFAULT_MEMORY_MB = 1024
