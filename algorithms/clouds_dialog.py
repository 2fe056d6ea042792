"""The dialog of Remove clouds, which asks only for the image and the other dates."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessing, QgsRasterLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
)

from ..core.messages import tr

_ALWAYS = 1
_SOURCE = Qt.ItemDataRole.UserRole


class CloudsDialog(QDialog):
    """Offers the `layers`, and any files that the user adds."""

    def __init__(self, parent: Any, layers: list[QgsRasterLayer], active: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Remove clouds"))
        self.setMinimumWidth(520)
        self.image, self.others = QComboBox(), QListWidget()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        add = QPushButton(tr("Add files…"))
        add.clicked.connect(lambda: self.add_files(QFileDialog.getOpenFileNames(self, tr("Add files…"))[0]))
        hint = QLabel(
            tr(
                "Clouds and shadows are found and replaced. Tick other dates of the same place, which may be cloudy "
                "too. With none, the holes get only a smooth guess."
            )
        )
        hint.setWordWrap(True)
        layout = QFormLayout(self)
        layout.addRow(hint)
        layout.addRow(tr("Image"), self.image)
        layout.addRow(tr("Other dates"), self.others)
        layout.addRow("", add)
        layout.addRow(self.buttons)
        for layer in layers:
            self._offer(layer.name(), layer.id(), Qt.CheckState.Unchecked)
        self.image.setCurrentIndex(layers.index(active) if active in layers else 0)
        self.image.currentIndexChanged.connect(lambda index: self._refresh())
        self._refresh()

    def add_files(self, paths: list[str]) -> None:
        for path in paths:
            self._offer(path.rpartition("/")[2], path, Qt.CheckState.Checked)
        self._refresh()

    def parameters(self) -> dict[str, Any]:
        """For fillgaps."""
        items = map(self.others.item, range(self.others.count()))
        ticked = [each for each in items if each.checkState() == Qt.CheckState.Checked and not each.isHidden()]
        return {
            "INPUT": self.image.currentData(),
            "REFERENCES": [each.data(_SOURCE) for each in ticked],
            "FIND_CLOUDS": _ALWAYS,
            "REPORT": QgsProcessing.TEMPORARY_OUTPUT,
        }

    def _offer(self, name: str, source: str, state: Any) -> None:
        item = QListWidgetItem(name, self.others)
        item.setData(_SOURCE, source)
        item.setCheckState(state)
        self.image.addItem(name, source)

    def _refresh(self) -> None:
        for row in range(self.others.count()):
            self.others.item(row).setHidden(row == self.image.currentIndex())
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(self.image.count() > 0)
