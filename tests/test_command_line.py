"""The installed ZIP through the real qgis_process: the manual's commands, the other algorithms, and failures."""

import json
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from deliveries import enmap_zip, landsat_tar, modis_granule, sentinel2_product
from osgeo import gdal
from qgis_profile import Profile

from rastermend.core.run.methods import METHODS
from rastermend.pipeline.prepare.sensors.modis import import_modis
from support import ROOT, landscape, read, stripes, write

HELPERS = {"references": "REFERENCES=other.tif", "coarse": "COARSE=coarse.tif"}
INPUTS = {
    "gaps": "INPUT=scene.tif",
    "detectors": "INPUT=granule.tif BAND=6",
    "hyperspectral": "INPUT=cube.bsq",
    "stripes": "INPUT=clean.tif",
}
ARGUMENTS = {
    **{name: " ".join([INPUTS[method.family], *map(HELPERS.get, method.needs)]) for name, method in METHODS.items()},
    "fillseries": "INPUTS=series",
    "composite": "INPUTS=series FIND_CLOUDS=2",
    "findclouds": "INPUT=clean.tif BAND_ROLES=blue,green,red,nir,swir1,swir2,cirrus DETECTOR=1",
    "sampleseries": "",
    "samplescene": "",
    "importsentinel2": "INPUT=sentinel2.zip",
    "importlandsat": "INPUT=landsat7.tar",
    "importmodis": "INPUT=aqua.hdf",
    "importenmap": "INPUT=enmap.zip",
    "simulatedamage": "INPUT=clean.tif",
    "warpswath": "INPUT=swath.tif",
    "coarsen": "INPUT=clean.tif",
    "normaliseddifference": "INPUT=clean.tif FIRST_BAND=4 SECOND_BAND=6",
    "assess": "INPUT=restored.tif TRUTH=clean.tif",
    "diagnose": "INPUT=scene.tif",
    "assessclasses": "INPUT=classes.tif TRUTH=classes.tif",
    "assessstripes": "INPUT=restored.tif DAMAGED=granule.tif",
    "comparemethods": "INPUT=scene.tif METHODS=1",
    "landsatmodel": "INPUT=landsat7.tar",
    "aquamodel": "INPUT=aqua.hdf NDSI=ndsi.tif",
    "damagemodel": "INPUT=clean.tif",
}
FAILURES = {
    "fillgaps INPUT=absent.tif OUTPUT=out.tif": "Cannot read absent.tif",
    "landsatmodel INPUT=enmap.zip OUTPUT=out.tif": "MTL",
}


def commands_in(page):
    blocks = re.findall(r"^ *```sh\n(.*?)^ *```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    return "".join(block for block in blocks if re.search(r"qgis_process(\.bin)? run", block))


PAGES = [page for page in (*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))) if commands_in(page)]
IN_THE_MANUAL = set(re.findall(r"run rastermend:(\w+)", "".join(map(commands_in, PAGES))))
# A start of QGIS takes seconds. The published methods share all of their QGIS side, so one stands for the rest.
STARTED = [name for name in ARGUMENTS if name not in {*IN_THE_MANUAL, *METHODS} - {"fourierfusion", "assess"}]
# The manual's commands are given --json, so that their results are seen too.
WRAPPER = """#!/bin/sh
[ "$1" = run ] && [ -n "$AS_JSON" ] || exec "{program}" "$@"
name=$2; shift 2
exec "{program}" run "$name" --json "$@" > "$(mktemp printed.XXXXXX)"
"""


@pytest.fixture(scope="module")
def profile(archive, tmp_path_factory):
    made = Profile(tmp_path_factory.mktemp("profile"), archive)
    made.environment.update(RASTERMEND_NO_NUMBA="1", RASTERMEND_NO_SKLEARN="1", OPENBLAS_NUM_THREADS="1")
    return made


@pytest.fixture(scope="module")
def new_folder(tmp_path_factory):
    """Makes a folder with the inputs that the manual names."""
    inputs, scratch = tmp_path_factory.mktemp("inputs"), tmp_path_factory.mktemp("deliveries")
    for name, delivery in {
        "landsat7.tar": landsat_tar(scratch),
        "landsat8.tar": landsat_tar(scratch, 8),
        "aqua.hdf": modis_granule(scratch),
        "enmap.zip": enmap_zip(scratch),
    }.items():
        shutil.copy(delivery.path, inputs / name)
    safe = sentinel2_product(scratch)[0]
    shutil.make_archive(inputs / "sentinel2", "zip", scratch, safe.name)
    import_modis(inputs / "aqua.hdf", inputs / "swath.tif")
    truth = landscape(7, 80, 80).astype(np.uint8)
    striped, granule = truth * ~stripes(80, 80), truth.copy()
    granule[5, np.arange(80) % 20 % 3 == 1] = 0
    rasters = {"clean": truth, "restored": truth + 1, "other": truth // 2, "scene": striped, "damaged": striped}
    for name, values in {**rasters, "granule": granule}.items():
        write(inputs / f"{name}.tif", values, 0)
    write(inputs / "classes.tif", truth[:1] // 40)
    (inputs / "series").mkdir()
    for day, values in (("01", truth), ("11", striped), ("21", truth + 1)):
        write(inputs / "series" / f"2020-06-{day}.tif", values, 0)
    write(inputs / "coarse.tif", truth.reshape(7, 20, 4, 20, 4).mean((2, 4)), pixel=120)
    gdal.Translate(str(inputs / "cube.bsq"), write(scratch / "cube.tif", landscape(16, 32, 32)), format="ENVI")
    return lambda: shutil.copytree(inputs, tmp_path_factory.mktemp("run"), dirs_exist_ok=True)


@pytest.fixture(scope="module")
def outcomes(request, profile, new_folder, tmp_path_factory):
    """The folder and the finished process of each selected case. Starting QGIS is slow, so they run side by side."""
    programs = tmp_path_factory.mktemp("bin")
    (programs / "qgis_process").write_text(WRAPPER.format(program=shutil.which(profile.program)))
    (programs / "qgis_process").chmod(0o755)
    environment = {**profile.environment, "PATH": f"{programs}{os.pathsep}{profile.environment['PATH']}"}

    def run(case, folder):
        if case in PAGES:
            command = ["bash", "-ex", "-c", commands_in(case)]
            own = {**environment, "AS_JSON": "" if case.name == "README.md" else "1"}
            return subprocess.run(command, env=own, cwd=folder, capture_output=True, text=True)
        output = "REPORT=out.html" if case.startswith(("assess", "diagnose")) else "OUTPUT=out.tif"
        output = "OUTPUT_FOLDER=out" if case in ("fillseries", "composite", "sampleseries") else output
        name, *arguments = (case if case in FAILURES else f"{case} {ARGUMENTS[case]} {output}").split()
        return profile.call("run", f"rastermend:{name}", "--json", "--", *arguments, folder=folder)

    selected = [item for item in request.session.items if item.module is request.module and "case" in item.fixturenames]
    folders = {item.callspec.params["case"]: new_folder() for item in selected}
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        return dict(zip(folders, zip(folders.values(), pool.map(run, folders, folders.values()))))


@pytest.mark.parametrize("case", PAGES, ids=lambda page: page.name)
def test_the_manuals_commands_run(outcomes, case):
    folder, finished = outcomes[case]
    assert finished.returncode == 0, finished.stderr
    assert "Traceback" not in finished.stderr
    for name in re.findall(r"\b[A-Z_]+=([\w.-]+\.[a-z]{3,4})\b", commands_in(case)):
        assert (folder / name).stat().st_size
    printed = [json.loads(path.read_text("utf-8"), parse_constant=pytest.fail) for path in folder.glob("printed.*")]
    assert all(each["results"] for each in printed) and (printed or case.name == "README.md")


def test_the_walk_throughs_are_among_those_pages():
    assert {"landsat.md", "modis.md", "hyperspectral.md"} <= {page.name for page in PAGES}


def test_every_algorithm_is_listed(profile):
    listed = json.loads(profile.call("list", "--json").stdout)["providers"]["rastermend"]["algorithms"]
    assert set(listed) == {f"rastermend:{name}" for name in ARGUMENTS}


@pytest.mark.parametrize("case", STARTED)
def test_an_algorithm_runs_with_json(outcomes, case):
    folder, finished = outcomes[case]
    assert finished.returncode == 0, finished.stderr
    results = json.loads(finished.stdout, parse_constant=pytest.fail)["results"]
    if case.startswith("assess"):
        assert results[{"assess": "RMSE", "assessclasses": "KAPPA"}.get(case, "NOISE_REDUCTION")] > 0
    elif case == "diagnose":
        assert results["ALGORITHM"] == "rastermend:fillgaps"
    elif case == "fillseries":
        assert read(folder / results["OUTPUT_FOLDER"] / "2020-06-11.tif").all()
    elif "OUTPUT_FOLDER" in results:
        assert list((folder / results["OUTPUT_FOLDER"]).rglob("*.tif"))
    else:
        assert read(folder / results["OUTPUT"]).any() or case == "findclouds"
    if case in METHODS and METHODS[case].family in ("gaps", "detectors"):
        assert results["FILLED_PIXELS"] > 0


@pytest.mark.parametrize("case", FAILURES)
def test_a_failure_is_plain_and_writes_nothing(outcomes, case):
    folder, finished = outcomes[case]
    assert finished.returncode > 0
    assert FAILURES[case] in finished.stdout + finished.stderr
    assert "Traceback" not in finished.stdout + finished.stderr
    assert not list(folder.glob("*out*"))


def test_help_says_what_is_required_and_the_defaults(profile):
    page = profile.call("help", "rastermend:restoreband").stdout
    assert page.count("Restores the missing cells of one band") == 1
    assert "Required: INPUT, OUTPUT" in page
    assert "SEED=0" in page
    assert "such as band 6 of Aqua MODIS" in page
    assert "<b>" not in page
