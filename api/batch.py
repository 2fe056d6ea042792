"""Runs a job for each of many scenes, here or on a Dask cluster, and goes on past those that fail."""

from __future__ import annotations

import os
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..core.messages import RasterMendError, tr
from ..core.run.workers import Monitor
from ..pipeline.rasters.addresses import public
from ..pipeline.rasters.memory_faults import memory_errors
from ..pipeline.run.cluster import cluster
from ..pipeline.run.job import Job
from ..pipeline.run.runner import restore
from ..pipeline.write.companions import LAYER_ITEM, OUTPUT_ITEM, record_in, report_in
from ..pipeline.write.hidden_folders import remove_remains


@dataclass
class Record:
    """What became of one scene. `status` is restored, assessed, skipped or failed."""

    input: str
    output: str | None
    status: str
    message: str = ""
    figures: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.input = public(self.input)


def run_here(jobs: Sequence[Job], overwrite: bool, monitor: Callable[[Job], Monitor]) -> Iterator[Record]:
    for job in jobs:
        yield (None if overwrite else _in_the_way(job)) or _attempt(job, monitor(job))


def run_on_cluster(jobs: Sequence[Job], overwrite: bool, client: Any, batch: str = "") -> Iterator[Record]:
    """The scheduler gives a dead worker's scene to another. The workers must see the files at the same paths."""
    from distributed import as_completed

    batch = batch or uuid.uuid4().hex[:8]
    running: dict[Any, Job] = {}
    for job in jobs:
        if not overwrite and (record := _in_the_way(job)):
            yield record
        else:
            sent = replace(job, batch=batch, resources=replace(job.resources, threads=job.resources.threads or 1))
            running[client.submit(_attempt, sent, key=f"rastermend-{batch}-{len(running)}")] = job
    for future in as_completed(running):
        job = running[future]
        try:
            yield future.result()
        except Exception as error:  # Whatever the cluster raises concerns this scene alone.
            yield _record(job, "failed", public(f"{type(error).__name__}: {error}"))
    _clear(jobs, batch)


def run_on_scheduler(jobs: Sequence[Job], overwrite: bool, address: str) -> Iterator[Record]:
    """After an interrupt too, what the workers began is cleared away."""
    batch = uuid.uuid4().hex[:8]
    try:
        with cluster(address) as client:
            yield from run_on_cluster(jobs, overwrite, client, batch)
    finally:
        _clear(jobs, batch)


def _clear(jobs: Sequence[Job], batch: str) -> None:
    for folder in {Path(job.output).resolve().parent for job in jobs}:
        remove_remains(folder, batch)


def attempted(source: str, output: str | None, status: str, work: Callable[[], dict[str, Any]]) -> Record:
    """`work` returns the figures. Whatever goes wrong in it concerns this scene alone."""
    try:
        with memory_errors():
            figures = work()
    except RasterMendError as error:
        return Record(source, output, "failed", str(error))
    except Exception as error:
        return Record(source, output, "failed", public(f"{type(error).__name__}: {error}"))
    return Record(source, output, status, figures["summary"], figures)


def _attempt(job: Job, monitor: Monitor | None = None) -> Record:
    return attempted(str(job.inputs.source), str(job.output), "restored", lambda: restore(job, monitor).figures)


def _record(job: Job, status: str, message: str) -> Record:
    return Record(str(job.inputs.source), str(job.output), status, message)


def _in_the_way(job: Job) -> Record | None:
    """Why a scene is not begun: it is finished, or a name that it needs is another file's."""
    output = Path(job.output)
    if output.is_file() and LAYER_ITEM not in record_in(output):  # It is the last of a scene's outputs to appear.
        return _record(job, "skipped", tr("Its output exists. To redo it, give --overwrite."))
    others = [output, *(path for path in job.layers.values() if record_in(path).get(OUTPUT_ITEM) != output.name)]
    if job.report is not None and report_in(job.report).get("output") != output.name:
        others += [job.report, Path(job.report).with_suffix(".json")]
    for path in filter(os.path.exists, others):
        message = tr("{path} exists, and is no earlier result of this scene. Move it, or give --overwrite.", path=path)
        return _record(job, "failed", message)
    return None
