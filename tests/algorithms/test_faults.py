"""Nothing is lost when a run is cancelled, killed or out of disk, or when a dependency is broken."""

import json
import os
import signal
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback

import support
from rastermend.core.run.installing import install_advice
from rastermend.core.scenes.damage import coarsen

TRUTH = np.tile(np.rint(support.landscape(3, 64, 400)).astype(np.uint8), 4)
DAMAGED = TRUTH * ~support.stripes(64, 1600)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and limits")

START_QGIS = """
import importlib.util, json, os, sys
from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback, QgsSettings
root, prefix, profile = sys.argv[1:]
QgsApplication.setPrefixPath(prefix, True)
application = QgsApplication([], False, profile)
application.initQgis()
sys.path.append(QgsApplication.pkgDataPath() + "/python/plugins")
import processing
spec = importlib.util.spec_from_file_location("rastermend", root + "/__init__.py")
sys.modules["rastermend"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["rastermend"])
plugin = sys.modules["rastermend"].classFactory(None)
plugin.initProcessing()

class Log(QgsProcessingFeedback):
    def pushInfo(self, text):
        self.lines.append(text)

def run(algorithm="neighbourfill", on_progress=None, **parameters):
    log = Log()
    log.lines = []
    if on_progress:
        log.progressChanged.connect(on_progress)
    parameters = {"INPUT": "in.tif", "OUTPUT": "out/a.tif", **parameters}
    try:
        processing.run("rastermend:" + algorithm, parameters, feedback=log)
    except QgsProcessingException as error:
        return "Failed: " + str(error)
    return " ".join(log.lines)

def answer(*values):
    print(json.dumps(values), flush=True)
    os._exit(0)
"""


@pytest.fixture
def source(tmp_path):
    return support.write(tmp_path / "in.tif", DAMAGED, 0)


@pytest.fixture
def out(tmp_path):
    """A folder that holds the outputs of an earlier run."""
    folder = tmp_path / "out"
    folder.mkdir()
    for name in ("a.tif", "a.tif.aux.xml", "a.html", "a.json", "b.tif"):
        (folder / name).write_text(f"earlier {name}")
    return folder


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def child(qgis_app, source, out, tmp_path):
    """Runs a script in a new QGIS, where `packages` are replaced by the given sources. Returns its answer."""

    def run_script(script, packages=None, status=0):
        for name, text in (packages or {}).items():
            (tmp_path / "site" / name).mkdir(parents=True, exist_ok=True)
            (tmp_path / "site" / name / "__init__.py").write_text(text)
        environment = {key: value for key, value in os.environ.items() if not key.startswith("RASTERMEND_")}
        environment.update(
            PYTHONPATH=os.pathsep.join([str(tmp_path / "site"), *filter(None, sys.path)]),
            QT_QPA_PLATFORM="offscreen",
            XDG_CONFIG_HOME=str(tmp_path / "settings"),
            QGIS_CUSTOM_CONFIG_PATH=str(tmp_path / "profile"),
        )
        arguments = [support.ROOT, QgsApplication.prefixPath(), tmp_path / "profile"]
        finished = subprocess.run(
            [sys.executable, "-c", START_QGIS + textwrap.dedent(script), *arguments],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert finished.returncode == status, finished.stderr
        return None if status else json.loads(finished.stdout.splitlines()[-1])

    return run_script


@pytest.mark.parametrize("percent", [1, 15, 25, 60, 100])
def test_cancelling_at_any_stage_leaves_earlier_files(run, log, source, out, percent):
    before = contents(out)
    log.progressChanged.connect(lambda done: done >= percent - 1e-6 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("neighbourfill", INPUT=source, OUTPUT=f"{out}/a.tif", FILLED=f"{out}/b.tif", REPORT=f"{out}/a.html")
    assert contents(out) == before


@pytest.mark.parametrize("algorithm", ["coarsen", "simulatedamage"])
def test_cancelling_a_preparation(run, log, source, out, algorithm):
    before = contents(out)
    log.progressChanged.connect(lambda done: done > 45 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(algorithm, INPUT=source, OUTPUT=f"{out}/a.tif")
    assert contents(out) == before


def test_cancelling_does_not_wait_for_a_busy_method(run, log, source, monkeypatch):
    release, ended = threading.Event(), threading.Event()

    def stuck(image, *options):
        log.cancel()
        release.wait(60)
        ended.set()
        return image

    monkeypatch.setattr("rastermend.core.gaps.neighbour_fill.sweep_fill", stuck)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("neighbourfill", INPUT=source)
    assert not ended.is_set()
    release.set()


def test_an_output_that_is_locked_undoes_the_others(run, source, out, monkeypatch):
    def replace(staged, final, replace=os.replace):
        if Path(final) == out / "a.tif":
            raise PermissionError(13, "The file is open in another program")
        replace(staged, final)

    before = contents(out)
    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(QgsProcessingException, match="close the file in other programs"):
        run("neighbourfill", INPUT=source, OUTPUT=f"{out}/a.tif", FILLED=f"{out}/b.tif", REPORT=f"{out}/a.html")
    assert contents(out) == before


def test_running_out_of_memory_is_a_plain_failure(run, source, out, monkeypatch):
    monkeypatch.setattr("rastermend.core.gaps.neighbour_fill.sweep_fill", lambda *given: np.empty(2**60, np.uint8))
    before = contents(out)
    with pytest.raises(QgsProcessingException, match="Out of memory"):
        run("neighbourfill", INPUT=source, OUTPUT=f"{out}/a.tif")
    assert contents(out) == before


@linux_only
def test_a_killed_run_leaves_the_earlier_file_and_a_later_run_tidies_up(child, run, source, out):
    before = contents(out)
    script = """
        os.environ["RASTERMEND_NO_NUMBA"] = "1"
        run(on_progress=lambda done: done > 60 and os.kill(os.getpid(), 9))
    """
    child(script, status=-signal.SIGKILL)
    (hidden,) = out.glob(".*")
    assert contents(out) == {**before, hidden.name: False} and (hidden / "a.tif").exists()
    run("neighbourfill", INPUT=source, OUTPUT=f"{out}/c.tif")
    assert not hidden.exists()


@linux_only
def test_a_full_disk_is_a_failure_wherever_it_strikes(child, out):
    before = contents(out)
    script = """
        import resource
        os.environ["RASTERMEND_NO_NUMBA"] = "1"
        os.mkdir("whole")
        def with_room(size, algorithm="neighbourfill", **parameters):
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.getrlimit(resource.RLIMIT_FSIZE)[1]))
            return f"{size} {parameters}", run(algorithm, **parameters)
        said = []
        for name, options in zip(["a.bsq", "a.img", *3 * ["a.tif"]], ["", "", "", "COMPRESS=NONE", "TILED=NO"]):
            with_room(10**8, OUTPUT="whole/" + name, CREATION_OPTIONS=options)
            needed = os.path.getsize("whole/" + name)
            for size in (0, needed // 2, needed - 9):
                said.append(with_room(size, OUTPUT="out/" + name, CREATION_OPTIONS=options))
        said += [with_room(5000, algorithm) for algorithm in ("coarsen", "simulatedamage", "samplescene")]
        answer(*said)
    """
    assert [case for case in child(script) if not ("Failed: Cannot write" in case[1] and "space" in case[1])] == []
    assert contents(out) == before


def test_runs_at_once_do_not_disturb_each_other(plugin, run, source, tmp_path):
    inputs = [source, support.write(tmp_path / "other.tif", DAMAGED[::-1] // 2, 0)]
    alone = [support.read(run("neighbourfill", INPUT=path)["OUTPUT"]) for path in inputs]
    cache, together = gdal.GetCacheMax(), threading.Barrier(4)

    class Feedback(QgsProcessingFeedback):
        def pushInfo(self, text):
            if text == "Restoring.":
                together.wait(60)
                if self.cancels:
                    self.cancel()

    def work(path, name, cancels):
        algorithm = QgsApplication.processingRegistry().createAlgorithmById("rastermend:neighbourfill")
        feedback = Feedback()
        feedback.cancels = cancels
        return algorithm.run({"INPUT": path, "OUTPUT": str(tmp_path / name)}, QgsProcessingContext(), feedback)[1]

    with ThreadPoolExecutor(4) as pool:
        done = list(pool.map(work, inputs * 2, ["a.tif", "b.tif", "a.tif", "b.tif"], [False, False, False, True]))
    assert done == [True, True, True, False] and gdal.GetCacheMax() == cache and not list(tmp_path.glob(".*"))
    assert (support.read(tmp_path / "a.tif") == alone[0]).all() and (support.read(tmp_path / "b.tif") == alone[1]).all()


@pytest.mark.parametrize("exceptions", [False, True])
def test_gdals_exception_setting_is_respected_and_left_alone(run, source, tmp_path, exceptions):
    before = gdal.GetUseExceptions()
    (gdal.UseExceptions if exceptions else gdal.DontUseExceptions)()
    try:
        run("neighbourfill", INPUT=source)
        os.truncate(source, 50_000)
        with pytest.raises(QgsProcessingException, match="truncated"):
            run("neighbourfill", INPUT=source)
        assert gdal.GetUseExceptions() == exceptions
    finally:
        (gdal.UseExceptions if before else gdal.DontUseExceptions)()


@linux_only
def test_broken_accelerators_only_cost_time(child, run, source, out, tmp_path):
    coarse = support.write(tmp_path / "coarse.tif", coarsen(TRUTH, 4), pixel=120)
    script = 'answer(run("classmapfill", COARSE="coarse.tif", CLASS_COUNT=3))'
    (said,) = child(
        script, {"numba": "raise SystemError", "sklearn": "raise ValueError", "threadpoolctl": "raise ImportError"}
    )
    assert "numpy alone" in said and install_advice("numba") in said and "without scikit-learn" in said
    usual = support.read(run("classmapfill", INPUT=source, COARSE=coarse, CLASS_COUNT=3)["OUTPUT"])
    gaps = DAMAGED == 0
    assert support.rmse(support.read(out / "a.tif"), TRUTH, gaps) == pytest.approx(
        support.rmse(usual, TRUTH, gaps), 0.05
    )


def test_missing_accelerators_only_cost_time(run, log, source, tmp_path, monkeypatch):
    for module in ("numba", "sklearn.cluster"):
        monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setattr("rastermend.core.numerics.accelerators._broken", set())
    coarse = support.write(tmp_path / "coarse.tif", coarsen(TRUTH, 4), pixel=120)
    assert support.read(run("classmapfill", INPUT=source, COARSE=coarse, CLASS_COUNT=3)["OUTPUT"]).all()
    assert "numpy alone" in " ".join(log.infos) and "without scikit-learn" in " ".join(log.infos)


@linux_only
def test_a_numba_that_crashes_is_tried_once_per_version_and_never_here(child, tmp_path):
    crash = "import os\nopen('imports', 'a').write('x')\nos.kill(os.getpid(), 9)"
    script = """
        from rastermend.algorithms import numba_guard
        def imports():
            said = run()
            return os.path.getsize("imports") if os.path.exists("imports") else 0, "numpy alone" in said
        seen = {}
        os.environ["RASTERMEND_NO_NUMBA"] = "1"
        seen["variable"] = imports()
        del os.environ["RASTERMEND_NO_NUMBA"]
        QgsSettings().setValue("Processing/Configuration/RASTERMEND_USE_NUMBA", False)
        seen["setting"] = imports()
        QgsSettings().setValue("Processing/Configuration/RASTERMEND_USE_NUMBA", True)
        seen["first"], seen["second"] = imports(), imports()
        numba_guard.verdict.cache_clear()
        seen["next session"] = imports()
        os.mkdir("site/numba-99.dist-info")
        with open("site/numba-99.dist-info/METADATA", "w") as file:
            file.write("Name: numba\\nVersion: 99\\n")
        numba_guard.verdict.cache_clear()
        seen["upgraded"] = imports()
        answer(seen)
    """
    expected = {"variable": 0, "setting": 0, "first": 1, "second": 1, "next session": 1, "upgraded": 2}
    assert child(script, {"numba": crash}) == [{case: [count, True] for case, count in expected.items()}]


@linux_only
def test_a_numba_that_works_is_used_until_the_setting_is_switched_off(child):
    pytest.importorskip("numba")
    script = """
        from processing.core.ProcessingConfig import ProcessingConfig
        heavy = [name for name in ("numba", "sklearn", "scipy") if name in sys.modules]
        on = run()
        ProcessingConfig.setSettingValue("RASTERMEND_USE_NUMBA", False)
        answer(heavy, on, run())
    """
    loaded_at_start, on, off = child(script)
    assert loaded_at_start == [] and "Running with numba" in on and "numpy alone" in off


def test_without_scipy_the_provider_loads_and_says_how_to_get_it(child, plugin):
    script = "answer(len(plugin.provider.algorithms()), plugin.provider.warningMessage(), run())"
    count, _, said = child(script, {"scipy": "raise ImportError()"})
    assert count == len(plugin.provider.algorithms()) and "Failed: RasterMend needs scipy" in said and "install" in said


def test_the_provider_warns_of_a_missing_scipy(plugin, monkeypatch):
    assert not plugin.provider.warningMessage()
    monkeypatch.setitem(sys.modules, "scipy", None)
    assert install_advice("scipy") in plugin.provider.warningMessage()
