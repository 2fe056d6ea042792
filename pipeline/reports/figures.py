"""A report's figures as JSON, and its pair of files."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ... import __version__
from ...core.messages import RasterMendError, tr
from ...core.plain_values import plain

if TYPE_CHECKING:
    from ..write.staging import PathLike, Staging

FORMAT_VERSION = 1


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
        _write(self._html, self._json, figures, page)


def write_report(path: PathLike, figures: dict[str, Any], page: str) -> None:
    """For an array, whose report is all that is written."""
    finals = Path(path), json_path(path)
    staged = [each.with_name(f".{each.name}.{os.getpid()}") for each in finals]
    try:
        _write(staged[0], staged[1], figures, page)
        for each, final in zip(staged, finals):
            os.replace(each, final)
    except OSError as error:
        for each in staged:
            each.unlink(missing_ok=True)
        raise RasterMendError(
            tr(
                "Cannot write in the folder {folder} ({reason}). Choose another.",
                folder=finals[0].parent,
                reason=error.strerror,
            )
        ) from error


def _write(html: Path, beside: Path, figures: dict[str, Any], page: str) -> None:
    html.write_text(page, "utf-8", "replace")
    beside.write_text(json.dumps(figures, indent=1, ensure_ascii=False, allow_nan=False), "utf-8", "replace")
