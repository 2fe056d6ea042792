"""Diagnoses a file."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import asdict
from typing import Any

from ...core.check.diagnosis import diagnose, unmarked_gaps
from ...core.messages import tr
from ...core.run.advice import require_scipy
from ...core.run.cloud_search import cloud_finding
from ...core.run.methods import GAPS, METHODS
from ...core.run.plan import bytes_per_tile
from ...core.run.workers import Monitor, Resources
from ..rasters.file_workers import FileWorkers
from ..rasters.raster import SourceLike
from ..read.file_scene import FileScene
from ..read.inputs import Inputs
from ..reports.diagnosis import diagnosis_page, diagnosis_summary
from ..reports.figures import ReportFiles, stamped
from ..write.staging import PathLike, Staging
from .series_diagnosis import diagnose_series, holds_series


def diagnose_file(
    source: SourceLike,
    report: PathLike | None = None,
    *,
    monitor: Monitor | None = None,
    resources: Resources | None = None,
) -> dict[str, Any]:
    """Return the figures of the report's JSON. `algorithm` and `settings` are what to run first."""
    if holds_series(source):
        return diagnose_series(source, report, monitor=monitor)
    require_scipy()
    with FileWorkers(monitor, resources) as workers, ExitStack() as stack:
        scene = FileScene(Inputs(source), workers, stack)
        files = None if report is None else ReportFiles(stack.enter_context(Staging(scene.files)), report)
        workers.plan(bytes_per_tile(scene))
        workers.stage(0.3, tr("Finding the gaps."))
        scene.take_survey()
        nodata = None if scene.raster.paletted else workers.call(lambda: unmarked_gaps(scene))
        if nodata is not None:
            scene = FileScene(Inputs(source, nodata=nodata), workers, stack)
            scene.take_survey()
        workers.stage(0.95)
        findings = workers.call(lambda: diagnose(scene))
        last = sum(
            GAPS not in METHODS[each.algorithm].mends for each in findings
        )  # Gaps come last, and one run fills both.
        clouds = cloud_finding(scene, workers)
        findings[last:last] = clouds or []
        algorithm = findings[0].algorithm if findings else ""
        settings: dict[str, Any] = {} if nodata is None else {"NODATA": nodata}
        # One run mends all that its algorithm is named for, so a switch is on if any fault needs it.
        for finding in (each for each in findings if each.algorithm == algorithm):
            settings.update({name: settings.get(name) or value for name, value in finding.settings.items()})
        figures: dict[str, Any] = {
            "summary": None,
            "warnings": workers.warnings,
            "input": scene.raster.name,
            "undeclared_nodata": nodata,
            "clouds_judged": clouds is not None,
            "undeclared_border": scene.raster.border,
            "findings": [asdict(each) for each in findings],
            "algorithm": algorithm,
            "settings": settings,
        }
        figures = stamped("diagnosis", figures)
        figures["summary"] = workers.monitor.worded(diagnosis_summary(figures))
        workers.stage(1, figures["summary"])
        if files is not None:
            files.write(figures, workers.call(lambda: diagnosis_page(figures, scene)))
    return figures
