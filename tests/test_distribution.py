"""The ZIP, the wheel, installing from git, and the Dask example."""

import configparser
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

import rastermend
from support import CORNER, ROOT, disc, landscape, read, rmse, stripes, write

WITHOUT_GDAL = """
import sys
sys.path[:0] = sys.argv[1:3]
import rastermend
assert not {"osgeo", "qgis", "numpy"} & set(sys.modules)
exec(sys.argv[3])
assert not np.isnan(filled).any() and rastermend.fill_gaps(image, details=True).estimated_rmse > 0
try:
    rastermend.fill_gaps("scene.tif")
except rastermend.RasterMendError as error:
    print(error)
"""
EACH_COMMAND = """
import json, sys
from rastermend.api.command import main
for words in json.loads(sys.argv[1]):
    assert main(words) == 0, words
"""
TRUTH, GAPS = landscape().astype(np.uint8), stripes(96, 96)


def call(*command, site=None, **options):
    environment = {**os.environ, "RASTERMEND_NO_NUMBA": "1", "PYTHONPATH": str(site or "")}
    return subprocess.run(list(map(str, command)), env=environment, capture_output=True, text=True, **options)


def pip(command, *arguments):
    finished = call(sys.executable, "-m", "pip", command, "--no-deps", "--no-build-isolation", "--no-index", *arguments)
    assert finished.returncode == 0, finished.stderr


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source") / "some-name"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "build", "dist", "__pycache__", "*.egg-info"))
    for command in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Copy"]):
        call("git", "-C", folder, *command, check=True)
    return folder


@pytest.fixture(scope="module")
def from_wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    pip("wheel", "--wheel-dir", folder, repository)
    pip("install", "--target", folder / "site", *folder.glob("*.whl"))
    return folder / "site"


def test_git_installs_what_the_wheel_does(repository, from_wheel, tmp_path):
    pip("install", "--no-compile", "--target", tmp_path, f"git+{repository.as_uri()}")
    ours, theirs = (
        {path.relative_to(site): path.read_bytes() for path in site.rglob("*.py")} for site in (tmp_path, from_wheel)
    )
    assert ours == theirs and (tmp_path / "bin" / "rastermend").exists()


def test_the_installed_package_restores_a_file_with_no_qgis(from_wheel, tmp_path):
    site = from_wheel
    source = write(tmp_path / "in.tif", TRUTH * ~GAPS, 0)
    finished = call(
        sys.executable, site / "bin" / "rastermend", "fillgaps", source, "-o", "out.tif", site=site, cwd=tmp_path
    )
    assert finished.stdout.startswith("restored in.tif") and not finished.stderr
    script = "import rastermend, sys; rastermend.fill_gaps('in.tif'); print('qgis' in sys.modules, rastermend.__file__)"
    assert call(sys.executable, "-c", script, site=site, cwd=tmp_path).stdout.startswith(f"False {site}")
    assert (read(tmp_path / "in_restored.tif") == read(tmp_path / "out.tif")).all()
    assert (site / "rastermend" / "py.typed").exists()
    assert rmse(read(tmp_path / "out.tif"), TRUTH, (..., GAPS)) < 0.8 * TRUTH.std((1, 2)).mean()
    for layer in ("api", "core", "pipeline"):
        shipped, source = (
            {path.relative_to(root) for path in (root / layer).rglob("*.py")} for root in (site / "rastermend", ROOT)
        )
        assert shipped == source


def test_the_first_example_needs_only_pypis_numpy_and_scipy(from_wheel, tmp_path):
    wheels = Path(sys.prefix, "pypi")
    if not wheels.is_dir():
        pytest.skip("make test installs these wheels")
    finished = call(sys.executable, "-S", "-c", WITHOUT_GDAL, wheels, from_wheel, examples("python")[0], cwd=tmp_path)
    assert "Files need GDAL's Python bindings" in finished.stdout, finished.stderr


def examples(language, pages=("docs/python.md",)):
    text = "".join((ROOT / page).read_text("utf-8") for page in pages)
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def write_the_manuals_inputs(folder):
    truth = landscape(7).astype(np.uint8)
    granule = truth.copy()
    granule[5, ::3] = 0
    rasters = {"damaged": truth * ~GAPS, "earlier": truth // 2, "clean": truth, "granule": granule, "scenes/a": truth}
    rasters.update({"dem": truth[:1] * ~disc(GAPS.shape, 9), "coarser_dem": truth[:1] // 2})
    for day, values in {"06-01": truth, "06-09": truth * ~GAPS, "07-20": truth // 2}.items():
        rasters.update({f"series/2020-{day}": values, f"landsat/2021-{day}": values[:2]})
        rasters.update({f"downloads/2020-{day}_{band}": values[[n]] for n, band in enumerate(("blue", "red", "nir"))})
        rasters[f"modis/2021-{day}"] = truth[:2, ::4, ::4]
    for name, values in rasters.items():
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        write(folder / f"{name}.tif", values, 0, pixel=30 * 96 / values.shape[-1])
    write(folder / "scenes" / "a_qa.tif", np.where(GAPS, 5896, 5440).astype(np.uint16))
    write(folder / "cube.tif", landscape(16, 40, 40))
    point = {"type": "Point", "coordinates": [CORNER[0] + 600, CORNER[1] - 600]}
    crs = gdal.Open(str(folder / "clean.tif")).GetProjection()
    gdal.VectorTranslate(str(folder / "fields.gpkg"), json.dumps(point), dstSRS=crs, reproject=False).FlushCache()
    items = [
        {"properties": {"datetime": f"{path.stem}T12:00:00Z"}, "assets": {"image": {"href": str(path)}}}
        for path in sorted(folder.glob("series/*.tif"))
    ]
    (folder / "items.json").write_text(json.dumps({"type": "FeatureCollection", "features": items}))


def test_every_example_in_the_manual_runs(from_wheel, tmp_path):
    write_the_manuals_inputs(tmp_path)
    pages = ["README.md", *(path.relative_to(ROOT) for path in sorted(ROOT.glob("docs/*.md")))]
    scripts = [
        text for text in examples("python", pages) if "import rastermend" in text or "rastermend.pipeline" in text
    ]
    finished = call(sys.executable, "-c", "\n".join(scripts), site=from_wheel, cwd=tmp_path)
    assert finished.returncode == 0 and len(scripts) > 3, finished.stderr
    lines = [line for text in examples("sh", pages) for line in text.splitlines() if line.startswith("rastermend ")]
    commands = json.dumps([shlex.split(line, comments=True)[1:] for line in lines])
    finished = call(sys.executable, "-c", EACH_COMMAND, commands, site=from_wheel, cwd=tmp_path)
    assert finished.returncode == 0 and len(lines) > 3, finished.stderr


def test_the_dask_example_skips_finished_scenes_and_reports_failed_ones(from_wheel, tmp_path):
    scenes, results = tmp_path / "scenes", tmp_path / "results"
    for folder in (scenes, results):
        folder.mkdir()
        (folder / "done.tif").write_text("earlier")
    write(scenes / "good.tif", TRUTH * ~GAPS, 0)
    (scenes / "broken.tif").write_text("not a raster")
    finished = call(
        sys.executable,
        ROOT / "examples" / "restore_folder.py",
        scenes,
        results,
        "--method",
        "neighbourfill",
        site=from_wheel,
    )
    verdicts = sorted(line.split(":")[0].split() for line in finished.stdout.splitlines() if line[:1].isalpha())
    assert verdicts == [["FAILED", "broken.tif"], ["restored", "good.tif"], ["skipped", "done.tif"]], finished.stderr
    assert finished.returncode == 1
    assert sorted(path.name for path in results.iterdir()) == ["done.tif", "good.html", "good.json", "good.tif"]
    assert (results / "done.tif").read_text() == "earlier"
    assert read(results / "good.tif").all()


def test_the_zip_meets_the_plugin_repositorys_rules(archive, tmp_path):
    assert archive.stat().st_size < 25e6
    with zipfile.ZipFile(archive) as opened:
        names = opened.namelist()
        opened.extractall(tmp_path)
    assert {name.split("/")[0] for name in names} == {"rastermend"}
    assert {"rastermend/LICENSE", "rastermend/__init__.py", "rastermend/i18n/rastermend_es.qm"} <= set(names)
    assert not [name for name in names if "__pycache__" in name or "/tests/" in name or "/." in name]
    metadata = configparser.ConfigParser()
    metadata.read(tmp_path / "rastermend" / "metadata.txt", "utf-8")
    general = dict(metadata["general"])  # A bare percent sign raises here.
    assert general["version"] == rastermend.__version__
    assert f'version = "{general["version"]}"' in (ROOT / "pyproject.toml").read_text()
    assert f"rastermend/{general['icon']}" in names
    scan = call(sys.executable, "-m", "bandit", "-q", "-r", tmp_path / "rastermend")
    assert scan.returncode == 0, scan.stdout
