"""A report's figures as JSON, and its pair of files."""

from __future__ import annotations

import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from ... import __version__
from ..staging import PathLike, Staging

FORMAT_VERSION = 1


def plain(value: Any) -> Any:
    """`value` in JSON's own types. Numbers that are not finite become None."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.path.basename(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def stamped(kind: str, figures: dict[str, Any]) -> dict[str, Any]:
    """Plain `figures` that say what kind of report they are, and in which format."""
    return {"format_version": FORMAT_VERSION, "kind": kind, "rastermend_version": __version__, **plain(figures)}


def json_path(report: PathLike) -> Path:
    return Path(report).with_suffix(".json")


class ReportFiles:
    """Reserves an HTML report and the JSON beside it."""

    def __init__(self, staging: Staging, path: PathLike) -> None:
        self._html, self._json = staging.reserve(path), staging.reserve(json_path(path))

    def write(self, figures: dict[str, Any], page: str) -> None:
        self._html.write_text(page, "utf-8", "replace")
        self._json.write_text(json.dumps(figures, indent=1, ensure_ascii=False, allow_nan=False), "utf-8", "replace")
