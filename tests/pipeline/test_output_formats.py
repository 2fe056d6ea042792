"""COGs, Zarr stores and the stack of a series."""

import os
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from osgeo import gdal

from rastermend.core.messages import RasterMendError
from rastermend.core.window import Window
from rastermend.pipeline.rasters.description import BandProfile
from rastermend.pipeline.rasters.raster import Raster
from rastermend.pipeline.read.catalogues import catalogue_sources
from rastermend.pipeline.write.output_layers import record_of
from rastermend.pipeline.write.series_stack import StackedBand, write_stack
from rastermend.pipeline.write.staging import Staging
from rastermend.pipeline.write.writer import RasterWriter, reserve_raster
from rastermend.pipeline.write.zarr_series import ZarrSeries
from support import CORNER, read, write

VALUES = np.random.default_rng(0).integers(1, 100, (3, 2, 300, 530)).astype(np.uint16)
TIMES = [datetime(2020, 1, 1, 10, 30), datetime(2020, 1, 9), datetime(2020, 2, 1)]


@pytest.fixture
def profile(tmp_path_factory):
    profile = Raster(write(tmp_path_factory.mktemp("like") / "like.tif", VALUES[0], 0)).profile
    profile.bands = [BandProfile(name, 0, 0.5, -1, metadata={"wavelength": "665"}) for name in ("red", "nír")]
    profile.metadata.update(record_of("fillseries", {}))
    return profile


def written(path, profile, values, options=(), valid=None):
    with Staging() as staging, RasterWriter(reserve_raster(staging, path, options), profile, options) as writer:
        for window in profile.grid.extent.tiles(512):
            writer.write(window, values[window.index], None if valid is None else valid[window.index])
    return Raster(path)


@pytest.mark.parametrize("kind", ["plain", "signed bytes", "floats", "nodata by band", "classes", "mask"])
def test_a_cog_holds_what_a_geotiff_does_and_overviews_of_true_values(tmp_path, profile, kind):
    if kind == "nodata by band" and int(gdal.VersionInfo()) < 3040000:
        pytest.skip("with GDAL 3.3, such a GeoTIFF is refused")
    profile.dtype = np.dtype({"signed bytes": "i1", "floats": "f4"}.get(kind, "u2"))
    profile.bands[1].nodata = 200 if kind == "nodata by band" else 0
    profile.bands[0].categories = ["none", "forest"] if kind == "classes" else None
    profile.has_mask, profile.domains["IMAGERY"] = kind == "mask", {"SATELLITEID": "x"}
    values, valid = VALUES[0] // 10 * 10 + 1, VALUES[1, 0] > 9
    plain, cog = (
        written(tmp_path / name, profile, values, options, valid)
        for name, options in (("plain.tif", ()), ("cog.tif", ["format=cog", "COMPRESS=LZW"]))
    )
    assert cog.profile == plain.profile
    assert np.array_equal(cog.read(cog.extent), plain.read(plain.extent), equal_nan=True)
    dataset = gdal.Open(cog.path)
    structure, band = dataset.GetMetadata("IMAGE_STRUCTURE"), dataset.GetRasterBand(1)
    assert (structure["LAYOUT"], structure["COMPRESSION"], band.GetOverviewCount()) == ("COG", "LZW", 2)
    assert (band.GetOverview(1).ReadAsArray() % 10 == 1).all()
    assert not [name for name in os.listdir(tmp_path) if name.startswith(".")]
    validator = pytest.importorskip("osgeo_utils.samples.validate_cloud_optimized_geotiff")
    assert validator.validate(dataset, full_check=True)[:2] == ([], [])


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("a.img", "FORMAT=COG", "in .tif"),
        ("a.tif", "FORMAT=PNG", "is COG"),
        ("a.tif", "FORMAT=COG|RESAMPLING=x", "MODE"),
    ],
)
def test_a_wrong_format_is_refused_before_any_work(tmp_path, name, options, words):
    with pytest.raises(RasterMendError, match=words), Staging() as staging:
        reserve_raster(staging, tmp_path / name, options.split("|"))


def stored(path, profile, values=VALUES, fault=None, **options):
    """In windows that cut across the chunks, and in no order."""
    profiles = {"OUTPUT": profile, "CLOUDS": profile.sibling(np.uint8, [BandProfile(nodata=255)])}
    parts = [(date, window) for date in range(3) for window in profile.grid.extent.tiles(200)]
    with Staging() as staging:
        series = ZarrSeries(staging, path, profiles, TIMES, 256, **options)
        for date, window in (parts[place] for place in np.random.default_rng(1).permutation(len(parts))):
            series.write(date, window, {"OUTPUT": values[date][window.index], "CLOUDS": values[date, :1][window.index]})
        if fault:
            raise fault


def test_xarray_reads_a_zarr_store(tmp_path, profile):
    pytest.importorskip("zarr")
    pytest.importorskip("rioxarray")
    values = VALUES * (VALUES > 3)
    stored(tmp_path / "s.zarr", profile, values)
    store = pytest.importorskip("xarray").open_zarr(tmp_path / "s.zarr", chunks=None)
    data = store["data"]
    assert data.dims == ("time", "band", "y", "x") and (store["clouds"] == values[:, 0]).all()
    assert np.array_equal(data.sel(band="nír"), np.where(values, values * 0.5 - 1, np.nan)[:, 1], equal_nan=True)
    assert (data.time == np.array(TIMES, "datetime64[ns]")).all() and data.wavelength.values.tolist() == [665, 665]
    assert data.rio.crs.to_epsg() == 32633 and (data.x[0], data.y[0]) == (CORNER[0] + 15, CORNER[1] - 15)


@pytest.mark.skipif(gdal.GetDriverByName("Zarr") is None, reason="needs GDAL's Zarr driver")
def test_a_zarr_store_is_read_back_as_it_was_written(tmp_path, profile):
    profile.bands[1].scale = 3
    stored(tmp_path / "s.zarr", profile)
    sources, _ = catalogue_sources(str(tmp_path / "s.zarr"))
    rasters = [Raster(each) for each in sources]
    assert (np.array([each.read_stored(each.extent) for each in rasters]).reshape(VALUES.shape) == VALUES).all()
    assert [each.time for each in sources[::2]] == TIMES and rasters[0].grid == profile.grid
    found = [(band.name, band.nodata, band.scale, band.offset) for each in rasters[:2] for band in each.profile.bands]
    assert found == [("red", 0, 0.5, -1), ("nír", 0, 3, -1)]


def test_a_zarr_store_replaces_only_our_own_and_only_whole(tmp_path, profile):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    profile.grid = profile.grid.cut(Window(0, 0, 9, 9))
    stored(tmp_path / "s.zarr", profile)
    first = contents()
    with pytest.raises(RasterMendError, match="disk"):
        stored(tmp_path / "s.zarr", profile, VALUES + 1, OSError(28, "No space"))
    assert contents() == first
    stored(tmp_path / "s.zarr", profile, VALUES + 1)
    assert contents() != first and contents().keys() == first.keys()
    (tmp_path / "s.zarr" / "notes.txt").write_text("mine")
    with pytest.raises(RasterMendError, match="no earlier result"):
        stored(tmp_path / "s.zarr", profile)


def test_a_stack_has_a_band_for_each_date_and_band_and_moves_with_its_folder(tmp_path, profile):
    (tmp_path / "out").mkdir()
    part = replace(profile, grid=profile.grid.cut(Window(10, 20, 290, 510)))
    names, profiles = [str(tmp_path / "out" / name) for name in ("a & b.tif", "c.tif")], [profile, part]
    bands = [StackedBand(TIMES[date + 1], names[date], band, profiles[date]) for date in (0, 1) for band in (0, 1)]
    for _ in range(2):
        with Staging() as staging:
            write_stack(staging, tmp_path / "out" / "stack.vrt", bands)
        written(names[0], profile, VALUES[0])
        written(names[1], part, VALUES[1, :, 10:, 20:])
    path = (tmp_path / "out").rename(tmp_path / "moved") / "stack.vrt"
    expected = VALUES[:2].reshape(4, 300, 530).copy()
    expected[2:, :10] = expected[2:, :, :20] = 0
    assert (read(path) == expected).all() and Raster(path).profile.bands[3].scale == 0.5
    assert Raster(path).band_names == ["2020-01-09 red", "2020-01-09 nír", "2020-02-01 red", "2020-02-01 nír"]
