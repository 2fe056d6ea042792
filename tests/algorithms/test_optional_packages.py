"""Add optional packages, with the real pip and a folder of small wheels for an index."""

import sys
import zipfile

import numpy as np
import pytest

from rastermend.algorithms import optional_packages
from rastermend.algorithms.optional_packages import Addition
from rastermend.core.messages import Cancelled, RasterMendError

pytest.importorskip("pip")
TOY = Addition("toy", ("toy_package",), "toy_package", (), 1)


def wheel(folder, name, version, needs="", code=""):
    info = f"{name}-{version}.dist-info"
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as archive:
        archive.writestr(f"{name}/__init__.py", code)
        requires = f"Requires-Dist: {needs}\n" if needs else ""
        archive.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{requires}")
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        archive.writestr(f"{info}/RECORD", "")


@pytest.fixture
def index(qgis_app, tmp_path, monkeypatch):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setattr(optional_packages, "packages_folder", lambda: tmp_path / "profile with spaces")
    monkeypatch.setattr(optional_packages, "ADDITIONS", (TOY,))
    monkeypatch.setattr(sys, "path", list(sys.path))
    wheel(tmp_path, "numpy", np.__version__)
    wheel(tmp_path, "numpy", "99")
    return tmp_path


def test_it_takes_the_release_that_suits_this_numpy_brings_no_numpy_and_undoes_itself(index):
    wheel(index, "toy_package", "1", "numpy")
    wheel(index, "toy_package", "2", "numpy>=99")
    before = list(sys.path)
    optional_packages.install(TOY)
    optional_packages.activate()
    assert {each.name for each in TOY.folder.iterdir()} == {"complete", "toy_package", "toy_package-1.dist-info"}
    assert TOY.present and sys.path == [*before, str(TOY.folder)]
    optional_packages.remove(TOY)
    assert not TOY.present and not TOY.folder.exists() and sys.path == before


def test_a_package_that_does_not_import_is_not_kept(index):
    wheel(index, "toy_package", "1", code="raise ImportError('wrong processor')")
    with pytest.raises(RasterMendError, match="wrong processor"):
        optional_packages.install(TOY)
    assert not TOY.folder.exists()


def test_cancelling_leaves_nothing(index):
    with pytest.raises(Cancelled):
        optional_packages.install(TOY, lambda: True)
    assert not TOY.folder.exists()


def test_what_was_left_half_done_is_not_used_and_is_cleared_away(index):
    (TOY.folder / "toy_package").mkdir(parents=True)
    optional_packages.activate()
    assert not TOY.present
    optional_packages.tidy()
    assert not TOY.folder.exists()
