"""Speed and accuracy of fillseries with a coarse series.

    fusion.py speed [SIDE]
    fusion.py accuracy FOLDER
    fusion.py simulated STACK FACTOR

`speed` adds dates to a clear series of four bands: half-cloudy ones, or overcast ones with a coarse series. Each run is
a process of its own, and times are processor seconds. FOLDER holds SITE_fine_DATE.tif and SITE_coarse_DATE.tif, and
each fine date is made from the others. A STACK has a band for each date, named by it: its clear dates are hidden whole,
a third at a time, and its coarse series is the stack itself, blurred, shifted, averaged and with noise.
"""

from __future__ import annotations

import json
import resource
import subprocess
import sys
import time
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from scipy import ndimage

sys.path.append(str(Path(__file__).resolve().parent.parent / "tools"))
from headless import load_package

load_package()
import rastermend  # noqa: E402
from rastermend.core.series.dates import date_in  # noqa: E402

CLEAR, ADDED, FACTOR = 4, 8, 16


def block_means(values: np.ndarray, factor: int) -> np.ndarray:
    return values.reshape(*values.shape[:-2], values.shape[-2] // factor, factor, -1, factor).mean((-3, -1))


def made_up(kind: str, side: int) -> tuple[np.ndarray, dict[str, Any]]:
    """Fields that each change in their own way, and the options for that `kind` of run."""
    generator, count = np.random.default_rng(0), CLEAR + ADDED
    patches = generator.integers(0, 5000, (side // 20 + 1,) * 2).repeat(20, 0).repeat(20, 1)[:side, :side]
    spectra = generator.normal(0, 300, (5000, 4)) + generator.normal(0, 80, (count, 5000, 4)).cumsum(0) + 2000
    series, coarse = np.empty((count, 4, side, side), np.float32), []
    for date, own in enumerate(spectra.astype(np.float32)):
        series[date] = own.T[:, patches] + 20 * generator.standard_normal((4, side, side), np.float32)
        coarse.append(block_means(series[date], FACTOR) + generator.normal(0, 10, (4, side // FACTOR, side // FACTOR)))
        if date % 3:
            sky = ndimage.gaussian_filter(generator.normal(size=(side // 8,) * 2), 4).repeat(8, 0).repeat(8, 1)
            series[date][:, (sky > np.median(sky)) | (kind == "fused")] = np.nan
    dates = [datetime(2020, 1, 1) + timedelta(5 * date) for date in range(count)]
    if kind == "clear":
        return series[::3], {"dates": dates[::3]}
    helped = {"coarse_series": np.array(coarse, np.float32), "coarse_dates": dates} if kind == "fused" else {}
    return series, {"dates": dates, **helped}


def one_run(kind: str, engine: str, side: int) -> None:
    import dask.array as da

    def run(series: np.ndarray, options: dict[str, Any]) -> None:
        given = da.from_array(series, (-1, -1, 512, 512), name=False) if engine == "Dask" else series
        np.asarray(rastermend.fill_series(given, threads=2, **options))

    run(*made_up(kind, 128))
    series, options = made_up(kind, side)
    start = time.process_time()
    run(series, options)
    print(json.dumps([time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))


def speed(side: str = "768") -> None:
    print("| On | A half-cloudy date | A fused date | Ratio | Peak memory, half-cloudy; fused |\n" + "|---" * 5 + "|")
    for engine in ("threads", "Dask"):
        clear, cloudy, fused = (
            json.loads(subprocess.check_output([sys.executable, __file__, "one_run", kind, engine, side]))
            for kind in ("clear", "cloudy", "fused")
        )
        half, whole = ((each[0] - clear[0]) / ADDED for each in (cloudy, fused))
        print(f"| {engine} | {half:.2f} s | {whole:.2f} s | {whole / half:.2f} | {cloudy[1]:.0f}; {fused[1]:.0f} MB |")


def values_of(path: Any) -> np.ndarray:
    dataset = gdal.Open(str(path))
    stored, band = dataset.ReadAsArray(), dataset.GetRasterBand(1)
    return np.where(stored == band.GetNoDataValue(), np.nan, stored * (band.GetScale() or 1)).astype(np.float32)


def rmse(errors: np.ndarray) -> float:
    return float(np.sqrt(np.nanmean(np.square(errors, dtype=float))))


def accuracy(folder: str) -> None:
    print("| Site | Date | From | Without | STARFM | **`fillseries`** | Estimate | `fillgaps` |\n" + "|---" * 8 + "|")
    for site in sorted({path.name.split("_fine_")[0] for path in Path(folder).glob("*_fine_*.tif")}):
        paths = sorted(Path(folder).glob(f"{site}_fine_*.tif"))
        dates, fine = [date_in(path.name) for path in paths], np.array([values_of(path) for path in paths])
        coarse = np.array([values_of(str(path).replace("_fine_", "_coarse_")) for path in paths])
        for target in range(len(paths)):
            around = [date for date in (target - 1, target + 1) if 0 <= date < len(paths)]
            for given in [[date] for date in around] + [around] * (len(around) > 1):
                asked = {"dates": [dates[date] for date in given], "new_dates": [dates[target]]}
                helped = {"coarse_series": coarse, "coarse_dates": dates, **asked}
                ours = rastermend.fill_series(fine[given], details=True, **helped)
                without = rastermend.fill_series(fine[given], **asked) if len(given) > 1 else fine[given]
                starfm = rastermend.fill_series(fine[given], method="starfm", **helped)
                alone = rastermend.fill_gaps(fine[target] * np.nan, references=list(fine[given]), coarse=coarse[target])
                errors = [f"{rmse(each - fine[target]):.0f}" for each in (without, starfm, ours.image, alone)]
                told = f"{ours.estimated_rmse:.0f}" if ours.estimated_rmse else "–"
                days = [", ".join(f"{dates[date]:%d %b}" for date in own) for own in ([target], given)]
                print("|", " | ".join([site, *days, *errors[:2], f"**{errors[2]}**", told, errors[3]]), "|", flush=True)


def simulated(path: str, width: str) -> None:
    factor, stack, truth = int(width), gdal.Open(path), values_of(path)[:, None]
    dates = [date_in(stack.GetRasterBand(number + 1).GetDescription()) for number in range(stack.RasterCount)]
    truth = truth[..., : truth.shape[2] // factor * factor, : truth.shape[3] // factor * factor]
    sums, shares = (
        block_means(ndimage.gaussian_filter(np.roll(each, factor // 4, -1), (0, 0, 0.4 * factor, 0.4 * factor)), factor)
        for each in (np.nan_to_num(truth), 1.0 * ~np.isnan(truth))
    )
    generator, spread = np.random.default_rng(0), np.nanstd(truth)
    noise = 0.05 * spread * (generator.normal(size=sums.shape) + generator.normal(size=(len(dates), 1, 1, 1)))
    coarse = np.where(shares > 0.5, 0.9 * sums / np.maximum(shares, 0.5) + noise, np.nan)
    cover, found = np.isnan(truth).mean((1, 2, 3)), []
    for turn in range(3):
        hidden = np.flatnonzero(cover <= np.median(cover))[1:-1][turn::3]
        damaged = truth.copy()
        damaged[hidden] = np.nan
        without = rastermend.fill_series(damaged, dates=dates)
        ours = rastermend.fill_series(damaged, dates=dates, coarse_series=coarse, coarse_dates=dates, details=True)
        told = np.array([date["estimated_rmse"] for date in ours.figures["dates"]], float)[:, None, None, None]
        found.append(np.array([without - truth, ours.image - truth, ours.uncertainty, told + 0 * truth])[:, hidden])
    before, after, uncertainty, told = np.concatenate(found, 1)
    covered = np.mean((np.abs(after) <= 1.645 * uncertainty)[~np.isnan(after)])
    print("| Series | Without | **With** | Estimate / error | Covered |\n" + "|---" * 5 + "|")
    errors = f"{rmse(before):.3g} | **{rmse(after):.3g}** | {rmse(told) / rmse(after):.2f}"
    print(f"| {Path(path).stem} | {errors} | {covered:.0%} |")


if __name__ == "__main__":
    gdal.UseExceptions()
    warnings.simplefilter("ignore", rastermend.RasterMendWarning)
    if sys.argv[1:2] == ["one_run"]:
        one_run(sys.argv[2], sys.argv[3], int(sys.argv[4]))
    elif sys.argv[1:2] and sys.argv[1] in (commands := {"speed": speed, "accuracy": accuracy, "simulated": simulated}):
        commands[sys.argv[1]](*sys.argv[2:])
    else:
        sys.exit(__doc__)
