"""The tile runner: restores a file with any method."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from ...core.messages import tr
from ...core.run import advice
from ...core.run.execute import Totals, execute
from ...core.run.methods import method_named
from ...core.run.plan import Plan, Request, plan
from ...core.run.tile_results import TileProduct
from ...core.run.workers import Monitor, Workers
from ..check.fill_nodata import gdal_fill
from ..check.storage import storage_warnings
from ..rasters.description import Profile
from ..rasters.file_workers import FileWorkers
from ..read.file_scene import FileScene
from ..reports.figures import ReportFiles
from ..reports.restoration import RestorationReport
from ..reports.restoration_figures import figures_of
from ..write.companions import layer_record, retire_companions
from ..write.output_layers import Products, derived_profile
from ..write.staging import Staging
from ..write.writer import RasterWriter, require_format, reserve_raster
from .job import Job, Outcome


def restore(job: Job, monitor: Monitor | None = None) -> Outcome:
    """Run a job. All its outputs appear, or none does and a `RasterMendError` says why."""
    advice.require_scipy()
    with FileWorkers(monitor, job.resources) as workers, ExitStack() as stack:
        sorts_helpers = {"references", "coarse"} <= set(method_named(job.method).uses)
        scene = FileScene(job.inputs, workers, stack, sorts_helpers=sorts_helpers)
        measures = job.report is not None or job.estimate_error or "UNCERTAINTY" in job.layers
        request = Request(job.method, job.options, list(job.layers), measures, gdal_fill, job.find_dead_columns)
        request.check(scene)
        staging = stack.enter_context(Staging(scene.files, job.batch))
        paths = {"OUTPUT": reserve_raster(staging, job.output, job.creation_options)}
        require_format(paths["OUTPUT"], derived_profile(scene.raster, job.method, {}))
        paths.update({name: reserve_raster(staging, path) for name, path in job.layers.items()})
        report_files = None if job.report is None else ReportFiles(staging, job.report)
        workers.warn(*retire_companions(staging, job.output))

        run = plan(scene, request, workers)
        model, parameters = run.model, {**run.parameters, **job.inputs.described()}
        profile = derived_profile(scene.raster, job.method, parameters)
        rows_per_read = scene.layout.tile_size(model.tile_size) + 2 * model.halo
        workers.warn(*storage_warnings(scene, rows_per_read, workers.cache_bytes))
        products = Products(scene, model, list(job.layers), run.trust.check.error_scale)
        report = None
        if report_files is not None:
            checks = (run.trust.noise, run.trust.stripes, run.trust.worst)
            report = workers.call(lambda: RestorationReport(scene, model, products, *checks))
        workers.stage(0.97, tr("Restoring."))
        totals = _write(job, run, products, report, paths, profile, workers)
        workers.warn(*run.closing_warnings(totals.counts, totals.pixels))

        figures = figures_of(run, parameters, totals.counts, totals.pixels, workers.warnings)
        figures["output"] = Path(job.output).name
        figures["summary"] = workers.monitor.worded(figures["summary"])
        workers.stage(1, figures["summary"])
        if report is not None and report_files is not None:
            figures.update(report.figures)
            report_files.write(figures, workers.call(lambda: report.page(figures)))
        workers.poll()
    filled, unfilled, outside = map(int, totals.pixels)
    return Outcome(filled, unfilled, figures["estimated_rmse"], workers.warnings, figures, outside, run.trust.verdict)


def _write(
    job: Job,
    run: Plan,
    products: Products,
    report: RestorationReport | None,
    paths: dict[str, Path],
    profile: Profile,
    workers: Workers,
) -> Totals:
    size = run.scene.layout.tile_size(run.model.tile_size)
    with ExitStack() as stack:
        profiles = {**{name: products.profile(name) for name in job.layers}, "OUTPUT": profile}
        for name in job.layers:
            profiles[name].metadata.update(layer_record(name, job.output))
        part = run.scene.part
        grid = profile.grid if part == profile.grid.extent else profile.grid.cut(part)
        writers = {
            name: stack.enter_context(
                RasterWriter(
                    path, replace(profiles[name], grid=grid), job.creation_options if name == "OUTPUT" else (), size
                )
            )
            for name, path in paths.items()
        }
        workers.warn(*writers["OUTPUT"].warnings)

        def write(product: TileProduct) -> None:
            for name, writer in writers.items():
                writer.write(product.window.relative_to(part), product.rasters[name], product.valid)

        return execute(run, write, workers, None if report is None else report.observe)[0]
