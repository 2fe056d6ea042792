"""What is asked of a series, and the images that this makes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import ClassVar

import numpy as np

from ..messages import RasterMendError, require_choice, tr
from ..window import Array
from .series_date import Turn

SERIES_METHODS = ("recommended", "linear", "whittaker")
MOST_DATES = 20_000


@dataclass(frozen=True)
class SeriesOptions:
    """`smoothing` is Whittaker's, and `step` the days between further dates at a regular step."""

    method: str = "recommended"
    smoothing: float = 10
    step: int | None = None
    seed: int = 0
    texture: bool = False
    fills_unseen: ClassVar[bool] = False

    def check(self, times: Sequence[datetime]) -> None:
        require_choice("METHOD", self.method, SERIES_METHODS)
        if self.texture and self.method != "recommended":
            raise RasterMendError(tr("TEXTURE needs the recommended METHOD."))
        if not 2 <= len(times) <= MOST_DATES:
            raise RasterMendError(
                tr(
                    "A series needs 2 to {most:,} dates, and this has {count}. For one image, use fillgaps.",
                    most=MOST_DATES,
                    count=len(times),
                )
            )

    def regular(self, times: Sequence[datetime]) -> list[datetime]:
        """The further days to write."""
        first = times[0].replace(hour=0, minute=0, second=0, microsecond=0)
        return (
            [first + timedelta(day) for day in range(0, (times[-1] - first).days + 1, self.step)] if self.step else []
        )

    def turns(self, times: Sequence[datetime], cover: Array) -> list[Turn]:
        """The observed dates, then the regular days that have none. One that has takes its clearest image."""
        clearest = {times[date].date(): int(date) for date in np.argsort(cover, kind="stable")}
        taken = {clearest[time.date()]: time for time in self.regular(times) if time.date() in clearest}
        further = [Turn(time, None, time) for time in self.regular(times) if time.date() not in clearest]
        return [*(Turn(time, date, taken.get(date)) for date, time in enumerate(times)), *further]
