"""The `rastermend` command."""

from __future__ import annotations

import argparse
import functools
import json
import os
import shutil
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ..core.messages import RasterMendError, tr
from ..core.options.sets import options_of
from ..pipeline.rasters.addresses import is_address, public
from ..pipeline.rasters.memory_faults import lacks_memory, out_of_memory
from ..pipeline.rasters.termination import Terminated, orderly_termination
from .arguments import parser, with_negative_values_joined
from .files import beside, series_runner, with_polygons_read
from .on_grids import require_gdal
from .progress import LoggingBar, ProgressBar, in_flags, say
from .values import checked_values

if TYPE_CHECKING:
    from .batch import Record

SUCCESS, FAILURE, USAGE, INTERRUPTED = 0, 1, 2, 130
_SIGNALLED = 128  # Shells report a signal as this plus its number.


def main(words: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(with_negative_values_joined(list(sys.argv[1:] if words is None else words)))
    # GDAL asks programs to choose how it reports errors, and ours work with either way.
    warnings.filterwarnings("ignore", "Neither .*UseExceptions", FutureWarning)
    try:
        with orderly_termination(resend=False):
            require_gdal()
            return _run(arguments)
    except KeyboardInterrupt as stop:
        with suppress(OSError):  # After SIGHUP there may be no terminal.
            say("\nrastermend: interrupted. Finished scenes are kept.")
        return _SIGNALLED + stop.number if isinstance(stop, Terminated) else INTERRUPTED
    except Exception as error:
        if lacks_memory(error) or lacks_memory(error.__cause__):
            say(f"rastermend: {out_of_memory()}")
            return FAILURE
        if not isinstance(error, RasterMendError):
            raise
        say(f"rastermend: {in_flags(str(error))}")
        return USAGE


def _run(arguments: argparse.Namespace) -> int:
    from .scene_files import earlier_results, find_scenes, values_by_scene

    names = [option.name.lower() for option in options_of(arguments.command)]
    values = checked_values(arguments.command, {name: getattr(arguments, name) for name in names})
    if arguments.command in ("fillseries", "composite"):
        return _run_series(arguments, values)
    if arguments.command == "findclouds":
        return _find_clouds(arguments, values)
    if arguments.command == "diagnose":
        return _diagnose(arguments)
    found = find_scenes(arguments.inputs)
    results = earlier_results(found, arguments.inputs, arguments.command, getattr(arguments, "output", None))
    if results:
        note = tr("Left out {count} earlier result(s), such as {name}.", count=len(results), name=results[0])
        say(f"rastermend: {note}")
    scenes = values_by_scene(arguments.command, [scene for scene in found if scene not in results], values)
    bar, records = ProgressBar(len(scenes)), []
    with ExitStack() as stack:
        stack.callback(bar.clear)
        assesses = arguments.command == "assess"
        for record in _assessed(scenes, arguments.report, bar) if assesses else _restored(scenes, arguments, bar):
            records.append(record)
            bar.clear()
            if not arguments.json:
                print_record(record)
            bar.done += 1
            bar.progress(0)
    if len(records) > 1 and not (arguments.json or assesses):
        _print_table(records)
    return _finish(arguments, records)


def _run_series(arguments: argparse.Namespace, values: dict[str, Any]) -> int:
    from ..pipeline.write.zarr_series import is_zarr

    folder = arguments.output
    page = str(beside(folder, "", ".html")) if is_zarr(folder) else os.path.join(folder, "report.html")
    bar, report = LoggingBar(1), page if arguments.report else None
    outputs = {"OUTPUT_FOLDER": arguments.output, "REPORT": report}
    outputs.update(
        {name.upper(): getattr(arguments, name, False) for name in ("uncertainty", "filled", "clouds", "count")}
    )
    values = {**with_polygons_read(arguments.command, values), **_series_named(arguments, values), **outputs}
    return _once(arguments, "restored", bar, lambda: series_runner(arguments.command)(values, bar).figures)


def _find_clouds(arguments: argparse.Namespace, values: dict[str, Any]) -> int:
    from ..pipeline.run.cloud_runner import find_clouds_in_files
    from .scene_files import is_folder, outputs_of

    given, output = _series_named(arguments, values), arguments.output
    first, several = given["INPUTS"][0], len(given["INPUTS"]) > 1
    if not (arguments.series or several or is_folder(first) or values["DATES"] or values["MASKS"]):
        given, output = {"INPUT": first}, outputs_of([first], output, one_file=True)[0]
    to_folder = os.path.isdir(output) or not os.path.splitext(output)[1]
    report = os.path.join(output, "report.html") if to_folder else beside(output, "", ".html")
    outputs = {"OUTPUT_FOLDER" if to_folder else "OUTPUT": output, "REPORT": report if arguments.report else None}
    values, bar = {**with_polygons_read("findclouds", values), **given, **outputs}, LoggingBar(1)
    return _once(arguments, "assessed", bar, lambda: find_clouds_in_files(values, bar).figures)


def _diagnose(arguments: argparse.Namespace) -> int:
    """A folder is one series."""
    from ..pipeline.assessment.diagnosis import diagnose_file
    from ..pipeline.rasters.source import name_of
    from .batch import attempted

    records = []
    for given in _series_named(arguments, {})["INPUTS"]:
        place, bar = name_of(given) if is_address(given) else os.path.abspath(given), LoggingBar(1)
        report = str(beside(place, "_diagnosis", ".html")) if arguments.report else None
        try:
            work = functools.partial(diagnose_file, given, report, monitor=bar)
            records.append(attempted(given, report, "assessed", work))
        finally:
            bar.clear()
        if not arguments.json:
            print_record(records[-1])
    return _finish(arguments, records)


def _series_named(arguments: argparse.Namespace, values: dict[str, Any]) -> dict[str, Any]:
    from ..pipeline.read.catalogues import may_be_catalogue
    from .scene_files import find_scenes

    def found(names: list[str]) -> list[str]:
        whole = {name for name in names if os.path.isdir(name) or ("#" in name and may_be_catalogue(name))}
        return [path for name in names for path in ([name] if name in whole else find_scenes([name]))]

    lists: dict[str, Any] = {name: found(values[name] or []) for name in ("MASKS", "COARSE_SERIES") if name in values}
    return {"INPUTS": found(arguments.inputs), **lists}


def _once(arguments: argparse.Namespace, status: str, bar: ProgressBar, work: Callable[[], dict[str, Any]]) -> int:
    """A command that is one piece of `work`, however many files it has."""
    from .batch import attempted

    try:
        record = attempted(arguments.inputs[0], arguments.output, status, work)
    finally:
        bar.clear()
    if not arguments.json:
        print_record(record)
    return _finish(arguments, [record])


def _finish(arguments: argparse.Namespace, records: list[Record]) -> int:
    """Print the JSON, if it was asked for, and return the exit code."""
    if arguments.json:
        print(json.dumps([asdict(record) for record in records], indent=1))
    return FAILURE if any(record.status == "failed" for record in records) else SUCCESS


def _print_table(records: list[Record]) -> None:
    """To standard error, so that standard output keeps to one line for each scene."""
    from ..pipeline.reports.batch import BatchRow, batch_text

    def row(record: Record) -> BatchRow:
        name, figures = os.path.basename(record.input), record.figures
        if not figures:
            return BatchRow(name, record.status, [in_flags(record.message)])
        return BatchRow(name, figures.get("verdict", "not measured"), [*map(in_flags, figures["warnings"])])

    say("\n" + batch_text(map(row, records), shutil.get_terminal_size((120, 24)).columns - 1))


def print_record(record: Record) -> None:
    """Results go to standard output, and failures and warnings to standard error."""
    name, failed = os.path.basename(record.input.rstrip("/\\")), record.status == "failed"
    say(f"{record.status:8} {name}: {in_flags(record.message)}", sys.stderr if failed else sys.stdout)
    for warning in record.figures.get("warnings", ()):
        say(f"warning  {name}: {in_flags(warning)}")


def _restored(scenes: dict[str, dict[str, Any]], arguments: argparse.Namespace, bar: ProgressBar) -> Iterator[Record]:
    from ..pipeline.run.from_values import job_of
    from ..pipeline.run.job import Job
    from .batch import run_here, run_on_scheduler
    from .scene_files import helpers_in, is_folder, outputs_of, require_own_names

    one_file = len(scenes) == len(arguments.inputs) == 1 and not is_folder(arguments.inputs[0])
    jobs = []
    for (scene, values), output in zip(scenes.items(), outputs_of(list(scenes), arguments.output, one_file=one_file)):
        paths = {
            name.upper(): beside(output, f"_{name}")
            for name in ("uncertainty", "filled", "removed", "clouds")
            if getattr(arguments, name, False)
        }
        paths.update({"REPORT": beside(output, "", ".html")} if arguments.report else {})
        values = with_polygons_read(arguments.command, values)
        jobs.append(job_of(arguments.command, {**values, **paths, "INPUT": scene, "OUTPUT": output}))
    require_own_names(jobs, {*scenes, *helpers_in(arguments.command, scenes.values())})

    def monitor(job: Job) -> ProgressBar:
        bar.name = os.path.basename(public(str(job.inputs.source)))
        return bar

    if arguments.scheduler is None:
        return run_here(jobs, arguments.overwrite, monitor)
    return run_on_scheduler(jobs, arguments.overwrite, arguments.scheduler)


def _assessed(scenes: dict[str, dict[str, Any]], with_report: bool, bar: ProgressBar) -> Iterator[Record]:
    from ..pipeline.assessment.against_truth import assess_values
    from ..pipeline.rasters.source import name_of
    from .batch import attempted

    places = {scene: name_of(scene) if is_address(scene) else scene for scene in scenes if with_report}
    reports = {scene: str(beside(place, "_assessment", ".html")) for scene, place in places.items()}
    for report, count in Counter(reports.values()).items():
        if count > 1:
            raise RasterMendError(tr("Two outputs are both {path}. Give each its own name.", path=report))
    for scene, values in scenes.items():
        bar.name = os.path.basename(public(scene))
        assess = functools.partial(assess_values, {**values, "INPUT": scene, "REPORT": reports.get(scene)}, bar)
        yield attempted(scene, reports.get(scene), "assessed", assess)
