"""The workers of a run on files."""

from __future__ import annotations

from typing import Any

from ...core.run.workers import Workers
from .block_cache import cache_limit
from .gdal_calls import quieten_hdf5
from .memory_faults import lacks_memory, out_of_memory
from .termination import orderly_termination


class FileWorkers(Workers):
    """They also hold GDAL's block cache to its share of the memory budget, and let a run that is stopped clean up."""

    def __enter__(self) -> Workers:
        self._stack.enter_context(orderly_termination())
        self._stack.enter_context(cache_limit(self.cache_bytes))
        quieten_hdf5()
        return super().__enter__()

    def __exit__(self, kind: type | None, *exception: Any) -> None:
        super().__exit__(kind, *exception)
        if kind is not None and lacks_memory(exception[0]):
            raise out_of_memory() from exception[0]

    def _start_thread(self) -> None:
        super()._start_thread()
        quieten_hdf5()
