"""removestripes on stripes that simulatedamage does not make, on real ones, and on ground that looks like stripes.

    other_stripes.py [FOLDER]

The simulated ones lie on the sample. The real scenes are those of docs/accuracy-and-speed.md that are in FOLDER.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from inputs import SAMPLE
from osgeo import gdal
from scipy import ndimage

from rastermend.core.scenes.restore import restore_array
from rastermend.core.scenes.scene import ArrayScene
from rastermend.core.stripes.remove_stripes import fit_remove_stripes

TOWN = SAMPLE[:, :300, :280]
ROWS, COLUMNS = np.indices(TOWN.shape[1:])
MARSEILLE, SEA, SCAN_TILT = ("20020724", "20040729", "20040814"), np.s_[200:], 10.0


def destriped(image: np.ndarray) -> tuple[np.ndarray, str]:
    """With the share of the stripes that the run says is left."""
    scene = ArrayScene(np.float32(image))
    model = fit_remove_stripes(scene)
    said = f"{size(model.stripes[1]) / size(model.stripes[0]):.2f}" if model.rewrites else "none removed"
    return restore_array(scene, model), said + ", and warns" * bool(model.warnings)


def median_steps(image: np.ndarray, by_rows: bool) -> np.ndarray:
    """The peer, told the direction: sums the median steps between lines, and keeps their slow drift."""
    along, across = (2, 1) if by_rows else (1, 2)
    profile = np.cumsum(np.median(np.diff(image, 1, across, image.take([0], across)), along, keepdims=True), across)
    return image - profile + ndimage.gaussian_filter1d(profile, 10, across)


def size(values: np.ndarray) -> float:
    return float(np.sqrt(np.nanmean(np.square(values))))


def simulated(folder: Path) -> Iterator[tuple[str, np.ndarray, np.ndarray, bool | None]]:
    """A name, the truth, the striped image, and whether the stripes are rows; None if they are tilted."""
    random = np.random.default_rng(0)

    def draws(*shape: int, axis: int = -1) -> np.ndarray:
        values = random.normal(size=shape)
        return values - values.mean(axis, keepdims=True)

    yield (
        "a dusty slit: heavy-tailed gains, alike in all bands",
        TOWN,
        TOWN * (1 + 0.03 * random.standard_t(3, 280)),
        False,
    )
    yield "smooth, some five columns wide", TOWN, TOWN + 10 * ndimage.gaussian_filter1d(draws(6, 1, 280), 2), False
    drift = np.cos(ROWS / 120 + random.uniform(0, 6, (6, 1, 280)))
    yield "offsets that drift along the column", TOWN, TOWN + 3 * draws(6, 1, 280) * drift, False
    curves = (TOWN / TOWN.mean((1, 2), keepdims=True)) ** 2
    yield (
        "16 detectors that are not linear",
        TOWN,
        TOWN + 2 * curves * draws(6, 16, 1, axis=1)[:, ROWS[:, 0] % 16],
        True,
    )
    bent = COLUMNS + 2 + np.rint(1.5 * np.sin(ROWS / 60)).astype(int)
    yield "columns bent by a pixel or two", TOWN, TOWN + 2 * draws(6, 285)[:, bent], False
    power = np.exp(TOWN[3:4] / 15) * random.gamma(4, 1 / 4, TOWN[:1].shape)
    scallops = 0.7 * np.abs(np.sin(np.pi * ROWS / 12))
    yield "scalloping in simulated radar power", power, power * np.exp(scallops - scallops.mean()), True
    if (folder / "jacksboro_dem.tif").exists():
        heights = gdal.Open(str(folder / "jacksboro_dem.tif")).ReadAsArray()[None, :300, :280]
        flat = 100 + 5 * (heights - heights.mean()) / heights.std()
        yield "tilted ripples of 1 m in flat terrain", flat, flat + np.sin((0.8 * COLUMNS + 0.6 * ROWS) / 2), None


def sea_streaks(image: np.ndarray) -> float:
    """Their RMS over the bands: what the western and the eastern half of each scan line agree on, in stored units."""
    sea = image[:, SEA]
    rows, columns = np.indices(sea.shape[1:])
    line = np.rint(2 * (rows + (columns.max() - columns) * np.tan(np.radians(SCAN_TILT)))).astype(int)
    products = []
    for band in sea:
        known = np.isfinite(band)
        smooth = ndimage.gaussian_filter(np.nan_to_num(band), 6) / ndimage.gaussian_filter(1.0 * known, 6)
        detail = np.clip(band - smooth, -300, 300)  # Boats
        halves = [known & ((columns < columns.mean()) == west) for west in (True, False)]
        counts = np.array([np.bincount(line[half], None, line.max() + 1) for half in halves])
        sums = np.array([np.bincount(line[half], detail[half], line.max() + 1) for half in halves])
        products.append((sums / counts.clip(1))[:, (counts > 50).all(0)].prod(0).mean())
    return float(np.sqrt(max(np.mean(products), 0)))


def main(folder: Path) -> None:
    print("| Simulated stripes | Error left | The run says | Median steps |\n|---|---|---|---|")
    for name, truth, striped, by_rows in simulated(folder):
        result, said = destriped(striped)
        peer = "" if by_rows is None else f"{size(median_steps(striped, by_rows) - truth) / size(striped - truth):.2f}"
        print(f"| {name} | {size(result - truth) / size(striped - truth):.2f} | {said} | {peer} |", flush=True)
    print("\n| Real stripes | Streaks before | After | The run says |\n|---|---|---|---|")
    for path in (folder / f"marseille_{day}.tif" for day in MARSEILLE):
        if path.exists():
            image = gdal.Open(str(path)).ReadAsArray().astype(np.float32)
            image[image == 0] = np.nan
            result, said = destriped(image)
            print(f"| {path.stem} | {sea_streaks(image):.1f} | {sea_streaks(result):.1f} | {said} |", flush=True)
    if (folder / "salinas_a.tif").exists():
        cube = gdal.Open(str(folder / "salinas_a.tif")).ReadAsArray()
        result, said = destriped(cube)
        print(f"\nThe crop rows of Salinas: {(result != cube).any((1, 2)).sum()} bands are changed ({said}).")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "."))
