"""What finding clouds costs: beside the fill that it serves, and with the network beside ukis-csmask itself.

    clouds.py [scene] [series] [tile] [--side PIXELS]
    clouds.py --labelled FOLDER ...     the error on images that have a NAME_label.tif in the same codes

Times are processor seconds on one thread. `--side` shrinks the tile, which has 10980 pixels and needs 1.5 GB of disk.
"""

from __future__ import annotations

import argparse
import json
import shutil
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import inputs
import numpy as np
from inputs import Window
from measure import megabytes
from osgeo import gdal
from scipy import ndimage

import rastermend

FOLDER = inputs.ROOT / "build" / "bench"
ROLES = ["blue", "green", "red", "nir", "swir1", "swir2"]
_DARK = np.array([55, 35, 22, 8, 2, 2], np.float32)[:, None, None]
_GAIN = np.array([13, 16, 16, 38, 20, 16], np.float32)[:, None, None]
_CLOUD = np.array([5500, 5400, 5500, 6000, 4600, 3400], np.float32)[:, None, None]
_SKY_CELLS, _CAST = 1024, (18, 12)


def sky(date: int) -> np.ndarray:
    """The opacity of ragged clouds over a sixth of the ground, in cells of 30 m. It repeats."""
    white = np.fft.fft2(inputs.noise((_SKY_CELLS,) * 2, 7, date))
    field = sum(np.fft.ifft2(ndimage.fourier_gaussian(white, size)).real * size**1.7 for size in (2, 6, 18))
    return np.clip((field - np.quantile(field, 5 / 6)) / field.std() * 1.5, 0, 1).astype(np.float32)


def cloudy(name: str, side: int, pixel: int, date: int, bands: int = 6) -> str:
    """Reflectance times 10000."""
    opacity, size = sky(date), 30 // pixel

    def values(window: Window) -> np.ndarray:
        rows, columns = (
            np.arange(*ends) // size for ends in ((window.row, window.bottom), (window.column, window.right))
        )
        cloud, shade = (
            opacity[np.ix_((rows + r) % _SKY_CELLS, (columns + c) % _SKY_CELLS)] for r, c in ((0, 0), _CAST)
        )
        lit = (200 + (inputs.ground(window) - _DARK) * _GAIN * (1 + date / 50)) * (1 - 0.7 * np.minimum(3 * shade, 1))
        seen = lit + cloud * (_CLOUD - lit) + 15 * inputs.noise(lit.shape, date, window.row, window.column)
        return seen[:bands].clip(1, 20000).astype(np.uint16)

    (FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
    return inputs.write(FOLDER / name, (side, side), values, pixel)


def ukis_csmask(path: str) -> float:
    """Its own time, on the image already in memory at 30 m."""
    from ukis_csmask.mask import CSmask

    dataset = gdal.Open(path)
    side = dataset.RasterXSize // 3
    image = np.moveaxis(dataset.ReadAsArray(buf_xsize=side, buf_ysize=side), 0, -1).astype(np.float32) / 10000
    start = time.process_time()
    CSmask(image, ["blue", "green", "red", "nir", "swir16", "swir22"], "l2a", intra_op_num_threads=1)
    return time.process_time() - start


def run_here(function: str, given: Any, options: dict[str, Any]) -> dict[str, float]:
    if function == "ukis_csmask":
        return {"seconds": ukis_csmask(given), "megabytes": megabytes("VmHWM")}
    rastermend.fill_gaps(np.where(np.eye(64), np.nan, inputs.noise((2, 64, 64), 0)))  # Loads numba's kernels.
    start = time.process_time()
    getattr(rastermend, function)(given, threads=1, **options)
    return {"seconds": time.process_time() - start, "megabytes": megabytes("VmHWM")}


def run(label: str, function: str, given: Any, **options: Any) -> float:
    """In a process of its own, whose whole peak memory counts."""
    request = json.dumps([function, given, options])
    figures = json.loads(subprocess.check_output([sys.executable, __file__, "--here", request]))
    print(f"  {label:44} {figures['seconds']:7.1f} s {figures['megabytes']:6.0f} MB", flush=True)
    return figures["seconds"]


def verdict(label: str, ratio: float, most: float) -> None:
    print(f"  {label:44} {ratio:7.2f}   (at most {most}: {'met' if ratio <= most else 'MISSED'})")


def scene() -> None:
    """Both fills replace the same clouds. Bands with no roles keep the first from looking for any."""
    image, other = (cloudy(f"cloudy_{date}.tif", 3000, 30, date) for date in (0, 1))
    masks, output = [str(FOLDER / f"clouds_{date}.tif") for date in (0, 1)], str(FOLDER / "output.tif")
    finding = {"band_roles": ROLES, "detector": "built-in"}
    print("3000 x 3000 x 6 at 30 m, with a cloudy reference")
    run("findclouds", "find_clouds", image, references=other, output=masks[0], **finding)
    rastermend.find_clouds(other, references=image, output=masks[1], **finding)
    given = {"references": other, "output": output}
    plain = run("fillgaps with masks", "fill_gaps", image, mask=masks[0], reference_masks=masks[1], **given)
    whole = run("fillgaps, finding the clouds", "fill_gaps", image, find_clouds="always", **given, **finding)
    verdict("finding adds", whole / plain - 1, 0.5)


def series() -> None:
    dates = [cloudy(f"cloudy_dates/2020-07-{1 + 3 * date:02}.tif", 1536, 10, date, 4) for date in range(10)]
    masks, given = FOLDER / "cloud_masks", {"output_folder": str(FOLDER / "filled")}
    finding = {"band_roles": ROLES[:4], "detector": "built-in"}
    print("10 dates of 1536 x 1536 x 4 at 10 m")
    run("findclouds", "find_clouds", dates, output_folder=str(masks), **finding)
    plain = run("fillseries with masks", "fill_series", dates, masks=sorted(map(str, masks.glob("*.tif"))), **given)
    whole = run("fillseries, finding the clouds", "fill_series", dates, find_clouds="always", **given, **finding)
    verdict("finding adds", whole / plain - 1, 0.5)
    shutil.rmtree(given["output_folder"])


def tile(side: int) -> None:
    image = cloudy(f"cloudy_tile_{side}.tif", side, 10, 0)
    given = {"band_roles": ROLES, "output": str(FOLDER / "output.tif")}
    print(f"{side} x {side} x 6 at 10 m")
    run("findclouds, built-in", "find_clouds", image, detector="built-in", **given)
    ours = run("findclouds with the network", "find_clouds", image, **given)
    verdict("over ukis-csmask", ours / run("ukis-csmask at 30 m", "ukis_csmask", image), 2)


def labelled(folder: Path) -> None:
    """Each image alone. Thin cloud counts as cloud, and shadow does not."""
    paths, output = sorted(folder.glob("*_label.tif")), FOLDER / "output.tif"
    labels = np.concatenate([gdal.Open(str(path)).ReadAsArray().ravel() for path in paths])
    cloud = np.isin(labels, (1, 2))
    FOLDER.mkdir(parents=True, exist_ok=True)
    for detector in ("built-in", "network"):
        found = []
        for path in paths:
            rastermend.find_clouds(path.with_name(path.name.replace("_label", "")), output=output, detector=detector)
            found.append(np.isin(gdal.Open(str(output)).ReadAsArray().ravel(), (1, 2)))
        marked = np.concatenate(found)
        missed, false = 1 - marked[cloud].mean(), marked[~cloud & (labels != 255)].mean()
        print(f"{folder.name}, {detector}: {missed:.1%} of the cloud missed, {false:.1%} of the rest taken for cloud")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", default=["scene", "series", "tile"])
    parser.add_argument("--side", type=int, default=10980)
    parser.add_argument("--labelled", type=Path, nargs="+", default=[])
    parser.add_argument("--here", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    if arguments.here:
        print(json.dumps(run_here(*json.loads(arguments.here))))
        return
    for folder in arguments.labelled:
        labelled(folder)
    for name in () if arguments.labelled else arguments.sections:
        {"scene": scene, "series": series, "tile": lambda: tile(arguments.side)}[name]()


if __name__ == "__main__":
    main()
