"""Damages the sample, restores it and assesses it through qgis_process, beside GDAL's FillNodata."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from osgeo import gdal
from package import ROOT, zip_path
from qgis_profile import Profile

FOLDER = ROOT / "build" / "demo"


def fill_nodata(damaged: Path, output: Path) -> Path:
    gdal.UseExceptions()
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


def main() -> None:
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as folder:
        profile = Profile(Path(folder), zip_path())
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
