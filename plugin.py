"""What QGIS loads and unloads."""

from __future__ import annotations

from qgis.core import QgsApplication

from .algorithms.provider import Provider
from .algorithms.translation import install_translation, remove_translation


class RasterMendPlugin:
    """Adds the provider to Processing. It has no menus, so it never needs `iface`."""

    def __init__(self) -> None:
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            install_translation()
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
            remove_translation()
