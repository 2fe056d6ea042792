"""Calls GDAL without changing how it behaves for the rest of QGIS."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from osgeo import gdal

from ..core.messages import RasterMendError


@contextmanager
def gdal_errors(explanation: str) -> Iterator[list[str]]:
    """Turn a failure of GDAL in this thread into a `RasterMendError`, whether or not its exceptions are on.

    Yields the list that collects its warnings.
    """
    failures: list[str] = []
    warnings: list[str] = []

    def collect(level: int, number: int, message: str) -> None:
        if level >= gdal.CE_Warning:
            (failures if level >= gdal.CE_Failure else warnings).append(message)

    gdal.PushErrorHandler(collect)
    try:
        yield warnings
    except RuntimeError as error:
        failures.append(str(error))
    except (AttributeError, TypeError, ValueError, RasterMendError):
        # With its exceptions off, GDAL returns None and the next line trips over that.
        if not failures:
            raise
    finally:
        gdal.PopErrorHandler()
    if failures:
        raise RasterMendError(f"{explanation} (GDAL: {failures[0].strip()})")


@contextmanager
def thread_option(name: str, value: str) -> Iterator[None]:
    """Set one of GDAL's configuration options for this thread alone."""
    before = gdal.GetThreadLocalConfigOption(name, None)
    gdal.SetThreadLocalConfigOption(name, value)
    try:
        yield
    finally:
        gdal.SetThreadLocalConfigOption(name, before)
