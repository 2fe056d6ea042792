"""Loads the checkout as `rastermend`, whatever its folder is called."""

import gc
import importlib.util
import os
import sys
from pathlib import Path

import pytest

# The tests start many processes, and each would compile the whole package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

ROOT = Path(__file__).resolve().parent.parent
_spec = importlib.util.spec_from_file_location("rastermend", ROOT / "__init__.py")
sys.modules["rastermend"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["rastermend"])


@pytest.fixture(scope="session", autouse=True)
def layers_go_before_qgis(request):
    """pytest keeps the last failure's frames, and a layer or dataset that outlives exitQgis crashes the process."""
    if importlib.util.find_spec("pytest_qgis"):
        request.getfixturevalue("qgis_app")
    yield
    for name in ("last_type", "last_value", "last_traceback", "last_exc"):
        vars(sys).pop(name, None)
    gc.collect()


@pytest.fixture(params=["numba", "numpy"])
def either_path(request, monkeypatch):
    """Runs a test with numba and scikit-learn, and again without them."""
    from rastermend.core.numerics import accelerators

    for switch in (accelerators.NUMBA_SWITCH, accelerators.SKLEARN_SWITCH):
        monkeypatch.setenv(switch, "1" if request.param == "numpy" else "0")
    yield request.param
    assert request.param == "numpy" or accelerators.numba() is not None, "a twin failed and numpy took over"


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    """The installable ZIP."""
    from package import build

    return build(tmp_path_factory.mktemp("dist") / "rastermend.zip")
