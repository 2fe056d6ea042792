"""What a desktop user sees: the toolbox, the dialogs, the loaded layers, and unloading."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from deliveries import enmap_zip, landsat_tar, modis_granule
from qgis.core import (
    QgsApplication,
    QgsMultiBandColorRenderer,
    QgsProcessingParameterDefinition,
    QgsProject,
    QgsRasterLayer,
)
from qgis.gui import QgsProcessingToolboxProxyModel
from qgis.PyQt.QtSvg import QSvgRenderer

from rastermend.algorithms.help_page import for_command_line
from rastermend.core.options.sets import options_of
from rastermend.core.run.methods import RECOMMENDED
from support import ROOT, STORED, landscape, read, stripes, write

INTERFACE = Path(__file__).with_name("interface.json")
TEMPORARY = "TEMPORARY_OUTPUT"
TRUTH, GAPS = landscape().astype(np.uint8), stripes(96, 96)
Flag = QgsProcessingParameterDefinition.Flag


@pytest.fixture(autouse=True)
def without_compiling(monkeypatch):
    monkeypatch.setenv("RASTERMEND_NO_NUMBA", "1")


@pytest.fixture
def algorithms(plugin):
    return plugin.provider.algorithms()


@pytest.fixture
def project(plugin, monkeypatch):
    # QGIS 3.44 hands pytest-qgis's mock of the window to C++, which refuses it.
    monkeypatch.setattr("processing.gui.Postprocessing.iface", None, raising=False)
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def scene(project, tmp_path):
    """A damaged layer, shown as bands 4, 3, 2 with a stretch of the user's."""
    layer = project.addMapLayer(QgsRasterLayer(write(tmp_path / "in.tif", TRUTH * ~GAPS, 0), "July"))
    layer.setRenderer(QgsMultiBandColorRenderer(layer.dataProvider(), 4, 3, 2))
    layer.setDefaultContrastEnhancement()
    layer.renderer().redContrastEnhancement().setMaximumValue(123)
    return layer


def load(algorithm, **parameters):
    """The layers that a run adds to the project, by name."""
    import processing

    before = QgsProject.instance().mapLayers()
    processing.runAndLoadResults(f"rastermend:{algorithm}", {"OUTPUT": TEMPORARY, **parameters})
    return {layer.name(): layer for key, layer in QgsProject.instance().mapLayers().items() if key not in before}


def labels(layer):
    return [entry.label for entry in layer.renderer().classes()]


def toolbox(search=""):
    """The ids in each of our groups, as the toolbox filters and sorts them."""
    model = QgsProcessingToolboxProxyModel(None, QgsApplication.processingRegistry())
    model.setFilterString(search)

    def children(*parent):
        return [model.index(row, 0, *parent) for row in range(model.rowCount(*parent))]

    return {
        group.data(): [
            model.toolboxModel().algorithmForIndex(model.mapToSource(each)).name() for each in children(group)
        ]
        for provider in children()
        if provider.data() == "RasterMend"
        for group in children(provider)
    }


def interface_of(algorithm):
    definitions = algorithm.parameterDefinitions()
    return {
        "parameters": {each.name(): each.type() for each in definitions},
        "options": {each.name(): each.options() for each in definitions if each.type() == "enum"},
        "results": [each.name() for each in algorithm.outputDefinitions()],
    }


def test_the_public_interface_only_grows(algorithms):
    """Scripts and models rely on all of it. Add new items to interface.json; change a label there only to reword it."""
    current = {algorithm.name(): interface_of(algorithm) for algorithm in algorithms}
    for name, pinned in json.loads(INTERFACE.read_text("utf-8")).items():
        assert pinned["parameters"].items() <= current[name]["parameters"].items(), name
        assert set(pinned["results"]) <= set(current[name]["results"]), name
        for parameter, options in pinned["options"].items():
            assert current[name]["options"][parameter][: len(options)] == options, (name, parameter)


def test_parameters_added_to_a_released_algorithm_are_optional(algorithms):
    """The modeler calls a stored model invalid if it lacks any other, even one with a default."""
    first = json.loads((STORED / "parameters.json").read_text("utf-8"))
    assert [
        (algorithm.name(), each.name())
        for algorithm in algorithms
        for each in algorithm.parameterDefinitions()
        if each.name() not in first.get(algorithm.name(), [each.name()]) and not each.flags() & Flag.FlagOptional
    ] == []


@pytest.mark.parametrize("name", [*RECOMMENDED, "assess"])
def test_an_algorithm_has_the_options_that_python_and_the_shell_have(plugin, name):
    definitions = [each for each in plugin.provider.algorithm(name).parameterDefinitions() if not each.isDestination()]
    assert {each.name(): (each.help(), each.defaultValue()) for each in definitions[1:]} == {
        option.name: (option.help, list(option.choices).index(option.default) if option.choices else option.default)
        for option in options_of(name)
    }


def test_the_recommended_algorithm_is_first_in_its_group(algorithms):
    groups = toolbox()
    first = [groups["Gaps and clouds"][0], *groups["Dead detectors and stripes"][:2], groups["Hyperspectral"][0]]
    assert set(first) == set(RECOMMENDED)
    assert sum(map(len, groups.values())) == len(algorithms)


@pytest.mark.parametrize(
    ("search", "expected"),
    [
        *((words, {"fillgaps", "landsatmodel"}) for words in ("SLC-off", "scan line", "cloud")),
        *((words, {"fillgaps", "restoreband"}) for words in ("stripes", "nodata")),
        ("band 6", {"restoreband", "importmodis", "aquamodel"}),
        ("NDSI", {"normaliseddifference", "aquamodel"}),
        ("EnMAP", {"restorecube", "importenmap"}),
    ],
)
def test_users_words_find_the_algorithms(plugin, search, expected):
    found = {name for names in toolbox(search).values() for name in names}
    assert expected <= found
    assert "coarsen" not in found


def test_every_dialog_has_an_icon_few_fields_and_help_on_each(algorithms):
    for algorithm in algorithms:
        assert QSvgRenderer(algorithm.svgIconPath()).isValid()
        definitions = algorithm.parameterDefinitions()
        shown = [each for each in definitions if not each.flags() & Flag.FlagAdvanced]
        # FOLDER is only another way to give INPUTS.
        assert len([each for each in shown if not each.isDestination() and each.name() != "FOLDER"]) <= 8, (
            algorithm.name()
        )
        assert all(each.help().endswith(".") and "_" not in each.description() for each in definitions)
        assert all(each.description() in algorithm.shortHelpString() for each in shown)


def test_the_command_lines_help_says_what_is_required_and_repeats_nothing(algorithms):
    for algorithm in algorithms:
        page = for_command_line(algorithm.help_text(), algorithm.parameterDefinitions())
        assert algorithm.shortDescription() not in page
        assert len(page.split("Required: ")[0]) > 50, algorithm.name()
        takes_an_image_or_a_series = algorithm.name() in ("diagnose", "findclouds")
        assert takes_an_image_or_a_series or re.search("Required: (INPUT|OUTPUT)", page), algorithm.name()


def test_results_load_with_the_inputs_style_and_with_legends(scene):
    layers = load("fillgaps", INPUT=scene, FILLED=TEMPORARY, UNCERTAINTY=TEMPORARY)
    restored = layers["Restored (fillgaps): July"].renderer()
    assert restored.usesBands() == [4, 3, 2]
    assert restored.redContrastEnhancement().maximumValue() == 123
    filled = layers["Filled cells: July"]
    assert labels(filled) == ["Valid", "Filled", "Filled by fallback", "Left unfilled"]
    assert [entry.color.alpha() for entry in filled.renderer().classes()] == [0, 255, 255, 255]
    errors = layers["Standard error: July"]
    highest = np.nanpercentile(read(errors.source())[0], 98)
    assert errors.renderer().classificationMax() == pytest.approx(highest, rel=0.1)


def test_a_class_map_gets_a_colour_for_each_class(scene):
    (coarse,) = load("coarsen", INPUT=scene).values()
    classes = load("classmapfill", INPUT=scene, COARSE=coarse, CLASS_COUNT=3, CLASSES=TEMPORARY)["Classes: July"]
    assert labels(classes) == ["Class 1", "Class 2", "Class 3"]
    assert len({entry.color.name() for entry in classes.renderer().classes()}) == 3


def test_a_file_that_the_user_named_is_styled_but_not_renamed(scene, tmp_path):
    (layer,) = load("neighbourfill", INPUT=scene, OUTPUT=str(tmp_path / "mine.tif")).values()
    assert layer.renderer().redBand() == 4
    assert "July" not in layer.name()


def test_simulated_gaps_are_black_so_that_the_clean_scene_does_not_show_through(project):
    damaged = load("simulatedamage", INPUT=load("samplescene")["Olinda"])["Olinda damaged"].renderer()
    assert damaged.usesBands() == [3, 2, 1]
    assert damaged.nodataColor().isValid() and damaged.nodataColor().name() == "#000000"


def test_a_cube_loads_in_true_colour(project, tmp_path):
    download = enmap_zip(tmp_path)
    bands = load("importenmap", INPUT=download.path)[download.product].renderer().usesBands()
    assert download.wavelengths[np.subtract(bands, 1)] == pytest.approx([655, 560, 480], abs=20)


def test_modis_layers_show_band_6(project, tmp_path):
    path = Path(modis_granule(tmp_path).path)
    layers = load("importmodis", INPUT=str(path), FLAGS=TEMPORARY)
    assert layers[path.stem].renderer().usesBands() == [6, 2, 1]
    flags = layers[f"Why cells are missing: {path.stem}"]
    assert (flags.renderer().usesBands(), labels(flags)[1]) == ([6], "Dead detector")


def test_a_models_result_is_named_after_the_download(project, tmp_path):
    download = landsat_tar(tmp_path)
    layers = load("landsatmodel", INPUT=download.path)
    assert list(layers) == [f"Restored (fillgaps): {download.product}"]
    assert layers.popitem()[1].renderer().usesBands() == [3, 2, 1]


def test_a_model_of_the_users_keeps_its_names_and_gets_true_colour(project, plugin, tmp_path):
    import processing

    model = plugin.provider.algorithm("landsatmodel").load_model()
    processing.runAndLoadResults(model, {"INPUT": landsat_tar(tmp_path).path, "fill:Filled scene": TEMPORARY})
    (layer,) = project.mapLayers().values()
    assert (layer.name(), layer.renderer().usesBands()) == ("Filled scene", [3, 2, 1])


@pytest.fixture(scope="module")
def session(archive, tmp_path_factory):
    """What desktop_session.py saw."""
    folder = tmp_path_factory.mktemp("desktop")
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(folder)
    write(folder / "damaged.tif", TRUTH * ~GAPS, 0)
    write(folder / "clean.tif", TRUTH)
    path = os.pathsep.join(filter(None, [str(ROOT / "tools"), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": path, "RASTERMEND_NO_NUMBA": "1", "TMPDIR": str(folder)}
    screen = ["xvfb-run", "-a", "env", "QT_QPA_PLATFORM=xcb"] if shutil.which("xvfb-run") else []
    command = [*screen, sys.executable, Path(__file__).with_name("desktop_session.py"), folder]
    finished = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600)
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


def test_every_dialog_opens_with_values_that_its_fields_accept(session, algorithms):
    assert len(session["refused"]) == len(algorithms)
    assert {kind for kinds in session["refused"].values() for kind in kinds} == {"file", "multilayer"}


@pytest.mark.parametrize("algorithm", ["fillgaps", "damagemodel"])
class TestADialog:
    def test_runs_in_the_background_and_shows_progress_a_layer_and_a_report(self, session, algorithm):
        run = session[algorithm]["run"]
        assert run["in_background"]
        assert len(set(run["progress"]) - {0, 100}) >= 3
        assert [name.split(":")[0] for name in run["layers"].values()] == ["Restored (fillgaps)"]
        assert ["RMSE" in Path(path).read_text("utf-8") for path in run["reports"]] == [True]

    def test_can_be_cancelled(self, session, algorithm):
        run = session[algorithm]["cancel"]
        assert not run["layers"] and not run["reports"]
        assert "Traceback" not in run["log"]

    def test_carries_on_after_a_bad_row_of_a_batch(self, session, algorithm):
        run = session[algorithm]["batch"]
        assert sorted(Path(path).name for path in run["layers"]) == [f"{algorithm}_first.tif", f"{algorithm}_third.tif"]
        assert all(read(path).all() for path in run["layers"])
        assert "1 executions failed" in run["log"]
        assert [Path(path).name for path in run["reports"][:2]] == [
            f"{algorithm}_first.html",
            f"{algorithm}_third.html",
        ]
        assert "not correctly generated" not in run["log"]


def test_a_batch_ends_with_its_verdicts_the_worst_first(session):
    run = session["fillgaps"]["batch"]
    for text in (
        run["log"].rpartition("Verdict")[2],
        Path(run["reports"][-1]).read_text("utf-8").partition("<table")[2],
    ):
        verdicts = re.findall("Failed|Poor|Fair|Good", text)
        assert verdicts[0] == "Failed" and len(verdicts) == 3 and "one of the inputs" in text


def test_loading_imports_no_slow_library(session):
    added = set(session["loaded"]["modules"]) - set(session["before"]["modules"])
    assert {name.split(".")[0] for name in added} == {"rastermend"}


def test_unloading_leaves_nothing_behind_and_the_plugin_loads_again(session, algorithms):
    assert {each.id() for each in algorithms} <= set(session["loaded"]["algorithms"])
    assert session["unloaded"] == session["before"]
    assert session["loaded again"] == session["loaded"]
