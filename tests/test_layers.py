"""Imports run one way: algorithms and api, pipeline, core; and within those two, from later stages to earlier."""

import ast
import functools
import graphlib
import importlib.util
from collections import Counter

import pytest

from rastermend.core.run.methods import METHODS
from support import ROOT

FORBIDDEN = {
    "core": (
        "rastermend.pipeline",
        "rastermend.algorithms",
        "rastermend.api",
        "osgeo",
        "qgis",
        "processing",
        "PyQt5",
        "PyQt6",
    ),
    "api": ("rastermend.algorithms", "qgis", "processing", "PyQt5", "PyQt6"),
    "pipeline": ("rastermend.algorithms", "rastermend.api", "qgis", "processing", "PyQt5", "PyQt6"),
    "algorithms": ("rastermend.api", "PyQt5", "PyQt6"),
}
STAGES = {
    "core": "messages window plain_values cancellation parallel numerics scenes sensors options kriging terrain fusion "
    "gaps series detectors hyperspectral metrics examine stripes check run",
    "pipeline": "rasters read write check reports run prepare assessment",
}


FAMILIES = ("gaps", "series", "stripes", "detectors", "hyperspectral")


def imports(path, nodes):
    package = ".".join(("rastermend", *path.relative_to(ROOT).parts[:-1]))
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level or not node.module.startswith("rastermend"), f"{path} must import relatively"
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@functools.cache
def modules(layer):
    return [(path, ast.parse(path.read_text("utf-8"))) for path in (ROOT / layer).rglob("*.py")]


@functools.cache
def nodes_of(tree):
    return [
        node for node in ast.walk(tree) if isinstance(node, (ast.Import, ast.ImportFrom, ast.ClassDef, ast.Compare))
    ]


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_no_layer_imports_from_above(layer):
    found = [(path, name) for path, tree in modules(layer) for name in imports(path, nodes_of(tree))]
    assert found
    assert [(path, name) for path, name in found if name.startswith(FORBIDDEN[layer])] == []


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_slow_libraries_are_imported_late(layer):
    early = [
        (path, name)
        for path, tree in modules(layer)
        for name in imports(path, tree.body)
        if name.startswith(("scipy", "numba", "sklearn", "matplotlib", "xarray", "dask", "distributed"))
        and "compiled" not in path.parts
    ]
    assert early == []


@pytest.mark.parametrize("layer", STAGES)
def test_no_stage_imports_a_later_one(layer):
    order = ["__init__", *STAGES[layer].split()]
    arrows = {
        (path.relative_to(ROOT / layer).parts[0].removesuffix(".py"), name.split(".")[2])
        for path, tree in modules(layer)
        for name in imports(path, nodes_of(tree))
        if name.startswith(f"rastermend.{layer}.")
    }
    assert len(arrows) > 20 and [arrow for arrow in arrows if order.index(arrow[0]) < order.index(arrow[1])] == []
    assert {source for source, target in arrows if target == "reports"} <= {"reports", "run", "assessment"}
    assert [arrow for arrow in arrows if len(set(arrow) & set(FAMILIES)) == 2] == [], "a family imports another"


def test_no_modules_import_each_other_in_a_circle():
    paths = {path: tree for layer in FORBIDDEN for path, tree in modules(layer)}
    named = {".".join(("rastermend", *path.relative_to(ROOT).with_suffix("").parts)): path for path in paths}
    needs = {
        path: {
            named[each]
            for name in imports(path, nodes_of(tree))
            for each in (name, name.rpartition(".")[0])
            if each in named
        }
        for path, tree in paths.items()
    }
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) == len(paths)


def test_nothing_tests_a_methods_name():
    """What differs between methods is declared in their table."""
    tests = [
        (path.name, node.lineno)
        for layer in FORBIDDEN
        for path, tree in modules(layer)
        for node in nodes_of(tree)
        if isinstance(node, ast.Compare)
        and any(isinstance(each, ast.Constant) and each.value in METHODS for each in ast.walk(node))
    ]
    assert tests == []


def test_no_two_classes_share_a_name():
    trees = [tree for layer in FORBIDDEN for _, tree in modules(layer)]
    names = Counter(node.name for tree in trees for node in nodes_of(tree) if isinstance(node, ast.ClassDef))
    assert len(names) > 100 and [name for name, count in names.items() if count > 1] == []
