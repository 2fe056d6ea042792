"""rioxarray's real objects, in memory and on Dask."""

import pickle

import cloudpickle
import dask
import numpy as np
import pytest
import rioxarray
import xarray as xr

import rastermend
from rastermend import RasterMendError
from support import clouds, disc, landscape, read, rmse, stripes, write

TRUTH, GAPS = np.rint(landscape(3, 70, 90)).astype(np.uint16), stripes(70, 90)


@pytest.fixture
def source(tmp_path):
    return write(tmp_path / "in.tif", TRUTH * ~GAPS, 0, edit=lambda dataset: dataset.SetMetadataItem("site", "here"))


@pytest.mark.parametrize("masked", [False, True])
def test_everything_of_a_dataarray_is_kept(source, tmp_path, masked):
    given = rioxarray.open_rasterio(source, masked=masked).rename("scene")
    result = rastermend.fill_gaps(given, details=True)
    filled = result.image
    assert (filled.name, filled.dtype, filled.attrs, filled.encoding) == (
        "scene",
        given.dtype,
        given.attrs,
        given.encoding,
    )
    xr.testing.assert_identical(filled.coords.to_dataset(), given.coords.to_dataset())
    for each in (filled, result.uncertainty):
        assert (each.rio.crs, each.rio.transform()) == (given.rio.crs, given.rio.transform())
    assert (np.isfinite(result.uncertainty.values) == GAPS).all()
    filled.rio.to_raster(tmp_path / "out.tif")
    assert abs(read(tmp_path / "out.tif") - read(rastermend.fill_gaps(source)).astype(float)).max() <= masked


@pytest.mark.parametrize("order", [("y", "x", "band"), ("x", "band", "y"), ("band", "x", "y")])
def test_any_order_of_dimensions(source, order):
    given = rioxarray.open_rasterio(source)
    mask = xr.zeros_like(given[0], bool).transpose("x", "y")
    filled = rastermend.fill_gaps(given.transpose(*order), references=given.copy(data=TRUTH).sortby("y"), exclude=mask)
    assert filled.dims == order and rmse(filled.transpose(*given.dims), TRUTH) < 1


def test_a_band_by_its_label_and_dimensions_of_one(source):
    given = rioxarray.open_rasterio(source).copy(data=TRUTH.copy()).assign_coords(band=["red", "nir", "swir"])
    given[1, ::3] = 0
    restored = rastermend.restore_band(given.expand_dims(time=1), "nir")
    assert restored.dims == ("time", "band", "y", "x") and rmse(restored[0], TRUTH) < 2


def test_a_datasets_variables_are_its_bands(source):
    given = rioxarray.open_rasterio(source).assign_coords(band=["red", "nir", "swir"])
    filled = rastermend.fill_gaps(given.to_dataset("band"))
    assert list(filled) == ["red", "nir", "swir"] and (filled.to_array("band") == rastermend.fill_gaps(given)).all()


def test_a_mask_is_placed_by_its_coordinates(source, tmp_path):
    """South up, the image meets a file's mask upside down; and a mask of a part lies where it says."""
    given = rioxarray.open_rasterio(source).copy(data=TRUTH).sortby("y")
    cloud = np.zeros(GAPS.shape, np.uint8)
    cloud[5:15, 30:50] = 1
    path = write(tmp_path / "cloud.tif", cloud)
    for mask in (path, rioxarray.open_rasterio(path)[0, :40, 20:]):
        result = rastermend.fill_gaps(given, mask, details=True)
        assert (np.isfinite(result.uncertainty.values) == cloud[::-1]).all()


def test_what_cannot_be_matched_is_named(source):
    given = rioxarray.open_rasterio(source)
    for image, options, message in (
        (given.expand_dims(time=2), {}, "may have only one"),
        (xr.DataArray(TRUTH), {}, "Rename those of rows and columns"),
        (given, {"references": given.assign_coords(x=given.x + np.arange(90) ** 2)}, "reproject_match"),
    ):
        with pytest.raises(RasterMendError, match=message):
            rastermend.fill_gaps(image, **options)


def through_a_pickle(graph, keys, **options):
    """As a cluster would: the tasks run on copies."""
    return dask.get(pickle.loads(cloudpickle.dumps(dict(graph.__dask_graph__()))), keys)


@pytest.mark.filterwarnings("ignore::rastermend.RasterMendWarning")
def test_dask_stays_lazy_and_gives_the_eager_result(tmp_path, monkeypatch):
    monkeypatch.setattr("rastermend.core.scenes.scene.Layout.tile_size", lambda self, preferred=0: 256)
    truth = landscape(2, 300, 420).astype(np.float32)
    missing = stripes(300, 420, 3, 60) | disc((300, 420), 45) | ~disc((300, 420), 225)
    paths = {
        "image": write(tmp_path / "in.tif", np.where(missing, np.nan, truth)),
        "references": write(tmp_path / "other.tif", truth + landscape(2, 300, 420, 1).astype(np.float32) / 4),
        "coarse": write(tmp_path / "coarse.tif", truth.reshape(2, 30, 10, 42, 10).mean((2, 4)), pixel=300),
        "mask": write(tmp_path / "mask.tif", clouds((300, 420), 0.03, 10).astype(np.uint8)),
    }
    eager, lazy = (
        rastermend.fill_gaps(
            **{name: rioxarray.open_rasterio(path, chunks=chunks) for name, path in paths.items()}, mask_grow=2
        )
        for chunks in (None, {"band": 1, "y": 250, "x": 130})
    )
    assert lazy.chunks == ((1, 1), (250, 50), (130, 130, 130, 30)) and eager.chunks is None
    for scheduler in ("threads", through_a_pickle):
        xr.testing.assert_identical(lazy.compute(scheduler=scheduler), eager)


def test_computing_a_corner_reads_only_its_surroundings_and_learns_nothing_again():
    image = np.where(stripes(60, 1600), np.nan, landscape(1, 60, 1600))
    reads = []

    def watched(block, block_id=None):
        reads.append(block_id[2])
        return block

    chunked = dask.array.from_array(image, (1, 60, 200)).map_blocks(watched, meta=image[:0])
    result = rastermend.fill_gaps(xr.DataArray(chunked, dims=("band", "y", "x")), details=True)
    eager = rastermend.fill_gaps(image, details=True)
    reads.clear()
    assert np.array_equal(result.uncertainty[:, :, :100].values, eager.uncertainty[:, :, :100], equal_nan=True)
    assert sorted(reads) == [0, 1, 2, 3][: len(reads)] and result.estimated_rmse == eager.estimated_rmse


@pytest.mark.parametrize("order", [("band", "x", "y"), ("x", "y", "band")])
def test_plain_helpers_have_the_dataarrays_order_of_dimensions(order):
    square, mask = TRUTH[..., :70], GAPS[:, :70]
    given = xr.DataArray(square, dims=("band", "y", "x")).transpose(*order)
    filled = rastermend.fill_gaps(given, mask.T, references=given.values + 1.0).transpose("band", "y", "x")
    assert (filled.values == rastermend.fill_gaps(square, mask, references=square + 1.0)).all()
