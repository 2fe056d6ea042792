"""Speed and peak memory on full-size inputs, each method beside its peer.

    speed.py [WORD ...]     runs the sections and methods named; by default all

The sections are landsat, series, modis, cube, medium, compressed, dates, threads, plain, report, large, memory
and start.
Inputs are kept in build/bench, and need about 12 GB with `large`.
"""

from __future__ import annotations

import functools
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import inputs

FOLDER = inputs.ROOT / "build" / "bench"
OUTPUT = str(FOLDER / "output.tif")
OUTPUT_FOLDER = str(FOLDER / "filled")
SHAPES = {"landsat": (7000, 8000), "modis": (4060, 2708), "cube": (1000, 1000), "series": (2000, 2000)}
SMALL = {"landsat": (600, 600), "modis": (400, 400), "cube": (100, 100), "series": (100, 100)}
MEDIUM, LARGE = (3000, 3000), (22_135, 25_300)
# Label: input, helpers, peer, and the most time allowed over the peer's.
RUNS = {
    "neighbourfill": ("landsat", "", "fill_nodata", 1.5),
    "blockregression": ("landsat", "COARSE", "fill_nodata", 1.5),
    "histogrammatch": ("landsat", "REFERENCES", "fill_nodata", 3),
    "fourierfusion": ("landsat", "REFERENCES COARSE", "fill_nodata", 3),
    "fillgaps alone": ("landsat", "", "fill_nodata", 3),
    "fillgaps with a reference": ("landsat", "REFERENCES", "fill_nodata", 1.5),
    "fillgaps with both helpers": ("landsat", "REFERENCES COARSE", "fill_nodata", 2.2),
    "nspi": ("landsat", "REFERENCES", "fill_nodata", 8),
    "classmapfill": ("landsat", "COARSE", "fill_nodata", 8),
    "assess": ("landsat", "", "fill_nodata", None),
    "removestripes in a scene": ("landsat", "", "fill_nodata", 1),
    "fillseries": ("series", "", "fill_nodata_on_each", 4),
    "comparemethods": ("landsat", "REFERENCES COARSE", "fill_nodata", None),
    **{
        name: ("modis", "BAND", "fill_nodata", limit)
        for name, limit in (
            ("globalfit", 4),
            ("withinclassglobalfit", 4),
            ("localfit", 10),
            ("qir", 15),
            ("restoreband", 2.5),
            ("withinclasslocalfit", 20),
            ("spectralinpainting", 20),
            ("destripe", None),
        )
    },
    "mnf": ("cube", "", "spectral_mnf", 0.5),
    "restorecube": ("cube", "", "spectral_mnf", 2),
    "removestripes in a cube": ("cube", "", "mnf", 2),
    "unmixingdenoise": ("cube", "", "spectral_mnf", None),
    "sparseunmixing": ("cube", "", "spams_lasso", 0.04),
}
RECOMMENDED = ("fillgaps alone", "fillgaps with a reference", "restoreband", "restorecube")
_PATIENCE = 10
PLAIN = {"RASTERMEND_NO_NUMBA": "1", "RASTERMEND_NO_SKLEARN": "1"}


def in_child(request: dict[str, Any], environment: dict[str, str] | None = None) -> dict[str, float]:
    command = [sys.executable, str(Path(__file__).with_name("measure.py")), json.dumps(request)]
    finished = subprocess.run(command, env={**os.environ, **(environment or {})}, capture_output=True, text=True)
    Path(OUTPUT).unlink(missing_ok=True)
    shutil.rmtree(OUTPUT_FOLDER, ignore_errors=True)
    if finished.returncode:
        sys.exit(finished.stderr)
    return json.loads(finished.stdout.splitlines()[-1])


def parameters(label: str, shape: tuple[int, ...]) -> dict[str, Any]:
    """A third number in `shape` is that of a series' dates."""
    kind, helpers = RUNS[label][:2]
    files = getattr(inputs, kind)(FOLDER, shape[:2], *shape[2:])
    chosen = {name: files[name] for name in ("INPUT", *helpers.split())}
    if label == "assess":
        return {
            "INPUT": files["REFERENCES"][0],
            "TRUTH": files["REFERENCES"][0],
            "DAMAGED": files["INPUT"],
            "REPORT": str(FOLDER / "report.html"),
        }
    if label == "comparemethods":
        return {**chosen, "TABLE": str(FOLDER / "table.csv"), "REPORT": str(FOLDER / "report.html")}
    if label.startswith("removestripes"):
        chosen = {"INPUT": inputs.striped(files.get("REFERENCES", [files["INPUT"]])[0])}
    if label == "fillseries":
        chosen = {"INPUTS": [files["INPUT"]], "OUTPUT_FOLDER": OUTPUT_FOLDER}
    return {**chosen, "OUTPUT": OUTPUT, "CREATION_OPTIONS": "TILED=YES|COMPRESS=NONE"}


def run(
    label: str,
    environment: dict[str, str] | None = None,
    shape: tuple[int, ...] | None = None,
    only_full: dict[str, Any] | None = None,
    **more: Any,
) -> dict[str, float]:
    kind = RUNS[label][0]
    warm_up, full = ({**parameters(label, size), **more} for size in (SMALL[kind], shape or SHAPES[kind]))
    return in_child(
        {
            "name": label.split()[0],
            "folder": str(FOLDER),
            "warm_up": warm_up,
            "parameters": {**full, **(only_full or {})},
        },
        environment,
    )


def best(label: str, *arguments: Any, **more: Any) -> dict[str, float]:
    """The quickest of up to three runs, as long as they are short."""
    results = [run(label, *arguments, **more)]
    while len(results) < 3 and sum(result["seconds"] for result in results) < _PATIENCE:
        results.append(run(label, *arguments, **more))
    return min(results, key=lambda result: result["seconds"])


usual = functools.cache(best)


@functools.cache
def peer(kind: str, name: str, shape: tuple[int, int] | None = None) -> float:
    files = getattr(inputs, kind)(FOLDER, shape or SHAPES[kind])
    result = in_child(
        {"name": name, "arguments": [files["INPUT"], OUTPUT, *([files["BAND"]] if "BAND" in files else [])]}
    )
    line(f"*{name}* ({kind})", f"{result['seconds']:.1f}", "", "", f"{result['megabytes']:.0f}")
    return result["seconds"]


def first_and_second(label: str, cache: str) -> list[dict[str, float]]:
    """Two small runs that start with an empty `cache`, which is the name of an environment variable."""
    with tempfile.TemporaryDirectory() as folder:
        return [run(label, {cache: folder, "PYTHONDONTWRITEBYTECODE": ""}, SMALL[RUNS[label][0]]) for _ in range(2)]


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(title: str, labels: list[str], ratio: str) -> list[str]:
    if labels:
        print(f"\n{title}\n")
        line("Run", "Seconds", ratio, "Aim", "Peak MB")
        line(*["---"] * 5)
    return labels


def show(label: str, result: dict[str, float], ratio: float, aim: float | None, at_least: bool = False) -> None:
    verdict = "" if aim is None else f"{aim}" + ("" if (ratio >= aim if at_least else ratio <= aim) else " **missed**")
    line(label, f"{result['seconds']:.1f}", f"{ratio:.2f}", verdict, f"{result['megabytes']:.0f}")


def main(words: list[str]) -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)

    def chosen(section: str, labels: tuple[str, ...]) -> list[str]:
        return list(labels) if not words or section in words else []

    labels = [label for label, (kind, *_) in RUNS.items() if not words or {kind, label.split()[0]} & set(words)]
    for label in table("Beside the peer", labels, "Over the peer"):
        kind, _, name, aim = RUNS[label]
        seconds = usual(name)["seconds"] if name in RUNS else peer(kind, name)
        show(label, usual(label), usual(label)["seconds"] / seconds, aim)
    for label in table("At 3000×3000", chosen("medium", RECOMMENDED[1:3]), "Over the peer"):
        seconds, result = peer(RUNS[label][0], "fill_nodata", MEDIUM), best(label, shape=MEDIUM)
        show(label, result, result["seconds"] / seconds, 5 if label == "restoreband" else 2)
    for label in table(
        "At 3000×3000, compressed in and out", chosen("compressed", RECOMMENDED[1:3]), "Over plain files"
    ):
        files = parameters(label, MEDIUM)
        packed = {"INPUT": inputs.compressed(files["INPUT"]), "CREATION_OPTIONS": ""}
        packed.update({"REFERENCES": [*map(inputs.compressed, files["REFERENCES"])]} if "REFERENCES" in files else {})
        result = best(label, shape=MEDIUM, only_full=packed)
        show(label, result, result["seconds"] / best(label, shape=MEDIUM)["seconds"], None)
    for label in table(
        "On one thread", chosen("threads", (*RECOMMENDED, "nspi", "spectralinpainting")), "Over all threads"
    ):
        result = best(label, THREADS=1)
        show(label, result, result["seconds"] / usual(label)["seconds"], 1.7, at_least=True)
    for label in table("Without numba and scikit-learn", chosen("plain", RECOMMENDED), "Over the peer"):
        result, (kind, _, name, aim) = best(label, PLAIN), RUNS[label]
        show(label, result, result["seconds"] / peer(kind, name), 4 if "reference" in label else aim)
    for label in table(
        "With the report and its self-check",
        chosen("report", (*RECOMMENDED[:3], "neighbourfill", "globalfit")),
        "Over none",
    ):
        result = best(label, REPORT=str(FOLDER / "report.html"))
        show(label, result, result["seconds"] / usual(label)["seconds"], 1.25)
    for label in table("Ten times the pixels", chosen("large", ("neighbourfill", "fillgaps alone")), "Over one scene"):
        result = run(label, shape=LARGE)
        show(label, result, result["seconds"] / usual(label)["seconds"], 12)
    for label in table("Ten times the dates, of 500×500", chosen("dates", ("fillseries",)), "Over 50 dates"):
        few, many = (run(label, shape=(500, 500, dates)) for dates in (50, 500))
        show(label, many, many["seconds"] / few["seconds"], 11)
    for label in chosen("memory", ("restorecube", "mnf", "unmixingdenoise")):
        result = run(label, MEMORY=256)
        print(f"{label} with a MEMORY of 256: learning adds {result['learning_megabytes']:.0f} MB to a warm QGIS")
    for label in chosen("start", (*RECOMMENDED[1:], "nspi", "sparseunmixing")):
        first, second = first_and_second(label, "NUMBA_CACHE_DIR")
        print(f"{label}: numba's compiling adds {first['first'] - second['first']:.1f} s to a first run")
    for label in chosen("start", ("globalfit",)):
        first, second = first_and_second(label, "PYTHONPYCACHEPREFIX")
        print(f"Loading the plugin takes {first['loading']:.2f} s at first, then {second['loading']:.2f} s")


if __name__ == "__main__":
    main(sys.argv[1:])
