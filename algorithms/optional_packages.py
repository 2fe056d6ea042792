"""Installs optional packages into a folder of the user's profile, and takes them away again.

Each has a folder of its own at the end of ``sys.path``, so nothing that came with QGIS is replaced or hidden. A folder
counts only while it holds a marker, which is written last and deleted first.
"""

from __future__ import annotations

import importlib
import importlib.util
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QProcess, QProcessEnvironment

from ..core.messages import Cancelled, RasterMendError, tr

_MARKER = "complete"


@dataclass(frozen=True)
class Addition:
    """pip picks the releases of `fitted` that suit this numpy. Only `modules` are installed, with no dependencies."""

    name: str
    modules: tuple[str, ...]
    fitted: str
    unfitted: tuple[str, ...]
    megabytes: int

    @property
    def folder(self) -> Path:
        return packages_folder() / self.name

    @property
    def added(self) -> bool:
        return (self.folder / _MARKER).is_file()

    @property
    def present(self) -> bool:
        """Whether Python finds it, here or elsewhere."""
        return all(importlib.util.find_spec(module) is not None for module in self.modules)


NETWORK = Addition("clouds", ("onnxruntime", "ukis_csmask"), "onnxruntime", ("ukis-csmask>=1,<2",), 230)
NUMBA = Addition("numba", ("llvmlite", "numba"), "numba", (), 210)
ADDITIONS = (NETWORK, NUMBA)


def packages_folder() -> Path:
    """Compiled packages fit one Python and one numpy, and a profile outlives both."""
    versions = f"python{sys.version_info.major}.{sys.version_info.minor}-numpy{np.__version__.rpartition('.')[0]}"
    return Path(QgsApplication.qgisSettingsDirPath(), "python", "rastermend_packages", versions)


def activate() -> None:
    """Put what was added on the path."""
    sys.path += [str(each.folder) for each in ADDITIONS if each.added and str(each.folder) not in sys.path]
    importlib.invalidate_caches()


def deactivate(additions: Sequence[Addition] = ADDITIONS) -> None:
    folders = [str(each.folder) for each in additions]
    sys.path[:] = [entry for entry in sys.path if entry not in folders]


def remove(addition: Addition) -> None:
    """Files that are in use, as on Windows, go with the next `tidy`."""
    deactivate([addition])
    (addition.folder / _MARKER).unlink(missing_ok=True)
    shutil.rmtree(addition.folder, ignore_errors=True)


def tidy() -> None:
    """Delete what a removal or an interrupted installation left."""
    for addition in ADDITIONS:
        if not addition.added:
            shutil.rmtree(addition.folder, ignore_errors=True)


def install(addition: Addition, cancelled: Callable[[], bool] = lambda: False) -> None:
    """Whole and seen to import, or not at all. It may run in any thread; call `activate` afterwards."""
    folder = addition.folder
    shutil.rmtree(folder, ignore_errors=True)
    try:
        folder.mkdir(parents=True)
        with tempfile.TemporaryDirectory() as wheels:
            download = ["-m", "pip", "download", "--only-binary=:all:", "--dest", wheels]
            _python([*download, addition.fitted, f"numpy=={np.__version__}"], cancelled)
            if addition.unfitted:
                _python([*download, "--no-deps", *addition.unfitted], cancelled)
            chosen = [str(each) for each in Path(wheels).iterdir() if each.name.split("-")[0] in addition.modules]
            _python(["-m", "pip", "install", "--no-deps", "--no-index", "--target", str(folder), *chosen], cancelled)
        trial = f"import sys; sys.path.append(sys.argv[1]); import {', '.join(addition.modules)}"
        _python(["-c", trial, str(folder)], cancelled)
        (folder / _MARKER).touch()
    except OSError as error:
        raise RasterMendError(str(error)) from error
    finally:
        if not addition.added:
            shutil.rmtree(folder, ignore_errors=True)


def python_program() -> str:
    """In QGIS, ``sys.executable`` may be QGIS itself."""
    names = (f"bin/python{sys.version_info.major}.{sys.version_info.minor}", "bin/python3", "python.exe")
    places = [Path(prefix, name) for prefix in (sys.exec_prefix, sys.base_exec_prefix) for name in names]
    return next((str(place) for place in places if place.is_file()), "python3")


def _python(arguments: list[str], cancelled: Callable[[], bool]) -> None:
    environment = QProcessEnvironment.systemEnvironment()
    environment.insert("PYTHONPATH", os.pathsep.join(filter(None, sys.path)))
    for name, value in (("PIP_NO_INPUT", "1"), ("PIP_USER", "0"), ("PIP_DISABLE_PIP_VERSION_CHECK", "1")):
        environment.insert(name, value)
    child = QProcess()
    child.setProcessEnvironment(environment)
    child.setStandardOutputFile(QProcess.nullDevice())
    child.start(python_program(), arguments)
    if not child.waitForStarted():
        raise RasterMendError(tr("{program} could not be started.", program=python_program()))
    while not child.waitForFinished(200) and child.state() != QProcess.ProcessState.NotRunning:
        if cancelled():
            child.kill()
            child.waitForFinished()
            raise Cancelled(tr("Cancelled. Nothing was written."))
    if child.exitStatus() != QProcess.ExitStatus.NormalExit or child.exitCode():
        said = bytes(child.readAllStandardError()).decode(errors="replace").strip().splitlines()
        raise RasterMendError(" ".join(said[-2:]) or child.errorString())
