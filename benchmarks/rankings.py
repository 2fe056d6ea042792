"""Measures the papers' rankings of their methods on real scenes, and prints Markdown tables.

Usage: python3 benchmarks/rankings.py SCENES

SCENES is a folder with the files named below; docs/accuracy-and-speed.md says what they are. Each is damaged, restored
with default parameters and scored by its RMSE on the damaged cells, over that of GDAL's FillNodata.
"""

from __future__ import annotations

import argparse
import importlib.util
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from osgeo import gdal

# The checkout is the package, whatever its folder is called.
_spec = importlib.util.spec_from_file_location("rastermend", Path(__file__).resolve().parent.parent / "__init__.py")
sys.modules["rastermend"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["rastermend"])

from rastermend.core.run.methods import METHODS  # noqa: E402
from rastermend.core.scenes.damage import (  # noqa: E402
    COARSE_KINDS,
    add_noise,
    coarsen,
    dead_column_mask,
    dead_row_mask,
    slc_off_mask,
)
from rastermend.core.scenes.restore import restore_array  # noqa: E402
from rastermend.core.scenes.scene import ArrayScene  # noqa: E402
from rastermend.core.window import Array, Window  # noqa: E402
from rastermend.pipeline.check.fill_nodata import gdal_fill  # noqa: E402

ROW_SCENES = (
    "modis_alps",
    "flathead_snow",
    "olinda",
    "taizhou_20030206",
    "ridge_20021125",
    "coleambally_20011102",
)
PAIRS = {
    "taizhou_20030206": "taizhou_20000317",
    "ridge_20021125": "ridge_20020720",
    "coleambally_20011102": "coleambally_20011017",
}
COARSE_FACTOR = 5

# Each table's methods and options, in the paper's order from best to worst.
SHEN = {
    "Within-class local": ("withinclasslocalfit", {}),
    "Within-class global": ("withinclassglobalfit", {}),
    "Global": ("globalfit", {}),
}
MEASURES = {
    name.capitalize(): ("spectralinpainting", {"measure": name}) for name in ("euclidean", "angle", "divergence")
}
RULLONI = {
    "B": ("blockregression", {}),
    "A (0.2)": ("fourierfusion", {"cutoff": 0.2}),
    "A (0.5)": ("fourierfusion", {}),
    "A (0.8)": ("fourierfusion", {"cutoff": 0.8}),
    "C1": ("classmapfill", {}),
    "C": ("classmapfill", {"enhance": True}),
}
CUBES = ("jasper_ridge.tif", "enmap_berlin.bsq")
NOISY_BAND, CUBE_SNR = 10, 166
CERRA_NOISE = {
    "SUBD": ("sparseunmixing", {}),
    "BM4D": ("classicdenoise", {"method": "bm4d"}),
    "SUBD unweighted": ("sparseunmixing", {"weighted": False}),
    "NLM": ("classicdenoise", {"method": "nlm"}),
    "MNF": ("mnf", {}),
    "UBD": ("unmixingdenoise", {}),
    "TV": ("classicdenoise", {"method": "tv"}),
    "Wiener": ("classicdenoise", {"method": "wiener"}),
    "Gaussian": ("classicdenoise", {}),
    "`restorecube`": ("restorecube", {}),
}
CERRA_DEAD_CELLS = {
    "SUBD": ("sparseunmixing", {"denoise": False}),
    **{name: ("classicinpaint", {"method": name.lower()}) for name in ("L0TV", "PDE", "Spatial", "DCT", "Spectral")},
    "`restorecube`": ("restorecube", {"denoise": False}),
}

Case = tuple[str, Array, ArrayScene, dict]
"""A label, the truth, the damaged scene, and the options that every method needs for it."""


def read(folder: Path, name: str) -> Array:
    return gdal.Open(str(folder / f"{name}.tif")).ReadAsArray().astype(np.float32)


def dead_row_cases(folder: Path) -> Iterator[Case]:
    """Aqua's dead detectors in the band at 1.6 µm."""
    for name in ROW_SCENES:
        truth, is_modis = read(folder, name), name.startswith("modis")
        band = 5 if is_modis else 4
        mask = np.zeros(truth.shape, bool)
        mask[band] = dead_row_mask(Window(0, 0, *truth.shape[1:]))
        scene = ArrayScene(truth, mask)
        scene.layout = replace(scene.layout, is_modis=is_modis)
        yield name, truth, scene, {"band": band}


def gap_cases(folder: Path) -> Iterator[Case]:
    """SLC-off wedges, with another date and each of Rulloni's three simulated coarse images."""
    for name, other in PAIRS.items():
        truth, references = read(folder, name), [read(folder, other)]
        mask = slc_off_mask(truth.shape[1:])
        for kind in COARSE_KINDS:
            coarse = coarsen(truth, COARSE_FACTOR, kind=kind)
            scene = ArrayScene(truth, mask, references=references, coarse=coarse, factor=COARSE_FACTOR)
            yield f"{name}, {kind}", truth, scene, {}


def cube_cases(folder: Path, *, dead: bool) -> Iterator[Case]:
    """Noise in all bands, of which one is judged; or that noise and 1% dead columns."""
    for name in CUBES:
        truth = gdal.Open(str(folder / name)).ReadAsArray().astype(np.float32)
        mask = np.broadcast_to(dead_column_mask(len(truth), truth.shape[2]) & dead, truth.shape)
        yield (
            Path(name).stem,
            truth,
            ArrayScene(add_noise(truth, CUBE_SNR), mask),
            {} if dead else {"bands": [NOISY_BAND]},
        )


def print_table(methods: dict[str, tuple[str, dict]], cases: Callable[[], Iterator[Case]]) -> None:
    print("| Scene |", " | ".join(methods), "|\n|---|" + "---:|" * len(methods))
    for label, truth, scene, common in cases():
        lost = np.isnan(scene.image)
        results = [restore_array(scene, METHODS[name].fit(scene, **common, **own)) for name, own in methods.values()]
        plain, judged = (gdal_fill(scene.image, lost), lost) if lost.any() else (scene.image, NOISY_BAND)
        baseline, *errors = (np.linalg.norm((each - truth)[judged].astype(float)) for each in (plain, *results))
        cells = [("**{:.3f}**" if error == min(errors) else "{:.3f}").format(error / baseline) for error in errors]
        print(f"| {label} |", " | ".join(cells), "|", flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the papers' rankings of their methods on real scenes.")
    parser.add_argument("scenes", type=Path, help="the folder of scenes that docs/accuracy-and-speed.md lists")
    folder = parser.parse_args().scenes
    names = dict.fromkeys([*(f"{name}.tif" for name in (*ROW_SCENES, *PAIRS, *PAIRS.values())), *CUBES])
    if absent := [name for name in names if not (folder / name).is_file()]:
        parser.error(f"{folder} lacks {', '.join(absent)}")
    gdal.UseExceptions()
    for methods, cases in ((SHEN, dead_row_cases), (MEASURES, dead_row_cases), (RULLONI, gap_cases)):
        print_table(methods, partial(cases, folder))
    for methods, dead in ((CERRA_NOISE, False), (CERRA_DEAD_CELLS, True)):
        print_table(methods, partial(cube_cases, folder, dead=dead))


if __name__ == "__main__":
    main()
