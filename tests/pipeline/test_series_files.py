"""A series in every layout that people have, and what is written for it."""

import json
import os
from datetime import date, timedelta

import numpy as np
import pytest
from osgeo import gdal

import rastermend
from rastermend import RasterMendError
from rastermend.api.command import main
from support import clouds, read, rmse, seasons, write

DAYS = np.array([0, 10, 20, 35, 40])
DATES = [date(2020, 3, 1) + timedelta(int(day)) for day in DAYS]
TRUTH = np.rint(seasons(DAYS, 2, 40, 50) * 10).astype(np.int16)
HOLES = np.array([clouds((40, 50), 0.25 * bool(seed), 5, seed) for seed in range(5)]).reshape(5, 1, 40, 50)
HOLES[0] = False
DAMAGED = np.where(HOLES, -1, TRUTH).astype(np.int16)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("in")


@pytest.fixture(scope="module")
def expected():
    return rastermend.fill_series(DAMAGED, dates=DATES, nodata=-1)


def dated_files(pattern="in/site_{}.tif", values=DAMAGED, nodata=-1):
    for day in DATES:
        os.makedirs(os.path.dirname(pattern.format(day)), exist_ok=True)
    return [write(pattern.format(day), image, nodata) for day, image in zip(DATES, values)]


def fill(inputs="in", **options):
    return rastermend.fill_series(inputs, output_folder="out", **options)


def results(pattern="out/site_{}.tif"):
    return np.array([read(pattern.format(day)) for day in DATES])


def named(names):
    def edit(dataset):
        for number, name in enumerate(names, 1):
            dataset.GetRasterBand(number).SetDescription(name)

    return edit


@pytest.mark.parametrize("pattern", ["site_{}.tif", "{:%Y%m%d}/image.tif", "MOD13.A{:%Y%j}.tif"])
def test_a_file_for_each_date_equals_the_array_in_any_order(expected, pattern):
    written = fill(dated_files(f"in/{pattern}")[::-1])
    assert (results(f"out/{pattern}") == expected).all() and len(written) == 5
    assert gdal.Open(str(written[0])).GetMetadataItem("RASTERMEND_METHOD") == "fillseries"
    assert not [name for name in os.listdir("out") if name.startswith(".")]


@pytest.mark.parametrize("names", [("B4", "B11"), ("evi", "ndvi")])
def test_a_file_for_each_band(expected, names):
    for band, name in enumerate(names):
        dated_files(f"in/{{}}_{name}.tif", DAMAGED[:, band : band + 1])
    fill()
    assert (np.concatenate([results(f"out/{{}}_{name}.tif") for name in names], 1) == expected).all()


def test_a_stack_by_its_band_names_or_by_dates(expected):
    names = [f"{day}_{band}" for day in DATES for band in ("B1", "B2")]
    fill(write("in/named.tif", DAMAGED.reshape(10, 40, 50), -1, edit=named(names)), details=True)
    fill(write("in/bare.tif", DAMAGED.reshape(10, 40, 50), -1), dates=DATES)
    assert (read("out/named.tif") == expected.reshape(10, 40, 50)).all()
    assert (read("out/bare.tif") == read("out/named.tif")).all()
    assert (np.isfinite(read("out/uncertainty/named.tif")) == (read("in/named.tif") == -1)).all()
    stack = gdal.Open("out/bare.tif")
    assert stack.GetRasterBand(3).GetDescription() == "2020-03-11"


@pytest.mark.parametrize(("axis", "upwards"), [("time", True), ("t", False)])
def test_netcdf_stays_netcdf(expected, axis, upwards):
    if gdal.GetDriverByName("netCDF") is None:
        pytest.skip("this GDAL has no NetCDF driver")
    from scipy.io import netcdf_file

    way = -1 if upwards else 1
    with netcdf_file("in/cube.nc", "w") as file:
        file.title = "kept"
        for name, values in ((axis, DAYS), ("lat", (2 - np.arange(40) / 10)[::way]), ("lon", np.arange(50) / 10)):
            file.createDimension(name, len(values))
            file.createVariable(name, "d", (name,))[:] = values
        for name, units in ((axis, "days since 2020-03-01"), ("lat", "degrees_north"), ("lon", "degrees_east")):
            file.variables[name].units = units
        for band, name in enumerate("ab"):
            variable = file.createVariable(name, "h", (axis, "lat", "lon"))
            variable[:], variable._FillValue = DAMAGED[:, band, ::way], np.int16(-1)
    fill("in/cube.nc")
    with netcdf_file("out/cube.nc", mmap=False) as file:
        assert file.title == b"kept"
        assert (np.stack([file.variables[name][:, ::way] for name in "ab"], 1) == expected).all()


def test_netcdf_4_with_a_group_and_bare_axes_is_filled_the_right_way_up_and_quietly(expected, capfd):
    if gdal.GetDriverByName("netCDF") is None:
        pytest.skip("this GDAL has no NetCDF driver")
    dataset = gdal.GetDriverByName("netCDF").CreateMultiDimensional("in/cube.nc")
    group, axes, arrays = dataset.GetRootGroup().CreateGroup("land"), [], []
    for name, values in (("time", DAYS), ("y", 900.0 - np.arange(40)), ("x", np.arange(50))):
        axes.append(group.CreateDimension(name, None, None, len(values)))
        arrays.append(group.CreateMDArray(name, axes[-1:], gdal.ExtendedDataType.Create(gdal.GDT_Float64)))
        arrays[-1].WriteArray(np.array(values, float))
    arrays[0].SetUnit("days since 2020-03-01")
    for band, name in enumerate("ab"):
        arrays.append(group.CreateMDArray(name, axes, gdal.ExtendedDataType.Create(gdal.GDT_Int16)))
        arrays[-1].SetNoDataValueDouble(-1)
        arrays[-1].WriteArray(DAMAGED[:, band].astype(np.int16))
    del arrays, axes, group, dataset
    capfd.readouterr()
    fill("in/cube.nc")
    assert "HDF5-DIAG" not in capfd.readouterr().err
    dataset = gdal.OpenEx("out/cube.nc", gdal.OF_MULTIDIM_RASTER)
    filled = np.stack(
        [dataset.GetRootGroup().OpenMDArrayFromFullname(f"/land/{name}").ReadAsArray() for name in "ab"], 1
    )
    gaps = DAMAGED == -1
    assert (filled == DAMAGED)[~gaps].all()
    assert np.abs(filled - TRUTH)[gaps].mean() < 1.5 * np.abs(expected - TRUTH)[gaps].mean()


def test_masks_beside_their_images_or_given(expected):
    images = dated_files(values=TRUTH)
    masks = dated_files("in/site_{}_mask.tif", HOLES.astype(np.uint8), None)
    for inputs in ("in", images):
        assert len(fill(inputs)) == 5 and (results() == expected).all()
    for path in masks:
        os.remove(path)
    fill(images, masks=dated_files("clouds/{}.tif", HOLES.astype(np.uint8), None)[::-1])
    assert (results() == expected).all()


def test_a_quality_band_is_read_by_its_name(expected):
    dated_files(values=TRUTH)
    dated_files("in/site_{}_SCL.tif", np.where(HOLES, 9, 4).astype(np.uint8), None)
    fill(mask_grow=0)
    assert (results() == expected).all()


def test_two_images_of_one_day_are_both_kept():
    dated_files()
    write("in/other_2020-03-11.tif", DAMAGED[2], -1)
    assert len(fill()) == 6 and (read("out/other_2020-03-11.tif") == DAMAGED[2])[DAMAGED[2] > -1].all()


def test_a_date_on_another_grid_keeps_it():
    paths = dated_files()
    gdal.Translate("moved.tif", paths[2], srcWin=[5, 3, 45, 37]).FlushCache()
    os.replace("moved.tif", paths[2])
    fill(step=20)
    filled, whole = read("out/site_2020-03-21.tif"), read("out/regular/2020-03-21.tif")
    assert (filled == DAMAGED[2, :, 3:, 5:])[DAMAGED[2, :, 3:, 5:] > -1].all() and (filled == whole[:, 3:, 5:]).all()
    assert rmse(whole, TRUTH[2], np.s_[:, :3]) < 0.2 * TRUTH[2].std()


def test_dates_from_a_file_override_the_names(expected, tmp_path):
    for number, image in enumerate(DAMAGED):
        write(f"in/{9 - number}_19990101_20000101.tif", image, -1)
    with pytest.raises(RasterMendError, match=r"5_19990101_20000101.tif holds several dates"):
        fill()
    lines = [f"{9 - number}_19990101_20000101.tif;{day}" for number, day in enumerate(DATES)]
    (tmp_path / "dates.txt").write_text("\r\n".join(lines), "utf-16")
    fill(dates="dates.txt")
    assert (read("out/7_19990101_20000101.tif") == expected[2]).all()


@pytest.mark.parametrize("method", ["recommended", "linear"])
def test_a_regular_step(method):
    fill(dated_files(), step=15, method=method)
    assert sorted(os.listdir("out/regular")) == ["2020-03-01.tif", "2020-03-16.tif", "2020-03-31.tif"]
    assert (read("out/regular/2020-03-01.tif") == TRUTH[0]).all()
    between, clear = read("out/regular/2020-03-16.tif"), ~HOLES[1:3].any(0)[0]
    limit = 0.51 if method == "linear" else 0.3 * TRUTH.std()
    assert between.min() > 0 and rmse(between, TRUTH[1:3].mean(0), (..., clear)) < limit


def test_dates_with_another_offset_agree_in_physical_units(expected):
    paths = dated_files()

    def shifted(dataset):
        for band in (1, 2):
            dataset.GetRasterBand(band).SetOffset(-1000)

    write(paths[2], np.where(HOLES[2], -1, TRUTH[2] + 1000).astype(np.int16), -1, edit=shifted)
    fill()
    assert np.abs(results() - expected - 1000 * (DAYS == 20)[:, None, None, None]).max() <= 1


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("undated.tif", DAMAGED[0], "No date was found for undated.tif"),
        ("site_2020-05-05.tif", DAMAGED[0, :1], "site_2020-05-05.tif has 1 band"),
        ("S2A_MSIL2A_20200505.zip", DAMAGED[0], r"20200505.zip .*download it again"),
        ("LE07_L1TP_092084_19990925.tar", DAMAGED[0], r"19990925.tar .*download it again"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(name, values, words):
    dated_files()
    write(f"in/{name}", values, -1)
    with pytest.raises(RasterMendError, match=words):
        fill()
    assert not os.path.exists("out")


def test_a_failure_in_mid_run_leaves_nothing_and_inputs_are_never_written(monkeypatch):
    dated_files()
    with pytest.raises(RasterMendError, match="is one of the inputs"):
        rastermend.fill_series(sorted(f"in/{name}" for name in os.listdir("in")), output_folder="in")
    assert len(os.listdir("in")) == 5
    monkeypatch.setattr("rastermend.pipeline.run.series_runner.series_figures", lambda *given: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        fill(step=5)
    assert not os.path.exists("out")


def test_the_command_logs_the_dates_and_writes_a_report(capsys, tmp_path):
    dated_files("in/<b>_{}.tif" if os.name != "nt" else "in/b_{}.tif")
    assert main(["fillseries", "in", "-o", "out", "--report"]) == 0
    assert "2020-04-05: " in capsys.readouterr().err
    figures, page = json.loads((tmp_path / "out/report.json").read_text()), (tmp_path / "out/report.html").read_text()
    assert np.allclose([each["cover"] for each in figures["dates"]], 1 - HOLES.mean((1, 2, 3)))
    assert figures["verdict"] == "good" and "Pixels through time" in page and "<b>_" not in page


@pytest.mark.parametrize("stacked", [False, True])
def test_an_extent_is_written_alone_and_learns_from_around_it(expected, stacked):
    if stacked:
        write("in/all.tif", DAMAGED.reshape(-1, 40, 50), -1)
    else:
        dated_files()
    left, width, _, top, _, height = gdal.Open(f"in/{os.listdir('in')[0]}").GetGeoTransform()
    extent = [left + 10 * width, left + 30 * width, top + 25 * height, top + 5 * height]
    result = fill(extent=extent, dates=DATES, step=20, details=True, report="r.html")
    found = read("out/all.tif").reshape(5, 2, 20, 20) if stacked else results()
    assert (found == expected[..., 5:25, 10:30]).all()
    for path in (*result.image, *result.uncertainty):
        dataset = gdal.Open(str(path))
        assert (dataset.RasterXSize, dataset.GetGeoTransform()[::3]) == (20, (extent[0], extent[3]))
    assert result.figures["filled_share"] == pytest.approx(HOLES[..., 5:25, 10:30].mean())


@pytest.mark.parametrize("stored", ["CFloat32", "CInt16"])
@pytest.mark.parametrize("stacked", [False, True])
def test_complex_dates_are_filled_and_stay_complex(stored, stacked):
    truth = np.rint(TRUTH[:, :1] * np.exp(0.02j * TRUTH[:, 1:])).astype(np.complex64)
    damaged = truth * ~HOLES
    for name, image in [("all", damaged[:, 0])] if stacked else zip(DATES, damaged):
        gdal.Translate(f"in/site_{name}.tif", write("c.tif", image, 0), outputType=gdal.GetDataTypeByName(stored))
    result = fill(dates=DATES, step=15, details=True, report="r.html")
    found = read("out/site_all.tif")[:, None] if stacked else results()
    assert {
        gdal.GetDataTypeName(dataset.GetRasterBand(1).DataType)
        for dataset in [gdal.Open(str(path)) for path in result.image]
    } == {stored}
    holes = np.broadcast_to(HOLES, truth.shape)
    assert (found == truth)[~holes].all() and np.abs(found - truth)[holes].mean() < 0.25 * np.abs(truth).mean()
    assert np.abs(read("out/regular/2020-03-16.tif")).min() > 0
    # A whole part is rounded by up to a half, or by up to one to avoid nodata.
    assert np.abs(found - rastermend.fill_series(damaged, dates=DATES, nodata=0)).max() < 1.2


def test_complex_and_real_dates_do_not_mix():
    dated_files()
    write("in/site_2020-05-01.tif", TRUTH[0].astype(np.complex64))
    with pytest.raises(RasterMendError, match=r"site_2020-05-01.tif holds complex values, but site_"):
        fill()
