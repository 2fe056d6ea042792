"""What is asked of a composite, and the dates that this needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, ClassVar

import numpy as np

from ..messages import RasterMendError, tr
from ..options.option import Values
from ..series.dates import one_date
from ..series.periods import ONE_DAY, Period, midnight, periods_over
from ..window import Array
from .series_date import Turn
from .series_options import SeriesOptions
from .values import fusion_fields


@dataclass(frozen=True)
class CompositeOptions(SeriesOptions):
    """The fields follow the parameters. The dates outside the periods still help to fill those within."""

    period: str = "all"
    statistic: str = "recommended"
    period_days: int | None = None
    last_date: datetime | None = None
    day: datetime | None = None
    fills_unseen: ClassVar[bool] = True

    @classmethod
    def of(cls, values: Values) -> CompositeOptions:
        """PERIOD_DAYS and DAY each imply their PERIOD."""
        first, last, day = (one_date(name, values[name]) for name in ("FIRST_DATE", "LAST_DATE", "DAY"))
        period, days = values["PERIOD"] or "all", values["PERIOD_DAYS"]
        for own, name, value in (("days", "PERIOD_DAYS", days), ("nearest", "DAY", day)):
            period = own if period == "all" and value is not None else period
            if period == own and value is None:
                raise RasterMendError(tr("{name} is missing. Give it a value.", name=name))
            if period != own and value is not None:
                raise RasterMendError(tr("{name} does not go with this PERIOD. Leave one of them out.", name=name))
        return cls(
            seed=values["SEED"],
            has_coarse=fusion_fields(values)["has_coarse"],
            first_date=first,
            period=period,
            statistic=values["STATISTIC"] or "recommended",
            period_days=days,
            last_date=last,
            day=day,
        )

    @property
    def described(self) -> dict[str, Any]:
        names = ("period", "statistic", "first_date", "last_date", "period_days", "day", "seed")
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    @property
    def is_one_picture(self) -> bool:
        return self.period in ("all", "nearest")

    def check(self, times: Sequence[datetime]) -> None:
        SeriesOptions(has_coarse=self.has_coarse).check(times)
        if not self.periods(times):
            raise RasterMendError(
                tr(
                    "The series runs from {first} to {last}. Give a FIRST_DATE and then a LAST_DATE that take in a "
                    "part of that.",
                    first=times[0].date(),
                    last=times[-1].date(),
                )
            )

    def periods(self, times: Sequence[datetime]) -> list[Period]:
        """None lies wholly before or after the series, where a picture would be invented."""
        first, last = self._ends(times)
        series = Period(midnight(first), midnight(last) + ONE_DAY)
        asked = Period(self.first_date or datetime.min, self.last_date + ONE_DAY if self.last_date else datetime.max)
        span = Period(self.first_date or series.start, asked.end if self.last_date else series.end)
        shared = series.within(asked)
        if shared.start >= shared.end:
            return []
        if self.day is not None:
            day = min(max(self.day, shared.start), shared.last)
            return [Period(day, day + ONE_DAY)]
        if self.period == "all":
            return [span]
        whole = periods_over(Period(span.start, shared.end), self.period, self.period_days or 0)
        return [period.within(asked) for period in whole if period.end > shared.start]

    def turns(self, times: Sequence[datetime], cover: Array) -> list[Turn]:
        return [turn for turns in self.members(times) for turn in turns]

    def members(self, times: Sequence[datetime]) -> list[list[Turn]]:
        """Those of each period. One that has no date gets the estimate for its middle."""
        observed, members = [Turn(time, date) for date, time in enumerate(times)], []
        ends = self._ends(times)
        for period in self.periods(times):
            middle = min(max(period.middle, midnight(ends[0])), ends[1])
            members.append([turn for turn in observed if turn.time in period] or [Turn(middle, None)])
        if self.takes_nearest_clear:
            first, last = self.first_date or datetime.min, self.last_date or datetime.max
            others = [turn for turn in observed if turn not in members[0] and first <= midnight(turn.time) <= last]
            members[0] += sorted(others, key=lambda turn: np.abs(turn.day - members[0][0].day))
        return members

    def _ends(self, times: Sequence[datetime]) -> tuple[datetime, datetime]:
        """A coarse series carries the fine one to the days that are asked for."""
        days = [*times, *filter(None, (self.first_date, self.last_date, self.day) * self.has_coarse)]
        return min(days), max(days)

    @property
    def takes_nearest_clear(self) -> bool:
        """For one day, the statistics of clear observations all come to this."""
        return self.period == "nearest" and self.statistic != "recommended"
