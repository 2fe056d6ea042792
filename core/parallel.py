"""Spreads work over the threads of the run that this thread belongs to. Outside a run, work is done in turn."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Protocol, TypeVar

from .cancellation import checkpoint

Item = TypeVar("Item")
Result = TypeVar("Result")

_thread = threading.local()


class Mapper(Protocol):
    """Whatever runs work on each of some items, in order."""

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]: ...


@contextmanager
def working_for(mapper: Mapper | None, *, busy: bool = False) -> Iterator[None]:
    """Make this thread part of a run. A `busy` one is among several that already use all of the run's cores."""
    before = getattr(_thread, "run", (None, False))
    _thread.run = mapper, busy
    try:
        yield
    finally:
        _thread.run = before


def parallel_map(
    work: Callable[[Item], Result], items: Iterable[Item], *, others_wait: bool = False
) -> Iterator[Result]:
    """`work` on each item, in order. If `others_wait` for the result, a busy thread spreads it too."""
    mapper, busy = getattr(_thread, "run", (None, False))
    return _in_turn(work, items) if mapper is None or (busy and not others_wait) else mapper.map(work, items)


def threads_in_run() -> int:
    """How many threads the run that this one belongs to may use; 1 outside a run."""
    return int(getattr(getattr(_thread, "run", (None,))[0], "threads", 1))


def _in_turn(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    for item in items:
        checkpoint()
        yield work(item)
