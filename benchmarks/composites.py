"""Composites of real series, beside a masked median and the geomedian of the geomad package.

    composites.py SERIES ...

Each SERIES is a file or a folder, of which the last 70 dates and the middle 160 pixels are used. Periods are six of its
median steps long. All get the same observations: those that the series' own masks leave.

The first table hides the clear date nearest to the middle of each period. A figure is the RMSE against that date, where
the masked median has a value, over the median's. The second lays the clouds of other dates on the clear ones, and sets
each composite against its own cloudless self. A seam is the RMS of that difference's step across a cloud's edge.
"""

from __future__ import annotations

import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import geomad
import numpy as np
from osgeo import gdal

sys.path.append(str(Path(__file__).resolve().parent.parent / "tools"))
from headless import load_package

load_package()
import rastermend  # noqa: E402
from rastermend.core.window import Window  # noqa: E402
from rastermend.pipeline.rasters.file_workers import FileWorkers  # noqa: E402
from rastermend.pipeline.read.series.inputs import read_series  # noqa: E402
from rastermend.pipeline.read.series.source import FileSeries  # noqa: E402

DATES, SIDE, STEPS, CLEAR = 70, 160, 6, 0.9


def load(path: str) -> tuple[list[datetime], np.ndarray]:
    """Physical values, with NaN where they are masked."""
    with tempfile.TemporaryDirectory() as folder, FileWorkers() as workers:
        source, images = FileSeries(read_series({"INPUTS": [path]}, Path(folder), workers)[0]), []
        for date in range(len(source.times))[-DATES:]:
            with source.open(date) as scene:
                extent, (scale, offset) = scene.layout.extent, np.array(scene.layout.scales).T[..., None, None]
                middle = Window(extent.rows // 2, extent.columns // 2, 0, 0).grown(SIDE // 2).clipped(extent)
                images.append(scene.read(middle).image * scale + offset)
    return source.times[-DATES:], np.array(images, np.float32)


def median(values: np.ndarray) -> np.ndarray:
    return np.nanmedian(values, 0)


def geomedian(values: np.ndarray) -> np.ndarray:
    """Its tolerance is meant for reflectance."""
    size = np.nanmax(np.abs(values))
    pixels = np.ascontiguousarray(values.transpose(2, 3, 1, 0) / size)
    return size * geomad.nangeomedian_pcm(pixels, num_threads=1).transpose(2, 0, 1)


class Trial:
    def __init__(self, times: list[datetime], values: np.ndarray) -> None:
        self.times, self.values = np.array(times), values
        self.days = np.array([(each.date() - times[0].date()).days for each in times])
        self.length = STEPS * int(np.median(np.diff(np.unique(self.days))))
        self.periods, self.cover = self.days // self.length, np.isfinite(values).mean((1, 2, 3))

    def ours(self, values: np.ndarray, kept: np.ndarray, periods: list[int]) -> tuple[np.ndarray, np.ndarray]:
        asked = {"period_days": self.length, "first_date": self.times[0], "find_clouds": "never", "threads": 1}
        result = rastermend.composite(values[kept], dates=list(self.times[kept]), details=True, **asked)
        places = np.subtract(periods, self.periods[kept][0])
        return result.image[places], result.uncertainty[places]

    def peer(self, reduce: Callable, values: np.ndarray, kept: np.ndarray, periods: list[int]) -> np.ndarray:
        return np.array([reduce(values[kept & (self.periods == each)]) for each in periods])

    def on_hidden_dates(self) -> str:
        hidden = []
        for period in np.unique(self.periods):
            own = np.flatnonzero(self.periods == period)
            clear = own[1:-1][self.cover[own[1:-1]] > CLEAR * self.cover.max()]
            hidden += sorted(clear, key=lambda date: abs(self.days[date] % self.length - self.length / 2))[:1]
        kept, periods = ~np.isin(np.arange(len(self.days)), hidden), list(self.periods[hidden])
        made, seconds = [], [time.process_time()]
        for reduce in (None, geomedian, median):
            given = self.values, kept, periods
            made.append(self.ours(*given)[0] if reduce is None else self.peer(reduce, *given))
            seconds.append(time.process_time())
        scored = np.isfinite(self.values[hidden]) & np.isfinite(made).all(0)
        errors = [rms((each - self.values[hidden])[scored]) for each in made]
        cells = [len(hidden), *(f"{each / errors[2]:.2f}" for each in errors[:2])]
        cells += [f"{np.isnan(each).mean():.1%}" for each in (made[0], made[2])]
        return " | ".join(map(str, [*cells, " / ".join(f"{each:.2g}" for each in np.diff(seconds))]))

    def under_laid_clouds(self) -> str:
        kept, random = self.cover > 0.7 * self.cover.max(), np.random.default_rng(0)
        cloudy = np.flatnonzero((self.cover > 0.2) & (self.cover < 0.9))
        laid = np.isnan(self.values[random.choice(cloudy, len(kept))])
        laid = np.array([each[:, :: 1 - date % 2 * 2, :: 1 - date // 2 % 2 * 2] for date, each in enumerate(laid)])
        damaged = np.where(laid, np.nan, self.values)
        periods = [each for each in np.unique(self.periods) if np.count_nonzero(kept & (self.periods == each)) > 1]
        (ours, uncertainty), whole = self.ours(damaged, kept, periods), self.ours(self.values, kept, periods)[0]
        wrong = [ours - whole] + [
            np.subtract(*(self.peer(reduce, each, kept, periods) for each in (damaged, self.values)))
            for reduce in (geomedian, median)
        ]
        edges = self.peer(lambda own: np.diff(own).any(0), laid, kept, periods)
        seams = [rms(np.diff(each)[edges & np.isfinite(np.diff(wrong)).all(0)]) for each in wrong]
        scored = self.peer(lambda own: own.any(0), laid, kept, periods) & np.isfinite(wrong[0])
        covered = np.mean((np.abs(wrong[0]) <= 1.645 * uncertainty)[scored])
        cells = [f"{each / seams[2]:.2f}" for each in seams[:2]]
        return " | ".join([*cells, f"{rms(uncertainty[scored]) / rms(wrong[0][scored]):.2f}", f"{covered:.0%}"])


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def main(paths: list[str]) -> None:
    gdal.UseExceptions()
    warnings.simplefilter("ignore")
    trials = {Path(path).stem: Trial(*load(path)) for path in paths}
    tables = {
        "Hidden dates | **`composite`** | Geomedian | Empty | Empty in the median | CPU seconds: ours / geomedian / "
        "median": Trial.on_hidden_dates,
        "Seam: **`composite`** | Seam: geomedian | Estimate / error | Covered": Trial.under_laid_clouds,
    }
    for header, row in tables.items():
        print(f"\n| Series | {header} |\n" + "|---" * (header.count("|") + 2) + "|")
        for name, trial in trials.items():
            print(f"| {name} | {row(trial)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
