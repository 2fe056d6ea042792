"""The table that ends a batch: its scenes with their verdicts and warnings, the worst first."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...core.messages import tr
from . import markup
from .summary_lines import verdict_titles

_WORST_FIRST = ("failed", "poor", "not measured", "fair", "good", "skipped")
_NARROWEST_TEXT = 30


@dataclass(frozen=True)
class BatchRow:
    """Beside the verdicts there are "failed" and "skipped", whose `warnings` say why."""

    scene: str
    verdict: str
    warnings: Sequence[str]


def batch_text(rows: Iterable[BatchRow], width: int) -> str:
    """For a terminal of that `width`."""
    cells = [(*_header()[:2], [_header()[2]]), *_cells(rows)]
    first, second = (max(len(row[column]) for row in cells) + 2 for column in (0, 1))
    lines = []
    for verdict, scene, warnings in cells:
        room = max(width - first - second, _NARROWEST_TEXT)
        wrapped = [line for text in warnings for line in textwrap.wrap(text, room, subsequent_indent="  ")] or ["-"]
        starts = [verdict.ljust(first) + scene.ljust(second), *[" " * (first + second)] * len(wrapped)]
        lines += [start + line for start, line in zip(starts, wrapped)]
    return "\n".join(lines)


def batch_table(rows: Iterable[BatchRow]) -> markup.Html:
    return markup.table(_header(), [(verdict, scene, " ".join(texts) or "–") for verdict, scene, texts in _cells(rows)])


def batch_page(rows: Sequence[BatchRow]) -> str:
    return markup.page(tr("Batch"), tr("{count} scenes, the worst first.", count=len(rows)), [], [batch_table(rows)])


def _header() -> tuple[str, str, str]:
    return tr("Verdict"), tr("Scene"), tr("Warnings")


def _cells(rows: Iterable[BatchRow]) -> list[tuple[str, str, Sequence[str]]]:
    titles = {**verdict_titles(), "failed": tr("Failed"), "skipped": tr("Skipped")}
    ordered = sorted(rows, key=lambda row: (_WORST_FIRST.index(row.verdict), -len(row.warnings)))
    return [(titles[row.verdict], row.scene, row.warnings) for row in ordered]
