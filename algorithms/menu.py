"""The entries under Raster, RasterMend."""

from __future__ import annotations

import functools
import html
import json
from collections.abc import Callable
from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QMenu, QPushButton

from ..core.messages import tr
from ..core.run import installing
from . import optional_packages
from .base import icon_path
from .clouds_dialog import CloudsDialog
from .manual import manual_url
from .packages_dialog import PackagesDialog
from .renderers import RENDERERS

RECOMMENDED = ("fillgaps", "fillseries", "composite", "findclouds", "removestripes", "restoreband", "restorecube")


class Menu:
    def __init__(self, iface: Any) -> None:
        self._iface, self.dialogs = iface, list[Any]()
        self._running: tuple[Any, ...] | None = None
        self.menu = menu = QMenu("RasterMend", iface.mainWindow())
        menu.setIcon(QIcon(icon_path("rastermend")))
        self._add(tr("Find what is wrong, and mend it…"), self.diagnose_active_layer)
        self._add(tr("Remove clouds") + "…", self.remove_clouds)
        menu.addSeparator()
        for name in RECOMMENDED:
            algorithm = QgsApplication.processingRegistry().algorithmById(f"rastermend:{name}")
            self._add(
                algorithm.displayName().rpartition(" (")[0] + "…", functools.partial(self.open, algorithm.id(), {})
            )
        menu.addSeparator()
        self._add(tr("Add optional packages") + "…", lambda: self._show(PackagesDialog(iface.mainWindow())))
        self._add(tr("Try it on the sample"), self.try_sample)
        self._add(tr("Manual"), lambda: QDesktopServices.openUrl(QUrl(manual_url())))
        iface.rasterMenu().addMenu(menu)
        installing.offer_menu(True)
        optional_packages.tidy()

    def remove(self) -> None:
        if self._running is not None:
            self._running[0].executed.disconnect()
            self._running[0].cancel()
            self._running[0].waitForFinished()
        for dialog in list(self.dialogs):
            dialog.close()
        installing.offer_menu(False)
        self._iface.rasterMenu().removeAction(self.menu.menuAction())
        self.menu.deleteLater()

    def open(self, algorithm: str, parameters: dict[str, Any]) -> Any:
        import processing

        return self._show(processing.createAlgorithmDialog(algorithm, parameters))

    def remove_clouds(self) -> None:
        """Two questions, then fillgaps runs in its own dialog, which shows the progress and the log."""
        layers = [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]
        rasters = [each for each in layers if isinstance(each, QgsRasterLayer) and each.providerType() == "gdal"]
        asked = self._show(CloudsDialog(self._iface.mainWindow(), rasters, self._iface.activeLayer()))
        asked.accepted.connect(lambda: self.open("rastermend:fillgaps", asked.parameters()).runButton().click())

    def _show(self, dialog: Any) -> Any:
        if isinstance(dialog, (CloudsDialog, PackagesDialog)):
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.dialogs.append(dialog)
        dialog.destroyed.connect(lambda: self.dialogs.remove(dialog))
        dialog.show()
        return dialog

    def diagnose_active_layer(self) -> None:
        layer = self._iface.activeLayer()
        if isinstance(layer, QgsRasterLayer):
            self._diagnose(layer)
        else:
            self._say(tr("Select a raster in the Layers panel first, or choose Try it on the sample."))

    def try_sample(self) -> None:
        import processing

        clean = processing.run("rastermend:samplescene", {"OUTPUT": "TEMPORARY_OUTPUT"})["OUTPUT"]
        original = QgsProject.instance().addMapLayer(QgsRasterLayer(clean, "Olinda"))
        original.setRenderer(RENDERERS["natural"](original, 1))
        path = processing.runAndLoadResults(
            "rastermend:simulatedamage", {"INPUT": original, "OUTPUT": "TEMPORARY_OUTPUT"}
        )["OUTPUT"]
        layer = next(each for each in QgsProject.instance().mapLayers().values() if each.source() == path)
        self._iface.setActiveLayer(layer)
        self._iface.zoomToActiveLayer()
        self._diagnose(layer)

    def _add(self, title: str, act: Callable[[], Any]) -> None:
        self.menu.addAction(title).triggered.connect(lambda checked=False: act())

    def _diagnose(self, layer: QgsRasterLayer) -> None:
        """In the background, since a whole scene takes some seconds."""
        if self._running is not None:
            return
        context, feedback = QgsProcessingContext(), _Errors()
        context.setProject(QgsProject.instance())
        parameters = {"INPUT": layer.id(), "REPORT": QgsProcessingUtils.generateTempFilename("diagnosis.html")}
        algorithm = QgsApplication.processingRegistry().algorithmById("rastermend:diagnose")
        task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)

        def finish(succeeded: bool, results: dict[str, Any]) -> None:
            self._running = None
            if not succeeded:
                self._say(" ".join(feedback.errors) or tr("Cancelled. Nothing was written."))
                return
            self._say(results["SUMMARY"], results["REPORT"])
            if results["ALGORITHM"]:
                self.open(results["ALGORITHM"], {"INPUT": parameters["INPUT"], **json.loads(results["SETTINGS"])})

        task.executed.connect(finish)
        self._running = task, context, feedback
        QgsApplication.taskManager().addTask(task)

    def _say(self, text: str, report: str = "") -> None:
        bar = self._iface.messageBar()
        message = bar.createMessage("RasterMend", html.escape(text))
        if report:
            button = QPushButton(tr("Show the report"), message)
            button.clicked.connect(lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(report)))
            message.layout().addWidget(button)
        bar.pushWidget(message, Qgis.MessageLevel.Info if report else Qgis.MessageLevel.Warning)


class _Errors(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error)
