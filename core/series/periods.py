"""Cuts time into the periods of composites."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

ONE_DAY = timedelta(1)
_MONTHS = {"years": (12, 0), "seasons": (3, 11), "months": (1, 0)}
"""Their length, and a month, counted from 0, in which one starts."""


@dataclass(frozen=True)
class Period:
    """From the midnight `start` up to the midnight `end`."""

    start: datetime
    end: datetime

    def __contains__(self, time: datetime) -> bool:
        return self.start <= time < self.end

    @property
    def last(self) -> datetime:
        return self.end - ONE_DAY

    @property
    def middle(self) -> datetime:
        return self.start + timedelta((self.last - self.start).days // 2)

    @property
    def label(self) -> str:
        """Fit for a file's name, from which a series reads the middle."""
        return f"{self.start.date()}" if self.start == self.last else f"{self.start.date()}_to_{self.last.date()}"

    @property
    def title(self) -> str:
        return self.label.replace("_to_", " – ")

    def within(self, other: Period) -> Period:
        return Period(max(self.start, other.start), min(self.end, other.end))


def midnight(time: datetime) -> datetime:
    return time.replace(hour=0, minute=0, second=0, microsecond=0)


def periods_over(span: Period, kind: str, days: int = 0) -> list[Period]:
    """All the years, seasons, months, dekads, or runs of so many `days` from its start, that the `span` touches."""
    periods, starts = list[Period](), _starts(span.start, kind, days)
    start = next(starts)
    while start < span.end:
        periods.append(Period(start, next(starts)))
        start = periods[-1].end
    return [period for period in periods if period.end > span.start]


def _starts(first: datetime, kind: str, days: int) -> Iterator[datetime]:
    while kind == "days":
        yield first
        first += timedelta(days)
    length, phase = _MONTHS.get(kind, (1, 0))
    month = 12 * first.year + first.month - 1
    month -= (month - phase) % length
    while True:
        for day in (1, 11, 21) if kind == "dekads" else (1,):
            yield datetime(month // 12, month % 12 + 1, day)
        month += length
