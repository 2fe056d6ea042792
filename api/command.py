"""The `rastermend` command."""

from __future__ import annotations

import argparse
import json
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ..core.messages import RasterMendError
from ..core.options.sets import options_of
from .arguments import parser, with_negative_values_joined
from .files import beside, require_gdal, with_polygons_read
from .progress import LoggingBar, ProgressBar
from .values import checked_values

if TYPE_CHECKING:
    from .batch import Record

SUCCESS, FAILURE, USAGE, INTERRUPTED = 0, 1, 2, 130


def main(words: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(with_negative_values_joined(list(sys.argv[1:] if words is None else words)))
    # GDAL asks programs to choose how it reports errors, and ours work with either way.
    warnings.filterwarnings("ignore", "Neither .*UseExceptions", FutureWarning)
    try:
        require_gdal()
        return _run(arguments)
    except RasterMendError as error:
        print(f"rastermend: {error}", file=sys.stderr)
        return USAGE
    except KeyboardInterrupt:
        print("\nrastermend: interrupted. Finished scenes are kept.", file=sys.stderr)
        return INTERRUPTED


def _run(arguments: argparse.Namespace) -> int:
    from .scene_files import find_scenes, values_by_scene

    names = [option.name.lower() for option in options_of(arguments.command)]
    values = checked_values(arguments.command, {name: getattr(arguments, name) for name in names})
    if arguments.command == "fillseries":
        return _fill_series(arguments, values)
    scenes = values_by_scene(arguments.command, find_scenes(arguments.inputs), values)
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
    if arguments.json:
        print(json.dumps([asdict(record) for record in records], indent=1))
    return FAILURE if any(record.status == "failed" for record in records) else SUCCESS


def _fill_series(arguments: argparse.Namespace, values: dict[str, Any]) -> int:
    from ..pipeline.run.series_runner import fill_series
    from .batch import Record
    from .scene_files import find_scenes

    def found(names: list[str]) -> list[str]:
        return [path for name in names for path in ([name] if os.path.isdir(name) else find_scenes([name]))]

    bar, report = LoggingBar(1), os.path.join(arguments.output, "report.html") if arguments.report else None
    outputs = {"OUTPUT_FOLDER": arguments.output, "REPORT": report, "UNCERTAINTY": arguments.uncertainty}
    inputs = {"INPUTS": found(arguments.inputs), "MASKS": found(values["MASKS"] or [])}
    try:
        figures = fill_series({**with_polygons_read("fillseries", values), **inputs, **outputs}, bar).figures
        record = Record(arguments.inputs[0], arguments.output, "restored", figures["summary"], figures)
    except RasterMendError as error:
        record = Record(arguments.inputs[0], arguments.output, "failed", str(error))
    finally:
        bar.clear()
    print(json.dumps([asdict(record)], indent=1)) if arguments.json else print_record(record)
    return FAILURE if record.status == "failed" else SUCCESS


def print_record(record: Record) -> None:
    """Results go to standard output, and failures and warnings to standard error."""
    name, failed = os.path.basename(record.input), record.status == "failed"
    print(f"{record.status:8} {name}: {record.message}", file=sys.stderr if failed else sys.stdout, flush=True)
    for warning in record.figures.get("warnings", ()):
        print(f"warning  {name}: {warning}", file=sys.stderr)


def _restored(scenes: dict[str, dict[str, Any]], arguments: argparse.Namespace, bar: ProgressBar) -> Iterator[Record]:
    from ..pipeline.run.from_values import job_of
    from ..pipeline.run.job import Job
    from .batch import run_here, run_on_scheduler
    from .scene_files import outputs_of

    one_file = len(scenes) == len(arguments.inputs) == 1 and not os.path.isdir(arguments.inputs[0])
    jobs = []
    for (scene, values), output in zip(scenes.items(), outputs_of(list(scenes), arguments.output, one_file=one_file)):
        paths = {
            name.upper(): beside(output, f"_{name}")
            for name in ("uncertainty", "filled", "removed")
            if getattr(arguments, name, False)
        }
        paths.update({"REPORT": beside(output, "", ".html")} if arguments.report else {})
        values = with_polygons_read(arguments.command, values)
        jobs.append(job_of(arguments.command, {**values, **paths, "INPUT": scene, "OUTPUT": output}))

    def monitor(job: Job) -> ProgressBar:
        bar.name = os.path.basename(str(job.inputs.source))
        return bar

    if arguments.scheduler is None:
        return run_here(jobs, arguments.overwrite, monitor)
    return run_on_scheduler(jobs, arguments.overwrite, arguments.scheduler)


def _assessed(scenes: dict[str, dict[str, Any]], with_report: bool, bar: ProgressBar) -> Iterator[Record]:
    from ..pipeline.assessment.against_truth import assess_values
    from .batch import Record

    for scene, values in scenes.items():
        report, bar.name = str(beside(scene, "_assessment", ".html")) if with_report else None, os.path.basename(scene)
        try:
            figures = assess_values({**values, "INPUT": scene, "REPORT": report}, bar)
        except RasterMendError as error:
            yield Record(scene, report, "failed", str(error))
        else:
            yield Record(scene, report, "assessed", figures["summary"], figures)
