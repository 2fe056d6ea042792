"""What a new user meets: the search, the diagnosis, a preview, and messages in the dialog's words."""

import json

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException

from rastermend.algorithms.base import Algorithm
from support import CORNER, SAMPLE, clouds, landscape, read, rmse, stripes, write

TRUTH = read(SAMPLE)[:, :128, :128].clip(1)
RANDOM = np.random.default_rng(0)
CUBE = landscape(16, 64, 64, noise=0.2).astype(np.float32)
DEAD_ROWS = np.where((np.arange(6) == 4)[:, None, None] & (np.arange(128) % 5 < 2)[:, None], 0, TRUTH).astype(np.uint8)
DEAD_COLUMN = np.where((np.arange(16) == 3)[:, None, None] & (np.arange(64) == 20), 0, CUBE)
FAULTS = {
    "clean": (TRUTH, None, "", {}),
    "missing stripes": (TRUTH * ~stripes(128, 128), 0, "fillgaps", {}),
    "holes": (
        np.where(clouds((128, 128), 0.2, 12), -9999, TRUTH.astype(np.int16)).astype(np.int16),
        None,
        "fillgaps",
        {"NODATA": -9999},
    ),
    "dead band": (DEAD_ROWS, None, "restoreband", {"NODATA": 0, "BAND": 5}),
    "stripes": (TRUTH + RANDOM.normal(0, 3, (6, 1, 128)).astype(np.float32), None, "removestripes", {}),
    "dead columns": (DEAD_COLUMN, None, "restorecube", {"FIND_DEAD_COLUMNS": True, "DENOISE": False}),
    "noise": (CUBE + RANDOM.normal(0, 8, CUBE.shape).astype(np.float32), None, "restorecube", {"DENOISE": True}),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_diagnosis_names_the_fault_and_settings_that_run(run, tmp_path, fault):
    image, nodata, algorithm, settings = FAULTS[fault]
    source = write(tmp_path / "in.tif", image, nodata)
    results = run("diagnose", INPUT=source, REPORT=str(tmp_path / "r.html"))
    kinds = [each["kind"] for each in json.loads((tmp_path / "r.json").read_text())["findings"]]
    assert kinds == [fault] * bool(algorithm)
    assert (results["ALGORITHM"].partition(":")[2], json.loads(results["SETTINGS"])) == (algorithm, settings)
    assert not algorithm or (read(run(algorithm, INPUT=source, **settings)["OUTPUT"]) != image).any()


@pytest.mark.parametrize("method", ["restoreband", "globalfit", "qir"])
def test_the_damaged_band_is_found(run, tmp_path, method):
    output = run(method, INPUT=write(tmp_path / "in.tif", DEAD_ROWS, 0))["OUTPUT"]
    assert read(output).all() and json.loads(gdal.Open(output).GetMetadataItem("RASTERMEND_PARAMETERS"))["band"] == 5


@pytest.mark.parametrize("method", ["fillgaps", "restoreband"])
def test_an_extent_is_written_alone_and_as_good_as_the_whole(run, tmp_path, method):
    truth = np.tile(TRUTH[3:], (1, 1, 8))
    damaged = truth * ~stripes(128, 1024) if method == "fillgaps" else np.tile(DEAD_ROWS[3:], (1, 1, 8))
    source, (x, y), part = write(tmp_path / "in.tif", damaged, 0), CORNER, np.s_[:, 20:70, 900:980]
    extent = f"{x + 900 * 30},{x + 980 * 30},{y - 70 * 30},{y - 20 * 30}"
    preview = run(method, INPUT=source, EXTENT=extent, REPORT=str(tmp_path / "r.html"))["OUTPUT"]
    assert gdal.Open(preview).GetGeoTransform() == (x + 900 * 30, 30, 0, y - 20 * 30, 0, -30)
    values, valid = read(preview), damaged[part] > 0
    assert (values == damaged[part])[valid].all()
    whole = read(run(method, INPUT=source)["OUTPUT"])[part]
    assert rmse(values, truth[part], ~valid) < 1.3 * rmse(whole, truth[part], ~valid)


def test_an_extent_beside_the_raster_is_refused(run):
    with pytest.raises(QgsProcessingException, match="EXTENT does not overlap"):
        run("fillgaps", INPUT=str(SAMPLE), EXTENT="0,1,0,1")


def test_on_the_desktop_messages_use_the_dialogs_labels(run, tmp_path, monkeypatch):
    monkeypatch.setattr(Algorithm, "speaks_in_labels", True)
    run("fillgaps", INPUT=write(tmp_path / "MASK.tif", TRUTH), REPORT=str(tmp_path / "r.html"))
    figures = json.loads((tmp_path / "r.json").read_text())
    assert "Give “Value that marks gaps” or a “Mask of cells to replace”" in figures["warnings"][0]
    assert "MASK.tif" in figures["summary"]


@pytest.mark.parametrize("words", ["cloud removal", "gapfill", "sentinel", "void"])
def test_the_words_that_people_type_find_fillgaps(plugin, words):
    assert words in " ".join(plugin.provider.algorithm("fillgaps").tags()).lower()
    assert all(algorithm.tags() for algorithm in plugin.provider.algorithms())
