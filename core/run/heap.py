"""Gives freed memory back to the system."""

from __future__ import annotations

import ctypes
import sys
from contextlib import suppress


def release_freed_memory() -> None:
    """glibc keeps a heap for each thread, and what one has freed another cannot use: the peaks would add up."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).malloc_trim(0)
