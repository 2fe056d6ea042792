"""Accuracy of fillseries on real series.

    series_accuracy.py STACK ...

Each STACK has a band for each date, named by it. On its clear dates, a third of them at a time, either the real clouds
of another date or all pixels are hidden. A figure is the RMSE on those cells over that of linear interpolation.

    series_accuracy.py --months STACK ...

hides four whole months instead, at five places in turn.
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


def hidden_months(truth: np.ndarray, dates: list[str], turn: int) -> np.ndarray:
    days = np.array(dates, "M8[s]").astype("M8[D]").astype(float)
    start = np.linspace(days.min() + 60, days.max() - 180, 5)[turn]
    return ((days >= start) & (days < start + 122))[:, None, None, None] & ~np.isnan(truth)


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


def main(paths: list[str], months: bool) -> None:
    gdal.UseExceptions()
    warnings.simplefilter("ignore", rastermend.RasterMendWarning)
    print("| Series | Hidden | **`fillseries`** | Whittaker | Estimate / error | Covered |\n" + "|---" * 6 + "|")
    for path in paths:
        stack = gdal.Open(path)
        bands = [stack.GetRasterBand(number + 1) for number in range(stack.RasterCount)]
        values, dates = stack.ReadAsArray()[:, None], [str(date_in(band.GetDescription())) for band in bands]
        truth = np.where(values == bands[0].GetNoDataValue(), np.nan, values).astype(np.float32)
        for label in ["four months"] if months else ["clouds", "whole dates"]:
            if months:
                hidden = [hidden_months(truth, dates, turn) for turn in range(5)]
            else:
                hidden = [hidden_cells(truth, label == "whole dates", turn) for turn in range(3)]
            turns = np.array([sums(truth, dates, each) for each in hidden])
            error, linear, whittaker, estimate, covered, count = turns.sum(0)
            each = np.sqrt(turns[:, 3] / turns[:, 0])
            ratios = " | ".join(f"{ratio**0.5:.2f}" for ratio in (error / linear, whittaker / linear, estimate / error))
            spread = f"({each.min():.2f} to {each.max():.2f})"
            shares = turns[:, 4] / turns[:, 5]
            within = f"{covered / count:.0%} ({shares.min():.0%} to {shares.max():.0%})"
            print(f"| {Path(path).stem} | {label} | {ratios} {spread} | {within} |", flush=True)


if __name__ == "__main__":
    main([word for word in sys.argv[1:] if word != "--months"], "--months" in sys.argv)
