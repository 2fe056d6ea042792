"""Terrain, scattered points and texture, on real scenes.

    terrain_and_texture.py FOLDER

FOLDER holds scenes of docs/accuracy-and-speed.md.
"""

from __future__ import annotations

import sys
import warnings
from pathlib import Path

import numpy as np
from accuracy import PAIRS
from osgeo import gdal
from scipy import ndimage

import rastermend
from rastermend.core.scenes.damage import cloud_mask
from rastermend.core.terrain.flow import water_levels
from rastermend.pipeline.check.fill_nodata import gdal_fill


def read(path: Path) -> np.ndarray:
    values = gdal.Open(str(path)).ReadAsArray().astype(np.float32)
    return values.reshape(-1, *values.shape[-2:])[:, :300, :300]


def filled(truth: np.ndarray, holes: np.ndarray, **options: object) -> np.ndarray:
    return rastermend.fill_gaps(np.where(holes, np.nan, truth), fill_area="all", **options)


def over_gdal(values: np.ndarray, truth: np.ndarray, holes: np.ndarray) -> str:
    theirs = gdal_fill(np.where(holes, np.nan, truth), np.broadcast_to(holes, truth.shape))
    return f"{np.linalg.norm(values - truth) / np.linalg.norm(theirs - truth):.2f}"


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def voids(heights: np.ndarray) -> None:
    distance = np.hypot(*np.ogrid[-150:150, -130:170])
    void, ring = distance < 34, (distance >= 34) & (distance < 60)
    line("A void of 68 pixels", "Error", "Deepest sink (m)", "Slope", "Curvature")
    for title, options in (
        ("truth", None),
        ("plain", {}),
        ("`DRAIN`", {"drain": True}),
        ("`TEXTURE`", {"texture": True}),
    ):
        values = heights if options is None else filled(heights, void, **options)
        surface = values[0].astype(float)
        shapes = np.hypot(*np.gradient(surface)), np.abs(ndimage.laplace(surface))
        ratios = [f"{each[void].mean() / each[ring].mean():.2f}" for each in shapes]
        line(title, over_gdal(values, heights, void), f"{(water_levels(surface) - surface).max():.0f}", *ratios)


def points(heights: np.ndarray, lowland: np.ndarray) -> None:
    line("Cells with a point", "Mountains", "Lowland")
    for share in (0.003, 0.02, 0.2):
        empty = [np.random.default_rng(1).random(each.shape[1:]) > share for each in (heights, lowland)]
        line(f"{share:.1%}", *(over_gdal(filled(h, e), h, e) for h, e in zip((heights, lowland), empty)))


def texture(folder: Path) -> None:
    line("Clouds, another date", "Contrast", "With `TEXTURE`", "Correlation", "With `TEXTURE`")
    for name, (now, then) in PAIRS.items():
        if then:
            truth, other = read(folder / now), read(folder / then)
            holes = cloud_mask(truth.shape[1:], cover=0.15, size=40)
            true, *fills = (
                (each - ndimage.gaussian_filter(each, (0, 3, 3)))[
                    :, ndimage.binary_erosion(holes, iterations=4)
                ].ravel()
                for each in (truth, *(filled(truth, holes, references=[other], texture=on) for on in (False, True)))
            )
            figures = [each.std() / true.std() for each in fills] + [np.corrcoef(each, true)[0, 1] for each in fills]
            line(name, *(f"{each:.2f}" for each in figures))


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")
    model = folder / "jacksboro_dem.tif"
    voids(read(model))
    points(read(model), gdal.Open(str(model)).ReadAsArray()[None, 100:, 200:].astype(np.float32))
    texture(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
