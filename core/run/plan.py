"""Decides all that a run will do, for files, arrays, the dates of a series and the entrants of a comparison."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from ..check.self_check import Baseline, SelfCheck
from ..check.verdict import Trust, measure_trust, trust_warnings
from ..examine.preparation import Fit, Prepared, prepare
from ..messages import RasterMendError, tr
from ..scenes.amendments import WithoutGaps
from ..scenes.bands import MOST_BANDS, most_damaged_band, require_bands
from ..scenes.restore import restore_tile
from ..scenes.tile import Model
from ..window import Array, Window
from . import advice, doubts
from .clouds import FoundClouds, find_clouds, is_noticed, left_remedy, left_warning
from .fitting import fitter
from .given_scene import GivenScene, StoredTile
from .methods import DEAD_BAND, Method, method_named
from .tile_results import TileProduct, TileResults
from .workers import Workers

BAND_OPTIONS = ("band", "bands", "predictors", "class_bands")
_ARRAYS_PER_TILE = 10


@dataclass(frozen=True)
class Request:
    """`options` are those of the method's ``fit_`` function, and `layers` names the further outputs that are wanted.

    If it `measures` the error, that of a `baseline` is measured beside it.
    """

    method: str
    options: Mapping[str, Any] = field(default_factory=dict)
    layers: Sequence[str] = ()
    measures: bool = False
    baseline: Baseline | None = None
    find_dead_columns: bool = False

    def check(self, scene: GivenScene) -> None:
        """Refuse what can be refused before a pixel is read."""
        method = method_named(self.method)
        unknown = set(self.options) - set(method.defaults)
        if unknown:
            raise RasterMendError(
                tr(
                    "{method} has no option {unknown}. Its options are: {options}.",
                    method=self.method,
                    unknown=", ".join(sorted(unknown)),
                    options=", ".join(method.defaults),
                )
            )
        for name in BAND_OPTIONS:
            if self.options.get(name) is not None:
                require_bands(scene.layout, np.ravel(self.options[name]).tolist())
        for name, offered in (("UNCERTAINTY", method.recommended), ("CLOUDS", method.finds_clouds)):
            if name in self.layers and not offered:
                raise RasterMendError(tr("This method has no {name} output for this input. Leave it out.", name=name))
        if scene.raster.is_complex and not method.any_kind:
            raise RasterMendError(
                tr("{name} holds complex values, which only fillgaps restores.", name=scene.raster.name)
            )
        if scene.handling.data_kind == "codes" and not method.for_codes:
            advice.refuse_codes(scene.raster)


@dataclass(frozen=True)
class Plan:
    """A scene as it was given and as it was `prepared`, the model that was fitted to it, and how far to trust that.

    `columns` are the defective ones that were found, by kind.
    """

    request: Request
    scene: GivenScene
    prepared: Prepared
    model: Model
    trust: Trust
    columns: dict[str, Array] = field(default_factory=dict)
    clouds: FoundClouds | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        """The method's settings as users know them, with bands counted from 1."""
        parameters = {**method_named(self.request.method).defaults, **self.request.options}
        if parameters.get("spectra") is not None:
            parameters["spectra"] = f"array of shape {np.shape(parameters['spectra'])}"
        for name in (*BAND_OPTIONS, "reference_detector"):
            if parameters.get(name) is not None:
                parameters[name] = np.add(parameters[name], 1).tolist()
        return parameters

    @cached_property
    def results(self) -> TileResults:
        return TileResults(self.scene, self.model, list(self.request.layers), self.trust.check.error_scale)

    @property
    def parts(self) -> list[Window]:
        tiles = self.scene.tiles(self.model.tile_size)
        return [each.clipped(self.scene.part) for each in tiles if each.overlaps(self.scene.part)]

    def products(self, window: Window) -> Iterator[TileProduct]:
        model, seen = self.model, self.prepared.scene
        always = model.rewrites or any(name in model.layers for name in self.request.layers)
        tile = cast(StoredTile, seen.read(window, model.halo, helpers=False))
        tile.with_errors = self.trust.asked
        if always or model.select(tile.wanted[tile.core]).any():
            self.scene.add_helpers(tile)
        yield self.results.of(tile, restore_tile(seen, model, tile, always=always))

    def closing_warnings(self, counts: Array, pixels: Array) -> list[str]:
        """What the summed counts of `TileProduct` show."""
        fills = method_named(self.request.method).fills
        warnings = advice.result_warnings(self.scene, counts, self.model.rewrites or not fills)
        doubtful = fills and self.scene.survey.doubtful and pixels[2]
        return (
            [*warnings, advice.doubtful_outside(min(self.scene.survey.doubtful, pixels[2]))] if doubtful else warnings
        )


def plan(scene: GivenScene, request: Request, workers: Workers) -> Plan:
    """Survey the scene, look it over, fit the method, and measure its error if that is asked for."""
    request.check(scene)
    method, seed = method_named(request.method), request.options.get("seed", 0)
    workers.stage(0.1, tr("Finding the gaps."))
    workers.plan(bytes_per_tile(scene))
    clouds = find_clouds(scene, workers, seed) if method.finds_clouds else None
    scene.take_survey()
    if DEAD_BAND in method.mends and request.options.get("band") is None:
        request = replace(request, options={**request.options, "band": most_damaged_band(scene)})
        workers.monitor.info(tr("Band {band} has the most gaps, and is restored.", band=request.options["band"] + 1))
    columns = doubts.add_dead_columns(scene, workers) if request.find_dead_columns else {}
    prepared = look_over(scene, workers, method, seed, clouds)
    for check in method.checks:
        doubts.CHECKS[check](scene, prepared, workers, seed)
    fit = fitter(method, functools.partial(method.fit, **request.options), prepared, seed)
    workers.stage(0.2, tr("Learning from the scene."))
    workers.monitor.info(workers.call(advice.speed_advice))
    model = workers.call(lambda: fit(prepared.scene))
    workers.warn(*model.warnings)
    for note in model.notes:
        workers.monitor.info(note)
    workers.plan(bytes_per_tile(scene, model.tile_size, model.halo))
    return Plan(request, scene, prepared, model, _trust(request, scene, prepared, fit, model, workers), columns, clouds)


def look_over(
    scene: GivenScene, workers: Workers, method: Method, seed: int, clouds: FoundClouds | None = None
) -> Prepared:
    """Prepare a surveyed scene for a method, and tell the user what was found."""
    for number, width in enumerate(workers.call(scene.grow_reference_masks), 1):
        workers.monitor.info(
            tr("The mask of reference {number} was grown by {width} pixels.", number=number, width=width)
        )
    seen = scene if method.fills else WithoutGaps(scene)
    prepared = workers.call(lambda: prepare(seen, scene.handling, avoids_rim=method.recommended, seed=seed))
    if prepared.has_codes and not method.fills:
        advice.refuse_codes(scene.raster)
    if not prepared.has_codes:
        workers.warn(*advice.helper_fill_warnings(workers.call(scene.leave_out_helper_fills)))
    prepared.limits = scene.storable(prepared.limits)
    if clouds is not None and is_noticed(clouds.share_left):
        prepared.warnings.append(left_warning(clouds.share_left))
        prepared.remedy, prepared.blemished = prepared.remedy or left_remedy(), True
    if method.fills and advice.much_in_doubt(scene):
        prepared.doubtful_pixels, prepared.blemished = scene.survey.doubtful, True
        prepared.remedy = prepared.remedy or advice.doubt_remedy()
    notes, warnings = prepared.told_of_kinds(method.any_kind)
    workers.warn(
        *advice.input_warnings(scene, prepared.has_codes or prepared.fill_value is not None, clouds is not None)
    )
    workers.warn(*prepared.warnings, *warnings)
    if method.fills and scene.survey.outline.near.any():
        notes.append(advice.outside_advice())
    if method.fills and scene.survey.cloud_at_edge:
        notes.append(advice.cloud_at_edge_advice())
    if scene.layout.thrifty and method.recommended and method.fills:
        notes.append(advice.quick_effort())
    for note in (*prepared.notes, *notes):
        workers.monitor.info(note)
    return prepared


def unmeasured() -> Trust:
    return Trust(SelfCheck(problem=tr("Ask for a report to have it measured.")), asked=False)


def _trust(request: Request, scene: GivenScene, prepared: Prepared, fit: Fit, model: Model, workers: Workers) -> Trust:
    if not request.measures:
        return unmeasured()
    workers.stage(0.3, tr("Checking the method on valid pixels hidden in the shape of the damage."))
    seed = request.options.get("seed", 0)
    trust = workers.call(lambda: measure_trust(prepared, fit, model, seed, request.baseline, scene.part))
    workers.warn(*trust_warnings(trust, prepared, model, "UNCERTAINTY" in request.layers))
    return trust


def bytes_per_tile(scene: GivenScene, tile_size: int = 512, halo: int = 0) -> int:
    layout = scene.layout
    side = layout.tile_size(tile_size) + 2 * halo
    # What is learnt of so many bands takes as much again.
    arrays = _ARRAYS_PER_TILE * (2 if layout.bands > 4 * MOST_BANDS else 1)
    layers = layout.bands + sum(layout.reference_bands) // 2
    return min(side, layout.rows) * min(side, layout.columns) * layers * 4 * arrays
