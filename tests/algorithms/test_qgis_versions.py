"""What differs between QGIS's versions, and what QGIS does with files that it has open."""

import ast
import configparser
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProject, QgsRasterLayer

from support import CORNER, ROOT, landscape, read, stripes, write

TRUTH, GAPS = landscape().astype(np.uint8), stripes(96, 96)


def test_qgis_4_is_told_the_formats_and_no_deprecated_flag(plugin, monkeypatch):
    provider, find = plugin.provider, gdal.GetDriverByName
    assert provider.supportedOutputRasterLayerFormatAndExtensions()[0] == (provider.defaultRasterFileFormat(), "tif")
    assert ("HFA", "img") in provider.supportedOutputRasterLayerFormatAndExtensions()
    monkeypatch.setattr(gdal, "GetDriverByName", lambda name: None if name == "ENVI" else find(name))
    assert provider.supportedOutputRasterLayerExtensions() == ["tif", "tiff", "img"]
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", "utf-8")
    assert "supportsQt6" not in metadata["general"] and metadata["general"]["qgisMaximumVersion"] == "4.99"


def test_enums_are_scoped_as_qt_6_requires():
    """``Class.Member`` is gone there; ``Class.Enum.Member`` works in both."""
    import qgis.core
    from qgis.PyQt import QtCore, QtGui, QtWidgets

    classes = {**vars(qgis.core), **vars(QtCore), **vars(QtGui), **vars(QtWidgets)}
    names = [
        ast.unparse(node)
        for path in (ROOT / "algorithms").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Attribute)
    ]
    members = [name.split(".") for name in names if re.fullmatch(r"Q\w+\.[A-Z][a-z]\w+", name)]
    assert members and [each for each in members if not isinstance(getattr(classes[each[0]], each[1]), type)] == []


@pytest.mark.parametrize("as_layer", [True, False])
def test_a_sources_open_options_are_passed_on(run, tmp_path, as_layer):
    source = write(tmp_path / "in.tif", TRUTH * ~GAPS, 0)
    (tmp_path / "in.tfw").write_text("10\n0\n0\n-10\n1005\n1995\n")
    named = f"{source}|option:GEOREF_SOURCES=WORLDFILE"
    result = run("neighbourfill", INPUT=QgsRasterLayer(named, "in") if as_layer else named)
    assert gdal.Open(result["OUTPUT"]).GetGeoTransform()[:2] == (1000, 10) != (CORNER[0], 30)
    assert result["FILLED_PIXELS"] == GAPS.sum()


def test_a_loaded_output_shows_the_new_pixels_and_statistics(run, tmp_path, qgis_new_project):
    output = str(tmp_path / "out.tif")
    run("neighbourfill", INPUT=write(tmp_path / "first.tif", TRUTH // 2 * ~GAPS, 0), OUTPUT=output)
    layer = QgsProject.instance().addMapLayer(QgsRasterLayer(output, "out"))

    layer.renderer().setRedBand(4)

    def shown():
        block = layer.dataProvider().block(1, layer.extent(), 96, 96)
        return block.value(50, 50), layer.dataProvider().bandStatistics(1).maximumValue

    assert shown() == (read(output)[0, 50, 50], read(output)[0].max())
    run("neighbourfill", INPUT=write(tmp_path / "second.tif", TRUTH * ~GAPS, 0), OUTPUT=output)
    assert shown() == (read(output)[0, 50, 50], read(output)[0].max())
    assert layer.renderer().redBand() == 4
    QgsProject.instance().clear()
    assert gdal.Open(output).GetRasterBand(1).GetMaximum() in (None, read(output)[0].max())


def test_a_failing_test_run_exits_without_a_crash():
    command = [Path(sys.executable).with_name("pytest"), Path(__file__).with_name("fails_with_a_layer.py")]
    assert subprocess.run(command, capture_output=True).returncode == 1
