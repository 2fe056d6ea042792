"""Keeps numba from taking QGIS down.

On some Linux builds, importing numba after QGIS has started is a segmentation fault. So it is tried
once in a child process, and the verdict is kept for that combination of versions.
"""

from __future__ import annotations

import functools
import importlib.util
import os
import sys
import threading
from pathlib import Path

from qgis.core import Qgis, QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QProcess, QProcessEnvironment
from qgis.PyQt.QtGui import QIcon

from ..core.messages import tr

SETTING = "RASTERMEND_USE_NUMBA"
VERDICTS = "rastermend/numba_verdicts"
_TIMEOUT_MS = 60_000
_PROBE = """
import os, sys, tempfile
from qgis.core import QgsApplication
with tempfile.TemporaryDirectory() as profile:
    QgsApplication.setPrefixPath(sys.argv[1], True)
    application = QgsApplication([], False, profile)
    application.initQgis()
    print("started", flush=True)
    import numba
    print("works", numba.njit(lambda value: value + 1)(1), flush=True)
os._exit(0)
"""

_lock = threading.Lock()
_switched_on = True


def add_setting(group: str, icon: QIcon) -> None:
    """Offer the switch under Options, Processing, Providers."""
    from processing.core.ProcessingConfig import ProcessingConfig, Setting

    ProcessingConfig.settingIcons[group] = icon
    setting = Setting(group, SETTING, tr("Use numba for speed, where it is installed"), True)
    ProcessingConfig.addSetting(setting)
    setting.read()


def remove_setting(group: str) -> None:
    from processing.core.ProcessingConfig import ProcessingConfig

    ProcessingConfig.settings.pop(SETTING, None)
    ProcessingConfig.settingIcons.pop(group, None)


def read_setting() -> None:
    """Take over the user's choice, at the start of a run."""
    global _switched_on
    _switched_on = QgsSettings().value(f"Processing/Configuration/{SETTING}", True, bool)


def allowed() -> bool:
    """Whether numba may be imported into this process."""
    if not _switched_on:
        return False
    if "numba" in sys.modules or not sys.platform.startswith("linux"):
        return True
    with _lock:
        return verdict()


@functools.cache
def verdict() -> bool:
    if importlib.util.find_spec("numba") is None:
        return False
    settings, key = QgsSettings(), f"{VERDICTS}/{_versions()}"
    if settings.contains(key):
        return bool(settings.value(key, False, bool))
    output = _probe()
    works = b"works 2" in output
    if b"started" in output:  # Otherwise numba was never tried, and the next start tries again.
        settings.setValue(key, works)
        settings.sync()
    return works


def _versions() -> str:
    from importlib import metadata

    versions = [str(Qgis.QGIS_VERSION_INT), sys.version.split()[0]]
    for package in ("numba", "llvmlite", "numpy"):
        try:
            versions.append(metadata.version(package))
        except metadata.PackageNotFoundError:
            versions.append("unknown")
    return "_".join(versions)


def _probe() -> bytes:
    # In an embedded interpreter, sys.executable may be QGIS itself.
    python = Path(sys.base_exec_prefix, "bin", f"python{sys.version_info.major}.{sys.version_info.minor}")
    environment = QProcessEnvironment.systemEnvironment()
    environment.insert("QT_QPA_PLATFORM", "offscreen")
    environment.insert("PYTHONPATH", os.pathsep.join(filter(None, sys.path)))
    child = QProcess()
    child.setProcessEnvironment(environment)
    child.start(str(python) if python.exists() else "python3", ["-c", _PROBE, QgsApplication.prefixPath()])
    if not child.waitForFinished(_TIMEOUT_MS):
        child.kill()
        child.waitForFinished()
        return b""
    return bytes(child.readAllStandardOutput())
