"""Our calls exist in the installed libraries. `make test-oldest` and `make test-newest` run this on the extremes."""

import ast
import importlib
import inspect
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from deliveries import enmap_zip, landsat_tar
from osgeo import gdal, ogr

from rastermend.core.messages import RasterMendError
from rastermend.core.numerics import accelerators
from rastermend.core.numerics.rounding import as_stored
from rastermend.core.run import installing
from rastermend.core.run.given import Polygons
from rastermend.core.run.methods import METHODS
from rastermend.pipeline.assessment.comparison import Comparison, compare_methods
from rastermend.pipeline.prepare.sensors.enmap import import_enmap
from rastermend.pipeline.prepare.sensors.landsat import import_landsat
from rastermend.pipeline.read.inputs import Inputs
from rastermend.pipeline.run.job import Job
from rastermend.pipeline.run.runner import restore
from support import CORNER, ROOT, landscape, read, rmse, stripes, write

LIBRARIES = ("numpy", "scipy", "osgeo")
GUARDED = {"gdal.GetThreadLocalConfigOption", "gdal.SetThreadLocalConfigOption", "NDArray"}
TRUTH, GAPS = landscape(12, 64, 64).astype(np.uint8), stripes(64, 64)


def uses(tree):
    """Each dotted name that starts at a library, as its module, its attributes and the keywords that it is given."""
    roots = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            roots.update({each.asname: (each.name, []) for each in node.names if each.name.startswith(LIBRARIES)})
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith(LIBRARIES) and not node.level:
            roots.update({each.name: (node.module, [each.name]) for each in node.names})
    for node in ast.walk(tree):
        name = ast.unparse(node.func if isinstance(node, ast.Call) else node) if isinstance(node, ast.expr) else ""
        first, *rest = name.split(".")
        if first in roots and all(part.isidentifier() for part in rest) and name not in GUARDED:
            keywords = {each.arg for each in getattr(node, "keywords", ()) if each.arg}
            yield roots[first][0], [*roots[first][1], *rest], keywords


def lacks(module, attributes, keywords):
    found = importlib.import_module(module)
    for name in attributes:
        if not hasattr(found, name) and importlib.util.find_spec(f"{module}.{name}") is None:
            return True
        found = getattr(found, name) if hasattr(found, name) else importlib.import_module(f"{module}.{name}")
    found = (
        {gdal.Warp: gdal.WarpOptions, gdal.Translate: gdal.TranslateOptions}.get(found, found) if keywords else found
    )
    try:
        parameters = inspect.signature(found).parameters
    except (TypeError, ValueError):
        return False
    return not (keywords <= set(parameters) or any(each.kind == each.VAR_KEYWORD for each in parameters.values()))


def test_every_function_and_keyword_that_we_use_exists():
    sources = [path for layer in ("core", "pipeline", "algorithms") for path in (ROOT / layer).rglob("*.py")]
    found = [(path.name, *use) for path in sources for use in uses(ast.parse(path.read_text("utf-8")))]
    assert len(found) > 1000 and lacks("numpy", ["mean"], {"no_such_keyword"})
    assert [each for each in found if lacks(*each[1:])] == []


@pytest.mark.parametrize("method", [name for name in METHODS if name != "removestripes"])
def test_every_method_writes_a_file_and_a_report(tmp_path, monkeypatch, method):
    monkeypatch.setenv(accelerators.NUMBA_SWITCH, "1")
    truth = TRUTH[: 12 if METHODS[method].family == "hyperspectral" else 3]
    missing = np.zeros(truth.shape, bool)
    missing[slice(None) if METHODS[method].family == "gaps" else 0] = GAPS
    helpers = {
        "references": [write(tmp_path / "other.tif", truth.repeat(2, 1).repeat(2, 2), pixel=15)],
        "coarse": write(tmp_path / "coarse.tif", truth.reshape(-1, 16, 4, 16, 4).mean((2, 4)), pixel=120),
    }
    inputs = Inputs(
        write(tmp_path / "in.tif", truth * ~missing, 0), **{name: helpers[name] for name in METHODS[method].needs}
    )
    options = {"band": 0} if "band" in METHODS[method].defaults else {}
    options.update({"dictionary_size": 60} if "dictionary_size" in METHODS[method].defaults else {})
    restore(Job(method, inputs, tmp_path / "out.tif", options, report=tmp_path / "report.html"))
    assert rmse(read(tmp_path / "out.tif"), truth, missing) < truth.std()
    assert json.loads((tmp_path / "report.json").read_text("utf-8"))["filled_pixels"] == GAPS.sum()


def test_polygons_comparisons_and_importers_run(tmp_path):
    x, y = CORNER
    square = ogr.CreateGeometryFromWkt(f"POLYGON(({x} {y},{x + 300} {y},{x + 300} {y - 300},{x} {y - 300},{x} {y}))")
    inputs = Inputs(write(tmp_path / "in.tif", TRUTH[:3]), mask_polygons=Polygons([square.ExportToWkb()]))
    assert restore(Job("neighbourfill", inputs, tmp_path / "out.bsq")).filled_pixels == 100
    figures = compare_methods(Comparison(Inputs(inputs.source), methods=["neighbourfill"], table=tmp_path / "t.gpkg"))
    assert len(figures["methods"]) == 2
    import_landsat(landsat_tar(tmp_path).path, tmp_path / "landsat.img", mask_clouds=True)
    import_enmap(enmap_zip(tmp_path).path, tmp_path / "enmap.tif")
    assert (len(read(tmp_path / "landsat.img")), len(read(tmp_path / "enmap.tif"))) == (6, 40)


def test_a_numba_that_cannot_compile_a_kernel_only_costs_time(tmp_path, monkeypatch):
    numba = pytest.importorskip("numba")
    inputs = Inputs(write(tmp_path / "in.tif", TRUTH[:2] * ~GAPS, 0))
    restore(Job("neighbourfill", inputs, tmp_path / "compiled.tif"))
    monkeypatch.setattr(accelerators, "_broken", set())
    monkeypatch.setattr(
        numba, "njit", lambda **options: lambda kernel: numba.jit(nopython=True)(lambda *_: inspect.stack())
    )
    for name in [name for name in sys.modules if ".kernels.compiled." in name]:
        monkeypatch.delitem(sys.modules, name)
    before = set(sys.modules)
    restore(Job("neighbourfill", inputs, tmp_path / "plain.tif"))
    for name in [name for name in set(sys.modules) - before if ".kernels.compiled." in name]:
        del sys.modules[name]
    assert accelerators.numba() is None and (read(tmp_path / "plain.tif") == read(tmp_path / "compiled.tif")).all()


@pytest.mark.parametrize(("driver", "name"), [("ENVI", "out.bsq"), ("HFA", "out.img")])
def test_a_missing_driver_is_named_before_any_work(tmp_path, monkeypatch, driver, name):
    source, find = write(tmp_path / "in.tif", TRUTH), gdal.GetDriverByName
    monkeypatch.setattr(gdal, "GetDriverByName", lambda wanted: None if wanted == driver else find(wanted))
    with pytest.raises(RasterMendError, match=f"no {driver} driver"):
        restore(Job("neighbourfill", Inputs(source), tmp_path / name))


def test_half_floats_stay_clear_of_nodata():
    nodata = np.float16(1000)
    assert as_stored(np.float32([1000, 1e6]), np.dtype("f2"), [(nodata, nodata)]).tolist() == [1000.5, 65504]


@pytest.mark.skipif(not hasattr(gdal, "GDT_Float16"), reason="GDAL has half floats from 3.11")
def test_half_floats_are_filled_without_a_warning(tmp_path):
    source = write(tmp_path / "in.tif", np.where(GAPS, -10000, 200.0 * TRUTH[:2]).astype(np.float16), -10000)
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        outcome = restore(Job("fillgaps", Inputs(source), tmp_path / "out.tif", report=tmp_path / "report.html"))
    assert outcome.filled_pixels == GAPS.sum() and read(tmp_path / "out.tif").dtype == np.float16


@pytest.mark.parametrize("package", ["scipy", "numba", "scikit-learn"])
@pytest.mark.parametrize("platform", ["win32", "darwin", "linux"])
def test_advice_never_lets_pip_replace_numpy(monkeypatch, tmp_path, platform, package):
    for name, value in (("platform", platform), ("prefix", str(tmp_path)), ("base_prefix", str(tmp_path))):
        monkeypatch.setattr(sys, name, value)
    advice = installing.install_advice(package)
    assert "distribution's package" in advice if platform == "linux" else f"{package} numpy=={np.__version__}" in advice
    (tmp_path / "conda-meta").mkdir()
    assert f"conda install --freeze-installed {package}" in installing.install_advice(package)


THREADS = """
import json, sys
sys.path[:0] = sys.argv[1:3]
import numpy, scipy.linalg, threadpoolctl
from headless import load_package
load_package()
from rastermend.core.run.blas import single_threaded_blas
count = lambda: [each["num_threads"] for each in threadpoolctl.threadpool_info() if each["user_api"] == "blas"]
threadpoolctl.threadpool_limits(2, "blas")
if sys.argv[3] == "without":
    sys.modules["threadpoolctl"] = None
with single_threaded_blas():
    during = count()
print(json.dumps([during, count()]))
"""


@pytest.mark.parametrize("threadpoolctl", ["with", "without"])
def test_the_blas_of_pypis_wheels_is_limited_and_restored(threadpoolctl):
    site = Path(sys.prefix, "pypi")
    if not site.is_dir():
        pytest.skip("make test installs these wheels")
    command = [sys.executable, "-S", "-c", THREADS, site, ROOT / "tools", threadpoolctl]
    finished = subprocess.run(command, env={**os.environ, "PYTHONPATH": ""}, capture_output=True, text=True)
    assert json.loads(finished.stdout or "null") == [[1, 1], [2, 2]], finished.stderr
