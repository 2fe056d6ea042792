"""What QGIS loads and unloads."""

from __future__ import annotations

import sys
from typing import Any

from qgis.core import QgsApplication

from .algorithms import optional_packages
from .algorithms.base import Algorithm
from .algorithms.provider import Provider
from .algorithms.translation import install_translation, remove_translation


class RasterMendPlugin:
    """Adds the provider to Processing, and on the desktop a menu."""

    def __init__(self, iface: Any = None) -> None:
        self._iface = iface
        self.menu: Any = None
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            optional_packages.activate()
            install_translation()
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        if self._iface is not None and self.menu is None:
            from .algorithms.menu import Menu

            self.menu = Menu(self._iface)
            Algorithm.speaks_in_labels = True

    def unload(self) -> None:
        if self.menu is not None:
            self.menu.remove()
            self.menu, Algorithm.speaks_in_labels = None, False
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
            remove_translation()
            optional_packages.deactivate()
            _forget_modules()


def _forget_modules() -> None:
    """QGIS forgets only what import statements loaded. The rest would outlive an upgrade, and mix with its code."""
    for name in list(sys.modules):
        if name.startswith(f"{__package__}."):
            del sys.modules[name]
