"""Says how to add a package to this Python without replacing its numpy, which QGIS and GDAL are built against."""

from __future__ import annotations

import sys
from importlib import metadata
from pathlib import Path

import numpy as np

from ..messages import tr

NETWORK_PACKAGES = "ukis-csmask onnxruntime"
_menu_offered = False


def offer_menu(offered: bool) -> None:
    """Say whether there is a menu that installs numba and the cloud network."""
    global _menu_offered
    _menu_offered = offered


def install_advice(package: str) -> str:
    """One sentence for this platform. `package` is scipy, numba, scikit-learn or `NETWORK_PACKAGES`."""
    if _menu_offered and package in ("numba", NETWORK_PACKAGES):
        return tr("Use Raster > RasterMend > Add optional packages.")
    only_pip = package == NETWORK_PACKAGES
    if Path(sys.prefix, "conda-meta").is_dir() and not only_pip:
        return tr("Run '{command}' in this environment.", command=f"conda install --freeze-installed {package}")
    if sys.platform == "win32":
        return tr("Run '{command}' in the OSGeo4W Shell.", command=_pip("python", package))
    if sys.platform == "darwin":
        # In QGIS, sys.executable is the application itself.
        python = Path(sys.exec_prefix, "bin", "python3")
        return tr("Run '{command}' in the Terminal.", command=_pip(f'"{python}"', package))
    if sys.prefix != sys.base_prefix or only_pip:
        return tr("Run '{command}' in this environment.", command=_pip("python", package))
    name = "python3-sklearn" if package == "scikit-learn" else f"python3-{package}"
    return tr("Install your distribution's package, such as {name}, and not pip's.", name=name)


def _pip(python: str, package: str) -> str:
    """With the installed versions named, pip picks a release that suits them, or fails and changes nothing."""
    pins = [f"numpy=={np.__version__}"]
    if package != "scipy":
        pins += [f"scipy=={each.version}" for each in metadata.distributions(name="scipy")][:1]
    return f"{python} -m pip install {package} {' '.join(pins)}"
