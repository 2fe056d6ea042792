"""Knows a lack of memory in each of its guises."""

from __future__ import annotations

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager

from ...core.messages import RasterMendError, tr

# As Python's threads, the loader of libraries, C++ and GDAL say it.
_WORDS = re.compile(
    r"can't start new thread|failed to map segment|bad_alloc|out.of.memory|cannot allocate (?!.*TLS)", re.IGNORECASE
)
_WINDOWS_CODES = (8, 14, 1455)  # Not enough memory, out of memory, paging file too small.


def out_of_memory() -> RasterMendError:
    return RasterMendError(tr("Out of memory. Close other programs, or lower THREADS."))


def lacks_memory(error: BaseException | None) -> bool:
    if isinstance(error, OSError) and error.errno is not None:
        return error.errno == errno.ENOMEM or getattr(error, "winerror", None) in _WINDOWS_CODES
    if isinstance(error, (RuntimeError, ImportError, OSError)):
        return bool(_WORDS.search(str(error)))
    return isinstance(error, MemoryError)


@contextmanager
def memory_errors() -> Iterator[None]:
    """Turn a lack of memory into a `RasterMendError` that says so."""
    try:
        yield
    except Exception as error:
        if lacks_memory(error):
            raise out_of_memory() from error
        raise
