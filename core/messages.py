"""Translatable text and the errors that carry it, with no dependence on Qt."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

_translate: Callable[[str], str] = str


def set_translator(translate: Callable[[str], str]) -> None:
    """Send all user-facing text through `translate`; pass `str` to go back to English."""
    global _translate
    _translate = translate


def tr(text: str, /, **values: object) -> str:
    """Translate a literal `text`, then fill its ``{placeholders}``."""
    translated = _translate(text)
    return translated.format(**values) if values else translated


def listed_runs(numbers: Iterable[int]) -> str:
    """Ascending numbers, such as 1-3, 7."""
    groups = itertools.groupby(enumerate(numbers), lambda each: each[1] - each[0])
    runs = [[number for _, number in group] for _, group in groups]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)


class RasterMendError(Exception):
    """A failure whose message names the cause and the remedy."""


class Cancelled(RasterMendError):
    """The user stopped the run."""


def listed_few(names: Sequence[str], most: int = 5) -> str:
    return ", ".join([*names[:most], *["…"] * (len(names) > most)])


def require_range(name: str, value: float, lowest: float, highest: float = float("inf")) -> None:
    """Refuse an option outside `lowest` to `highest`, both included."""
    if not lowest <= value <= highest:
        raise RasterMendError(
            tr(
                "{name} is {value}. Give a value from {lowest} to {highest}.",
                name=name,
                value=value,
                lowest=lowest,
                highest=highest,
            )
        )


def require_odd_sides(*sides: int) -> None:
    """Refuse a window that has no centre."""
    if not all(side % 2 for side in sides):
        raise RasterMendError(tr("A window is centred on its pixel. Give an odd number for its side."))


def require_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    """Refuse an option that is not among `choices`."""
    if value not in choices:
        raise RasterMendError(
            tr("{name} is '{value}'. Choose one of: {choices}.", name=name, value=value, choices=", ".join(choices))
        )


def with_names(text: str, names: Mapping[str, str]) -> str:
    """A message that calls the options in it, such as MASK_GROW, by the `names` that the user knows."""
    # Neither a part of a file's name, nor of a label that was put in before.
    return re.sub(r"“[^”]*”|(?<![\w./\\-])[A-Z_]{4,}(?![\w/\\-]|\.\w)", lambda name: names.get(name[0], name[0]), text)
