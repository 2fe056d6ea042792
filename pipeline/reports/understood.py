"""The part of a report that shows how a series' files were read."""

from __future__ import annotations

from typing import Any

from ...core.messages import tr
from . import markup
from .markup import Html


def understood_parts(figures: dict[str, Any]) -> list[Html]:
    """From the `figures` "understood", "left_out" and "other_series". A series that was an array has none."""
    tables = [each["understood"] for each in (figures, *figures.get("other_series", ())) if each.get("understood")]
    if not (tables or figures.get("left_out")):
        return []
    from ..read.series.rows import cells_of, left_out_lines  # It needs GDAL, which an array's report must not.

    parts = [markup.heading(tr("What was understood"))] if tables else []
    header = (tr("Date"), tr("Sensor"), tr("Images"), tr("Bands"), tr("Units"), tr("Mask"))
    for rows in tables:
        parts += [markup.paragraph(rows[0]["series"])] if rows[0]["series"] else []
        cells = [[cell or "–" for cell in cells_of(row)] for row in rows]
        parts.append(markup.folded(markup.table(header, cells), len(rows)))
    return parts + [markup.paragraph(line, "note") for line in left_out_lines(figures.get("left_out", {}))]


def other_series_parts(figures: dict[str, Any]) -> list[Html]:
    rows = [(each["series"], each["summary"]) for each in figures.get("other_series", ())]
    return [markup.heading(tr("Other series")), markup.table((tr("Name"), tr("Verdict")), rows)] if rows else []
