"""RasterMend: restore missing and noisy satellite data."""

from __future__ import annotations

from typing import Any

__version__ = "1.0.0"


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. The import is late so that `core` and `pipeline` work without QGIS."""
    from .plugin import RasterMendPlugin

    return RasterMendPlugin()
