"""The command's arguments and its help."""

from __future__ import annotations

import argparse
from typing import Any

from .. import __version__
from ..core.options.option import Option
from ..core.options.sets import options_of
from ..core.run.methods import METHODS

COMMANDS = {
    "fillgaps": (
        "Fill stripes and cloud holes",
        "fillgaps striped.tif -o filled.tif --report",
        "fillgaps scene.tif -o filled.tif --mask qa.tif --mask-kind landsat --references other.tif",
        "fillgaps scenes -o results --mask 'scenes/{stem}_mask.tif' --scheduler local",
    ),
    "fillseries": (
        "Fill every date of a time series",
        "fillseries dates -o filled --report",
        "fillseries stack.tif -o filled --step 10 --method whittaker",
        "fillseries downloads -o ndvi --index ndvi --step 10 --smooth --curves fields.gpkg",
    ),
    "composite": (
        "Make cloud-free pictures of a time series",
        "composite downloads -o summer --first-date 2020-06-01 --last-date 2020-08-31 --report",
        "composite downloads -o monthly --period months --index ndvi --count",
    ),
    "findclouds": (
        "Map clouds and their shadows",
        "findclouds scene.tif -o clouds.tif --references other.tif --report",
        "findclouds dates -o masks",
    ),
    "restoreband": ("Restore one band from the others", "restoreband granule.tif -o repaired.tif --band 6"),
    "restorecube": ("Denoise a hyperspectral cube and repair it", "restorecube 'cube*.bsq' -o results --uncertainty"),
    "removestripes": ("Remove light and dark stripes", "removestripes striped.tif -o clean.tif --report --removed"),
    "diagnose": ("Find what is wrong with a raster, or how a folder will be read", "diagnose downloads --report"),
    "assess": (
        "Measure a result against the truth",
        "assess filled.tif --truth clean.tif --damaged striped.tif --json",
    ),
}
_EXITS = "exit codes: 0 all went well, 1 a scene failed, 2 the command was wrong, 130 interrupted"


def parser() -> argparse.ArgumentParser:
    layout: dict[str, Any] = {"formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False}
    top = argparse.ArgumentParser(
        "rastermend",
        description="Restore missing and noisy satellite data.",
        epilog=_examples([examples[0] for _, *examples in COMMANDS.values()]),
        **layout,
    )
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (title, *examples) in COMMANDS.items():
        needed = {"assess": "--truth FILE ", "diagnose": ""}.get(name, "-o OUTPUT ")
        usage = f"rastermend {name} INPUT [INPUT ...] {needed}[options]"
        command = commands.add_parser(
            name, help=title, usage=usage, description=f"{title}.", epilog=_examples(examples), **layout
        )
        command.add_argument("inputs", nargs="+", metavar="INPUT", help="files, quoted patterns or folders")
        _add_outputs(command, name)
        groups = [
            command.add_argument_group(each)
            for each in ("settings (bands count from 1; {stem} in a file's name is the input's)", "advanced")
        ]
        for option in options_of(name):
            groups[option.advanced].add_argument(f"--{option.name.lower().replace('_', '-')}", **_settings(option))
    return top


def with_negative_values_joined(words: list[str]) -> list[str]:
    """argparse takes ``-1,1`` and ``-3e38`` for options."""
    joined: list[str] = []
    for word in words:
        negative = word[:1] == "-" and (word[1:2].isdigit() or word[1:2] == "." or word[1:4] == "inf")
        if negative and joined and joined[-1].startswith("--") and "=" not in joined[-1]:
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _add_outputs(command: argparse.ArgumentParser, name: str) -> None:
    command.add_argument(
        "--json", action="store_true", help="print a list with each scene's figures, and no other text"
    )
    if name in ("assess", "diagnose"):
        kind = "assessment" if name == "assess" else "diagnosis"
        command.add_argument("--report", action="store_true", help=f"write NAME_{kind}.html beside each input")
        return
    if name == "findclouds":
        command.add_argument("-o", "--output", required=True, help="a file, or a folder with a file for each date")
        command.add_argument("--report", action="store_true", help="write NAME.html and NAME.json, or report.html")
        command.add_argument(
            "--series", action="store_true", help="one file holds several dates; several inputs are always a series"
        )
        return
    if name in ("fillseries", "composite"):
        command.add_argument("-o", "--output", "--output-folder", required=True, help="a folder")
        command.add_argument("--report", action="store_true", help="measure the error, and write report.html and .json")
        command.add_argument(
            "--uncertainty", action="store_true", help="write standard errors to the folder uncertainty"
        )
        command.add_argument("--filled", action="store_true", help="write which cells were filled to filled_cells")
        if name == "composite":
            command.add_argument("--count", action="store_true", help="write the clear observations to clear_count")
        else:
            command.add_argument("--clouds", action="store_true", help="write what was found to the folder clouds")
        return
    command.add_argument("-o", "--output", required=True, help="a file for one input, or a folder")
    command.add_argument("--report", action="store_true", help="measure the error, and write NAME.html and NAME.json")
    command.add_argument(
        "--uncertainty", action="store_true", help="write each cell's standard error to NAME_uncertainty"
    )
    if not METHODS[name].fills:
        command.add_argument("--removed", action="store_true", help="write what was removed to NAME_removed")
    else:
        command.add_argument("--filled", action="store_true", help="write which cells were filled to NAME_filled")
    if METHODS[name].finds_clouds:
        command.add_argument("--clouds", action="store_true", help="write the clouds that were found to NAME_clouds")
    command.add_argument(
        "--overwrite", action="store_true", help="redo scenes whose outputs exist; else they are skipped"
    )
    command.add_argument("--scheduler", metavar="ADDRESS", help="spread the scenes over this Dask cluster, or 'local'")


def _settings(option: Option) -> dict[str, Any]:
    default = "" if option.default in (None, False) else f" Default: {option.default}."
    settings: dict[str, Any] = {"help": f"{option.label}. {option.help}{default}".replace("%", "%%")}
    if option.kind == "switch":
        return {
            **settings,
            "action": argparse.BooleanOptionalAction if option.default else "store_true",
            "default": None,
        }
    shown = {
        "raster": "FILE",
        "rasters": "FILE",
        "polygons": "FILE",
        "features": "FILE",
        "numbers": "N,N",
        "bands": "N,N",
        "text": "TEXT",
        "dates": "DATES",
        "scheduler": "ADDRESS",
        "extent": "XMIN,XMAX,YMIN,YMAX",
    }
    settings["metavar"] = "{" + ",".join(option.choices) + "}" if option.choices else shown.get(option.kind, "N")
    settings["required"] = not option.optional and option.default is None
    return {**settings, "nargs": "+", "action": "extend"} if option.kind == "rasters" else settings


def _examples(examples: list[str]) -> str:
    return "\n".join(["examples:", *(f"  rastermend {example}" for example in examples), "", _EXITS])
