"""Writes docs/parameters.md from the algorithms' own definitions."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from headless import ROOT, leave, load_plugin, start_qgis

PAGE = ROOT / "docs" / "parameters.md"
_GROUPS = ("gaps", "detectors", "hyperspectral", "prepare", "assess", "models")
_HEADER = ["| Parameter | Type | Default | Meaning |", "|---|---|---|---|"]
_KINDS = {
    "multilayer": "rasters",
    "rasterDestination": "output",
    "fileDestination": "output",
    "sink": "output",
    "enum": "choice",
    "string": "text",
    "source": "polygons",
    "boolean": "switch",
}


def row(parameter: Any) -> str:
    default = parameter.defaultValue()
    optional = parameter.flags() & parameter.Flag.FlagOptional
    shown = f"`{default}`" if default not in (None, "") else "optional" if optional else "**required**"
    meaning = f"{parameter.description()}. {parameter.help()}"
    if parameter.type() == "enum":
        meaning += " " + "; ".join(f"`{number}` {label}" for number, label in enumerate(parameter.options())) + "."
    kind = _KINDS.get(parameter.type(), parameter.type())
    return (
        "| " + " | ".join(cell.replace("|", "\\|") for cell in (f"`{parameter.name()}`", kind, shown, meaning)) + " |"
    )


def _takes_shared(algorithm: Any) -> bool:
    return algorithm.groupId() in _GROUPS[:3] and algorithm.name() not in (
        "fillseries",
        "composite",
        "findclouds",
        "removestripes",
    )


def page(provider: Any) -> str:
    algorithms = sorted(provider.algorithms(), key=lambda each: (_GROUPS.index(each.groupId()), each.displayName()))
    rows = {each.name(): [row(parameter) for parameter in each.parameterDefinitions()] for each in algorithms}
    restoring = [rows[each.name()] for each in algorithms if _takes_shared(each)]
    shared = [line for line in restoring[0] if all(line in others for others in restoring)]
    lines = [
        "# Parameter reference",
        "",
        "Generated from the code by `make docs`. On the command line, write each id as `rastermend:<id>`.",
        "",
        "## Shared by all methods",
        "",
        "Every algorithm in the first three groups takes these beside its own, but for `fillseries`, `composite`, "
        "`findclouds` and `removestripes`.",
        "",
        *_HEADER,
        *shared,
    ]
    for place, algorithm in enumerate(algorithms):
        if not place or algorithm.groupId() != algorithms[place - 1].groupId():
            lines += ["", f"## {algorithm.group()}"]
        lines += [
            "",
            f"### `{algorithm.name()}`: {algorithm.displayName()}",
            "",
            algorithm.help_text().replace("\n", "\n\n"),
        ]
        own = [line for line in rows[algorithm.name()] if line not in shared or not _takes_shared(algorithm)]
        lines += ["", *_HEADER, *own] if own else []
        results = [f"`{output.name()}`" for output in algorithm.outputDefinitions()]
        lines += ["", f"Results: {', '.join(results)}."]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as profile:
        application, plugin = start_qgis(Path(profile)), load_plugin()
        PAGE.write_text(page(plugin.provider), "utf-8")
    leave()
