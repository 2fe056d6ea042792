"""What an option is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..messages import require_choice, require_range

Values = Mapping[str, Any]
"""Options by their upper-case names, with bands counted from 0 and None for what was left out."""

DEFAULT_MEMORY_MB = 1024
MOST_GROWTH, WIDEST_HOLE_LIMIT = 200, 1000


@dataclass(frozen=True)
class Option:
    """`kind` is raster, rasters, polygons, features, table, extent, number, integer, ordinal, numbers, switch, choice,
    text, band or bands.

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


def own(
    kind: str, name: str, label: str, help_text: str, limits: Sequence[Any] = (None, None), **further: Any
) -> Option:
    """A published method's option. Its ``fit_`` function has the default, and so says whether it is optional."""
    return Option(name, kind, label, help_text, optional=False, lowest=limits[0], highest=limits[1], **further)


integer, number = partial(own, "integer"), partial(own, "number")


def choice(name: str, label: str, help_text: str, choices: Mapping[str, str], **further: Any) -> Option:
    return own("choice", name, label, help_text, choices=choices, **further)


def named(options: Iterable[Option], name: str) -> Option:
    return {option.name: option for option in options}[name]


def require_options(options: Iterable[Option], **values: Any) -> None:
    """Refuse a value outside the range or the choices of the option of its name. None stands for one left out."""
    by_name = {option.name.lower(): option for option in options}
    for name, value in values.items():
        option = by_name[name]
        if option.choices:
            require_choice(name, value, tuple(option.choices))
        elif value is not None and option.lowest is not None:
            require_range(name, value, option.lowest, float("inf") if option.highest is None else option.highest)
