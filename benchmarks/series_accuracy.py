"""Accuracy of fillseries on real series.

    series_accuracy.py STACK ...

Each STACK has a band for each date, named by it. On its clear dates, a third of them at a time, either the real clouds
of another date or all pixels are hidden. A figure is the RMSE on those cells over that of linear interpolation.
"""

from __future__ import annotations

import sys
import warnings
from pathlib import Path

import numpy as np
from osgeo import gdal

sys.path.append(str(Path(__file__).resolve().parent.parent / "tools"))
from headless import load_package

load_package()
import rastermend  # noqa: E402
from rastermend.core.series.dates import date_in  # noqa: E402


def hidden_cells(truth: np.ndarray, overcast: bool, turn: int) -> np.ndarray:
    missing = np.isnan(truth)
    cover = missing.mean((1, 2, 3))
    cloudy, hidden = np.flatnonzero((cover > 0.2) & (cover < 0.8)), np.zeros(truth.shape, bool)
    for date in np.flatnonzero(cover <= np.median(cover))[1:-1][turn::3]:
        hidden[date] = overcast or missing[np.random.default_rng(date).choice(cloudy)]
    return hidden & ~missing


def sums(truth: np.ndarray, dates: list[str], hidden: np.ndarray) -> list[float]:
    """The three methods' squared errors, the estimate of ours, and the counts of covered and of hidden cells."""
    damaged = np.where(hidden, np.nan, truth)
    ours = rastermend.fill_series(damaged, dates=dates, details=True)
    plain = (rastermend.fill_series(damaged, dates=dates, method=name) for name in ("linear", "whittaker"))
    told = np.array([date["estimated_rmse"] or 0 for date in ours.figures["dates"]])
    return [
        *(np.nansum((each - truth)[hidden] ** 2) for each in (ours.image, *plain)),
        told**2 @ hidden.sum((1, 2, 3)),
        np.count_nonzero((np.abs(ours.image - truth) <= 1.645 * ours.uncertainty)[hidden]),
        np.count_nonzero(hidden),
    ]


def main(paths: list[str]) -> None:
    gdal.UseExceptions()
    warnings.simplefilter("ignore", rastermend.RasterMendWarning)
    print("| Series | Hidden | **`fillseries`** | Whittaker | Estimate / error | Covered |\n" + "|---" * 6 + "|")
    for path in paths:
        stack = gdal.Open(path)
        bands = [stack.GetRasterBand(number + 1) for number in range(stack.RasterCount)]
        values, dates = stack.ReadAsArray()[:, None], [str(date_in(band.GetDescription())) for band in bands]
        truth = np.where(values == bands[0].GetNoDataValue(), np.nan, values).astype(np.float32)
        for label in ("clouds", "whole dates"):
            turns = np.array(
                [sums(truth, dates, hidden_cells(truth, label == "whole dates", turn)) for turn in range(3)]
            )
            error, linear, whittaker, estimate, covered, count = turns.sum(0)
            each = np.sqrt(turns[:, 3] / turns[:, 0])
            ratios = " | ".join(f"{ratio**0.5:.2f}" for ratio in (error / linear, whittaker / linear, estimate / error))
            spread = f"({each.min():.2f} to {each.max():.2f})"
            print(f"| {Path(path).stem} | {label} | {ratios} {spread} | {covered / count:.0%} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
