"""Reads the dates in names, in typed lists and on NetCDF's time axes."""

from __future__ import annotations

import math
import re
from calendar import isleap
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
_APPEEARS = re.compile(rf"(?<=doy){_YEAR}([0-3]\d\d)(\d\d)(\d\d)(\d\d)(?!\d)")
_ACQUISITION_FIRST = re.compile(r"L[CEMOT]0\d_(L|CU|AK|HI)|S2[A-D]_|HLS\.|M[OYC]D\d\d|V(NP|J1)\d\d|T\d{6}_T\d\d[C-X]")
_BROWSER_PERIOD = re.compile(r"(\d{4}-\d\d-\d\d)[-_ ]00[-_:]00[-_ ](\d{4}-\d\d-\d\d)[-_ ]23[-_:]59")
_SECONDS = {
    **dict.fromkeys(("nanosecond", "ns"), 1e-9),
    **dict.fromkeys(("microsecond", "us"), 1e-6),
    **dict.fromkeys(("millisecond", "ms"), 1e-3),
    **dict.fromkeys(("second", "sec", "s"), 1),
    **dict.fromkeys(("minute", "min"), 60),
    **dict.fromkeys(("hour", "hr", "h"), 3600),
    **dict.fromkeys(("day", "d"), 86400),
    "week": 7 * 86400,
}
_SINCE = re.compile(
    r"\s*(\w+)\s+since\s+(\d+)(?:-(\d+)(?:-(\d+))?)?"
    r"(?:[T ]+(\d+)(?::(\d+)(?::(\d+(?:\.\d*)?))?)?\s*(?:([-+]\d\d?):?(\d\d)?)?)?",
    re.IGNORECASE,
)
_CALENDARS = {
    **dict.fromkeys(("", "standard", "gregorian"), "standard"),
    **dict.fromkeys(("noleap", "365_day"), "365"),
    **dict.fromkeys(("all_leap", "366_day"), "366"),
    "proleptic_gregorian": "proleptic",
    "julian": "julian",
    "360_day": "360",
}
_FIRST_DAY = datetime(1, 1, 1)
_EPOCH = datetime(1970, 1, 1)


def date_in(name: str) -> datetime | None:
    """The time of acquisition that a name gives; of a period, its middle. Several unexplained dates are refused."""
    versioned, plain = _VERSION.search(name), _BROWSER_PERIOD.sub(r"\1_to_\2", _VERSION.sub("", name))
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
    for pattern in (_VERSION, _BROWSER_PERIOD, _APPEEARS, _CALENDAR, _RUN_TOGETHER, _DAY_OF_YEAR, _MONTH):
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


def one_date(name: str, given: str | Sequence[datetime] | None) -> datetime | None:
    """The midnight that begins the day which the option of that `name` gives."""
    if not given:
        return None
    times = [_typed(re.sub(r"(?<=\d) (?=\d\d:)", "T", given.strip(" \t\r\n\"'")))] if isinstance(given, str) else given
    if len(times) != 1 or times[0] is None:
        raise RasterMendError(tr("{name} is '{value}'. Give one date, such as 2017-08-29.", name=name, value=given))
    return datetime(times[0].year, times[0].month, times[0].day)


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
    """A value on an axis whose `units` read like "days since 1990-1-1". None for other units or an unknown calendar.

    The date is the one that the calendar shows. A year of 360 or 366 days is spread evenly over the real one.
    """
    parts, calendar = _SINCE.match(units), _CALENDARS.get(calendar.strip().lower(), "")
    unit = parts[1].lower() if parts else ""
    unit = unit if unit in _SECONDS else unit.removesuffix("s")
    if parts is None or not calendar or unit not in (*_SECONDS, "month", "year") or not math.isfinite(value):
        return None
    year, month, day = (int(part or 1) for part in parts.groups()[1:4])
    hour, minute, second, zone_hours, zone_minutes = (float(part or 0) for part in parts.groups()[4:])
    seconds = 3600 * (hour - zone_hours) + 60 * (minute - math.copysign(zone_minutes, zone_hours)) + second
    if unit in _SECONDS:
        seconds += value * _SECONDS[unit]
    else:
        months, rest = divmod(value * (12 if unit == "year" else 1) + month - 1, 1)
        year, month, seconds = year + int(months // 12), int(months % 12) + 1, seconds + rest * 30 * 86400
    try:
        if calendar == "standard" and (year, month, day) < (1582, 10, 15):
            return _FIRST_DAY + timedelta(_day_number(year, month, day, "julian") - 2, round(seconds))
        if calendar in ("standard", "proleptic"):
            return datetime(year, month, day) + timedelta(0, round(seconds))
        return _shown(_day_number(year, month, day, calendar) + round(seconds) / 86400, calendar)
    except (ValueError, OverflowError, IndexError):
        return None


def is_time_unit(units: str) -> bool:
    return bool(re.match(r"\s*\w+\s+since\s", units, re.IGNORECASE))


def _months_of(year: int, calendar: str) -> list[int]:
    leap = calendar == "366" or (calendar == "julian" and year % 4 == 0)
    return [30] * 12 if calendar == "360" else [31, 28 + leap, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


def _day_number(year: int, month: int, day: int, calendar: str) -> int:
    """From the first day of year 1."""
    before = (year - 1) * 1461 // 4 if calendar == "julian" else (year - 1) * int(calendar)
    return before + sum(_months_of(year, calendar)[: month - 1]) + day - 1


def _shown(number: float, calendar: str) -> datetime:
    year = int(number // (365.25 if calendar == "julian" else int(calendar))) + 1
    year += number >= _day_number(year + 1, 1, 1, calendar)
    days, months = number - _day_number(year, 1, 1, calendar), _months_of(year, calendar)
    real = 365 + isleap(year)
    if calendar == "365":
        days += real > 365 and days >= 59
    elif sum(months) != real:
        days *= real / sum(months)
    return datetime(year, 1, 1) + timedelta(0, round(days * 86400))


def _typed(item: str) -> datetime | None:
    whole = any(pattern.fullmatch(item.removeprefix("A")) for pattern in (_CALENDAR, _RUN_TOGETHER, _DAY_OF_YEAR))
    return next(iter(_dates_in(item)), None) if whole else None


def _dates_in(name: str) -> list[datetime]:
    """Those of the first kind that the name has."""
    patterns = [_APPEEARS, _CALENDAR, _DAY_OF_YEAR, _RUN_TOGETHER, _MONTH]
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
        if match.re in (_DAY_OF_YEAR, _APPEEARS):
            time = datetime(numbers[0], 1, 1, numbers[2], numbers[3], numbers[4]) + timedelta(numbers[1] - 1)
            return time if time.year == numbers[0] else None
        year, _, month, day, hour, minute, second = numbers
        return datetime(year, month, day, hour, minute, second)
    except ValueError:
        return None
