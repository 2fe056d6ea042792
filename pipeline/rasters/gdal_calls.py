"""Calls GDAL without changing how it behaves for the rest of QGIS."""

from __future__ import annotations

import ctypes
import functools
import os
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from osgeo import _gdal, gdal

from ...core.messages import RasterMendError, tr
from ...core.window import Array
from .memory_faults import lacks_memory, out_of_memory

_option_lock = threading.RLock()


class GdalError(RasterMendError):
    """`said` holds GDAL's own messages."""

    said: Sequence[str] = ()


@contextmanager
def gdal_errors(explanation: str) -> Iterator[list[str]]:
    """Turn a failure of GDAL in this thread into a `RasterMendError`, whether or not its exceptions are on.

    Yields the list that collects its warnings.
    """
    failures: list[str] = []
    warnings: list[str] = []
    numbers: set[int] = set()

    def collect(level: int, number: int, message: str) -> None:
        if level >= gdal.CE_Failure:
            numbers.add(number)
        if level >= gdal.CE_Warning:
            (failures if level >= gdal.CE_Failure else warnings).append(message)

    gdal.PushErrorHandler(collect)
    try:
        yield warnings
    except RuntimeError as error:
        failures.append(str(error))
        numbers.add(gdal.CPLE_OutOfMemory if lacks_memory(error) else gdal.CPLE_AppDefined)
    except (AttributeError, TypeError, ValueError, RasterMendError):
        # With its exceptions off, GDAL returns None and the next line trips over that.
        if not failures:
            raise
    finally:
        gdal.PopErrorHandler()
    if gdal.CPLE_OutOfMemory in numbers:
        raise out_of_memory()
    if failures:
        failure = GdalError(f"{explanation} (GDAL: {failures[0].strip()})")
        failure.said = [*failures, *warnings]
        raise failure


def was_read(values: Array | None) -> Array:
    """Call it within `gdal_errors`. A VRT whose source once failed to open fails again without a word."""
    if values is None:
        raise RuntimeError("no data was read")
    return values


@contextmanager
def thread_option(name: str, value: str) -> Iterator[None]:
    """Set one of GDAL's configuration options for this thread alone, or where GDAL 3.3 cannot, for a moment for all."""
    own = hasattr(gdal, "GetThreadLocalConfigOption")
    get = gdal.GetThreadLocalConfigOption if own else gdal.GetConfigOption
    put = gdal.SetThreadLocalConfigOption if own else gdal.SetConfigOption
    with own_options():
        before = get(name, None)
        put(name, value)
        try:
            yield
        finally:
            put(name, before)


def own_options() -> AbstractContextManager[Any]:
    """Keep out the options that, in GDAL 3.3, another thread has set for all."""
    return nullcontext() if hasattr(gdal, "GetThreadLocalConfigOption") else _option_lock


def require_utf8(path: str | os.PathLike[str]) -> None:
    """GDAL's Python bindings take no other names, though Linux allows them."""
    name = os.fspath(path)
    if (shown := printable(name)) != name:
        raise RasterMendError(tr("The name {name} is not UTF-8, which GDAL needs. Rename it.", name=shown))


def printable(text: str) -> str:
    """With the bytes of a file's name that are not UTF-8 written as escapes."""
    try:
        return text.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")
    except UnicodeEncodeError:
        return text.encode("utf-8", "backslashreplace").decode()


def quieten_hdf5() -> None:
    """HDF5 prints a stack for each attribute that NetCDF misses; NetCDF turns that off in one thread only."""
    if (set_printer := _hdf5_printer_setter()) is not None:
        set_printer(ctypes.c_int64(0), None, None)


@functools.cache
def _hdf5_printer_setter() -> Any:
    try:
        return ctypes.CDLL(_gdal.__file__).H5Eset_auto2
    except (OSError, AttributeError):
        return None


def driver_named(name: str, path: object) -> gdal.Driver:
    """The driver that writes `path`. Builds of GDAL differ in which they have."""
    driver = gdal.GetDriverByName(name)
    if driver is None:
        raise RasterMendError(
            tr("This GDAL has no {driver} driver to write {path}. Choose another format.", driver=name, path=path)
        )
    return driver


def driver_of(dataset: gdal.Dataset) -> str:
    """Empty for a view of an array."""
    driver = dataset.GetDriver()
    return "" if driver is None else str(driver.ShortName)


def release_handles(error: BaseException | None) -> None:
    """Close the datasets that only an error's traceback still holds. Windows cannot move or delete an open file."""
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        traceback.clear_frames(error.__traceback__)
        error = error.__cause__ or error.__context__
