"""Keeps BLAS from starting threads of its own inside ours."""

from __future__ import annotations

import ctypes
import importlib
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_users = 0
_restore: Callable[[], object] = lambda: None  # noqa: E731


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """One BLAS thread while any run lasts. The setting is the process's, so overlapping runs share it."""
    global _users, _restore
    with _lock:
        if not _users:
            _restore = _limit()
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _restore()


def _limit() -> Callable[[], object]:
    """Set the limit where there is a way to, and return what undoes it."""
    try:
        return importlib.import_module("threadpoolctl").threadpool_limits(1, "blas").restore_original_limits
    except Exception:  # It comes with scikit-learn, which may be missing or broken.
        return _limit_openblas()


def _limit_openblas() -> Callable[[], object]:
    try:
        library = ctypes.CDLL(importlib.import_module("numpy.linalg._umath_linalg").__file__)
        before = library.openblas_get_num_threads()
        library.openblas_set_num_threads(1)
    except (ImportError, OSError, AttributeError):
        return lambda: None
    return lambda: library.openblas_set_num_threads(before)
