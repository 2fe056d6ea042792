"""Restores a whole scene with the winner of a comparison."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path

from ...core.run.workers import Monitor, Workers
from ..prepare.coarsening import coarsen_file
from ..prepare.simulation import Damage, simulate_damage
from ..run.job import Job
from ..run.runner import restore


class Rising(Monitor):
    """Passes everything on to a `monitor`, but no progress that goes back, as it would after a run within a run."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._done = monitor, 0.0

    def progress(self, fraction: float) -> None:
        self._done = max(self._done, fraction)
        self._monitor.progress(self._done)

    def info(self, text: str) -> None:
        self._monitor.info(text)

    def warn(self, text: str) -> None:
        self._monitor.warn(text)

    def worded(self, text: str) -> str:
        return self._monitor.worded(text)

    def cancelled(self) -> bool:
        return self._monitor.cancelled()


class _InnerRun(Monitor):
    """Hears a run that takes a span of the progress of another, whose warnings it does not repeat."""

    def __init__(self, workers: Workers, start: float, end: float) -> None:
        self._workers, self._start, self._end = workers, start, end

    def progress(self, fraction: float) -> None:
        self._workers.monitor.progress(self._start + fraction * (self._end - self._start))

    def warn(self, text: str) -> None:
        if text not in self._workers.warnings:
            self._workers.warn(text)

    def cancelled(self) -> bool:
        return self._workers.monitor.cancelled()


def restore_winner(
    job: Job, damage: Damage | None, coarse_factor: int | None, workers: Workers, start: float, end: float
) -> None:
    """Run a job, on a copy of its input with `damage` and with a simulated coarse image, if those are given."""
    inputs, source, step = job.inputs, job.inputs.source, (end - start) / 10
    with tempfile.TemporaryDirectory(dir=Path(job.output).parent) as folder:
        if coarse_factor:
            path = Path(folder, "simulated_coarse.tif")
            coarsen_file(
                source, path, coarse_factor, nodata=inputs.nodata, monitor=_InnerRun(workers, start, start + step)
            )
            inputs, start = replace(inputs, coarse=path), start + step
        if damage is not None:
            path = Path(folder, "simulated_damage.tif")
            simulate_damage(source, path, damage, nodata=inputs.nodata, monitor=_InnerRun(workers, start, start + step))
            inputs, start = replace(inputs, source=path), start + step
        restore(replace(job, inputs=inputs), _InnerRun(workers, start, end))
