"""What is asked of a series, and the images that this makes."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import ClassVar

import numpy as np

from ..messages import RasterMendError, require_choice, tr
from ..series import curves
from ..series.by_starfm import StarfmOptions
from ..series.fillers import Curve
from ..series.periods import midnight
from ..window import Array
from .series_date import Turn

SERIES_METHODS = ("recommended", "linear", "whittaker", "starfm", "envelope", "savgol")
MOST_DATES = 20_000
_MOST_LEAD = timedelta(366)
"""A first date that lies further before the series is taken for a slip."""


@dataclass(frozen=True)
class SeriesOptions:
    """`smoothing` is Whittaker's, and `step` the days between further dates, from the `first_date`.

    To `smooth` is to replace the valid cells too.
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
    smooth: bool = False
    first_date: datetime | None = None
    fills_unseen: ClassVar[bool] = False

    def check(self, times: Sequence[datetime]) -> None:
        require_choice("METHOD", self.method, SERIES_METHODS)
        if self.texture and self.method != "recommended":
            raise RasterMendError(tr("TEXTURE needs the recommended METHOD."))
        if self.smooth and self.method == "linear":
            raise RasterMendError(tr("Linear interpolation does not smooth. Choose another METHOD for SMOOTH."))
        if self.has_coarse and self.method not in ("recommended", "starfm"):
            raise RasterMendError(tr("COARSE_SERIES needs the recommended METHOD, or STARFM."))
        if self.method == "starfm" and not self.has_coarse:
            raise RasterMendError(tr("STARFM needs a COARSE_SERIES of the same ground, and a continuous DATA_KIND."))
        if not 2 - self.has_coarse <= len(times) <= MOST_DATES:
            raise RasterMendError(
                tr(
                    "A series needs 2 to {most:,} dates, and this has {count}. Add other dates, or use fillgaps on "
                    "one raster; the importers in QGIS make that of a download.",
                    most=MOST_DATES,
                    count=len(times),
                )
            )
        if self.first_date is not None and not (self.step and times[0] - _MOST_LEAD <= self.first_date <= times[-1]):
            raise RasterMendError(
                tr(
                    "FIRST_DATE needs a STEP, and must lie between {first} and {last}.",
                    first=(times[0] - _MOST_LEAD).date() + timedelta(1),
                    last=times[-1].date(),
                )
            )

    @property
    def curve(self) -> Curve:
        """That of a plain method."""
        plain: dict[str, Curve] = {
            "linear": curves.linear,
            "whittaker": functools.partial(curves.whittaker, smoothing=self.smoothing),
            "envelope": functools.partial(curves.whittaker, smoothing=self.smoothing, above=curves.ENVELOPE),
            "savgol": curves.savitzky_golay,
        }
        return plain[self.method]

    @property
    def smooths_fills(self) -> bool:
        """A method that has no curve of its own is smoothed through its filled dates."""
        return self.method in ("recommended", "starfm")

    @property
    def smoother(self) -> Curve:
        return replace(self, method="whittaker").curve if self.smooths_fills else self.curve

    def regular(self, times: Sequence[datetime]) -> list[datetime]:
        """The further days to write."""
        first = self.first_date or midnight(times[0])
        steps = range(0, (times[-1] - first).days + 1, self.step) if self.step else ()
        return sorted({*(first + timedelta(day) for day in steps), *map(midnight, self.new_dates)})

    def turns(self, times: Sequence[datetime], cover: Array) -> list[Turn]:
        """The observed dates, then the regular days that have none. One that has takes its clearest image."""
        clearest = {times[date].date(): int(date) for date in np.argsort(cover, kind="stable")}
        taken = {clearest[time.date()]: time for time in self.regular(times) if time.date() in clearest}
        further = [Turn(time, None, time) for time in self.regular(times) if time.date() not in clearest]
        return [*(Turn(time, date, taken.get(date)) for date, time in enumerate(times)), *further]
