"""Line and scatter charts as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from ...core.window import Array
from . import markup
from .markup import Html, escaped

_COLOURS = (
    "#e69f00",
    "#0072b2",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#333333",
    "#8c6d31",
    "#7b3294",
    "#999999",
)
_LEFT, _RIGHT, _TOP, _BOTTOM, _HEIGHT, _KEY_LINE = 62, 16, 10, 42, 270, 17
_EPOCH, _MOST_DATE_TICKS = datetime(1970, 1, 1), 4.5
_DAY_STEPS = (1 / 288, 1 / 96, 1 / 24, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 7, 14, 21)


@dataclass
class Series:
    """`style` is line, dots (faint), points, marked (both) or guide (a thin grey line). NaN breaks a line."""

    name: str
    x: Array | Sequence[float]
    y: Array | Sequence[float]
    style: str = "line"


class _ChartAxis:
    def __init__(self, values: Array, start: float, end: float) -> None:
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
        margin = 0.04 * (high - low) if high - low > 1e-9 * abs(high) else abs(high) / 10 or 1
        self.low, self.high, self._start, self._end = low - margin, high + margin, start, end

    def place(self, value: float) -> float:
        return round(self._start + (value - self.low) / (self.high - self.low) * (self._end - self._start), 1)

    def ticks(self) -> list[tuple[float, str]]:
        rough = (self.high - self.low) / 6
        step = min(size for size in np.array([1, 2, 5, 10]) * 10.0 ** math.floor(math.log10(rough)) if size >= rough)
        return [
            (count * step, f"{count * step:.6g}")
            for count in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        ]


class _DateAxis(_ChartAxis):
    """Of days since 1970."""

    def ticks(self) -> list[tuple[float, str]]:
        rough = (self.high - self.low) / _MOST_DATE_TICKS
        if rough <= _DAY_STEPS[-1]:
            step = min(size for size in _DAY_STEPS if size >= rough)
            counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
            times = [_EPOCH + timedelta(count * step) for count in counts]
            shape = "%Y-%m-%d" if step >= 1 else "%m-%d %H:%M"
        else:
            months = next((size for size in (1, 2, 3, 6) if 30.4 * size >= rough), 12 * math.ceil(rough / 365.25))
            first, last = (1970 + math.floor(end / 365.25) for end in (self.low, self.high))
            counts = range(max(12, 12 * first - 12), min(12 * last + 24, 12 * 9999))
            times = [datetime(count // 12, count % 12 + 1, 1) for count in counts if count % months == 0]
            shape = "%Y-%m" if months < 12 else "%Y"
        ticks = [((time - _EPOCH) / timedelta(1), time.strftime(shape)) for time in times]
        return [(day, label) for day, label in ticks if self.low <= day <= self.high]


def chart(
    series: Sequence[Series],
    x_label: str,
    y_label: str,
    *,
    width: int = 450,
    categories: Sequence[str] = (),
    dated: bool = False,
) -> Html:
    """A chart with a key. With `categories`, x counts them from 0; if it is `dated`, it is as `days_of` gives it."""
    limits = [np.concatenate([np.asarray(getattr(each, axis), float) for each in series]) for axis in "xy"]
    kind = _DateAxis if dated else _ChartAxis
    x = kind(np.array([-0.3, len(categories) - 0.7]) if categories else limits[0], _LEFT, width - _RIGHT)
    y = _ChartAxis(limits[1], _HEIGHT - _BOTTOM, _TOP)
    parts = []
    for value, label in y.ticks():
        parts.append(f'<path d="M{_LEFT} {y.place(value)}H{width - _RIGHT}" stroke="#e4e8ec"/>')
        parts.append(_text(_LEFT - 6, y.place(value) + 4, label, "end"))
    for value, label in list(enumerate(categories)) or x.ticks():
        parts.append(f'<path d="M{x.place(value)} {_TOP}V{_HEIGHT - _BOTTOM}" stroke="#e4e8ec"/>')
        parts.append(_text(x.place(value), _HEIGHT - _BOTTOM + 15, label))
    parts.append(_text((_LEFT + width) / 2, _HEIGHT - 8, x_label))
    parts.append(f'<g transform="rotate(-90)">{_text(-(_HEIGHT - _BOTTOM) / 2, 12, y_label)}</g>')
    key_x, key_y = _LEFT, _HEIGHT + 10
    for number, each in enumerate(series):
        colour = "#888888" if each.style == "guide" else _COLOURS[number % len(_COLOURS)]
        parts.append(_drawn(each, x, y, colour))
        if each.name:
            length = 32 + 7 * len(each.name)
            if key_x + length > width:
                key_x, key_y = _LEFT, key_y + _KEY_LINE
            parts.append(f'<path d="M{key_x} {key_y - 4}h14" stroke="{colour}" stroke-width="3"/>')
            parts.append(_text(key_x + 18, key_y, each.name, "start"))
            key_x += length
    size = f'width="{width}" height="{key_y + 8}"'
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">{"".join(parts)}</svg>'
    )
    return markup.image(svg.encode(), "svg+xml", width, y_label)


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="#1d2733">{escaped(text)}</text>'


def _drawn(series: Series, x: _ChartAxis, y: _ChartAxis, colour: str) -> str:
    line, dots, pen = [], [], "M"
    for across, up in zip(np.asarray(series.x, float), np.asarray(series.y, float)):
        if math.isfinite(across) and math.isfinite(up):
            line.append(f"{pen}{x.place(across)} {y.place(up)}")
            dots.append(f"M{x.place(across)} {y.place(up)}h.1")
        pen = "L" if math.isfinite(across) and math.isfinite(up) else "M"
    paths = []
    if series.style not in ("dots", "points"):
        paths.append(f'd="{"".join(line)}" stroke-width="{1 if series.style == "guide" else 1.6}"')
    if series.style in ("dots", "points", "marked"):
        size, opacity = (3, 0.45) if series.style == "dots" else (7, 1)
        paths.append(f'd="{"".join(dots)}" stroke-width="{size}" stroke-linecap="round" stroke-opacity="{opacity}"')
    return "".join(f'<path {path} fill="none" stroke="{colour}"/>' for path in paths)
