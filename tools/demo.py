"""Removes the clouds of the sample dates, and mends other damage, through qgis_process, beside GDAL's FillNodata."""

from __future__ import annotations

import json
import shutil
import tempfile
from pathlib import Path

from osgeo import gdal
from package import ROOT, zip_path
from qgis_profile import Profile

FOLDER = ROOT / "build" / "demo"


def fill_nodata(damaged: Path, output: Path) -> Path:
    dataset = gdal.Translate(str(output), str(damaged))
    for number in range(1, dataset.RasterCount + 1):
        gdal.FillNodata(dataset.GetRasterBand(number), None, 100, 0, ["TEMP_FILE_DRIVER=MEM"])
    dataset.FlushCache()
    return output


def show(
    profile: Profile, clean: Path, title: str, damage: int, runs: list[tuple[str, str, dict[str, object]]]
) -> None:
    damaged = FOLDER / f"damaged{damage}.tif"
    profile.run("simulatedamage", INPUT=clean, DAMAGE=damage, OUTPUT=damaged)
    print(f"\n{title:46}{'RMSE':>6}{'estimated':>11}  report")
    baseline = fill_nodata(damaged, FOLDER / f"fillnodata{damage}.tif")
    print(f"  {'GDAL FillNodata':44}{profile.run('assess', INPUT=baseline, TRUTH=clean, DAMAGED=damaged)['RMSE']:6.2f}")
    for label, algorithm, parameters in runs:
        stem = "_".join([algorithm, *parameters]).lower()
        output, report = FOLDER / f"{stem}.tif", FOLDER / f"{stem}.html"
        estimate = profile.run(algorithm, INPUT=damaged, OUTPUT=output, REPORT=report, **parameters)["ESTIMATED_RMSE"]
        error = profile.run(
            "assess", INPUT=output, TRUTH=clean, DAMAGED=damaged, REPORT=FOLDER / f"{stem}_assessed.html"
        )["RMSE"]
        print(f"  {label:44}{error:6.2f}{estimate:11.2f}  {report.relative_to(ROOT)}", flush=True)


def show_clouds(profile: Profile) -> None:
    """FillNodata finds no clouds, so it is given the holes where we found them."""
    dates, truth, name = FOLDER / "cloudy", FOLDER / "truth.tif", "olinda_simulated_2023-06-25.tif"
    clean, holes, report = FOLDER / "clean", FOLDER / "holes.tif", FOLDER / "clouds.html"
    profile.run("sampleseries", OUTPUT_FOLDER=dates, TRUTH=truth)
    profile.run("fillseries", INPUTS=dates, FIND_CLOUDS=1, FILLED="true", OUTPUT_FOLDER=clean, REPORT=report)
    dataset = gdal.Translate(str(holes), str(dates / name), noData=0)
    dataset.WriteArray(dataset.ReadAsArray() * (gdal.Open(str(clean / "filled_cells" / name)).ReadAsArray() == 0))
    dataset.FlushCache()
    estimate = json.loads(report.with_suffix(".json").read_text("utf-8"))["dates"][2]["estimated_rmse"]
    print(f"{'Simulated cloudy dates, with no mask':46}{'RMSE':>6}{'estimated':>11}  report")
    for label, result, rest in (
        ("as it came", dates / name, ""),
        ("GDAL FillNodata, given the clouds we found", fill_nodata(holes, FOLDER / "fillnodata.tif"), ""),
        ("fillseries", clean / name, f"{estimate:11.2f}  {report.relative_to(ROOT)}"),
    ):
        error = profile.run("assess", INPUT=result, TRUTH=truth, DAMAGED=holes)["RMSE"]
        print(f"  {label:44}{error:6.2f}{rest}", flush=True)


def main() -> None:
    gdal.UseExceptions()
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as folder:
        profile = Profile(Path(folder), zip_path())
        show_clouds(profile)
        clean, coarse = FOLDER / "olinda.tif", FOLDER / "coarse.tif"
        profile.run("samplescene", OUTPUT=clean)
        profile.run("coarsen", INPUT=clean, FACTOR=5, OUTPUT=coarse)
        gaps: list[tuple[str, str, dict[str, object]]] = [
            ("fillgaps, alone", "fillgaps", {}),
            ("blockregression, with a coarse image", "blockregression", {"COARSE": coarse}),
            ("fillgaps, with a coarse image", "fillgaps", {"COARSE": coarse}),
        ]
        show(profile, clean, "Landsat 7 SLC-off stripes", 0, gaps)
        show(
            profile,
            clean,
            "Band 6 with Aqua's dead detectors",
            1,
            [(name, name, {"BAND": 6}) for name in ("qir", "restoreband")],
        )
    print("\nErrors are in digital numbers. The estimate is made without the truth.")
    print(f"Reports against the truth: {FOLDER}/*_assessed.html")


if __name__ == "__main__":
    main()
