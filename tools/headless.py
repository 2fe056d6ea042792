"""Loads the checkout as `rastermend`, and starts QGIS with no window."""

from __future__ import annotations

import importlib.util
import os
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def load_package() -> Any:
    if "rastermend" not in sys.modules:
        spec = importlib.util.spec_from_file_location("rastermend", ROOT / "__init__.py")
        sys.modules["rastermend"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["rastermend"])
    return sys.modules["rastermend"]


def start_qgis(profile: Path, *, with_widgets: bool = False) -> Any:
    """The application, with Processing ready. Keep it alive, and end with `leave`."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from qgis.core import QgsApplication

    application = QgsApplication([], with_widgets, str(profile))
    application.initQgis()
    sys.path.append(f"{QgsApplication.pkgDataPath()}/python/plugins")
    importlib.import_module("processing.core.Processing").Processing.initialize()
    return application


def load_plugin() -> Any:
    plugin = load_package().classFactory(None)
    plugin.initProcessing()
    return plugin


def leave() -> None:
    """Exit before QGIS's teardown, which can crash."""
    sys.stdout.flush()
    os._exit(0)
