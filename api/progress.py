"""A progress bar, for a terminal only."""

from __future__ import annotations

import functools
import shutil
import sys
from typing import TextIO

from ..core.messages import with_names
from ..core.options.sets import options_of
from ..core.run.workers import Monitor
from .arguments import COMMANDS

_WIDTH = 24


@functools.cache
def _flags() -> dict[str, str]:
    names = {option.name for command in COMMANDS for option in options_of(command)}
    return {**{name: f"--{name.lower().replace('_', '-')}" for name in names}, "OUTPUT_FOLDER": "--output"}


def in_flags(text: str) -> str:
    """A message for the terminal. JSON and reports keep the parameters' own names."""
    return with_names(text, _flags())


def say(text: str, stream: TextIO | None = None) -> None:
    """Print a line, by default to standard error. What the stream cannot encode, as in a file's name, is escaped."""
    stream = stream or sys.stderr
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


class ProgressBar(Monitor):
    """Shows `total` scenes on standard error. As a monitor, it hears of the one in hand."""

    def __init__(self, total: int) -> None:
        self.name, self.done, self._total, self._shown = "", 0, total, ""

    def progress(self, fraction: float) -> None:
        share = min((self.done + fraction) / self._total, 1)
        bar = ("#" * int(share * _WIDTH)).ljust(_WIDTH, "-")
        self._show(f"[{bar}] {share:4.0%}  {self.done}/{self._total}  {self.name}")

    def clear(self) -> None:
        self._show("")

    def _show(self, line: str) -> None:
        line = line[: max(shutil.get_terminal_size().columns - 1, 40)]
        if sys.stderr.isatty() and line != self._shown:
            sys.stderr.write("\r" + line.ljust(len(self._shown)) + "\r" * (not line))
            sys.stderr.flush()
            self._shown = line


class LoggingBar(ProgressBar):
    """Also prints the log, to standard error."""

    def info(self, text: str) -> None:
        self.clear()
        say(in_flags(text))
