"""The entries under Raster, RasterMend."""

from __future__ import annotations

import functools
import html
import json
import re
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
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QLabel, QMenu, QPushButton

from ..core.messages import tr
from ..core.run import installing
from ..pipeline.prepare.sample_series import COVERS, SHOWN, write_sample_series
from ..pipeline.reports.summary_lines import lines_of, verdict_titles
from . import batch_summary, optional_packages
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
        self._message: Any = None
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
        batch_summary.install()

    def remove(self) -> None:
        if self._running is not None:
            self._running[0].executed.disconnect()
            self._running[0].cancel()
            self._running[0].waitForFinished()
        for dialog in list(self.dialogs):
            # From QGIS 4.2 on, an algorithm's dialog is a widget within a dock or a window, which must go too.
            getattr(dialog, "forceClose", dialog.close)()
        batch_summary.uninstall()
        installing.offer_menu(False)
        self._iface.rasterMenu().removeAction(self.menu.menuAction())
        self.menu.deleteLater()

    def open(self, algorithm: str, parameters: dict[str, Any], note: str = "") -> Any:
        """With a `note` above the parameters. The bar shows the verdict of each run."""
        import processing

        dialog = processing.createAlgorithmDialog(algorithm, parameters)
        if note:
            label = QLabel(note, dialog)
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setWordWrap(True)
            dialog.layout().insertWidget(0, label)
        dialog.algorithmFinished.connect(self._tell_verdict)
        return self._beside_map(self._show(dialog))

    def _beside_map(self, dialog: Any) -> Any:
        """Low and to the right, so that it hides neither the bar nor the middle of the map."""
        window, main = dialog.window(), self._iface.mainWindow()
        if window is not main and not main.isMinimized():
            frame = window.frameGeometry()
            frame.moveBottomRight(main.geometry().bottomRight())
            window.move(max(frame.left(), main.geometry().left()), max(frame.top(), main.geometry().top()))
        return dialog

    def _tell_verdict(self, succeeded: bool, results: dict[str, Any]) -> None:
        if succeeded and results.get("SUMMARY"):
            self._say_soon(results["SUMMARY"], results.get("REPORT") or "")

    def _say_soon(self, text: str, report: str) -> None:
        """After QGIS's own word that a long task is complete, which would cover it."""
        timer = QTimer(self.menu)
        timer.setSingleShot(True)
        timer.timeout.connect(lambda: self._say(text, report))
        timer.start(200)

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
        getattr(dialog, "showWidget", dialog.show)()
        return dialog

    def diagnose_active_layer(self) -> None:
        layer = self._iface.activeLayer()
        if isinstance(layer, QgsRasterLayer):
            self._diagnose(layer)
        else:
            self._say(tr("Select a raster in the Layers panel first, or choose Try it on the sample."))

    def try_sample(self) -> None:
        paths = write_sample_series(QgsProcessingUtils.generateTempFilename("sample"))
        place = list(COVERS).index(SHOWN)
        before, shown, after = paths[place - 1 : place + 2]
        layer = QgsProject.instance().addMapLayer(QgsRasterLayer(str(shown), shown.stem))
        layer.setRenderer(RENDERERS["natural"](layer, 1))
        self._iface.setActiveLayer(layer)
        self._iface.zoomToActiveLayer()
        self._diagnose(layer, {"REFERENCES": [str(before), str(after)]})

    def _add(self, title: str, act: Callable[[], Any]) -> None:
        self.menu.addAction(title).triggered.connect(lambda checked=False: act())

    def _diagnose(self, layer: QgsRasterLayer, helpers: dict[str, Any] | None = None) -> None:
        """In the background, since a whole scene takes some seconds. The tool that it opens gets the `helpers`."""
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
            self._say_soon(results["SUMMARY"], results["REPORT"])
            if results["ALGORITHM"]:
                settings = {"INPUT": parameters["INPUT"], **json.loads(results["SETTINGS"]), **(helpers or {})}
                self.open(results["ALGORITHM"], settings, results["SUMMARY"])

        task.executed.connect(finish)
        self._running = task, context, feedback
        QgsApplication.taskManager().addTask(task)

    def _say(self, text: str, report: str = "") -> None:
        """In place of our last message. The bar has room for one line, so a report stands for the others."""
        bar, (verdict, lines) = self._iface.messageBar(), lines_of(text)
        if self._message in bar.items():
            bar.popWidget(self._message)
        title = f"RasterMend · {verdict_titles()[verdict]}" if verdict else "RasterMend"
        shown = re.sub(r"(\S{6})\S{8,}(\S{6})", r"\1…\2", lines[0]) if report else " ".join(lines)  # Long file names.
        self._message = message = bar.createMessage(title, html.escape(shown))
        if report:
            button = QPushButton(tr("Show the report"), message)
            button.clicked.connect(lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(report)))
            message.layout().addWidget(button)
        levels = Qgis.MessageLevel
        calm = levels.Success if verdict == "good" else levels.Info
        bar.pushWidget(message, calm if verdict != "poor" and (report or verdict) else levels.Warning)


class _Errors(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error)
