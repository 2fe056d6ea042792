"""Lets long array work notice that its run was cancelled."""

from __future__ import annotations

import threading
from collections.abc import Iterator

from .messages import Cancelled, tr

_thread = threading.local()


def watch(stop: threading.Event) -> None:
    """Make `checkpoint` in this thread obey `stop`."""
    _thread.stop = stop


def checkpoint() -> None:
    """Raise `Cancelled` if this thread's run was stopped."""
    stop = getattr(_thread, "stop", None)
    if stop is not None and stop.is_set():
        raise Cancelled(tr("Cancelled. Nothing was written."))


def chunks(count: int, size: int) -> Iterator[slice]:
    """Slices that cover ``range(count)``, with a checkpoint before each."""
    size = max(1, size)
    for start in range(0, count, size):
        checkpoint()
        yield slice(start, min(start + size, count))
