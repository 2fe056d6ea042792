"""The numba twins. Importing this package imports numba, so only `twinned` does."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba

from .. import on_compile

# Sums may be reordered so that they vectorise; NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
# Kernels are given their working arrays. Without numba's runtime for allocating them, compiling takes half the time.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH, "_nrt": False, "no_cfunc_wrapper": True}


with suppress(ImportError):  # numba tells of its compiling from version 0.53.
    from numba.core import event

    class _Announcer(event.Listener):
        def on_start(self, started: Any) -> None:
            if (started.data["dispatcher"].py_func.__module__ or "").startswith(__name__):
                for listener in list(on_compile):
                    listener()

        def on_end(self, ended: Any) -> None:
            """numba requires both handlers."""

    event.register("numba:compile", _Announcer())


def kernel(function: Callable[..., Any]) -> Any:
    """Compile without the GIL, and cache the result where a folder is writable."""
    # A cache entry names its module, so each name the package is loaded under needs its own.
    function.__qualname__ += "_" + "".join(filter(str.isalnum, __name__.partition(".")[0]))
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)


def inner_kernel(function: Callable[..., Any]) -> Any:
    """One that only kernels call. It is cached as a part of them."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
