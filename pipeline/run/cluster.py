"""Runs the parts of a plan on a Dask cluster, whose workers see the files at the same paths."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...core.messages import RasterMendError, tr
from ...core.parallel import Item, Result
from ...core.run.blas import single_threaded_blas
from ...core.run.workers import Workers
from ..rasters.block_cache import cache_limit
from ..rasters.gdal_calls import quieten_hdf5

_CONNECT_SECONDS = 15
_POLL_SECONDS = 0.2


@contextmanager
def cluster(address: Any) -> Iterator[Any]:
    """A client of the scheduler at `address`, which may be a client already; "local" starts one on this computer."""
    if hasattr(address, "submit"):
        yield address
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise RasterMendError(tr("A scheduler needs Dask. Install the package 'distributed'.")) from error
    local = address == "local"
    if local and not Path(sys.executable).name.lower().startswith("python"):
        # Workers are started as copies of this program, which on Windows and macOS is QGIS itself.
        raise RasterMendError(tr("This program cannot start a local cluster. Give a scheduler's address, or none."))
    try:
        client = (
            Client(threads_per_worker=1, dashboard_address=None) if local else Client(address, timeout=_CONNECT_SECONDS)
        )
    except (OSError, ValueError) as error:
        raise RasterMendError(
            tr("Cannot reach the scheduler {address}: {reason}", address=address, reason=error)
        ) from error
    with client:
        yield client


class ClusterMapper:
    """The scheduler gives a dead worker's part to another. Progress and cancelling go through the run's `workers`."""

    def __init__(self, client: Any, workers: Workers) -> None:
        self._client, self._workers = client, workers

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        import dask
        from distributed import TimeoutError, wait

        # As a task, the plan is sent once, and can be made again if the worker that held it dies.
        shared = dask.delayed(_Task(work, self._workers.cache_bytes), traverse=False)
        futures = self._client.compute([dask.delayed(_run)(shared, _Task(item, 0)) for item in items])
        try:
            for future in self._workers.each(futures):
                while not future.done():
                    self._workers.poll()
                    try:
                        wait(future, _POLL_SECONDS)
                    except TimeoutError:
                        continue
                yield _result(future)
        finally:
            self._client.cancel(futures)


class _Task:
    """Hides a value from Dask, which would take a dataclass apart."""

    def __init__(self, value: Any, cache_bytes: int) -> None:
        self.value, self.cache_bytes = value, cache_bytes


def _run(work: _Task, item: _Task) -> Any:
    quieten_hdf5()
    with single_threaded_blas(), cache_limit(work.cache_bytes):
        return work.value(item.value)


def _result(future: Any) -> Any:
    try:
        return future.result()
    except (RasterMendError, MemoryError, OSError):
        raise
    except Exception as error:
        raise RasterMendError(
            tr(
                "The cluster could not finish a block ({reason}). Check its workers' memory and packages, and start "
                "again: finished blocks are kept.",
                reason=f"{type(error).__name__}: {error}"[:300],
            )
        ) from error
