"""The words for a verdict, and a summary as short lines."""

from __future__ import annotations

import re

from ...core.messages import tr


def verdict_titles() -> dict[str, str]:
    return {"good": tr("Good"), "fair": tr("Fair"), "poor": tr("Poor"), "not measured": tr("Not measured")}


def lines_of(summary: str) -> tuple[str, list[str]]:
    """The verdict with which a summary opens, if any, and its clauses as lines. Logs and JSON keep it in one."""
    title, _, rest = summary.partition(": ")
    verdict = next((name for name, each in verdict_titles().items() if each == title), "")
    clauses = re.split(r"(?:; |(?<=\S\S)\. (?=[A-Z\d]))(?![^(]*\))", rest if verdict else summary)
    return verdict, [f"{clause.removesuffix('.')}." for clause in clauses]
