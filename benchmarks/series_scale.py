"""A series at scale: its time beside FillNodata, its peak disk and memory, a long NetCDF, and a whole tile.

    series_scale.py [speed] [memory] [netcdf] [tile DATES]     by default the first three

Inputs are kept in build/bench. A date of the tile takes 1 GB, and as much again for its result.
"""

from __future__ import annotations

import os
import resource
import shutil
import sys
import threading
from contextlib import suppress
from typing import Any

import inputs
import numpy as np
import speed

FOLDER, DATES, SHAPE, TILE = speed.FOLDER, 24, (2000, 2000), (10_980, 10_980)
LONG = 2000, 48


def bytes_in(folder: str) -> int:
    total = 0
    for place, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):
                total += os.stat(os.path.join(place, name)).st_blocks * 512
    return total


def child(request: dict[str, Any]) -> dict[str, float]:
    """With the processor time of its whole process, and the most that its output folder held."""
    peak, done = [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.25):
            peak[0] = max(peak[0], bytes_in(speed.OUTPUT_FOLDER))

    threading.Thread(target=watch, daemon=True).start()
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    result = speed.in_child(request)
    done.set()
    return {**result, "processor": sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, "disk": peak[0]}


def fill(series: str, **options: Any) -> dict[str, float]:
    warm_up = speed.parameters("fillseries", (100, 100, 6))
    parameters = {"INPUTS": [series], "OUTPUT_FOLDER": speed.OUTPUT_FOLDER, **options}
    return child({"name": "fillseries", "folder": str(FOLDER), "warm_up": warm_up, "parameters": parameters})


def show(label: str, result: dict[str, float], series: str = "") -> None:
    disk = f"{result['disk'] / bytes_in(series):.2f}" if series else ""
    speed.line(label, *(f"{result[name]:.0f}" for name in ("seconds", "processor", "megabytes")), disk)


def long_series() -> tuple[str, str]:
    """One band, daily, as files and as one NetCDF."""
    import xarray as xr

    (count, side), folder, cube = LONG, FOLDER / "long", FOLDER / "long.nc"
    times = np.datetime64("2015-01-01") + np.arange(count)
    if not cube.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        ground = inputs.SAMPLE[3, :side, :side] * (1 + 0.3 * np.sin(np.arange(count) / 58))[:, None, None]
        holes = [inputs.damage.cloud_mask((side, side), cover=0.4, size=16, seed=date) for date in range(count)]
        values = np.where(holes, 0, 40 * (ground + inputs.noise(ground.shape, 9)) + 400).astype(np.int16)
        for day, image in zip(times, values):
            inputs.write(folder / f"{day}.tif", (side, side), lambda window, image=image: image[None])
        centres = 30.0 * (np.arange(side) + 0.5)
        coordinates = {"time": times.astype("M8[ns]"), "y": 5e6 - centres, "x": 3e5 + centres}
        xr.Dataset({"value": (tuple(coordinates), values, {"_FillValue": np.int16(0)})}, coordinates).to_netcdf(cube)
    return str(folder), str(cube)


def main(words: list[str]) -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    speed.line("Run", "Seconds", "Processor seconds", "Peak MB", "Peak disk over the input's")
    speed.line(*["---"] * 5)
    if "speed" in words:
        series = str(inputs.series(FOLDER, SHAPE, DATES)["INPUT"])
        show("FillNodata on each date", child({"name": "fill_nodata_on_each", "arguments": [series, speed.OUTPUT]}))
        show(f"{DATES} dates of {SHAPE[0]}²×4", fill(series), series)
    if "memory" in words:
        series = str(inputs.series(FOLDER, SHAPE, DATES)["INPUT"])
        show("The same with a MEMORY of 256", fill(series, MEMORY=256), series)
    for label, series in zip(("as files", "as one NetCDF"), long_series()) if "netcdf" in words else ():
        show(f"{LONG[0]} dates of {LONG[1]}², {label}", fill(series))
    if "tile" in words:
        dates = int(words[words.index("tile") + 1])
        series = str(inputs.series(FOLDER, TILE, dates)["INPUT"])
        show(f"{dates} dates of {TILE[0]}²×4", fill(series), series)


if __name__ == "__main__":
    main(sys.argv[1:] or ["speed", "memory", "netcdf"])
