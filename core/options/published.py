"""Which options each published method has."""

from __future__ import annotations

from typing import Any

from .cubes import cube_methods
from .detectors import detector_methods
from .gaps import gap_methods
from .option import Option, require_options


def published_options(method_id: str) -> list[Option]:
    """The method's own options. Their defaults are those of its ``fit_`` function."""
    return {**gap_methods(), **detector_methods(), **cube_methods()}[method_id]


def require_published(method_id: str, **values: Any) -> None:
    """Refuse a value that the method's option of that name does not allow."""
    require_options(published_options(method_id), **values)
