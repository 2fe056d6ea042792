"""Threads, progress, cancelling and the memory budget of one run."""

from __future__ import annotations

import os
import queue
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass

from .. import cancellation
from ..messages import Cancelled, require_range, tr
from ..numerics import accelerators, kernels
from ..options.option import DEFAULT_MEMORY_MB
from ..parallel import working_for
from ..scenes.scene import Item, Result
from .blas import single_threaded_blas
from .installing import install_advice

_MEGABYTE = 2**20
_POLL_SECONDS = 0.1


class Monitor:
    """Hears of a run's progress and may stop it. This one is silent; override what you need."""

    def progress(self, fraction: float) -> None:
        """The share of the run that is done."""

    def info(self, text: str) -> None:
        """A line for the log."""

    def warn(self, text: str) -> None:
        """Something that the user should act on."""

    def worded(self, text: str) -> str:
        """A message as this user is to read it, in the log and in reports."""
        return text

    def cancelled(self) -> bool:
        return False


@dataclass(frozen=True)
class Resources:
    """The most threads (0: one per core) and memory that a run may use. Neither changes its result."""

    threads: int = 0
    memory_mb: int = DEFAULT_MEMORY_MB


class Workers:
    """Runs work on threads while the calling thread alone talks to the `Monitor`. Use it as a context manager.

    A cancelled run returns at once: its threads only read, and end at their next checkpoint.
    """

    def __init__(self, monitor: Monitor | None = None, resources: Resources | None = None) -> None:
        self.monitor, self._resources = monitor or Monitor(), resources or Resources()
        require_range("THREADS", self._resources.threads, 0, 256)
        require_range("MEMORY", self._resources.memory_mb, 256)
        self.memory_bytes = self._resources.memory_mb * _MEGABYTE
        self.cache_bytes = self.memory_bytes // 4
        self._owner, self._stop = threading.current_thread(), threading.Event()
        self._messages: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._span, self._done = (0.0, 1.0), 0.0
        self._said: set[str] = set()
        self._stack = ExitStack()
        self.warnings: list[str] = []
        self.threads = 1
        self.plan(64 * _MEGABYTE)

    def __enter__(self) -> Workers:
        self._stack.enter_context(single_threaded_blas())
        self._stack.enter_context(working_for(self))
        kernels.on_compile.append(self._announce_compiling)
        self._stack.callback(kernels.on_compile.remove, self._announce_compiling)
        accelerators.on_clustering.append(self._announce_clustering)
        self._stack.callback(accelerators.on_clustering.remove, self._announce_clustering)
        return self

    def __exit__(self, kind: type | None, *exception: object) -> None:
        self._stop.set()
        self._stack.close()
        if kind is None:
            self.monitor.progress(1.0)

    def _start_thread(self) -> None:
        cancellation.watch(self._stop)

    def plan(self, bytes_per_thread: int) -> None:
        """Use as many threads as the budget has room for."""
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        room = (self.memory_bytes - self.cache_bytes) // max(1, bytes_per_thread)
        self.threads = max(1, min(self._resources.threads or cores, room))

    def stage(self, until: float, text: str = "") -> None:
        """Start a part of the run that ends when the share `until` of it is done."""
        self._span = (self._done, until)
        if text:
            self.monitor.info(text)
        self.poll()

    def warn(self, *texts: str) -> None:
        """Tell the user now, and keep the texts for the report."""
        for text in map(self.monitor.worded, texts):
            self.warnings.append(text)
            self.monitor.warn(text)

    def poll(self) -> None:
        """Pass on progress and messages, and raise `Cancelled` if the run was stopped."""
        if threading.current_thread() is self._owner:
            while not self._messages.empty():
                self.monitor.info(self._messages.get())
            self.monitor.progress(self._done)
            if self.monitor.cancelled():
                self._stop.set()
        if self._stop.is_set():
            raise Cancelled(tr("Cancelled. Nothing was written."))

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """`work` on each item, in order, with only a few results waiting at any time."""
        waiting = deque(items)
        count, begun, end = len(waiting), self._done, self._span[1]
        # A stage may make any number of passes in the background, so each takes a share of what is left.
        reach = (end - begun) * (1 if threading.current_thread() is self._owner else 0.3)

        def as_ours(item: Item) -> Result:
            with working_for(self, busy=count > 1):
                return work(item)

        pool = ThreadPoolExecutor(self.threads, "rastermend", self._start_thread)
        running: deque[Future[Result]] = deque()
        try:
            for finished in range(1, count + 1):
                while waiting and len(running) <= self.threads + 1:
                    running.append(pool.submit(as_ours, waiting.popleft()))
                result = self._await(running.popleft())
                self._done = max(self._done, begun + reach * finished / count)
                yield result
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def each(self, items: Sequence[Item]) -> Iterator[Item]:
        """The items in turn, each with an equal share of the stage for whatever is done with it."""
        begun, end = self._done, self._span[1]
        for number, item in enumerate(items, 1):
            self.stage(begun + (end - begun) * number / len(items))
            yield item

    def call(self, work: Callable[[], Result]) -> Result:
        """One long piece of work, off the calling thread so that it can be cancelled."""
        (result,) = self.map(lambda _: work(), [None])
        return result

    def _await(self, future: Future[Result]) -> Result:
        self.poll()
        while not wait([future], _POLL_SECONDS).done:
            self.poll()
        return future.result()

    def _announce_compiling(self) -> None:
        self._say_once(tr("Compiling with numba. This takes some seconds, on the first run only."))

    def _announce_clustering(self, with_sklearn: bool) -> None:
        self._say_once(
            tr("Clustering with scikit-learn.")
            if with_sklearn
            else tr(
                "Clustering without scikit-learn, which would be faster. {advice}",
                advice=install_advice("scikit-learn"),
            )
        )

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self._messages.put(text)
