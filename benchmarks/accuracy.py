"""Accuracy on real scenes with simulated damage, every method at its defaults.

    accuracy.py [FOLDER [TABLE ...]]

Uses the sample, and those scenes of docs/accuracy-and-speed.md that are in FOLDER. A figure is the
RMSE on the damaged cells over that of GDAL's FillNodata, or for noise and stripes over that of the input.
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

sys.path.append(str(Path(__file__).resolve().parent.parent / "tools"))
from headless import ROOT, load_package

load_package()
from rastermend.core.run.methods import RECOMMENDED  # noqa: E402
from rastermend.core.scenes.striping import STRIPE_KINDS  # noqa: E402
from rastermend.pipeline.check.fill_nodata import gdal_fill  # noqa: E402
from rastermend.pipeline.prepare.coarsening import coarsen_file  # noqa: E402
from rastermend.pipeline.prepare.simulation import Damage, simulate_damage  # noqa: E402
from rastermend.pipeline.read.file_scene import Inputs  # noqa: E402
from rastermend.pipeline.run.job import Job  # noqa: E402
from rastermend.pipeline.run.runner import restore  # noqa: E402

PAIRS = {
    "olinda": ("olinda.tif", None),
    "taizhou": ("taizhou_20030206.tif", "taizhou_20000317.tif"),
    "ridge": ("ridge_20021125.tif", "ridge_20020720.tif"),
    "coleambally": ("coleambally_20011102.tif", "coleambally_20011017.tif"),
}
BANDS = {"olinda": ("olinda.tif", 4), "flathead": ("flathead_snow.tif", 4), "alps": ("modis_alps.tif", 5)}
CUBES = {"jasper": "jasper_ridge.tif", "berlin": "enmap_berlin.bsq"}
GAP_CASES = (
    ("stripes, alone", "slc_off", False, False, "fillgaps neighbourfill"),
    ("stripes, another date", "slc_off", True, False, "fillgaps nspi histogrammatch"),
    ("stripes, coarse image", "slc_off", False, True, "fillgaps blockregression classmapfill"),
    ("stripes, both", "slc_off", True, True, "fillgaps fourierfusion"),
    ("clouds, another date", "clouds", True, False, "fillgaps nspi histogrammatch"),
)
LARGE = "As if large"
ROW_METHODS = "restoreband qir withinclasslocalfit spectralinpainting withinclassglobalfit localfit globalfit"


@dataclass
class Case:
    table: str
    title: str
    scene: str
    clean: Path
    damage: Damage
    methods: str
    reference: Path | None = None
    coarse: bool = False
    options: dict[str, Any] = field(default_factory=dict)


def cases(folder: Path) -> Iterator[Case]:
    def found(name: str) -> Path:
        return ROOT / "sample" / name if name == "olinda.tif" else folder / name

    for title, kind, dated, coarse, methods in GAP_CASES:
        for scene, (now, then) in PAIRS.items():
            if then or not dated:
                yield Case(
                    "Gaps", title, scene, found(now), Damage(kind), methods, found(then) if dated else None, coarse
                )
    for scene, (name, band) in BANDS.items():
        yield Case(
            "Dead detectors",
            "Aqua's dead rows",
            scene,
            found(name),
            Damage("dead_rows", bands=[band]),
            ROW_METHODS,
            options={"band": band},
        )
    for size in (10, 30, 60):
        voids = Damage("clouds", size=size)
        yield Case(
            "Terrain", f"voids about {size} pixels wide", "jacksboro", found("jacksboro_dem.tif"), voids, "fillgaps"
        )
    for kind in STRIPE_KINDS:
        for scene, (name, _) in PAIRS.items():
            yield Case("Stripes", kind.replace("_", " "), scene, found(name), Damage(kind), "removestripes")
    for scene, name in CUBES.items():
        noisy = Case(
            "Cubes", "noise", scene, found(name), Damage("noise"), "restorecube mnf sparseunmixing unmixingdenoise"
        )
        yield noisy
        yield replace(
            noisy,
            title="dead columns",
            damage=Damage("dead_columns", snr=166),
            methods="restorecube sparseunmixing",
            options={"denoise": False},
        )


def as_if_large(folder: Path) -> Iterator[Case]:
    for case in cases(folder):
        if case.table == "Dead detectors" or case.reference:
            yield replace(case, table=LARGE, methods=case.methods.split()[0])


def read(path: Path) -> np.ndarray:
    dataset = gdal.Open(str(path))
    values, nodata = dataset.ReadAsArray().astype(np.float64), dataset.GetRasterBand(1).GetNoDataValue()
    return np.where(values == nodata, np.nan, values).reshape(-1, *values.shape[-2:])


def scores(case: Case, work: Path) -> Iterator[tuple[str, float, float, float]]:
    """Per method: the error ratio, the estimated error over the true one, and the coverage of the 90% interval."""
    damaged, coarse, output, errors = (work / f"{name}.tif" for name in ("damaged", "coarse", "output", "errors"))
    simulate_damage(case.clean, damaged, case.damage)
    if case.coarse:
        coarsen_file(case.clean, coarse, 5)
    truth, before = read(case.clean), read(damaged)
    fills = case.damage.kind not in ("noise", *STRIPE_KINDS)
    cells = ~np.isnan(truth) & (np.isnan(before) if fills else True)
    baseline = np.sqrt(np.mean(((gdal_fill(before, cells) if fills else before) - truth)[cells] ** 2))
    inputs = Inputs(
        damaged,
        fill_all=True,
        effort="quick" if case.table == LARGE else "automatic",
        references=[case.reference] if case.reference else (),
        coarse=coarse if case.coarse else None,
    )
    for method in case.methods.split():
        layers = {"UNCERTAINTY": errors} if fills and method in RECOMMENDED else {}
        estimate = restore(
            Job(method, inputs, output, case.options, layers=layers, estimate_error=fills)
        ).estimated_rmse
        misses = np.abs(read(output) - truth)[cells]
        error = np.sqrt(np.mean(misses**2))
        yield (
            method,
            error / baseline,
            (estimate or np.nan) / error,
            np.mean(misses <= 1.645 * read(errors)[cells]) if layers else np.nan,
        )


def span(values: list[float], form: str) -> str:
    ends = () if np.isnan(values).all() else (np.nanmin(values), np.nanmax(values))
    return " to ".join(dict.fromkeys(f"{end:{form}}" for end in ends))


def main(folder: Path, wanted: list[str]) -> None:
    gdal.UseExceptions()
    tables: dict[str, dict[tuple[str, str], dict[str, list[float]]]] = {}
    with tempfile.TemporaryDirectory() as work:
        for case in (*cases(folder), *as_if_large(folder)):
            if not case.clean.exists() or (wanted and case.table not in wanted):
                continue
            for method, *figures in scores(case, Path(work)):
                tables.setdefault(case.table, {}).setdefault((case.title, method), {})[case.scene] = figures
    for title, rows in tables.items():
        scenes = list(dict.fromkeys(scene for row in rows.values() for scene in row))
        print(
            f"\n| {title} | Method | {' | '.join(scenes)} | Estimate / error | Covered |\n{'|---' * (len(scenes) + 4)}|"
        )
        for (case_title, method), row in rows.items():
            ratios = [f"{row[scene][0]:.2f}" if scene in row else "" for scene in scenes]
            _, estimates, coverages = zip(*row.values())
            name = f"**`{method}`**" if method in RECOMMENDED else f"`{method}`"
            print("|", " | ".join([case_title, name, *ratios, span(estimates, ".2f"), span(coverages, ".0%")]), "|")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "sample"), sys.argv[2:])
