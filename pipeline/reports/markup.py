"""HTML that browsers and Qt's text viewer both show well: tables for layout, pictures inline, nothing fetched."""

from __future__ import annotations

import base64
import html
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ... import __version__
from ...core.messages import tr
from .summary_lines import lines_of, verdict_titles

_STYLE = """
body { font-family: sans-serif; color: #1d2733; background: #fff; }
body { max-width: 960px; margin: 20px auto; padding: 0 14px; }
h2 { font-size: 17px; margin-top: 30px; }
p { line-height: 1.4; }
p.lead { font-size: 19px; margin: 10px 0; }
p.verdict { font-size: 24px; font-weight: bold; color: #fff; padding: 8px 12px; margin: 0; }
li { line-height: 1.4; margin-bottom: 3px; }
li::first-letter, p.lead::first-letter { text-transform: uppercase; }
p.warning { background: #fff3d6; color: #5c3d00; padding: 8px; }
.note { font-size: 13px; color: #52606d; }
table { border-collapse: collapse; }
table.data th, table.data td { border-bottom: 1px solid #dde3e9; padding: 4px 10px; font-size: 14px; }
table.data th { background: #eef2f5; }
.whole { white-space: nowrap; }
summary { cursor: pointer; }
img { max-width: 100%; height: auto; }
div.wide { overflow-x: auto; }
p, li { overflow-wrap: anywhere; }
.slider { position: relative; display: inline-block; vertical-align: top; margin: 3px; max-width: 98%; }
.slider img { display: block; }
.slider img:first-child { position: absolute; clip-path: inset(0 calc(100% - var(--at, 50%)) 0 0); }
.slider input { display: block; width: 100%; margin: 4px 0; }
.slider .note { display: block; width: 0; min-width: 100%; text-align: center; }
@media (max-width: 640px) { table.charts td { display: block; } }
"""
PAGE_WIDTH = 920
_VERDICT_COLOURS = {"good": "#1b7a43", "fair": "#a86400", "poor": "#b3261e", "not measured": "#52606d"}
_MOST_OPEN_ROWS, _LONGEST_UNBROKEN = 20, 24


class Html(str):
    """Markup. Any other text is escaped wherever it is put."""

    __slots__ = ()


class Figure(str):
    """Text that a table sets like a number."""

    __slots__ = ()


def escaped(value: Any) -> Html:
    return value if isinstance(value, Html) else Html(html.escape(formatted(value)))


def formatted(value: Any) -> str:
    """Numbers to about four digits, and a dash for what is unknown."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "–"
    if isinstance(value, (list, tuple)):
        return ", ".join(map(formatted, value)) or "–"
    if isinstance(value, dict):
        return "; ".join(f"{key}: {formatted(item)}" for key, item in value.items())
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    return f"{value:,}" if isinstance(value, int) else str(value)


def joined(parts: Iterable[Any]) -> Html:
    return Html("\n".join(map(escaped, parts)))


def heading(text: str) -> Html:
    return Html(f"<h2>{escaped(text)}</h2>")


def paragraph(text: str, kind: str = "") -> Html:
    return Html(f'<p class="{kind}">{escaped(text)}</p>')


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Html:
    """Columns of numbers are set to the right, and their decimal points line up where their sizes allow."""
    columns = list(zip(*rows))
    numeric = [all(isinstance(cell, (int, float, Figure, type(None))) for cell in column) for column in columns]
    sides = ["right" if each else "left" for each in numeric] or ["left"] * len(header)
    rows = zip(*map(_with_equal_decimals, columns))

    def cell(tag: str, side: str, value: Any) -> str:
        # Qt's viewer would break short words and numbers in a wide table.
        text = formatted(value)
        whole = ' class="whole"' if len(text) <= _LONGEST_UNBROKEN and (tag == "td" or " " not in text) else ""
        return f'<{tag} align="{side}"{whole}>{escaped(value)}</{tag}>'

    def line(tag: str, values: Sequence[Any]) -> str:
        return "<tr>" + "".join(cell(tag, side, value) for side, value in zip(sides, values)) + "</tr>"

    lines = [line("th", header), *(line("td", row) for row in rows)]
    return Html(
        '<div class="wide"><table class="data" cellpadding="4" cellspacing="0">' + "\n".join(lines) + "</table></div>"
    )


def _with_equal_decimals(column: Sequence[Any]) -> Sequence[Any]:
    """Four digits for the largest number. A column of counts, or of very unequal numbers, stays as it is."""
    sizes = [abs(cell) for cell in column if isinstance(cell, float) and math.isfinite(cell) and cell]
    if (
        not sizes
        or any(isinstance(cell, int) for cell in column)
        or not 1e-4 < max(sizes) < min(1e12, 200 * min(sizes))
    ):
        return column
    decimals = max(0, 3 - math.floor(math.log10(max(sizes))))
    return [f"{cell:,.{decimals}f}" if isinstance(cell, float) and math.isfinite(cell) else cell for cell in column]


def folded(long_table: Html, rows: int) -> Html:
    """A table that a browser shows only on request, if it has many rows."""
    if rows <= _MOST_OPEN_ROWS:
        return long_table
    label = tr("Show all {count} rows", count=rows)
    return Html(f"<details><summary>{escaped(label)}</summary>{long_table}</details>")


def settings(header: Sequence[str], values: Mapping[str, Any]) -> Html:
    return table(header, [(name, formatted(value)[:600]) for name, value in values.items()])


def image(data: bytes, kind: str, width: int, description: str = "") -> Html:
    source = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    return Html(f'<img width="{width}" alt="{escaped(description)}" src="{source}">')


def slider(before: Html, after: Html, caption: str) -> Html:
    """Two pictures of one size, with a slider that uncovers one or the other. Qt's viewer sets them side by side."""
    move = "this.parentNode.style.setProperty('--at',this.value+'%')"
    control = f'<input type="range" aria-label="{escaped(caption)}" oninput="{move}">'
    return Html(
        f'<div class="slider">{before}{after}{control}<br hidden><span class="note">{escaped(caption)}</span></div>'
    )


def gallery(pictures: Sequence[tuple[str, Html]], across: int = 3, kind: str = "charts") -> Html:
    """Captioned pictures in rows. In a narrow window, those of the `kind` "charts" stand one under another."""
    cells = [
        f'<td valign="top">{picture}<br><span class="note">{escaped(caption)}</span></td>'
        for caption, picture in pictures
    ]
    rows = ["<tr>" + "".join(cells[start : start + across]) + "</tr>" for start in range(0, len(cells), across)]
    return Html(f'<table class="{kind}" cellpadding="3" cellspacing="0">' + "\n".join(rows) + "</table>")


def legend(entries: Iterable[tuple[Sequence[int], str]]) -> Html:
    keys = [f'<span style="color: rgb{tuple(colour)}">&#9632;</span>&nbsp;{escaped(name)}' for colour, name in entries]
    return paragraph(Html(" &nbsp; ".join(keys)), "note")


def page(title: str, summary: str, warnings: Sequence[str], parts: Iterable[Html]) -> str:
    """A whole report, which opens with its verdict, a few lines and its warnings."""
    body = joined([*_opening(summary), *(paragraph(text, "warning") for text in warnings), *parts])
    return (
        '<!DOCTYPE html>\n<html><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{escaped(title)}</title><style>{_STYLE}</style></head>\n"
        f'<body>{body}\n<p class="note">{escaped(title)} · RasterMend {__version__}</p></body></html>\n'
    )


def _opening(summary: str) -> list[Html]:
    verdict, (first, *others) = lines_of(summary)
    parts = [paragraph(first, "lead")]
    if verdict:
        colour, title = _VERDICT_COLOURS[verdict], escaped(verdict_titles()[verdict])
        parts.insert(0, Html(f'<p class="verdict" style="background-color: {colour}">{title}</p>'))
    items = "".join(f"<li>{escaped(line)}</li>" for line in others)
    return [*parts, Html(f"<ul>{items}</ul>")] if others else parts
