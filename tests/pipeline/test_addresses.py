"""Rasters, STAC items and Zarr stores at addresses, from a server on loopback that also fails."""

import json
from datetime import datetime

import numpy as np
import pytest
from osgeo import gdal
from web import SECRET, needs_statuses, serving

from rastermend.core.messages import RasterMendError
from rastermend.core.window import Window
from rastermend.pipeline.rasters import remote
from rastermend.pipeline.rasters.addresses import gdal_name, public
from rastermend.pipeline.rasters.raster import Raster, Source, name_of
from rastermend.pipeline.read.catalogues import catalogue_sources
from support import CORNER, write

VALUES = np.random.default_rng(0).integers(1, 9000, (2, 300, 300)).astype(np.uint16)
FAULTS = [503, 429, "hang up", 0.5, 0.02, 0.0]
needs_zarr = pytest.mark.skipif(gdal.GetDriverByName("Zarr") is None, reason="needs GDAL's Zarr driver")


@pytest.fixture
def web(tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "WAITS", (0, 0))
    plain = gdal.Open(write(tmp_path / "plain.tif", VALUES, 0))
    gdal.Translate(str(tmp_path / "a.tif"), plain, options="-of COG -co BLOCKSIZE=128").FlushCache()
    gdal.VSICurlClearCache()
    with serving(tmp_path) as server:
        yield server


def seen(source):
    with Raster(source) as raster:
        return raster.grid, raster.profile.bands[0].nodata, raster.read_stored(raster.extent).tolist()


def under_each_fault(web, work, faults=FAULTS):
    """The results of `work` when each of its requests in turn fails once."""
    web.requests.clear()
    work()
    for fault in faults:
        for failing in range(1, len(web.requests) + 1):
            gdal.VSICurlClearCache()
            web.requests.clear()
            web.fault = lambda number, path, fault=fault, failing=failing: fault if number == failing else None
            yield work()


@pytest.mark.parametrize(
    ("given", "for_gdal", "shown", "name"),
    [
        ("https://u:p@h/d/a b.tif?s=1/2", "/vsicurl/https://u:p@h/d/a%20b.tif?s=1/2", "https://h/d/a b.tif", "a b.tif"),
        ("s3://bucket/a.tif", "/vsis3/bucket/a.tif", "s3://bucket/a.tif", "a.tif"),
        ("/vsicurl?cookie=k&url=https%3A%2F%2Fh%2Fa.tif%3Fs%3D1", None, "https://h/a.tif", "a.tif"),
        ('NETCDF:"http://h/a.nc?s=1":v', 'NETCDF:"/vsicurl/http://h/a.nc?s=1":v', 'NETCDF:"http://h/a.nc":v', "a.nc_v"),
        ("https://h/%2E%2E/..%5Cx.tif", "/vsicurl/https://h/%2E%2E/..%5Cx.tif", None, "__x.tif"),
        ("what?.tif", None, None, "what?.tif"),
    ],
)
def test_names(given, for_gdal, shown, name):
    assert (gdal_name(given), public(given), name_of(given)) == (for_gdal or given, shown or given, name)


def test_only_the_address_is_asked_for_and_only_the_part_that_is_read(web, tmp_path):
    web.signed = True
    with Raster(f"{web.address}/a.tif?{SECRET}") as raster:
        assert (raster.read_stored(Window(0, 0, 100, 100)) == VALUES[:, :100, :100]).all()
    assert set(web.requests) == {"/a.tif"} and web.sent < (tmp_path / "a.tif").stat().st_size / 3
    assert "?" not in f"{raster.name} {raster.path} {raster.files} {raster.source}"


@pytest.mark.parametrize("name", ["a.tif", "plain.tif"])
def test_a_passing_fault_changes_nothing(web, tmp_path, name):
    results = list(under_each_fault(web, lambda: seen(f"{web.address}/{name}?{SECRET}")))
    assert len(results) > 10 and results == [seen(tmp_path / name)] * len(results)


@pytest.mark.parametrize(
    ("fault", "after", "words"),
    [
        *((404, 0, "error 404"), (403, 0, "denied"), ("no ranges", 0, "no parts")),
        *((503, 2, "error 503"), (0.5, 2, "connection fails"), ("hang up", 2, "connection fails")),
    ],
)
@needs_statuses
def test_a_lasting_fault_names_the_file_and_no_secret(web, capfd, fault, after, words):
    web.fault = lambda number, path: fault if number > after else None
    with pytest.raises(RasterMendError, match=rf"/a\.tif\b.*{words}") as caught:
        seen(f"{web.address}/a.tif?{SECRET}")
    assert "Xy7" not in f"{caught.value} {caught.value.__cause__} {capfd.readouterr()}"


@pytest.mark.parametrize("inner", ["/vsicurl/{}/a.tif", "{}/a.tif", 'NETCDF:"/vsicurl/{}/a.nc":v'])
def test_a_vrt_leads_to_no_address(web, tmp_path, inner):
    gdal.Warp(str(tmp_path / "w.vrt"), str(tmp_path / "a.tif"), format="VRT").FlushCache()
    text = (tmp_path / "w.vrt").read_text().replace(">a.tif<", f">{inner.format(web.address)}?{SECRET[5:]}<")
    for name in ("w.vrt", "w.tif"):
        (tmp_path / name).write_text(text)
    for name in (tmp_path / "w.vrt", tmp_path / "w.tif", f"{web.address}/w.vrt", f"{web.address}/w.tif"):
        with pytest.raises(RasterMendError, match="web layer") as caught:
            Raster(name)
        assert "Xy7" not in str(caught.value)
    assert set(web.requests) == {"/w.vrt", "/w.tif"}


def test_a_vrt_of_our_own_may_name_addresses(web, tmp_path):
    gdal.Translate(str(tmp_path / "own.vrt"), str(tmp_path / "a.tif")).FlushCache()
    text = (tmp_path / "own.vrt").read_text().replace('"1">a.tif<', f'"0">/vsicurl/{web.address}/a.tif<')
    (tmp_path / "own.vrt").write_text(text)
    own = Source(str(tmp_path / "own.vrt"), own_vrt=True)
    # While any VRT is open, GDAL remembers which sources failed.
    gdal.Translate(str(tmp_path / "other.vrt"), str(tmp_path / "plain.tif")).FlushCache()
    with Raster(tmp_path / "other.vrt"):
        results = list(under_each_fault(web, lambda: seen(own), [503, 0.5]))
    assert len(results) > 3 and all(each[2] == VALUES.tolist() for each in results)
    assert set(web.requests) == {"/a.tif"}


def test_a_raster_past_the_limits_can_be_read_in_part(tmp_path):
    options = ["SPARSE_OK=YES", "TILED=YES", "BLOCKXSIZE=2048", "BLOCKYSIZE=2048"]
    gdal.GetDriverByName("GTiff").Create(str(tmp_path / "vast.tif"), 70_000, 70_000, options=options).FlushCache()
    with Raster(tmp_path / "vast.tif", any_size=True) as raster:
        with pytest.raises(RasterMendError, match="limits"):
            raster.crop(raster.extent)
        raster.crop(Window(60_000, 60_000, 5, 5))
        assert raster.read(raster.extent).shape == (1, 5, 5)


def item(name="S2A_33TWL_20230815_0_L2A", href="{}.tif", **properties):
    def band(key, wavelength, kind="image/tiff; application=geotiff"):
        packing = [{"nodata": 7, "scale": 0.0001, "offset": -0.1}]
        spectral = [{"name": key, "common_name": key, "center_wavelength": wavelength}]
        return {"href": href.format(key), "type": kind, "eo:bands": spectral, "raster:bands": packing}

    assets = {
        "red-jp2": band("red", 0.665, "image/jp2"),
        "red": band("red", 0.665),
        "nir": {"href": href.format("nir"), "nodata": "nan", "bands": [{"eo:common_name": "nir", "raster:scale": 2}]},
        "visual": {**band("tci", 0.5), "roles": ["visual"]},
        **{key: {"href": href.format(key), "roles": ["data"]} for key in ("aot", "scl")},
        "metadata": {"href": "a.xml", "type": "application/xml"},
    }
    return {"id": name, "properties": {"datetime": "2023-08-15T11:58:11.6+02:00", **properties}, "assets": assets}


def listed(tmp_path, document, choice=""):
    (tmp_path / "items.json").write_text(json.dumps(document), "utf-8-sig")
    return catalogue_sources(f"{tmp_path / 'items.json'}{choice}")


@pytest.mark.parametrize("wrap", [lambda one: one, lambda one: [one, one], lambda one: {"features": [one]}])
@pytest.mark.parametrize("applied", [False, True])
def test_items_declare_time_names_and_packing(tmp_path, wrap, applied):
    write(tmp_path / "red.tif", VALUES[:1])
    sources, warnings = listed(tmp_path, wrap(item(**{"earthsearch:boa_offset_applied": applied})))
    assert [name_of(each) for each in sources] == [
        f"S2A_33TWL_20230815_0_L2A_{key}.tif" for key in ("red", "nir", "scl")
    ]
    assert {each.time for each in sources} == {datetime(2023, 8, 15, 9, 58, 11)} and not warnings
    (band,) = Raster(sources[0]).profile.bands
    assert (band.name, band.nodata, band.scale, band.offset) == ("red", 7, 1e-4, 0 if applied else -0.1)
    assert band.number("wavelength") == 665 and sources[1].declared[0].scale == 2


def test_assets_can_be_chosen_and_an_id_cannot_leave_the_folder(tmp_path):
    sources, _ = listed(tmp_path, item("../x"), "#aot, NIR")
    assert [each.place.name for each in sources] == [f"2023-08-15___x_{key}.tif" for key in ("aot", "nir", "scl")]


@pytest.mark.parametrize(
    ("document", "choice", "words"),
    [
        ({"type": "Catalog", "links": []}, "", "no STAC items"),
        ({"features": []}, "", "no STAC items"),
        (item(datetime=None), "", "no datetime"),
        (item(), "#blue", "no 'blue'.*red"),
        ({**item(), "assets": {"a": 1}}, "", "malformed"),
        ([item(), item(href="other/{}.tif")], "", "one id"),
    ],
)
def test_bad_items_are_refused(tmp_path, document, choice, words):
    with pytest.raises(RasterMendError, match=words):
        listed(tmp_path, document, choice)


@needs_statuses
def test_items_at_an_address_name_only_addresses_and_no_link_is_followed(web, tmp_path):
    (tmp_path / "api").mkdir()
    links = [{"rel": "next", "href": f"{web.address}/page2"}]
    (tmp_path / "api" / "search").write_text(json.dumps({"features": [item(href="../{}.tif?k=1")], "links": links}))
    for sources, warnings in under_each_fault(web, lambda: catalogue_sources(f"{web.address}/api/search?{SECRET}")):
        assert sources[0].path == f"{web.address}/red.tif?k=1" and "one page" in warnings[0]
        assert set(web.requests) == {"/api/search"} and "Xy7" not in warnings[0]
    (tmp_path / "local.json").write_text(json.dumps(item(href=f"file://{tmp_path}/a.tif")))
    with pytest.raises(RasterMendError, match="no address"):
        catalogue_sources(f"{web.address}/local.json")


@pytest.fixture
def store(tmp_path):
    """As xarray writes it, with an empty chunk left out."""
    pytest.importorskip("zarr")
    xarray = pytest.importorskip("xarray")
    values = VALUES[:, :8, :8].copy()
    values[1, :4] = 0
    centres = 15 + 30 * np.arange(8)
    times = np.array(["2020-01-01T10:00:00.25", "2020-02-01"], "datetime64[ns]")
    mapping = xarray.DataArray(0, attrs={"crs_wkt": gdal.Open(write(tmp_path / "crs.tif", values)).GetProjection()})
    axes = {"time": times, "y": CORNER[1] - centres, "x": CORNER[0] + centres, "spatial_ref": mapping}
    red = ("time", "y", "x"), values, {"grid_mapping": "spatial_ref", "scale_factor": 0.5}
    encoding = {"red": {"chunks": (1, 4, 8), "_FillValue": 0}}
    xarray.Dataset({"red": red}, axes).to_zarr(tmp_path / "s.zarr", encoding=encoding)
    for chunk in ("1.0.0", "c/1/0/0"):
        (tmp_path / "s.zarr" / "red" / chunk).unlink(missing_ok=True)
    return values


@needs_zarr
def test_a_zarr_store_is_a_series_or_a_scene(store, tmp_path):
    sources, _ = catalogue_sources(str(tmp_path / "s.zarr"))
    assert [each.time for each in sources] == [datetime(2020, 1, 1, 10), datetime(2020, 2, 1)]
    grid = Raster(tmp_path / "crs.tif").grid
    assert seen(sources[1]) == (grid, 0, store[1:].tolist()) and seen(tmp_path / "s.zarr")[2] == store.tolist()
    assert [(band.name, band.scale) for band in Raster(sources[0]).profile.bands] == [("red", 0.5)]


@needs_zarr
def test_a_chunk_that_a_server_fails_to_send_is_not_taken_for_an_empty_one(store, web, tmp_path):
    def second_date(name):
        source = catalogue_sources(name)[0][1]
        return source.time, seen(source)

    web.signed, expected = True, second_date(str(tmp_path / "s.zarr"))
    results = list(under_each_fault(web, lambda: second_date(f"{web.address}/s.zarr?{SECRET}"), [503, 0.0]))
    assert len(results) > 15 and results == [expected] * len(results)
    gdal.VSICurlClearCache()
    web.fault = lambda number, path: 503 if "/red/" in path else None
    with pytest.raises(RasterMendError, match="error 503"):
        second_date(f"{web.address}/s.zarr?{SECRET}")
