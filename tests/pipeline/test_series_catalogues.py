"""A series from STAC items, addresses and Zarr, with what those declare."""

import json
from datetime import date, timedelta

import numpy as np
import pytest
from osgeo import gdal
from web import SECRET, needs_statuses, serving

import rastermend
from rastermend.pipeline.rasters import remote
from support import CORNER, disc, read, rmse, seasons, write

DAYS = [date(2022, 1, 10) + timedelta(10 * step) for step in range(4)]
TRUTH = np.rint(seasons(10 * np.arange(4), 2, 32, 32) * 10 + 1200).astype(np.uint16)
CLOUD = np.array([disc((16, 16), 4 * (step == 2)) for step in range(4)])
HIDDEN = CLOUD.repeat(2, 1).repeat(2, 2)[:, None].repeat(2, 1)


@pytest.fixture
def web(tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "WAITS", (0, 0))
    monkeypatch.chdir(tmp_path)
    gdal.VSICurlClearCache()
    with serving(tmp_path) as server:
        server.signed = True
        yield server


def fill(inputs, **options):
    return rastermend.fill_series(inputs, output_folder="out", find_clouds="never", threads=1, **options)


@pytest.mark.parametrize("told", ["packing", "baseline"])
def test_items_are_read_in_the_units_that_they_declare(web, tmp_path, capfd, told):
    """The second date alone was reprocessed, and no pixel is dark enough to guess that from."""
    items = []
    for step, day in enumerate(DAYS):
        shift, assets = 1000 * (step == 1), {}
        for band, key in enumerate(("B04", "B08")):
            write(f"{step}{band}.tif", np.where(HIDDEN[step, band], 9000, TRUTH[step, band] + shift).astype("u2"))
            assets[key] = {"href": f"{web.address}/{step}{band}.tif?{SECRET}"}
            if told == "packing":
                assets[key]["raster:bands"] = [{"nodata": 0, "scale": 1e-4, "offset": -shift / 1e4}]
        write(f"{step}q.tif", np.where(CLOUD[step], 9, 4).astype("u1"), pixel=60)
        assets["SCL"] = {"href": f"{web.address}/{step}q.tif?{SECRET}"}
        properties = {"datetime": f"{day}T10:00:00Z", "platform": "sentinel-2a"}
        properties.update({"s2:processing_baseline": "05.00" if shift else "03.01"} if told == "baseline" else {})
        items.append({"id": f"scene{step}", "properties": properties, "assets": assets})
    (tmp_path / "items.json").write_text(json.dumps({"features": items}))
    web.fault = lambda number, path: 503 if number % 17 == 0 else None
    fill("items.json" if told == "packing" else f"{web.address}/items.json?{SECRET}", report="out/r.html")
    found = np.concatenate([read(f"out/{DAYS[2]}_scene2_{key}.tif") for key in ("B04", "B08")])
    assert rmse(found, TRUTH[2], HIDDEN[2]) < 0.3 * TRUTH[2].std()
    rows = json.loads((tmp_path / "out/r.json").read_text())["understood"]
    assert [row["units"][0]["offset"] for row in rows] == [0, -0.1, 0, 0] and rows[0]["mask_kind"] == "sentinel2"
    assert gdal.Open(f"out/{DAYS[1]}_scene1_B04.tif").ReadAsArray().min() > 2000
    assert not [path for path in (tmp_path / "out").rglob("*.*") if b"Xy7" in path.read_bytes()]
    assert "Xy7" not in str(capfd.readouterr())


@needs_statuses
def test_addresses_on_several_grids_and_a_lasting_fault(web):
    for step, day in enumerate(DAYS):
        write(f"{day}.tif", np.where(HIDDEN[step], 0, TRUTH[step]).astype("u2"), 0)
    gdal.Warp("other.tif", f"{DAYS[0]}.tif", dstSRS="EPSG:32634").FlushCache()
    (web.folder / "other.tif").replace(f"{DAYS[0]}.tif")
    addresses = [f"{web.address}/{day}.tif?{SECRET}" for day in DAYS]
    fill(addresses)
    assert rmse(read(f"out/{DAYS[2]}.tif"), TRUTH[2], HIDDEN[2]) < 0.3 * TRUTH[2].std()
    gdal.VSICurlClearCache()
    web.fault = lambda number, path: 404 if str(DAYS[3]) in path else None
    with pytest.raises(rastermend.RasterMendError, match=rf"{DAYS[3]}\.tif: .*404"):
        fill(addresses)


@pytest.mark.skipif(gdal.GetDriverByName("Zarr") is None, reason="needs GDAL's Zarr driver")
@pytest.mark.parametrize("place", ["folder", "address"])
def test_a_zarr_store_with_its_classes(web, tmp_path, place):
    pytest.importorskip("zarr")
    xarray, centres, names = pytest.importorskip("xarray"), 15 + 30 * np.arange(32), ("time", "y", "x")
    cloudy = np.where(HIDDEN, 9000, TRUTH).astype("u2")
    arrays = {"red": cloudy[:, 0], "nir": cloudy[:, 1], "scl": np.where(HIDDEN[:, 0], 9, 4).astype("u1")}
    axes = {"time": np.array(DAYS, "M8[ns]"), "y": CORNER[1] - centres, "x": CORNER[0] + centres}
    xarray.Dataset({name: (names, values) for name, values in arrays.items()}, axes).to_zarr(tmp_path / "in/s.zarr")
    if place == "folder":
        fill("in")
    else:
        fill(f"{web.address}/in/s.zarr?{SECRET}", extent=[CORNER[0], CORNER[0] + 960, CORNER[1] - 960, CORNER[1]])
    found = np.concatenate([read(f"out/{DAYS[2]}_{name}.tif") for name in ("red", "nir")])
    assert rmse(found, TRUTH[2], HIDDEN[2]) < 0.3 * TRUTH[2].std()
