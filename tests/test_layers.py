"""Imports run one way: algorithms, pipeline, core."""

import ast
import importlib.util

import pytest

from support import ROOT

FORBIDDEN = {
    "core": ("rastermend.pipeline", "rastermend.algorithms", "osgeo", "qgis", "processing", "PyQt5", "PyQt6"),
    "pipeline": ("rastermend.algorithms", "qgis", "processing", "PyQt5", "PyQt6"),
    "algorithms": ("PyQt5", "PyQt6"),
}


def imports(path, nodes):
    package = ".".join(("rastermend", *path.relative_to(ROOT).parts[:-1]))
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level or not node.module.startswith("rastermend"), f"{path} must import relatively"
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def modules(layer):
    return [(path, ast.parse(path.read_text("utf-8"))) for path in (ROOT / layer).rglob("*.py")]


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_no_layer_imports_from_above(layer):
    found = [(path, name) for path, tree in modules(layer) for name in imports(path, ast.walk(tree))]
    assert found
    assert [(path, name) for path, name in found if name.startswith(FORBIDDEN[layer])] == []


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_slow_libraries_are_imported_late(layer):
    early = [
        (path, name)
        for path, tree in modules(layer)
        for name in imports(path, tree.body)
        if name.startswith(("scipy", "numba", "sklearn", "matplotlib")) and "compiled" not in path.parts
    ]
    assert early == []
