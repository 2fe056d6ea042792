"""assessstripes, through processing.run."""

import json

import numpy as np
import pytest
from qgis.core import QgsFeature, QgsGeometry, QgsProcessingException, QgsRectangle, QgsVectorLayer

from rastermend.core.metrics.stripes import noise_reduction
from support import CORNER, landscape, write

LAKE = np.s_[40:60, 280:300]


@pytest.fixture(scope="module")
def bands():
    """Before and after, with dead rows in band 2 and a lake that lies in the second strip."""
    clean = landscape(3, 125, 320, noise=4)
    clean[:, 40:60, 280:300] = np.random.default_rng(0).normal(100, 0.5, (3, 20, 20))
    damaged = clean.copy()
    damaged[1, np.arange(125) % 20 < 6] = np.nan
    return damaged, clean


def files(folder, damaged, restored):
    return {
        "DAMAGED": write(folder / "before.tif", damaged),
        "INPUT": write(folder / "after.tif", restored),
        "REPORT": str(folder / "r.html"),
    }


@pytest.mark.parametrize("direction", [0, 1])
def test_finds_the_band_and_the_lake(run, log, bands, tmp_path, direction):
    turned = [each.swapaxes(1, 2) if direction else each for each in bands]
    results = run("assessstripes", **files(tmp_path, *turned), DIRECTION=direction, WINDOW_COUNT=1)
    before, after = np.nan_to_num(bands[0][1]), bands[1][1]
    assert results["NOISE_REDUCTION"] == pytest.approx(noise_reduction(before, after))
    expected = [band[LAKE].mean() / band[LAKE].std() for band in (before, after)]
    assert [results["ICV_BEFORE"], results["ICV_AFTER"]] == pytest.approx(expected)
    figures = json.loads((tmp_path / "r.json").read_text())
    assert (figures["band"], figures["stripes_remain"], log.warnings) == (2, False, [])


@pytest.mark.parametrize("rows", [4200, 6000])
def test_a_tall_raster_is_taken_in_pieces(run, tmp_path, rows):
    offsets = np.resize(np.random.default_rng(0).normal(size=20), rows)[:, None] * np.ones(25)
    results = run("assessstripes", **files(tmp_path, 100 + offsets, 100 + offsets / 10))
    assert results["NOISE_REDUCTION"] == pytest.approx(100)


def test_a_poor_restoration_is_told(run, bands, tmp_path):
    damaged, clean = bands
    run("assessstripes", **files(tmp_path, damaged, clean + 50 * np.isnan(damaged)))
    assert json.loads((tmp_path / "r.json").read_text())["summary"].startswith("Stripes remain in band 2")


def test_polygons_give_the_areas(run, bands, tmp_path):
    layer, feature = QgsVectorLayer("Polygon?crs=EPSG:32633", "areas", "memory"), QgsFeature()
    x, y = CORNER
    feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(x + 300, y - 900, x + 1500, y - 150)))
    layer.dataProvider().addFeatures([feature])
    area = bands[1][1, 5:30, 10:50]
    assert run("assessstripes", **files(tmp_path, *bands), AREAS=layer)["ICV_AFTER"] == pytest.approx(
        area.mean() / area.std()
    )


def test_a_wrong_direction_is_told(run, log, bands, tmp_path):
    run("assessstripes", **files(tmp_path, *bands), DIRECTION=1)
    assert "DIRECTION" in log.warnings[0]


@pytest.mark.parametrize(("options", "message"), [({"PERIOD": 100}, "two periods"), ({"BAND": 4}, "BAND is 4")])
def test_refusals(run, bands, tmp_path, options, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("assessstripes", **files(tmp_path, *bands), **options)
    assert not (tmp_path / "r.html").exists()
