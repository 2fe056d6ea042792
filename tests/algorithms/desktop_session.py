"""Uses the real dialogs and QGIS's own plugin loader, and prints what happened as JSON.

It has a process to itself, since it unloads the plugin. Its argument is a folder that holds the unpacked
ZIP, damaged.tif and clean.tif.
"""

import importlib
import json
import sys
import time
from pathlib import Path

from headless import leave, start_qgis

FOLDER = Path(sys.argv[1])
application = start_qgis(FOLDER / "profile", with_widgets=True)

from processing.core.ProcessingConfig import ProcessingConfig  # noqa: E402
from processing.core.ProcessingResults import resultsList  # noqa: E402
from processing.gui.AlgorithmDialog import AlgorithmDialog  # noqa: E402
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog  # noqa: E402
from qgis import utils  # noqa: E402
from qgis.core import QgsProject, QgsRasterLayer  # noqa: E402
from qgis.PyQt.QtWidgets import QProgressBar, QTextEdit  # noqa: E402

registry, project = application.processingRegistry(), QgsProject.instance()
dialogs = []


def opened(kind, name):
    dialogs.append(kind(registry.createAlgorithmById(f"rastermend:{name}")))
    return dialogs[-1]


def installed():
    return {
        "algorithms": sorted(each.id() for each in registry.algorithms()),
        "settings": sorted([*ProcessingConfig.settings, *ProcessingConfig.settingIcons]),
        "modules": sorted(name for name in sys.modules if name.startswith(("rastermend", "scipy", "numba", "sklearn"))),
    }


def refused_at_opening(algorithm):
    """The types of the fields whose first value is not acceptable."""
    wrappers = opened(AlgorithmDialog, algorithm.name()).mainWidget().wrappers
    return [
        each.type()
        for each in algorithm.parameterDefinitions()
        if not each.checkValueIsAcceptable(wrappers[each.name()].parameterValue())
    ]


def press_run(dialog, *, cancel=False):
    layers, reports, progress = project.mapLayers(), len(resultsList.getResults()), []
    dialog.findChild(QProgressBar).valueChanged.connect(progress.append)
    dialog.runButton().click()
    in_background = not dialog.runButton().isEnabled()
    if cancel:
        dialog.cancelButton().click()
    while not dialog.runButton().isEnabled():
        application.processEvents()
        time.sleep(0.005)
    return {
        "in_background": in_background,
        "progress": progress,
        "layers": {layer.source(): layer.name() for key, layer in project.mapLayers().items() if key not in layers},
        "reports": [result.filename for result in resultsList.getResults()[reports:]],
        "log": dialog.findChild(QTextEdit, "txtLog").toPlainText(),
    }


def single(name, layer, **options):
    dialog = opened(AlgorithmDialog, name)
    dialog.setParameters({"INPUT": layer})
    return press_run(dialog, **options)


def batch(name, layer):
    """Three rows, of which the second would overwrite its input."""
    dialog = opened(BatchAlgorithmDialog, name)
    panel = dialog.mainWidget()
    panel.addRow(3 - panel.batchRowCount())
    panel.checkLoadLayersOnCompletion.setChecked(True)
    for row, ending in enumerate(("first.tif", "", "third.tif")):
        panel.wrappers[row][panel.parameter_to_column["INPUT"]].setParameterValue(layer, panel.processing_context)
        output = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"])
        output.setValue(str(FOLDER / f"{name}_{ending}") if ending else layer.source())
        report = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["REPORT"])
        report.setValue(str((FOLDER / f"{name}_{ending or 'second'}").with_suffix(".html")))
    return press_run(dialog)


sys.path.append(str(FOLDER))
utils.plugin_paths = [str(FOLDER)]
utils.updateAvailablePlugins()
seen = {"before": installed()}
utils.loadPlugin("rastermend")
utils.startProcessingPlugin("rastermend")
seen["loaded"] = installed()
utils.unloadPlugin("rastermend")
seen["unloaded"] = installed()
utils.loadPlugin("rastermend")
utils.startProcessingPlugin("rastermend")
seen["loaded again"] = installed()

inputs = {
    algorithm: project.addMapLayer(QgsRasterLayer(str(FOLDER / f"{name}.tif"), name))
    for algorithm, name in (("fillgaps", "damaged"), ("damagemodel", "clean"))
}
seen["refused"] = {each.name(): refused_at_opening(each) for each in registry.providerById("rastermend").algorithms()}
importlib.import_module("rastermend.algorithms.batch_summary").install()
for name, layer in inputs.items():
    seen[name] = {"run": single(name, layer), "cancel": single(name, layer, cancel=True), "batch": batch(name, layer)}
print(json.dumps(seen))
leave()
