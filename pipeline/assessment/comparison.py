"""Compares every method that a scene allows, on a bounded sample of it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core.messages import Cancelled, RasterMendError, require_choice, require_range, tr
from ...core.parallel import parallel_map
from ...core.run import advice
from ...core.run.methods import METHODS
from ...core.run.plan import look_over
from ...core.run.workers import Monitor, Resources, Workers
from ...core.scenes.damage import COARSE_KINDS
from ...core.scenes.holdout import Hidden, HidingScene, hide_like_damage, trial_windows
from ...core.scenes.scene import Scene
from ...core.scenes.striping import STRIPE_KINDS
from ...core.window import Window
from ..prepare.simulation import Damage
from ..rasters.file_workers import FileWorkers
from ..rasters.raster import SourceLike
from ..read.file_scene import FileScene, Inputs
from ..reports.comparison import TABLE_COLUMNS, comparison_page, comparison_summary, table_rows
from ..reports.figures import ReportFiles, stamped
from ..reports.subjects import BASELINE, YARDSTICKS
from ..reports.table_file import TableFile
from ..run.job import Job
from ..write.staging import PathLike, Staging
from ..write.writer import reserve_raster
from .contest import Contest, Entry
from .entrants import COMPARABLE, Entrant, cleaners, damaged_bands, entrants
from .pair import refuse_class_codes
from .ranking import coarse_effect, pooled_entries, ranking
from .simulated import CoarsenedScene, CorruptedScene, DamagedScene
from .winner import Rising, restore_winner

DAMAGES = ("automatic", "slc_off", "dead_rows", "dead_columns", "clouds", "noise", *STRIPE_KINDS)
_FEWEST_CELLS = 30
_BYTES_PER_THREAD = 256 * 2**20


@dataclass(frozen=True)
class Comparison:
    """One comparison. The fields follow the algorithm's parameters, with `band` counted from 0.

    `damage` is one of `DAMAGES`: automatic imitates the scene's own gaps, or if it has none cuts SLC-off
    stripes, or dead rows into `band`. `simulated_coarse` is the factor of a coarse image made from the scene.
    """

    inputs: Inputs
    damage: str = "automatic"
    band: int | None = None
    methods: Sequence[str] = ()
    simulated_coarse: int | None = None
    class_count: int = 5
    seed: int = 0
    table: PathLike | None = None
    report: PathLike | None = None
    output: PathLike | None = None
    creation_options: Sequence[str] = ()
    resources: Resources = field(default_factory=Resources)
    variants: bool = False
    snr: float | None = None
    snr_curve: Sequence[float] = ()
    more_scenes: Sequence[SourceLike] = ()
    more_references: Sequence[SourceLike] = ()


def compare_methods(comparison: Comparison, monitor: Monitor | None = None) -> dict[str, Any]:
    """Return the figures of the report's JSON. All outputs appear, or none does."""
    advice.require_scipy()
    with FileWorkers(Rising(monitor or Monitor()), comparison.resources) as workers, ExitStack() as stack:
        scene = FileScene(comparison.inputs, workers, stack)
        _check(comparison, scene)
        staging = stack.enter_context(Staging(scene.files))
        table = None if comparison.table is None else TableFile(staging, comparison.table)
        report = None if comparison.report is None else ReportFiles(staging, comparison.report)
        output = (
            None
            if comparison.output is None
            else reserve_raster(staging, comparison.output, comparison.creation_options)
        )
        end = 0.98 if output is None else 0.6

        workers.plan(_BYTES_PER_THREAD)
        workers.stage(0.02, workers.call(advice.speed_advice))
        scenes = [scene, *(FileScene(inputs, workers, stack) for inputs in _further_inputs(comparison))]
        for each in scenes[1:]:
            _check(comparison, each)
        rounds = [
            _try_on(comparison, each, end * number / len(scenes), end * (number + 1) / len(scenes), workers)
            for number, each in enumerate(scenes)
        ]
        contest, damage, _, refused = rounds[0]
        factor, entries = comparison.simulated_coarse, pooled_entries([each[2] for each in rounds], refused)
        best_first = sorted((each[0] for each in entries.values()), key=lambda entry: entry.overall["rmse"])
        rows, tests = ranking(best_first)
        if tests is None:
            workers.warn(tr("Too few sub-images hold hidden cells to test whether the differences are real."))
        winner = next(entry.entrant for entry in best_first if entry.entrant.name not in YARDSTICKS)
        if output is not None:
            if rows[0]["method"] == BASELINE:
                workers.warn(
                    tr(
                        "GDAL's Fill nodata won. The restored raster is from the next best, {method}.",
                        method=winner.name,
                    )
                )
            _write_output(
                comparison,
                winner,
                None if damaged_bands(scene) and not (damage and damage.corrupts) else damage,
                output,
                end,
                workers,
            )

        figures = {
            "summary": None,
            "warnings": workers.warnings,
            "input": scene.raster.name,
            "parameters": {
                "class_count": comparison.class_count,
                "seed": comparison.seed,
                "simulated_coarse": factor,
                **comparison.inputs.described(),
            },
            "damage": "hold_out" if damage is None else damage.kind,
            "bands": np.add(contest.bands, 1),
            "hidden_cells": sum(each[0].cell_count for each in rounds),
            "sub_images": [
                {**_placed(block), "scene": number} for number, each in enumerate(rounds, 1) for block in each[0].blocks
            ],
            "scenes": [
                {"input": each.raster.name, "rmse": {name: own[name][0].overall["rmse"] for name in entries}}
                for each, (_, _, own, _) in zip(scenes, rounds)
            ],
            "best_method": rows[0]["method"],
            "output_method": None if output is None else winner.name,
            "methods": rows,
            "not_run": refused,
            "tests": tests,
            "coarse_kinds": coarse_effect(
                {name: each for name, each in entries.items() if len(each) > 1}, COARSE_KINDS
            ),
        }
        figures = stamped("comparison", figures)
        figures["summary"] = comparison_summary(figures, [scene.layout.scales[band] for band in contest.bands])
        workers.stage(1, figures["summary"])
        if table is not None:
            table.write("ranking", TABLE_COLUMNS, table_rows(figures))
        if report is not None:
            report.write(figures, workers.call(lambda: comparison_page(figures, contest, best_first)))
        workers.poll()
    return figures


def _further_inputs(comparison: Comparison) -> list[Inputs]:
    """The other scenes have no masks, and one reference each or none."""
    scenes, references = comparison.more_scenes, comparison.more_references
    if len(references) not in (0, len(scenes)):
        raise RasterMendError(tr("Give one of MORE_REFERENCES for each of MORE_SCENES, in their order."))
    nodata = comparison.inputs.nodata
    return [
        Inputs(each, nodata=nodata, references=references[number : number + 1]) for number, each in enumerate(scenes)
    ]


def _try_on(
    comparison: Comparison, scene: FileScene, start: float, end: float, workers: Workers
) -> tuple[Contest, Damage | None, dict[str, list[Entry]], dict[str, str]]:
    """The contest on one scene, its simulated damage, the entries, and why others have none."""
    workers.stage(start + 0.05 * (end - start), tr("Finding the gaps."))
    scene.take_survey()
    prepared = look_over(scene, workers, METHODS["fillgaps"], comparison.seed)
    if prepared.has_codes:
        advice.refuse_codes(scene.raster)
    damage = _simulated_damage(comparison, scene)
    seen, hidden = workers.call(lambda: _hide(comparison, scene, prepared.scene, damage))
    corrupted = seen if damage is not None and damage.corrupts else None
    contest = workers.call(
        lambda: Contest(scene, hidden, comparison.class_count, comparison.seed, corrupted, seen.layout.turns)
    )
    if damage is None and len(contest.bands) == 1 < np.count_nonzero(scene.census.gaps.any((1, 2))):
        workers.warn(
            tr("Only band {band} was compared, although other bands have gaps too.", band=contest.bands[0] + 1)
        )
    factor, chosen, variants = comparison.simulated_coarse, comparison.methods, comparison.variants
    views = [CoarsenedScene(seen, scene, factor, kind) for kind in COARSE_KINDS] if factor else [seen]
    if damage is not None and damage.corrupts:
        allowed, refused = cleaners(scene.layout, damage, contest.bands, chosen, variants=variants)
    else:
        survive = workers.call(lambda: _bands_survive(seen, contest.hidden))
        allowed, refused = entrants(views[0].layout, contest.bands, survive, chosen, comparison.seed, variants=variants)
    allowed = [replace(entrant, prepared=prepared) for entrant in allowed]
    return contest, damage, _run(contest, allowed, views, refused, (start + 0.1 * (end - start), end), workers), refused


def _check(comparison: Comparison, scene: FileScene) -> None:
    refuse_class_codes(scene.raster)
    require_choice("DAMAGE", comparison.damage, DAMAGES)
    require_range("CLASS_COUNT", comparison.class_count, 2, 100)
    for method in comparison.methods:
        require_choice("METHODS", method, COMPARABLE)
    if comparison.band is not None:
        require_range("BAND", comparison.band + 1, 1, scene.layout.bands)
    if comparison.simulated_coarse:
        require_range("SIMULATED_COARSE", comparison.simulated_coarse, 2, 64)
        if comparison.inputs.coarse is not None:
            raise RasterMendError(tr("Give COARSE or SIMULATED_COARSE, not both."))


def _simulated_damage(comparison: Comparison, scene: FileScene) -> Damage | None:
    """None if the scene's own gaps are to be imitated."""
    has_gaps = bool(damaged_bands(scene))
    if has_gaps and comparison.simulated_coarse and (comparison.damage == "automatic" or comparison.output is not None):
        raise RasterMendError(
            tr(
                "A coarse image that is simulated from this scene knows nothing of its real gaps. Give a real COARSE "
                "image, or choose a simulated DAMAGE and no restored raster."
            )
        )
    if comparison.damage == "automatic" and has_gaps:
        return None
    usual = "slc_off" if comparison.band is None else "dead_rows"
    kind = usual if comparison.damage == "automatic" else comparison.damage
    if kind == "noise":  # It is in every band, also if one alone is judged.
        return Damage(kind, snr=comparison.snr, seed=comparison.seed, snr_curve=comparison.snr_curve)
    return Damage(kind, None if comparison.band is None else [comparison.band], seed=comparison.seed)


def _hide(comparison: Comparison, source: FileScene, scene: Scene, damage: Damage | None) -> tuple[Scene, list[Hidden]]:
    """The scene that the methods are given, from the prepared `scene`, and the cells on which they are measured."""
    seen = scene
    if damage is None:
        bands = damaged_bands(source) if comparison.band is None else [comparison.band]
        if not scene.census.gaps[bands].any():
            raise RasterMendError(
                tr("Band {band} has no gaps to imitate. Choose another BAND, or a simulated DAMAGE.", band=bands[0] + 1)
            )
        windows = trial_windows(scene, bands, comparison.seed)
        hidden = next(iter(hide_like_damage(scene, windows, bands, rounds=1)), [])
    elif damage.corrupts:
        seen, bands = CorruptedScene(scene, damage), damage.bands_of(scene.layout)
        bands = bands if comparison.band is None else [comparison.band]
        chosen = np.isin(np.arange(scene.layout.bands), bands)[:, None, None]

        def valid(window: Window) -> Hidden:
            return Hidden(window, ~np.isnan(scene.read(window, helpers=False).image) & chosen)

        hidden = list(parallel_map(valid, trial_windows(seen, bands, comparison.seed)))
    else:
        seen = DamagedScene(scene, damage)

        def lost(window: Window) -> Hidden:
            return Hidden(
                window, damage.mask(scene.layout, window) & ~np.isnan(scene.read(window, helpers=False).image)
            )

        hidden = list(parallel_map(lost, trial_windows(seen, damage.bands_of(scene.layout), comparison.seed)))
    if sum(np.count_nonzero(part.cells) for part in hidden) < _FEWEST_CELLS:
        raise RasterMendError(
            tr(
                "Too few valid cells can be hidden in the shape of this damage. Give a larger scene, or choose "
                "another DAMAGE."
            )
        )
    return seen, hidden


def _bands_survive(scene: Scene, hidden: Sequence[Hidden]) -> bool:
    """Whether most pixels with a hidden cell keep some band."""

    def count(part: Hidden) -> tuple[int, int]:
        kept = ~np.isnan(HidingScene(scene, [part]).read(part.window, helpers=False).image).all(0)
        return np.count_nonzero(kept & part.cells.any(0)), np.count_nonzero(part.cells.any(0))

    kept, damaged = np.sum(list(parallel_map(count, hidden)), 0)
    return bool(kept > damaged / 2)


def _run(
    contest: Contest,
    allowed: Sequence[Entrant],
    views: Sequence[Scene],
    refused: dict[str, str],
    span: tuple[float, float],
    workers: Workers,
) -> dict[str, list[Entry]]:
    """Each method's entry, or one for each of the `views` if it uses their coarse image. Failures join `refused`."""
    entries: dict[str, list[Entry]] = {}

    def attempt(entrant: Entrant) -> list[Entry]:
        own = views if "coarse" in entrant.helpers else views[:1]
        return workers.call(lambda: [contest.run(entrant, view) for view in own])

    for number, entrant in enumerate(allowed, 1):
        workers.stage(
            span[0] + (span[1] - span[0]) * number / len(allowed), tr("Trying {method}.", method=entrant.name)
        )
        try:
            results = attempt(entrant)
            if any(entry.overall["unfilled_cells"] for entry in results):
                raise RasterMendError(tr("It left some of the hidden cells unfilled."))
            entries[entrant.name] = results
        except Cancelled:
            raise
        except RasterMendError as error:
            refused[entrant.name] = str(error)
            workers.monitor.info(tr("{method} cannot take part: {reason}", method=entrant.name, reason=error))
    if not set(entries) - set(YARDSTICKS):
        reasons = " ".join(f"{name}: {reason}" for name, reason in refused.items())
        raise RasterMendError(tr("None of the methods can run on these inputs. {reasons}", reasons=reasons))
    return entries


def _write_output(
    comparison: Comparison, winner: Entrant, damage: Damage | None, output: Path, start: float, workers: Workers
) -> None:
    workers.stage(0.98, tr("Restoring the whole scene with {method}.", method=winner.name))
    job = Job(
        winner.method,
        comparison.inputs,
        output,
        winner.options,
        creation_options=comparison.creation_options,
        resources=comparison.resources,
    )
    factor = comparison.simulated_coarse if "coarse" in winner.helpers else None
    restore_winner(job, damage, factor, workers, start, 0.98)


def _placed(window: Window) -> dict[str, int]:
    return {"row": window.row + 1, "column": window.column + 1, "rows": window.rows, "columns": window.columns}
