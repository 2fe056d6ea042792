"""Reads the dates in names, in typed lists and on NetCDF's time axes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from ..messages import RasterMendError, tr

_YEAR = r"(19[6-9]\d|20\d\d)"
_CLOCK = r"(?:[T ]([012]\d)[:-]?([0-5]\d)(?:[:-]?([0-5]\d))?(?:\.\d+)?Z?)?"
_CALENDAR = re.compile(rf"(?<!\d){_YEAR}([-_./]?)(\d\d)\2(\d\d){_CLOCK}(?!\d)")
_RUN_TOGETHER = re.compile(rf"(?<!\d){_YEAR}()(\d\d)(\d\d)([012]\d)([0-5]\d)([0-5]\d)?(?!\d)")
_DAY_OF_YEAR = re.compile(rf"(?:L[CEMOT]\d{{7}}|(?<!\d)){_YEAR}[-_]?([0-3]\d\d){_CLOCK}(?!\d)")
_MONTH = re.compile(rf"(?<!\d)(?<!\d[-_./]){_YEAR}[-_.](0[1-9]|1[012])(?![-_./]?\d)")
_VERSION = re.compile(r"(?<![A-Za-z])[vV]\d{8}(?!\d)")
_ACQUISITION_FIRST = re.compile(r"L[CEMOT]0\d_L|S2[A-D]_|HLS\.|M[OYC]D\d\d|V(NP|J1)\d\d")
_SECONDS = {
    "s": 1,
    "day": 86400,
    "d": 86400,
    "hour": 3600,
    "hr": 3600,
    "h": 3600,
    "minute": 60,
    "min": 60,
    "second": 1,
    "sec": 1,
}
_EPOCH = datetime(1970, 1, 1)


def date_in(name: str) -> datetime | None:
    """The time of acquisition that a name gives; of a period, its middle. Several unexplained dates are refused."""
    versioned, plain = _VERSION.search(name), _VERSION.sub("", name)
    found = _dates_in(plain)
    if len({each.date() for each in found}) < 2 or _ACQUISITION_FIRST.search(name):
        return found[0] if found else None
    if len(found) == 2 and found[0] < found[1] and (versioned or re.search(r"\d[-_ ]?to[-_ ]?\d|\d{8}-\d{8}", plain)):
        return found[0] + timedelta((found[1] - found[0]).days // 2)
    raise RasterMendError(
        tr(
            "{name} holds several dates ({dates}), and it is not clear which is the image's. Give DATES.",
            name=name,
            dates=", ".join(map(label_of, found)),
        )
    )


def without_dates(name: str) -> str:
    for pattern in (_VERSION, _CALENDAR, _RUN_TOGETHER, _DAY_OF_YEAR, _MONTH):
        name = pattern.sub("", name)
    return name


def label_of(time: datetime) -> str:
    return time.isoformat(" ", "seconds").removesuffix(" 00:00:00")


def days_of(times: Sequence[datetime]) -> list[float]:
    return [(time - _EPOCH) / timedelta(1) for time in times]


def listed_dates(text: str) -> list[tuple[str, datetime]]:
    """Dates between commas, semicolons, blanks or line ends; or lines with a name and its date, in either order.

    Returns each date with its name, if it has one. Lines that start with # and headers without digits are skipped.
    """
    lines = [line.strip() for line in text.replace("\ufeff", "").splitlines()]
    lines = [line for line in lines if line and not line.startswith(("#", "```"))]
    while len(lines) > 1 and not re.search(r"\d", lines[0]):
        del lines[0]
    return [entry for line in lines for entry in _dates_on(re.sub(r"(?<=\d) (?=\d\d:\d\d)", "T", line))]


def _dates_on(line: str) -> list[tuple[str, datetime]]:
    items = list(re.finditer(r"""[^\s,;"'\[\]]+""", line))
    dated = [(item, time) for item in items if (time := _typed(item[0])) is not None]
    if len(dated) == len(items):
        return [("", time) for _, time in dated]
    if len(dated) == 1:
        before, after = line[: dated[0][0].start()], line[dated[0][0].end() :]
        for side in (before, re.split(r"[,;\t]", after.lstrip(" \t,;\"'"))[0]):
            if re.search(r"[^\W\d]", side):
                return [(side.strip(" \t,;\"'"), dated[0][1])]
    wrong = next(item[0] for item in items if _typed(item[0]) is None) if dated else line
    raise RasterMendError(tr("'{text}' in DATES is no date. Write dates as 2017-08-29.", text=wrong[:60]))


def axis_time(value: float, units: str, calendar: str = "") -> datetime | None:
    """A value on an axis whose `units` read like "days since 1990-1-1". None for another unit or calendar."""
    parts = re.match(r"\s*(\w+?)s?\s+since\s+(\d+)-(\d+)-(\d+)(?:[T ](\d+):(\d+)(?::(\d+))?)?", units, re.IGNORECASE)
    usual = calendar.lower() in ("", "standard", "gregorian", "proleptic_gregorian")
    if parts is None or parts[1].lower() not in _SECONDS or not usual:
        return None
    year, month, day, hour, minute, second = (int(part or 0) for part in parts.groups()[1:])
    try:
        return datetime(year, month, day, hour, minute, second) + timedelta(
            0, round(value * _SECONDS[parts[1].lower()])
        )
    except (ValueError, OverflowError):
        return None


def _typed(item: str) -> datetime | None:
    whole = any(pattern.fullmatch(item.removeprefix("A")) for pattern in (_CALENDAR, _RUN_TOGETHER, _DAY_OF_YEAR))
    return next(iter(_dates_in(item)), None) if whole else None


def _dates_in(name: str) -> list[datetime]:
    """Those of the first kind that the name has."""
    patterns = [_CALENDAR, _DAY_OF_YEAR, _RUN_TOGETHER, _MONTH]
    for pattern in patterns:
        found = [time for match in pattern.finditer(name) if (time := _time_of(match)) is not None]
        if found:
            return found
    return []


def _time_of(match: re.Match[str]) -> datetime | None:
    numbers = [int(part) if part and part.isdigit() else 0 for part in match.groups()]
    try:
        if match.re is _MONTH:
            return datetime(numbers[0], numbers[1], 15)
        if match.re is _DAY_OF_YEAR:
            time = datetime(numbers[0], 1, 1, numbers[2], numbers[3], numbers[4]) + timedelta(numbers[1] - 1)
            return time if time.year == numbers[0] else None
        year, _, month, day, hour, minute, second = numbers
        return datetime(year, month, day, hour, minute, second)
    except ValueError:
        return None
