"""Composites, indices and curves of files and of xarray's objects."""

import csv
import json

import numpy as np
import pytest
import xarray as xr
from osgeo import gdal

import rastermend
from rastermend import RasterMendError
from rastermend.api.command import main
from rastermend.core.series import areas
from support import CORNER, clouds, landscape, read, seasons, write

pytestmark = pytest.mark.filterwarnings("ignore::rastermend.RasterMendWarning")
DATES = ["2020-06-03", "2020-06-20", "2020-07-08"]
TRUTH = np.rint(10 * seasons([0, 17, 35], 2, 36, 36)).astype(np.uint16)
HIDDEN = np.array([clouds((36, 36), 0.25, 5, seed) for seed in range(3)])
NDVI = (TRUTH[:, 1] - TRUTH[:, 0].astype(float)) / TRUTH.sum(1)


def named(offset):
    def edit(dataset):
        for number, name in enumerate(("red", "nir"), 1):
            band = dataset.GetRasterBand(number)
            band.SetDescription(name), band.SetScale(1e-4), band.SetOffset(-1e-4 * offset)

    return edit


@pytest.fixture
def folder(tmp_path):
    """Its last date is stored with an offset, as Sentinel-2's are since 2022."""
    (tmp_path / "in").mkdir()
    for date, image, hidden, offset in zip(DATES, TRUTH, HIDDEN, (0, 0, 1000)):
        write(tmp_path / "in" / f"s2_{date}.tif", np.where(hidden, 9000, image + offset), edit=named(offset))
        write(tmp_path / "in" / f"mask_{date}.tif", hidden.view(np.uint8))
    return tmp_path / "in"


def test_the_command_writes_each_month_in_the_series_units_with_its_layers(folder):
    out = folder.parent / "out"
    words = ["composite", str(folder), "-o", str(out), "--period", "months", "--statistic", "mean"]
    assert main([*words, "--count", "--uncertainty", "--report", "--find-clouds", "never"]) == 0
    june, july = "composite_2020-06-01_to_2020-06-30.tif", "composite_2020-07-01_to_2020-07-31.tif"
    assert sorted(each.name for each in out.glob("*.tif")) == [june, july]
    assert np.array_equal(read(out / july)[:, ~HIDDEN[2]], TRUTH[2][:, ~HIDDEN[2]]) and read(out / july).max() < 4000
    assert np.array_equal(read(out / "clear_count" / june)[0], (~HIDDEN[:2]).sum(0))
    assert np.array_equal(read(out / "uncertainty" / june)[0] > 0, HIDDEN[:2].any(0))
    assert np.array_equal(read(out / "stack.vrt")[2:], read(out / july))
    figures = json.loads((out / "report.json").read_text())
    assert (figures["kind"], [each["dates"] for each in figures["pictures"]]) == ("composite", [2, 1])
    assert gdal.Open(str(out / june)).GetMetadataItem("RASTERMEND_METHOD") == "composite"


def test_scenes_of_different_days_make_one_mosaic_with_no_step(tmp_path):
    ground = landscape(1, 32, 72).astype(np.float32)
    for day, first, gain in (("01", 0, 1), ("04", 24, 1.3)):
        corner = (CORNER[0] + 30 * first, 30, 0, CORNER[1], 0, -30)
        write(tmp_path / f"2020-06-{day}.tif", gain * ground[..., first : first + 48], np.nan, transform=corner)
    (mosaic,) = rastermend.composite(tmp_path, output_folder=tmp_path / "out")
    gains = np.median(read(mosaic) / ground, (0, 1))
    assert np.abs(np.diff(gains)).max() < 0.015 and np.abs(gains - 1.15).max() < 0.04


def places(path):
    def at(row, column):
        return [CORNER[0] + 30 * column, CORNER[1] - 30 * row]

    shapes = {
        "=field": {"type": "Polygon", "coordinates": [[at(4, 4), at(4, 20), at(30, 20), at(30, 4), at(4, 4)]]},
        "well": {"type": "Point", "coordinates": at(7.5, 30.2)},
        "plot": {"type": "Polygon", "coordinates": [[at(2.1, 3.1), at(2.1, 3.3), at(2.3, 3.3), at(2.1, 3.1)]]},
        "elsewhere": {"type": "Point", "coordinates": at(-50, 3)},
    }
    features = [{"type": "Feature", "properties": {"Name": key}, "geometry": each} for key, each in shapes.items()]
    crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return path


def test_an_index_series_has_the_curves_of_its_places(folder):
    out, curves = folder.parent / "out", places(folder.parent / "places.geojson")
    asked = {"output_folder": out, "index": "NDVI", "curves": curves, "step": 20}
    result = rastermend.fill_series(folder, details=True, report=folder.parent / "report.html", **asked)
    assert [each.name for each in result.image] == [f"NDVI_{day}.tif" for day in (*DATES, DATES[0], "2020-06-23")]
    written = np.array([read(each)[0] for each in result.image[:3]])
    assert np.allclose(written[~HIDDEN], NDVI[~HIDDEN], atol=1e-6) and np.abs(written - NDVI)[HIDDEN].mean() < 0.02
    rows = {(row["name"], row["date"]): row for row in csv.DictReader((out / "curves.csv").read_text().splitlines())}
    field, inside = rows["'=field", DATES[1]], np.s_[4:30, 4:20]
    expected = written[1][inside].mean(), np.nan_to_num(read(result.uncertainty[1])[0][inside]).mean()
    assert [float(field[key]) for key in ("value", "uncertainty")] == pytest.approx(expected, rel=1e-4)
    assert float(field["clear_share"]) == pytest.approx(1 - HIDDEN[1][inside].mean(), rel=1e-4)
    for name, pixel in (("well", (2, 7, 30)), ("plot", (2, 2, 3))):
        assert float(rows[name, DATES[2]]["value"]) == pytest.approx(written[pixel], rel=1e-4)
    assert rows["elsewhere", "2020-06-23"]["value"] == "" and len(rows) == 16
    assert "=field" in (folder.parent / "report.html").read_text("utf-8")
    (out / "curves.csv").write_text("mine")
    with pytest.raises(RasterMendError, match="no earlier result"):
        rastermend.fill_series(folder, **asked)


def test_a_lazy_index_composite_of_several_blocks_is_the_eager_one(monkeypatch):
    monkeypatch.setattr(areas, "_BLOCK", 32)
    monkeypatch.setattr("rastermend.core.run.series.is_one_block", lambda *given: False)
    axes = {"time": np.array(DATES, "M8[ns]"), "y": -30.0 * np.arange(36), "x": 30.0 * np.arange(36)}
    bands = {name: (tuple(axes), np.where(HIDDEN, np.nan, TRUTH[:, n] / 1e4)) for n, name in enumerate(("red", "nir"))}
    given, asked = xr.Dataset(bands, axes), {"index": "ndvi", "find_clouds": "never"}
    lazy, eager = (rastermend.composite(each, details=True, **asked) for each in (given.chunk(), given))
    assert lazy.image.chunks and (lazy.image.name, lazy.image.dims) == ("NDVI", ("y", "x"))
    assert np.allclose(lazy.image, eager.image, atol=1e-5) and np.array_equal(lazy.count, (~HIDDEN).sum(0))
    assert np.abs(eager.image - NDVI.mean(0)).mean() < 0.01
