"""A series of several blocks: on threads, as a lazy array and on a cluster, from files, addresses and catalogues."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter, namedtuple
from datetime import datetime, timedelta

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from osgeo import gdal
from web import SECRET, serving

import rastermend
from rastermend import RasterMendError
from rastermend.api.command import main
from rastermend.core.run.workers import Workers
from rastermend.pipeline.rasters import remote
from rastermend.pipeline.rasters.raster import Raster
from rastermend.pipeline.read.series.inputs import read_series
from support import CORNER, ROOT, clouds, read, rmse, seasons, write

ROWS, COLUMNS, BLOCK = 164, 2560, 512
TIMES = [datetime(2020, 3, 1) + timedelta(10 * date) for date in range(4)]
NAMES = [f"{each.date()}.tif" for each in TIMES]
TRUTH = np.rint(20 * seasons(10 * np.arange(4), 1, ROWS, COLUMNS)).astype(np.int16)
HOLES = np.array([clouds((ROWS, COLUMNS), 0.1, 8, seed) for seed in range(4)])[:, None]
HOLES[1, :, 60:100, BLOCK - 30 : BLOCK + 30] = True
HOLES[3] &= ~HOLES[:3].all(0)
DAMAGED = np.where(HOLES, np.int16(-1), TRUTH)


def images_in(folder):
    return np.array([read(folder / name) for name in NAMES])


def wait_for(condition, running):
    while not condition():
        assert running.poll() is None
        time.sleep(0.01)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("series")
    for name, image in zip(NAMES, DAMAGED):
        write(folder / name, image, -1, options=["TILED=YES", "BLOCKXSIZE=128", "BLOCKYSIZE=128"])
    return folder


@pytest.fixture(scope="module")
def filled(folder, tmp_path_factory):
    output = tmp_path_factory.mktemp("filled")
    rastermend.fill_series(folder, output_folder=output, threads=2, effort="quick")
    assert np.array_equal(read(output / "stack.vrt"), images_in(output)[:, 0])
    return images_in(output)


@pytest.fixture
def command(folder, tmp_path, monkeypatch):
    (tmp_path / "rastermend").symlink_to(ROOT)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")]))
    monkeypatch.syspath_prepend(tmp_path)
    return ["fillseries", str(folder), "-o", str(tmp_path / "out"), "--effort", "quick"]


def test_blocks_show_no_seam(filled):
    assert np.array_equal(filled[~HOLES], TRUTH[~HOLES]) and rmse(filled, TRUTH, HOLES) < 0.15 * TRUTH.std()
    steps = np.abs(np.diff((filled - TRUTH)[1, 0, 65:95, BLOCK - 10 : BLOCK + 10].astype(float))).mean(0)
    assert steps[9] < 1.4 * np.median(steps)


def test_a_lazy_array_gives_the_same_and_a_corner_reads_only_its_chunks_once(filled):
    import dask.array as da

    reads = Counter()

    def counted(chunk, block_id=None):
        reads[block_id] += 1
        return chunk

    source = da.from_array(DAMAGED, chunks=(1, 1, 100, 300)).map_blocks(counted, meta=DAMAGED[:0])
    result = rastermend.fill_series(source, dates=TIMES, nodata=-1, effort="quick")
    assert isinstance(result, da.Array) and max(reads.values()) <= 2
    reads.clear()
    assert np.array_equal(result[..., :50, :50].compute(), filled[..., :50, :50])
    assert {column for *_, column in reads} == {0, 1} and set(reads.values()) == {1}
    assert np.array_equal(result[..., BLOCK : 2 * BLOCK].compute(), filled[..., BLOCK : 2 * BLOCK])


def test_a_cluster_gives_the_same_though_a_worker_is_killed(command, filled, tmp_path):
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        with Client(cluster) as client:
            workers = list(client.run(os.getpid).values())
        words = [sys.executable, "-m", "rastermend", *command, "--scheduler", cluster.scheduler_address]
        running = subprocess.Popen(words)
        wait_for(lambda: len(list(tmp_path.glob("out/.*/0_*_*"))) >= 2, running)
        os.kill(workers[0], signal.SIGKILL)
        assert running.wait(300) == 0
    assert sorted(os.listdir(tmp_path / "out")) == [*NAMES, "stack.vrt"]
    assert np.array_equal(images_in(tmp_path / "out"), filled)


def test_a_killed_run_goes_on_from_its_finished_blocks(command, filled, tmp_path, capsys):
    running = subprocess.Popen([sys.executable, "-m", "rastermend", *command, "--threads", "1"])
    wait_for(lambda: len(list(tmp_path.glob("out/.*/0_*.json"))) >= 3, running)
    running.kill()
    running.wait()
    assert not list(tmp_path.glob("out/*.tif"))
    assert main(command) == 0 and "of 5 blocks are finished" in capsys.readouterr().err
    assert sorted(os.listdir(tmp_path / "out")) == [*NAMES, "stack.vrt"]
    assert np.array_equal(images_in(tmp_path / "out"), filled)


def test_a_full_disk_is_found_before_the_work(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: namedtuple("Usage", "free")(1000))
    monkeypatch.setattr("rastermend.pipeline.run.series_runner.plan_series", None)
    with pytest.raises(RasterMendError, match="needs about"):
        rastermend.fill_series(folder, output_folder=tmp_path / "out")
    assert not os.listdir(tmp_path)


def test_too_little_memory_is_found_before_the_work(monkeypatch):
    monkeypatch.setattr(os, "sysconf", lambda name: 1000)
    with pytest.raises(RasterMendError, match="whatever MEMORY says"):
        rastermend.fill_series(DAMAGED, dates=TIMES, nodata=-1)


SIDE = 60
SMALL = np.rint(20 * seasons(10 * np.arange(4), 2, SIDE, SIDE)).astype(np.uint16)
CLOUDY = np.array([clouds((SIDE, SIDE), 0.2, 5, seed) for seed in range(4)])
CLOUDY[3] = False
NEVER = {"find_clouds": "never", "mask_grow": 0}


@pytest.fixture
def items(tmp_path):
    """As Earth Search lists them: a file for each band, and an SCL."""
    from pyproj import Transformer

    left, top = CORNER
    corners = [(left + 30 * SIDE * x, top - 30 * SIDE * y) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))]
    ring = np.array(list(Transformer.from_crs(32633, 4326, always_xy=True).itransform(corners)))
    schema = "https://stac-extensions.github.io/{}/v1.1.0/schema.json"
    listed = []
    for moment, image, cloud in zip(TIMES, np.where(CLOUDY[:, None], np.uint16(9000), SMALL), CLOUDY):
        assets = {}
        for key, values in (("red", image[0]), ("nir", image[1]), ("scl", np.where(cloud, 9, 4).astype(np.uint8))):
            path = write(tmp_path / f"{moment:%j}{key}.tif", values, 0)
            assets[key] = {"href": path, "type": "image/tiff; application=geotiff", "roles": ["data"]}
            assets[key]["raster:bands"] = [{"nodata": 0, "data_type": values.dtype.name}]
        grid = {"proj:epsg": 32633, "proj:shape": [SIDE, SIDE], "proj:transform": [30, 0, left, 0, -30, top]}
        listed.append(
            {
                "type": "Feature",
                "stac_version": "1.0.0",
                "stac_extensions": [schema.format("projection"), schema.format("raster")],
                "id": f"scene{moment:%j}",
                "geometry": {"type": "Polygon", "coordinates": [ring.tolist()]},
                "bbox": [*ring.min(0), *ring.max(0)],
                "properties": {"datetime": f"{moment.isoformat()}Z", **grid},
                "assets": assets,
                "links": [],
            }
        )
    return listed


def is_filled(values):
    cloudy = np.broadcast_to(CLOUDY[:, None], SMALL.shape)
    return np.array_equal(values[~cloudy], SMALL[~cloudy]) and rmse(values, SMALL, cloudy) < 0.2 * SMALL.std()


def test_a_dataset_of_odc_stac_stays_lazy_and_uses_its_scl(items, tmp_path):
    odc_stac, pystac = pytest.importorskip("odc.stac"), pytest.importorskip("pystac")
    loaded = odc_stac.load(map(pystac.Item.from_dict, items), chunks={"x": 32, "y": 32})
    result = rastermend.fill_series(loaded, report=tmp_path / "report.html", **NEVER)
    assert result.red.chunks and result.odc.geobox == loaded.odc.geobox and result.red.attrs["nodata"] == 0
    assert is_filled(np.stack([result.red, result.nir], 1)) and (result.scl == loaded.scl).all()
    assert json.loads((tmp_path / "report.json").read_text())["estimated_rmse"] > 0
    regular = rastermend.fill_series(loaded, step=5, **NEVER)
    assert regular.sizes["time"] == 7 and np.array_equal(regular.nir[::2], result.nir)


def test_an_array_of_stackstac_stays_lazy_and_uses_its_scl(items):
    stackstac = pytest.importorskip("stackstac")
    loaded = stackstac.stack(items, chunksize=32, snap_bounds=False, rescale=False)
    result = rastermend.fill_series(loaded, **NEVER)
    assert result.chunks and result.dims == loaded.dims and is_filled(result.sel(band=["red", "nir"]).values)


@pytest.mark.skipif(gdal.GetDriverByName("Zarr") is None, reason="needs GDAL's Zarr driver")
def test_signed_items_from_a_failing_server_become_a_zarr_store(items, tmp_path, monkeypatch, capfd):
    pytest.importorskip("zarr")
    monkeypatch.setattr(remote, "WAITS", (0, 0))
    store = tmp_path / "out" / "filled.zarr"
    with serving(tmp_path) as web:
        for asset in (asset for item in items for asset in item["assets"].values()):
            asset["href"] = f"{web.address}/{os.path.basename(asset['href'])}?{SECRET}"
        (tmp_path / "items.json").write_text(json.dumps({"type": "FeatureCollection", "features": items}))
        words = ["fillseries", f"{web.address}/items.json?{SECRET}", "-o", str(store), "--report", "--uncertainty"]
        words += ["--find-clouds", "never", "--mask-grow", "0"]
        web.signed, web.fault = True, lambda number, path: 503 if "071nir" in path else None
        assert main(words) == 1 and not store.parent.exists()
        said = "".join(capfd.readouterr())
        assert "071nir.tif" in said.splitlines()[-1]
        gdal.VSICurlClearCache()
        web.fault = lambda number, path: 503 if number % 11 == 0 else None
        assert main(words) == 0
    written = b"".join(path.read_bytes() for path in store.parent.rglob("*") if path.is_file())
    assert "Xy7" not in said + "".join(capfd.readouterr()) and b"Xy7" not in written
    with xr.open_zarr(store, mask_and_scale=False) as opened:
        assert is_filled(opened.data.sel(band=["red", "nir"]).values)
        assert list(opened.time.values) == list(np.array(TIMES, "M8[ns]"))
        assert (np.isfinite(opened.uncertainty[:, 0]) == CLOUDY).all()


@pytest.mark.parametrize(("options", "copied"), [(["COMPRESS=DEFLATE"], True), (["TILED=YES", "COMPRESS=LZW"], False)])
def test_only_a_file_that_blocks_would_decode_many_times_is_copied(tmp_path, options, copied):
    values = np.random.default_rng(0).integers(0, 9, (1, 700, 6000), np.uint8)
    for name in NAMES[:2]:
        write(tmp_path / name, values, 0, options=options)
    with Workers() as workers:
        (series,) = read_series({"INPUTS": [str(tmp_path / name) for name in NAMES[:2]]}, tmp_path, workers)
    with Raster(series.dates[0].source) as raster:
        assert (raster.path != str(tmp_path / NAMES[0])) == copied and not raster.in_strips
        assert np.array_equal(raster.read_stored(raster.extent), values) and raster.profile.bands[0].nodata == 0
