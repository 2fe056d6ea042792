"""What is asked of a series, and the images that this makes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import ClassVar

import numpy as np

from ..messages import RasterMendError, require_choice, tr
from ..series.by_starfm import StarfmOptions
from ..window import Array
from .series_date import Turn

SERIES_METHODS = ("recommended", "linear", "whittaker", "starfm")
MOST_DATES = 20_000


@dataclass(frozen=True)
class SeriesOptions:
    """`smoothing` is Whittaker's, and `step` the days between further dates at a regular step.

    `new_dates` are further dates too. If it `has_coarse` series, one fine date is enough.
    """

    method: str = "recommended"
    smoothing: float = 10
    step: int | None = None
    seed: int = 0
    texture: bool = False
    new_dates: Sequence[datetime] = ()
    has_coarse: bool = False
    starfm: StarfmOptions = StarfmOptions()  # noqa: RUF009  (It is frozen.)
    fills_unseen: ClassVar[bool] = False

    def check(self, times: Sequence[datetime]) -> None:
        require_choice("METHOD", self.method, SERIES_METHODS)
        if self.texture and self.method != "recommended":
            raise RasterMendError(tr("TEXTURE needs the recommended METHOD."))
        if self.has_coarse and self.method not in ("recommended", "starfm"):
            raise RasterMendError(tr("COARSE_SERIES needs the recommended METHOD, or STARFM."))
        if self.method == "starfm" and not self.has_coarse:
            raise RasterMendError(tr("STARFM needs a COARSE_SERIES of the same ground, and a continuous DATA_KIND."))
        if not 2 - self.has_coarse <= len(times) <= MOST_DATES:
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
        steps = range(0, (times[-1] - first).days + 1, self.step) if self.step else ()
        listed = (time.replace(hour=0, minute=0, second=0, microsecond=0) for time in self.new_dates)
        return sorted({*(first + timedelta(day) for day in steps), *listed})

    def turns(self, times: Sequence[datetime], cover: Array) -> list[Turn]:
        """The observed dates, then the regular days that have none. One that has takes its clearest image."""
        clearest = {times[date].date(): int(date) for date in np.argsort(cover, kind="stable")}
        taken = {clearest[time.date()]: time for time in self.regular(times) if time.date() in clearest}
        further = [Turn(time, None, time) for time in self.regular(times) if time.date() not in clearest]
        return [*(Turn(time, date, taken.get(date)) for date, time in enumerate(times)), *further]
