"""The steps of filling a time series, for files and arrays alike. Each date is then a restoration of its own."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import astuple, dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from ..examine.preparation import Prepared, prepare
from ..examine.transforms import Transform, find_transform
from ..examine.value_kinds import hard_limits, holds_codes
from ..messages import RasterMendError, require_choice, tr
from ..scenes.scene import ArrayScene, Scene
from ..series import curves
from ..series.dates import days_of
from ..series.fill_date import Units
from ..series.fillers import AlongCurves, Filler, Recommended
from ..series.frames import Frames
from ..series.observed import Observed
from ..window import Array, Window
from .given_scene import GivenScene
from .series_date import DateRestoration, FromSeries, LeftOutError
from .workers import Workers

SERIES_METHODS = ("recommended", "linear", "whittaker")
MOST_DATES = 20_000
Opener = Callable[[int], AbstractContextManager[GivenScene]]


@dataclass(frozen=True)
class SeriesOptions:
    """`smoothing` is Whittaker's, and `step` the days between further dates at a regular step."""

    method: str = "recommended"
    smoothing: float = 10
    step: int | None = None
    seed: int = 0
    texture: bool = False


class SeriesRestoration:
    """`learn`, then take each date's `restoration`. `open_date` gives the scene of one of the ascending `times`.

    Working copies go to `folder`, or with none stay in memory. Only the scenes' `part` is restored, and `cover` is each
    date's valid share of that.
    """

    def __init__(
        self, times: Sequence[datetime], open_date: Opener, options: SeriesOptions, folder: Path | None = None
    ) -> None:
        require_choice("METHOD", options.method, SERIES_METHODS)
        if options.texture and options.method != "recommended":
            raise RasterMendError(tr("TEXTURE needs the recommended METHOD."))
        if not 2 <= len(times) <= MOST_DATES:
            raise RasterMendError(
                tr(
                    "A series needs 2 to {most:,} dates, and this has {count}. For one image, use fillgaps.",
                    most=MOST_DATES,
                    count=len(times),
                )
            )
        self.times, self.options, self._open, self._folder = times, options, open_date, folder
        first, step = times[0].replace(hour=0, minute=0, second=0), options.step
        self.regular = [first + timedelta(day) for day in range(0, (times[-1] - first).days + 1, step)] if step else []

    def learn(self, workers: Workers) -> None:
        workers.stage(0.15, tr("Reading {count} dates.", count=len(self.times)))
        self.observed = observed = self._observe(workers)
        workers.stage(0.4, tr("Learning from the series."))
        physical = observed.sample * observed.deviation[:, 0] + observed.mean[:, 0]
        self._limits = hard_limits(ArrayScene(np.moveaxis(physical, 0, 1)))
        self.filler = workers.call(lambda: self._filler(workers))
        self._left_out = LeftOutError.of(list(self.filler.trials.values()), observed.bands)

    def restoration(self, scene: GivenScene, time: datetime, date: int | None) -> DateRestoration:
        """For the observed `date`, or for an empty scene at any other `time`."""
        scene.exclude(_Unseen(self._seen, scene.layout.bands))
        transform = self._transform
        scale, offset = np.array(scene.layout.scales if transform is None else [(1.0, 0.0)]).T[..., None, None]
        units = Units(self.observed.deviation / scale, (self.observed.mean - offset) / scale)
        day = days_of([time])[0]
        fit, size = self.filler.fitter(day, date, units, self.options.seed)
        limits = np.sort((self._limits - offset[:, 0]) / scale[:, 0], 1)
        expected = self._left_out.scaled(size * np.abs(units.gain).ravel())
        if transform is not None:
            bands = scene.layout.bands
            limits, slope = np.tile([-np.inf, np.inf], (bands, 1)), transform.slope
            expected = LeftOutError(*(slope * each.reshape(-1, bands).mean(0) for each in astuple(expected)))
        lent = FromSeries(
            fit, self.filler.learns_from_date, limits, expected, transform, self.filler.other_date(day, date)
        )
        return DateRestoration(scene, lent, self.options.seed)

    def _filler(self, workers: Workers) -> Filler:
        if self.options.method == "recommended":
            return Recommended(self.observed, self._new_frames, workers, self._tiles, self.options.texture)
        curve = functools.partial(curves.whittaker, smoothing=self.options.smoothing)
        chosen = curves.linear if self.options.method == "linear" else curve
        return AlongCurves(self.observed, self._new_frames, workers, chosen, np.array(days_of(self.regular)))

    def _new_frames(self, name: str, dates: int, compact: bool = False) -> Frames:
        return Frames((dates, *self._shape), self._folder and self._folder / name, compact=compact)

    def _observe(self, workers: Workers) -> Observed:
        valid = np.zeros((len(self.times), 2))
        self._transform = self._judge_kind(workers)
        layers = 1 if self._transform is None else self._transform.layers
        for date in workers.each(range(len(self.times))):
            with self._open(date) as scene:
                if date == 0:
                    self._shape, self._tiles = (layers * scene.layout.bands, *scene.layout.extent.shape), scene.tiles()
                    self.part = scene.part
                    frames = self._new_frames("observed", len(self.times))
                    self._seen = np.zeros((-(-self._shape[0] // 8), *self._shape[1:]), np.uint8)
                    workers.plan(scene.layout.bands * self._tiles[0].grown(64).rows ** 2 * 4 * 40)
                scene.take_survey()
                valid[date] = sum(workers.map(self._copier(scene, frames, date, workers), self._tiles))
        if not valid[:, 1].any():
            raise RasterMendError(tr("No date has a valid pixel. Check NODATA and the masks."))
        unseen = _Unseen(self._seen, self._shape[0])
        cover, self.cover = (valid / sum(self._counted(~unseen.read(window), window) for window in self._tiles)).T
        return workers.call(lambda: Observed(frames, np.array(days_of(self.times)), self._seen.any(0), cover))

    def _counted(self, cells: Array, window: Window) -> Array:
        """All that are set, and those in the `part`."""
        return np.array([np.count_nonzero(each) for each in (cells, cells[self.part.clipped(window).within(window)])])

    def _judge_kind(self, workers: Workers) -> Transform | None:
        """On the first date that is mostly clear, or else the clearest."""
        cover = []
        for date in range(len(self.times)):
            with self._open(date) as scene:
                scene.take_survey()
                cover.append(scene.census.valid.sum() - scene.census.gaps.sum())
            if cover[-1] > 0:
                break
        with self._open(int(np.argmax(cover))) as scene:
            scene.take_survey()
            _refuse_codes(scene)
            transform = workers.call(lambda: find_transform(scene, scene.handling.data_kind))
            for note in Prepared(scene, transform=transform).told_of_kind("fillseries")[0]:
                workers.monitor.info(note)
            return transform

    def _copier(self, scene: GivenScene, frames: Frames, date: int, workers: Workers) -> Callable[[Window], Array]:
        seen: Scene = scene
        if scene.handling.replace_rim or scene.handling.grow:
            seen = workers.call(lambda: prepare(scene, scene.handling, avoids_rim=True, seed=self.options.seed)).scene
        scale, offset = np.array(scene.layout.scales, np.float32).T[..., None, None]
        forward = (lambda image: image * scale + offset) if self._transform is None else self._transform.forward

        def copy(window: Window) -> Array:
            image = forward(seen.read(window, helpers=False).image)
            frames.write(date, window, image)
            valid = ~np.isnan(image)
            for band, cells in enumerate(valid):
                self._seen[band // 8][window.index] |= cells.view(np.uint8) << band % 8
            return self._counted(valid, window)

        return copy


class _Unseen:
    """The cells that are valid on no date, from a bit for each band."""

    def __init__(self, seen: Array, bands: int) -> None:
        self._seen, self._bands = seen, bands

    def read(self, window: Window) -> Array:
        return np.array([self._seen[band // 8][window.index] & 1 << band % 8 == 0 for band in range(self._bands)])


def _refuse_codes(scene: GivenScene) -> None:
    kind = scene.handling.data_kind
    if kind == "codes" or (kind == "automatic" and holds_codes(scene)):
        raise RasterMendError(
            tr(
                "{name} holds classes, which a series fill would average. Use fillgaps, or if it holds measurements, "
                "set DATA_KIND.",
                name=scene.raster.name,
            )
        )
