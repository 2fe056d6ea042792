"""Every method keeps the promises at every door that it has, and all doors give the same result."""

import importlib
import warnings
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

import rastermend
from rastermend.api.command import main
from rastermend.core.run.methods import DEAD_BAND, DEAD_CELLS, GAPS, METHODS, NOISE, STRIPES
from rastermend.core.run.workers import Resources
from rastermend.core.scenes.damage import coarsen
from rastermend.core.scenes.scene import Layout
from rastermend.pipeline.read.inputs import Inputs
from rastermend.pipeline.run.job import Job
from rastermend.pipeline.run.runner import restore
from support import clouds, landscape, read, seasons, stripes, write

ROWS, COLUMNS, TILE, FACTOR = 48, 96, 32, 4
ROW, COLUMN = np.ogrid[:ROWS, :COLUMNS]
DEPTH = COLUMN - 30 - ROW // 8  # How far inside the image. A collar is wider than any stripe.
OUTSIDE = DEPTH < 0
BAND = 1
SETTINGS = {"band": BAND, "seed": 7, "dictionary_size": 60}


class Case:
    """A scene with a collar and the damage that a method declares, and the helpers that it takes."""

    def __init__(self, name, folder):
        self.name, self.method, self.folder, self.results = name, METHODS[name], folder, {}
        damage = self.method.mends[0]
        truth = landscape(12 if damage in (NOISE, DEAD_CELLS) else 3, ROWS, COLUMNS)
        if damage == STRIPES:
            truth[BAND] += np.random.default_rng(0).normal(0, 8, (ROWS, 1))
        truth = np.rint(truth).astype(np.int16)
        gaps = np.zeros(truth.shape, bool)
        if damage == GAPS:
            gaps[:] = stripes(ROWS, COLUMNS, 3, 16)
        elif damage == DEAD_BAND:
            gaps[BAND, 2::5] = True
        else:
            gaps[BAND, :, 60] = True
        # Nodata is the commonest value in the gaps, so a good fill is bound to meet it.
        self.nodata = int(np.bincount(truth[gaps & ~OUTSIDE]).argmax())
        truth[truth == self.nodata] += 1
        self.image = np.where(gaps | OUTSIDE, np.int16(self.nodata), truth)
        # A gap that runs out of the image may count as either, so pixels at the outline are not judged.
        self.gaps, self.valid = gaps & (DEPTH > 4) & (ROW > 2) & (ROW < ROWS - 3), self.image != self.nodata
        self.outside = DEPTH < -4
        takes = self.method.needs + self.method.uses
        self.arrays, self.files = {}, {}
        if "references" in takes:
            self.arrays["references"] = [(truth * 0.8 + landscape(3, ROWS, COLUMNS, 1) * 0.1).astype(np.float32)]
            self.files["references"] = [write(folder / "reference.tif", self.arrays["references"][0])]
        if "coarse" in takes:
            # A plain array shares the input's nodata, so no value may be that.
            self.arrays["coarse"] = (coarsen(truth, FACTOR) + 0.01).astype(np.float32)
            self.files["coarse"] = write(folder / "coarse.tif", self.arrays["coarse"], pixel=30 * FACTOR)
        self.source = write(folder / "input.tif", self.image, self.nodata, edit=annotate)
        self.options = {key: value for key, value in SETTINGS.items() if key in self.method.defaults}
        self.typed = {key: value + (key == "band") for key, value in self.options.items()}
        self.inputs = list(folder.iterdir())
        self.marks_before = self.marks()

    def marks(self):
        """Whatever a door was given and must not change."""
        arrays = [self.image, self.arrays.get("coarse", 0), *self.arrays.get("references", ())]
        return [(path.read_bytes(), path.stat().st_mtime_ns) for path in self.inputs], [
            np.asarray(each).tobytes() for each in arrays
        ]

    def output(self, door):
        return str(self.folder / f"{door}.tif")

    def through(self, door):
        if door not in self.results:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", rastermend.RasterMendWarning)
                self.results[door] = DOORS[door](self)
        return self.results[door]


def annotate(dataset):
    dataset.SetMetadataItem("SCENE", "été")
    for number in range(1, dataset.RasterCount + 1):
        dataset.GetRasterBand(number).SetDescription(f"Bañd {number}")
        dataset.GetRasterBand(number).SetMetadataItem("wavelength", f"{400 + 10 * number}")


def by_job(case, name="job", **given):
    inputs = Inputs(case.source, **case.files, **given)
    restore(Job(case.name, inputs, case.output(name), case.options, resources=Resources(1, 256)))
    return read(case.output(name))


def by_processing(case):
    import processing

    from rastermend.algorithms.provider import Provider

    provider = Provider()
    provider.refreshAlgorithms()
    given = {key.upper(): value for key, value in {**case.files, **case.typed}.items()}
    given.update(INPUT=case.source, OUTPUT=case.output("processing"), THREADS=3, MEMORY=4000)
    return read(processing.run(provider.algorithm(case.name).create(), given)["OUTPUT"])


def by_command(case):
    words = [case.name, case.source, "-o", case.output("command"), "--threads", "2"]
    for key, value in {**case.files, **case.typed}.items():
        words += [f"--{key}", *map(str, np.ravel(value))]
    assert main(words) == 0
    return read(case.output("command"))


def by_numpy(case):
    return getattr(rastermend, case.method.module)(case.image, nodata=case.nodata, **case.arrays, **case.typed)


def by_xarray(case):
    rioxarray = pytest.importorskip("rioxarray")
    import xarray

    given, helpers = rioxarray.open_rasterio(case.source).load(), {}
    for key, paths in case.files.items():
        helpers[key] = (
            list(map(rioxarray.open_rasterio, paths)) if key == "references" else rioxarray.open_rasterio(paths)
        )
    # QGIS leaves statistics beside a layer that it opens, and stale ones are rightly dropped.
    given.attrs = {key: value for key, value in given.attrs.items() if not key.startswith("STATISTICS")}
    result = getattr(rastermend, case.method.module)(given, **helpers, **case.typed)
    assert np.array_equal(given, case.image)
    xarray.testing.assert_identical(result, given.copy(data=result.values))
    return result.values


DOORS = {"job": by_job, "processing": by_processing, "command": by_command, "numpy": by_numpy, "xarray": by_xarray}
WAYS = [(name, door) for name, method in METHODS.items() for door in list(DOORS)[: None if method.recommended else 2]]


@pytest.fixture(scope="module")
def cases(tmp_path_factory, qgis_app, qgis_processing):
    """Tiles are small, so that a tiny scene still gives the threads several."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Layout, "tile_size", lambda self, preferred=TILE: TILE)
        yield {name: Case(name, tmp_path_factory.mktemp(name)) for name in METHODS}


def check_valid_cells(case, result):
    changed = ((result != case.image) & case.valid).any((1, 2))
    if NOISE in case.method.mends:
        assert changed.all()
    else:
        assert np.flatnonzero(changed).tolist() == [BAND] * (STRIPES in case.method.mends)


@pytest.mark.parametrize(("name", "door"), WAYS)
def test_a_door_keeps_the_promises_and_agrees_with_the_others(cases, name, door):
    case = cases[name]
    result = case.through(door)
    assert (result.dtype, result.shape) == (case.image.dtype, case.image.shape)
    check_valid_cells(case, result)
    missing = result == case.nodata
    assert not missing[case.valid].any() and missing[:, case.outside].all()
    assert (missing[case.gaps] != case.method.fills).all()
    assert case.marks() == case.marks_before and not list(case.folder.glob(".*"))
    # The doors differ in their threads and memory too.
    np.testing.assert_array_equal(result, case.through("job"))
    if Path(case.output(door)).exists():
        assert description(case.output(door)) == description(case.source)
        assert gdal.Open(case.output(door)).GetMetadataItem("RASTERMEND_METHOD") == name


def description(path):
    dataset = gdal.Open(path)
    bands = [dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount)]
    each = [(band.GetDescription(), band.GetNoDataValue(), band.GetMetadataItem("wavelength")) for band in bands]
    return dataset.GetGeoTransform(), dataset.GetProjection(), dataset.GetMetadataItem("SCENE"), each


@pytest.mark.parametrize("name", METHODS)
def test_the_array_function_gives_what_a_run_stores(cases, name):
    """It knows no outside and no type, so it is held to a run that fills every pixel, but for rounding."""
    case = cases[name]
    function = getattr(importlib.import_module(case.method.fit.__module__), case.method.module)
    result = function(case.image, ~case.valid, **case.arrays, **case.options)
    result = result[0] if isinstance(result, tuple) else result
    check_valid_cells(case, result)
    assert case.marks() == case.marks_before
    stored = by_job(case, "every pixel", fill_all=True)
    known = stored != case.nodata
    np.testing.assert_array_equal(np.isfinite(result), known)
    meets_nodata = np.rint(result) == case.nodata
    copies_values = np.isin(result[case.gaps], case.image).all()
    assert meets_nodata.any() or copies_values or not case.method.fills, "the scene no longer tests nodata"
    assert (np.abs(result - stored) <= np.where(meets_nodata, 1.001, 0.501))[known].all()


def test_a_series_is_the_same_at_every_door(qgis_processing, tmp_path):
    import processing
    import rioxarray
    import xarray

    from rastermend.algorithms.provider import Provider

    days = ["2020-03-01", "2020-03-11", "2020-03-31"]
    gaps = np.array([clouds((24, 32), 0.15, 3, seed) for seed in range(3)])[:, None].repeat(2, 1)
    gaps[0] = False
    series = np.where(gaps, -1, 10 * seasons([0, 10, 30], 2, 24, 32)).astype(np.int16)
    paths = [write(tmp_path / f"{day}.tif", image, -1, edit=annotate) for day, image in zip(days, series)]
    expected = rastermend.fill_series(series, dates=days, nodata=-1)
    assert (expected > 0).all() and (expected == series)[~gaps].all()
    labelled = xarray.concat(map(rioxarray.open_rasterio, paths), "time").assign_coords(time=np.array(days, "M8[ns]"))
    np.testing.assert_array_equal(rastermend.fill_series(labelled), expected)
    provider = Provider()
    provider.refreshAlgorithms()
    processing.run(provider.algorithm("fillseries").create(), {"INPUTS": paths, "OUTPUT_FOLDER": f"{tmp_path}/qgis"})
    assert main(["fillseries", *paths, "-o", f"{tmp_path}/shell", "--threads", "1"]) == 0
    for door in ("qgis", "shell"):
        np.testing.assert_array_equal([read(tmp_path / door / f"{day}.tif") for day in days], expected)
        assert description(f"{tmp_path}/{door}/{days[1]}.tif") == description(paths[1])
