"""RasterMend: restore missing and noisy satellite data.

Start with `fill_gaps`, `fill_series`, `composite`, `find_clouds`, `restore_band`, `restore_cube` or
`remove_stripes`.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from .aliases import install_aliases

if TYPE_CHECKING:
    from .api.functions import (
        composite,
        fill_gaps,
        fill_series,
        find_clouds,
        remove_stripes,
        restore_band,
        restore_cube,
    )
    from .api.result import RasterMendWarning, Result
    from .core.messages import RasterMendError

__version__ = "1.2.0"
__all__ = [
    "RasterMendError",
    "RasterMendWarning",
    "Result",
    "composite",
    "fill_gaps",
    "fill_series",
    "find_clouds",
    "remove_stripes",
    "restore_band",
    "restore_cube",
]
_HOMES = {"RasterMendError": "core.messages", "RasterMendWarning": "api.result", "Result": "api.result"}

install_aliases()


def __getattr__(name: str) -> Any:
    """The front door opens on first use, so that QGIS does not load it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES.get(name, 'api.functions')}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. The import is late so that everything else works without QGIS."""
    from .plugin import RasterMendPlugin

    return RasterMendPlugin(iface)
