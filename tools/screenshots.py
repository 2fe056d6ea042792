"""Drives the menu and the dialogs in a real QGIS, and saves the walk-throughs' pictures. It needs xvfb-run.

Usage: python3 tools/screenshots.py [FOLDER]     by default docs/images; another folder also gets the
dialogs that no walk-through shows
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path
from typing import Any


def start() -> None:
    import package

    pictures = Path(sys.argv[1] if sys.argv[1:] else package.ROOT / "docs" / "images").resolve()
    with tempfile.TemporaryDirectory() as folder:
        archive = package.build(Path(folder, "plugin.zip"))
        subprocess.run([sys.executable, "-m", "zipfile", "-e", archive, Path(folder, "plugins")], check=True)
        environment = {
            **os.environ,
            "QT_QPA_PLATFORM": "xcb",
            "QGIS_PLUGINPATH": f"{folder}/plugins",
            "PICTURES": str(pictures),
            "SAVED": "sample clouds series terrain stripes" + " detectors cube" * len(sys.argv[1:]),
        }
        command = [
            "xvfb-run",
            "-a",
            "-s",
            "-screen 0 1300x800x24",
            shutil.which("qgis.bin") or "qgis",
            "--nologo",
            "--noversioncheck",
        ]
        subprocess.run(
            [*command, "--profiles-path", folder, "--code", os.path.abspath(__file__)],
            env=environment,
            cwd=folder,
            check=True,
        )


def wait(done: Any = None, seconds: float = 1) -> None:
    from qgis.PyQt.QtWidgets import QApplication

    end = time.time() + (seconds if done is None else 120)
    while time.time() < end and not (done and done()):
        QApplication.processEvents()
        time.sleep(0.01)


def drive() -> None:
    import numpy as np
    import processing
    from osgeo import gdal
    from qgis import utils
    from qgis.core import QgsProject, QgsRasterLayer
    from qgis.PyQt.QtWidgets import QApplication
    from scipy import ndimage

    iface, project = utils.iface, QgsProject.instance()
    iface.mainWindow().setGeometry(0, 0, 1300, 800)
    utils.loadPlugin("rastermend")
    utils.startPlugin("rastermend")
    menu = utils.plugins["rastermend"].menu

    def run(name: str, **parameters: Any) -> dict[str, Any]:
        return processing.run(f"rastermend:{name}", parameters)

    def load(path: str) -> Any:
        layer = project.addMapLayer(QgsRasterLayer(os.path.abspath(path), Path(path).stem))
        iface.setActiveLayer(layer)
        wait()
        iface.zoomToActiveLayer()
        return layer

    def picture(name: str) -> None:
        """The dialog beside the map; then it is run."""
        wait(lambda: menu.dialogs and menu.dialogs[-1].isVisible())
        dialog, canvas = menu.dialogs[-1], iface.mapCanvas()
        dialog.setGeometry(640, 130, 655, 640)
        canvas.zoomToFullExtent()
        canvas.zoomByFactor(1.7)
        centre = canvas.center()
        centre.setX(centre.x() + canvas.extent().width() * 0.31)
        canvas.setCenter(centre)
        canvas.refresh()
        wait(seconds=1.5)
        if name in os.environ["SAVED"].split():
            QApplication.primaryScreen().grabWindow(0).save(f"{os.environ['PICTURES']}/{name}.png")
        dialog.runButton().click()
        wait(dialog.runButton().isEnabled)
        wait()
        print(
            name,
            [node.name() for node in project.layerTreeRoot().children()],
            dialog.algorithm().helpUrl(),
            file=sys.__stdout__,
            flush=True,
        )
        dialog.close()
        project.clear()
        iface.messageBar().clearWidgets()
        wait()

    menu.menu.actions()[-2].trigger()
    picture("sample")
    clean = run("samplescene", OUTPUT="olinda.tif")["OUTPUT"]
    run("simulatedamage", INPUT=clean, DAMAGE=3, OUTPUT="scene.tif", OUTPUT_MASK="cloud_mask.tif")
    layers = {"MASK": load("cloud_mask.tif"), "INPUT": load(clean)}
    project.layerTreeRoot().findLayer(layers["INPUT"]).setItemVisibilityChecked(False)
    menu.open("rastermend:fillgaps", {**layers, "UNCERTAINTY": "TEMPORARY_OUTPUT"})
    picture("clouds")
    os.mkdir("dates")
    dates = [
        run("simulatedamage", INPUT=clean, DAMAGE=3, SEED=day, SNR=900, OUTPUT=f"dates/2023-06-{day}.tif")["OUTPUT"]
        for day in (10, 15, 20)
    ]
    menu.open("rastermend:fillseries", {"INPUTS": [load(path).source() for path in dates], "LOAD": True})
    picture("series")
    noise = np.random.default_rng(0).normal(size=(352, 349))
    dataset = gdal.Translate("heights.tif", clean, bandList=[1], outputType=gdal.GDT_Float32)
    dataset.GetRasterBand(1).WriteArray(
        500 + sum(size**2 * 8 * ndimage.gaussian_filter(noise, size) for size in (2, 4, 8, 16))
    )
    dataset = None
    load(run("simulatedamage", INPUT="heights.tif", DAMAGE=3, COVER=0.08, SIZE=30, OUTPUT="terrain.tif")["OUTPUT"])
    menu.menu.actions()[0].trigger()
    picture("terrain")
    load(run("simulatedamage", INPUT=clean, DAMAGE=5, AMOUNT=0.2, OUTPUT="striped.tif")["OUTPUT"])
    menu.menu.actions()[0].trigger()
    picture("stripes")
    load(run("simulatedamage", INPUT=clean, DAMAGE=1, BANDS=[5], OUTPUT="dead_rows.tif")["OUTPUT"])
    menu.menu.actions()[0].trigger()
    picture("detectors")
    mixing = np.abs(np.cumsum(np.random.default_rng(0).normal(size=(60, 6)), 0))
    cube = gdal.Translate("cube.tif", clean, bandList=[1] * len(mixing), outputType=gdal.GDT_Float32)
    cube.WriteArray(np.tensordot(mixing, gdal.Open(clean).ReadAsArray(), 1))
    cube = None
    load(run("simulatedamage", INPUT="cube.tif", DAMAGE=2, SNR=100, OUTPUT="noisy_cube.tif")["OUTPUT"])
    menu.menu.actions()[0].trigger()
    picture("cube")


if "PICTURES" not in os.environ:
    start()
else:
    try:
        drive()
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
        os._exit(1)
    os._exit(0)
