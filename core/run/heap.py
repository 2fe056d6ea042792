"""Asks the system whether it has the memory for some work, and gives back what was freed."""

from __future__ import annotations

import ctypes
import os
import sys
from contextlib import suppress

from ..messages import RasterMendError, tr
from .workers import Workers

_MEGABYTE = 2**20


def require_memory(least: int, workers: Workers) -> None:
    """`least` bytes are what one thread holds, whatever the budget."""
    installed = float("inf")
    with suppress(AttributeError, OSError, ValueError):  # Windows does not tell it this way.
        installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    if least > min(installed, 2 * workers.memory_bytes):
        text = tr(
            "This series has so many bands that it needs about {megabytes:,} MB, whatever MEMORY says. To need less, "
            "leave out some bands.",
            megabytes=least // _MEGABYTE,
        )
        if least > installed:
            raise RasterMendError(text)
        workers.warn(text)


def release_freed_memory() -> None:
    """glibc keeps a heap for each thread, and what one has freed another cannot use: the peaks would add up."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).malloc_trim(0)
