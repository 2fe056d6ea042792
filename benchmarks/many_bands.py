"""Peak memory of removestripes and diagnose on 2,000 striped bands, with the least MEMORY.

    many_bands.py [SIDE]     the raster is SIDE pixels a side; by default 200

The peak is that of a whole Python process without QGIS, beside that of GDAL copying the same file.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import inputs
import numpy as np
from osgeo import gdal

BANDS, MEMORY = 2000, 256
DIAGNOSE = f"""
import sys
from rastermend.core.run.workers import Resources
from rastermend.pipeline.assessment.diagnosis import diagnose_file
assert diagnose_file(sys.argv[1], resources=Resources(memory_mb={MEMORY}))["algorithm"] == "removestripes"
"""


def write_cube(path: str, side: int) -> None:
    """Int16, band after band: mixtures of the sample's bands, with noise and an offset for each column."""
    ground = inputs.ground(inputs.Window(0, 0, side, side))
    walks = np.abs(np.cumsum(inputs.noise((BANDS, 6), 1), 0))
    dataset = gdal.GetDriverByName("GTiff").Create(path, side, side, BANDS, gdal.GDT_Int16, ["INTERLEAVE=BAND"])
    for band, shares in enumerate(walks):
        values = 40 * np.tensordot(shares / shares.sum(), ground, 1)
        values += 30 * inputs.noise((side, side), 2, band) + 50 * inputs.noise((side,), 3, band)
        dataset.GetRasterBand(band + 1).WriteArray(values.astype(np.int16))
    dataset.FlushCache()


def show(label: str, *arguments: str) -> None:
    child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, used = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{label} failed")
    print(f"| {label} | {used.ru_utime + used.ru_stime:.0f} | {used.ru_maxrss / 1024:.0f} |", flush=True)


def main(side: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        source, output = (str(Path(folder, name)) for name in ("cube.tif", "output.tif"))
        write_cube(source, side)
        Path(folder, "rastermend").symlink_to(inputs.ROOT)
        os.environ.update(PYTHONPATH=folder, GDAL_CACHEMAX=str(MEMORY // 4))
        print("| Run | Processor seconds | Peak MB |\n| --- | --- | --- |")
        copy = "import sys; from osgeo import gdal; gdal.Translate(*sys.argv[1:])"
        show("GDAL's Translate", "-c", copy, str(Path(folder, "copy.tif")), source)
        show("`removestripes`", "-m", "rastermend", "removestripes", source, "-o", output, "--memory", str(MEMORY))
        show("`diagnose`", "-c", DIAGNOSE, source)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
