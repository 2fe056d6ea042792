"""The dialog of Add optional packages. It says what, how large and where, and does nothing until it is asked."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsTask
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLabel, QProgressBar, QPushButton

from ..core.messages import RasterMendError, tr
from . import optional_packages
from .optional_packages import ADDITIONS, NETWORK, Addition


def _description(addition: Addition) -> str:
    if addition is NETWORK:
        return tr(
            "The cloud network: ukis-csmask and onnxruntime, about {size} MB. It tells snow from cloud without a "
            "shortwave band, and leaves less shadow.",
            size=addition.megabytes,
        )
    return tr("numba and llvmlite, about {size} MB. Most methods run faster with them.", size=addition.megabytes)


def _label(text: str = "") -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setWordWrap(True)
    return label


class _Installation(QgsTask):
    def __init__(self, addition: Addition) -> None:
        super().__init__(tr("Add optional packages"))
        self.addition, self.fault = addition, ""

    def run(self) -> bool:
        try:
            optional_packages.install(self.addition, self.isCanceled)
        except RasterMendError as error:
            self.fault = str(error)
        return not self.fault


class PackagesDialog(QDialog):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Add optional packages"))
        self.setMinimumWidth(620)
        self.task: _Installation | None = None
        self.buttons = {addition: QPushButton() for addition in ADDITIONS}
        self.status, self._busy = _label(), QProgressBar()
        self._busy.setRange(0, 0)
        layout = QGridLayout(self)
        layout.setVerticalSpacing(14)
        layout.setColumnStretch(0, 1)
        introduction = tr(
            "RasterMend works without these. pip downloads them from the Python Package Index into the folder below. "
            "Nothing else in QGIS is changed, and you can remove them here."
        )
        layout.addWidget(_label(f"{introduction}\n\n{optional_packages.packages_folder()}"), 0, 0, 1, 2)
        for row, (addition, button) in enumerate(self.buttons.items(), 1):
            button.setAutoDefault(False)
            button.clicked.connect(lambda checked=False, addition=addition: self._toggle(addition))
            layout.addWidget(_label(_description(addition)), row, 0)
            layout.addWidget(button, row, 1)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        for widget in (self._busy, self.status, close):
            layout.addWidget(widget, layout.rowCount(), 0, 1, 2)
        self._refresh()

    def done(self, result: int) -> None:
        """Closing cancels an installation."""
        if self.task is not None:
            task, self.task = self.task, None
            task.cancel()
            task.waitForFinished()
        super().done(result)

    def _refresh(self, status: str = "") -> None:
        for addition, button in self.buttons.items():
            elsewhere = not addition.added and addition.present and addition.name not in _removed
            button.setText(tr("Remove") if addition.added else tr("Already there") if elsewhere else tr("Install"))
            button.setEnabled(self.task is None and not elsewhere)
        self._busy.setVisible(self.task is not None)
        self.status.setText(status)

    def _toggle(self, addition: Addition) -> None:
        if addition.added:
            optional_packages.remove(addition)
            _removed.add(addition.name)
            self._refresh(tr("Removed. Restart QGIS to finish."))
            return
        self.task = task = _Installation(addition)
        task.taskCompleted.connect(self._finish)
        task.taskTerminated.connect(self._finish)
        self._refresh(tr("Downloading and installing. This can take some minutes."))
        QgsApplication.taskManager().addTask(task)

    def _finish(self) -> None:
        task, self.task = self.task, None
        optional_packages.activate()
        if task is None:
            return
        if task.addition.added:
            self._refresh(tr("Installed.") if task.addition is NETWORK else tr("Installed. Restart QGIS to use it."))
        else:
            self._refresh(
                tr(
                    "Nothing was installed. Check that QGIS's Python has pip and can reach the internet. {reason}",
                    reason=task.fault,
                )
            )


_removed: set[str] = set()
"""Python goes on finding a package that it has imported, until QGIS restarts."""
