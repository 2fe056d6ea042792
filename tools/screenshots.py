"""Drives the menu and the dialogs in a real QGIS, and saves the walk-throughs' pictures. It needs xvfb-run,
Chromium and Dask.

Usage: python3 tools/screenshots.py [FOLDER]     by default docs/images; another folder also gets the
dialogs that no walk-through shows
"""

from __future__ import annotations

import json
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
            "SAVED": "sample verdict clouds composite curves terrain stripes"
            + " mask found detectors cube" * len(sys.argv[1:]),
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
        draw_report(stac_to_zarr(Path(folder)), pictures / "stac.png")


def stac_to_zarr(folder: Path) -> Path:
    """The walk-through's command, on items that name the sample's dates. Returns its report."""
    items = [
        {
            "id": path.stem,
            "properties": {"datetime": f"{path.stem[-10:]}T12:00:00Z"},
            "assets": {"image": {"href": str(path), "type": "image/tiff", "roles": ["data"]}},
        }
        for path in sorted(folder.glob("cloudy/*.tif"))
    ]
    (folder / "items.json").write_text(json.dumps({"type": "FeatureCollection", "features": items}))
    (folder / "package").mkdir()
    (folder / "package" / "rastermend").symlink_to(Path(__file__).resolve().parent.parent)
    words = "-m rastermend fillseries items.json -o filled.zarr --find-clouds always --scheduler local --report"
    environment = {**os.environ, "PYTHONPATH": str(folder / "package")}
    subprocess.run([sys.executable, *words.split()], env=environment, cwd=folder, check=True)
    return folder / "filled.html"


def draw_report(report: Path, picture: Path) -> None:
    quiet = "no-first-run disable-gpu disable-quic disable-background-networking disable-component-update disable-sync"
    flags = [
        "headless",
        "hide-scrollbars",
        "window-size=1000,780",
        *quiet.split(),
        *["no-sandbox"] * (os.geteuid() == 0),
    ]
    flags += [f"user-data-dir={report.parent / 'browser'}", f"screenshot={picture}"]
    subprocess.run(["chromium", *(f"--{flag}" for flag in flags), report.as_uri()], check=True, capture_output=True)


def wait(done: Any = None, seconds: float = 1) -> None:
    from qgis.PyQt.QtWidgets import QApplication

    end = time.time() + (seconds if done is None else 600)
    while time.time() < end and not (done and done()):
        QApplication.processEvents()
        time.sleep(0.01)


def drive() -> None:
    import numpy as np
    import processing
    from osgeo import gdal
    from qgis import utils
    from qgis.core import QgsGeometry, QgsProject, QgsRasterLayer
    from qgis.PyQt.QtCore import Qt
    from qgis.PyQt.QtWidgets import QApplication
    from scipy import ndimage

    iface, project = utils.iface, QgsProject.instance()
    iface.mainWindow().setGeometry(0, 0, 1300, 800)
    utils.loadPlugin("rastermend")
    utils.startPlugin("rastermend")
    from rastermend.algorithms.renderers import RENDERERS

    menu = utils.plugins["rastermend"].menu

    def run(name: str, **parameters: Any) -> dict[str, Any]:
        return processing.run(f"rastermend:{name}", parameters)

    def load(path: str) -> Any:
        layer = project.addMapLayer(QgsRasterLayer(os.path.abspath(path), Path(path).stem))
        iface.setActiveLayer(layer)
        wait()
        iface.zoomToActiveLayer()
        return layer

    def choose(title: str) -> None:
        next(action for action in menu.menu.actions() if action.text().startswith(title)).trigger()

    def grab(name: str) -> None:
        """With the map in the part of the window that the dialog leaves free."""
        canvas = iface.mapCanvas()
        canvas.zoomToFullExtent()
        canvas.zoomByFactor(1.7)
        centre = canvas.center()
        centre.setX(centre.x() + canvas.extent().width() * 0.31)
        canvas.setCenter(centre)
        canvas.refresh()
        wait(seconds=1.5)
        wait(lambda: not canvas.isDrawing())
        if name in os.environ["SAVED"].split():
            QApplication.primaryScreen().grabWindow(0).save(f"{os.environ['PICTURES']}/{name}.png")

    def picture(name: str, after: str = "", *, started: bool = False) -> None:
        """The dialog beside the map, before it is run and `after`."""
        wait(lambda: menu.dialogs and hasattr(menu.dialogs[-1], "runButton") and menu.dialogs[-1].isVisible())
        dialog = menu.dialogs[-1]
        dialog.setGeometry(640, 160, 655, 610)
        if not started:
            grab(name)
            dialog.runButton().click()
        wait(dialog.runButton().isEnabled)
        wait()
        if after:
            dialog.showParameters()
            grab(after)
        layers = [node.name() for node in project.layerTreeRoot().children()]
        print(name, layers, dialog.results().get("SUMMARY"), file=sys.__stdout__, flush=True)
        dialog.close()
        project.clear()
        iface.messageBar().clearWidgets()
        wait()

    choose("Try it")
    picture("sample", "verdict")
    folder = os.path.abspath(run("sampleseries", OUTPUT_FOLDER="cloudy")["OUTPUT_FOLDER"])
    dates = sorted(map(str, Path(folder).glob("*.tif")))
    for path in (dates[1], dates[3], dates[2]):
        layer = load(path)
        layer.setRenderer(RENDERERS["natural"](layer, 1))
    choose("Remove clouds")
    asked = menu.dialogs[-1]
    asked.move(760, 220)
    for row in range(asked.others.count()):
        asked.others.item(row).setCheckState(Qt.CheckState.Checked)
    grab("clouds")
    asked.accept()
    picture("removed", started=True)
    menu.open("rastermend:composite", {"FOLDER": "cloudy", "PERIOD": 3})
    picture("", "composite")
    place = load(dates[1]).extent().center()
    point = {
        "type": "Feature",
        "properties": {"name": "middle"},
        "geometry": json.loads(QgsGeometry.fromPointXY(place).asJson()),
    }
    crs = {"type": "name", "properties": {"name": iface.activeLayer().crs().toWkt()}}
    Path("plots.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [point]}))
    settings = {
        "FOLDER": "cloudy",
        "FIND_CLOUDS": 1,
        "INDEX": 1,
        "STEP": 10,
        "CURVES": os.path.abspath("plots.geojson"),
    }
    menu.open("rastermend:fillseries", {**settings, "LOAD": True})
    picture("", "curves")
    menu.open("rastermend:findclouds", {"INPUT": load(dates[2]), "REFERENCES": dates[:2]})
    picture("", "found")
    clean = run("samplescene", OUTPUT="olinda.tif")["OUTPUT"]
    run("simulatedamage", INPUT=clean, DAMAGE=3, OUTPUT="scene.tif", OUTPUT_MASK="cloud_mask.tif")
    menu.open("rastermend:fillgaps", {"MASK": load("cloud_mask.tif"), "INPUT": load(clean)})
    picture("mask")
    noise = np.random.default_rng(0).normal(size=(352, 349))
    dataset = gdal.Translate("heights.tif", clean, bandList=[1], outputType=gdal.GDT_Float32)
    dataset.GetRasterBand(1).WriteArray(
        500 + sum(size**2 * 8 * ndimage.gaussian_filter(noise, size) for size in (2, 4, 8, 16))
    )
    dataset = None
    load(run("simulatedamage", INPUT="heights.tif", DAMAGE=3, COVER=0.08, SIZE=30, OUTPUT="terrain.tif")["OUTPUT"])
    choose("Find what")
    picture("terrain")
    load(run("simulatedamage", INPUT=clean, DAMAGE=5, AMOUNT=0.2, OUTPUT="striped.tif")["OUTPUT"])
    choose("Find what")
    picture("stripes")
    load(run("simulatedamage", INPUT=clean, DAMAGE=1, BANDS=[5], OUTPUT="dead_rows.tif")["OUTPUT"])
    choose("Find what")
    picture("detectors")
    mixing = np.abs(np.cumsum(np.random.default_rng(0).normal(size=(60, 6)), 0))
    cube = gdal.Translate("cube.tif", clean, bandList=[1] * len(mixing), outputType=gdal.GDT_Float32)
    cube.WriteArray(np.tensordot(mixing, gdal.Open(clean).ReadAsArray(), 1))
    cube = None
    load(run("simulatedamage", INPUT="cube.tif", DAMAGE=2, SNR=100, OUTPUT="noisy_cube.tif")["OUTPUT"])
    choose("Find what")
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
