"""The steps of a restoration with any method, for files and arrays alike."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

from ..check.self_check import Baseline, SelfCheck
from ..check.verdict import Trust, measure_trust, trust_warnings
from ..detectors.predictors import most_damaged_band, require_bands
from ..examine.preparation import Fit, Prepared, prepare
from ..messages import RasterMendError, tr
from ..numerics.rounding import storable_limits
from ..scenes.amendments import WithoutGaps
from ..scenes.restore import Restored, restore_tile
from ..window import Array, Window
from . import advice
from .given_scene import GivenScene, StoredTile
from .methods import RECOMMENDED, method_named
from .workers import Workers

BAND_OPTIONS = ("band", "bands", "predictors", "class_bands")
_ARRAYS_PER_TILE = 10


class Restoration:
    """Checks its options at once. Then `learn`, `check`, `restore` each tile, and `conclude`.

    `options` are those of the method's ``fit_`` function, and `layers` names the further outputs that are wanted.
    """

    def __init__(self, scene: GivenScene, method: str, options: Mapping[str, Any], layers: Sequence[str] = ()) -> None:
        self.scene, self.method, self._options, self._layers = scene, method, options, layers
        self.fills = method != "removestripes"
        self._seed: int = options.get("seed", 0)
        self._fit = self._fitter()
        self.columns: dict[str, Array] = {}
        self.trust = Trust(SelfCheck(problem=tr("Ask for a report to have it measured.")), asked=False)

    @property
    def parameters(self) -> dict[str, Any]:
        """The method's settings as users know them, with bands counted from 1."""
        parameters = {**method_named(self.method).defaults, **self._options}
        if parameters.get("spectra") is not None:
            parameters["spectra"] = f"array of shape {np.shape(parameters['spectra'])}"
        for name in (*BAND_OPTIONS, "reference_detector"):
            if parameters.get(name) is not None:
                parameters[name] = np.add(parameters[name], 1).tolist()
        return parameters

    def learn(self, workers: Workers, *, find_dead_columns: bool = False) -> None:
        """Survey the scene, look it over, and fit the method."""
        workers.stage(0.1, tr("Finding the gaps."))
        workers.plan(self._bytes_per_tile())
        self.scene.take_survey()
        if (
            "band" in method_named(self.method).defaults
            and self._options.get("band") is None
            and self.method != "destripe"
        ):
            self._options = {**self._options, "band": most_damaged_band(self.scene)}
            self._fit = self._fitter()
            workers.monitor.info(tr("Band {band} has the most gaps, and is restored.", band=self._options["band"] + 1))
        if find_dead_columns:
            self._add_dead_columns(workers)
        self.prepared = look_over(self.scene, workers, self.method in RECOMMENDED, self._seed, fills=self.fills)
        if self.method == "restorecube" and not find_dead_columns:
            self._doubt_zero_columns(workers)
        if self.method == "restorecube" and not self.prepared.flaw:
            self._doubt_stripes(workers)
        notes, warnings = self.prepared.told_of_kind(self.method)
        workers.warn(*warnings)
        self._fit = self.prepared.fitter(self.method, self._fit, self._seed)
        workers.stage(0.2, tr("Learning from the scene."))
        workers.monitor.info(workers.call(advice.speed_advice))
        self.model = workers.call(lambda: self._fit(self.prepared.scene))
        workers.warn(*self.model.warnings)
        for note in (*notes, *self.model.notes):
            workers.monitor.info(note)
        workers.plan(self._bytes_per_tile(self.model.tile_size, self.model.halo))

    def check(self, workers: Workers, baseline: Baseline | None = None) -> None:
        workers.stage(0.3, tr("Checking the method on valid pixels hidden in the shape of the damage."))
        self.trust = workers.call(lambda: measure_trust(self.prepared, self._fit, self.model, self._seed, baseline))
        workers.warn(*trust_warnings(self.trust, self.prepared, self.model, "UNCERTAINTY" in self._layers))

    @property
    def tiles(self) -> list[Window]:
        tiles = self.scene.tiles(self.model.tile_size)
        return [each.clipped(self.scene.part) for each in tiles if each.overlaps(self.scene.part)]

    def restore(self, window: Window) -> tuple[StoredTile, Restored]:
        """One of the `tiles`. Threads may call this at once."""
        model, seen = self.model, self.prepared.scene
        always = model.rewrites or any(name in model.layers for name in self._layers)
        tile = cast(StoredTile, seen.read(window, model.halo, helpers=False))
        tile.with_errors = self.trust.asked
        if always or model.select(tile.wanted[tile.core]).any():
            self.scene.add_helpers(tile)
        return tile, restore_tile(seen, model, tile, always=always)

    def conclude(self, workers: Workers, counts: Array, pixels: Array) -> None:
        """Warn of what the summed counts of `TileProduct` show."""
        workers.warn(*advice.result_warnings(self.scene, counts, self.model.rewrites or not self.fills))
        if self.fills and self.scene.survey.doubtful and pixels[2]:
            workers.warn(advice.doubtful_outside(int(pixels[2])))

    def _fitter(self) -> Fit:
        method = method_named(self.method)
        unknown = set(self._options) - set(method.defaults)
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
            if self._options.get(name) is not None:
                require_bands(self.scene.layout, np.ravel(self._options[name]).tolist())
        if "UNCERTAINTY" in self._layers and self.method not in RECOMMENDED:
            raise RasterMendError(
                tr("This method has no {name} output for this input. Leave it out.", name="UNCERTAINTY")
            )
        if self.scene.handling.data_kind == "codes" and self.method not in ("fillgaps", "neighbourfill"):
            advice.refuse_codes(self.scene.raster)
        return functools.partial(method.fit, **self._options)

    def _add_dead_columns(self, workers: Workers) -> None:
        from ..hyperspectral.dead_columns import find_dead_columns

        self.columns = workers.call(lambda: find_dead_columns(self.scene))
        found = np.any(list(self.columns.values()), 0)
        workers.monitor.info(tr("Found {count} dead, stuck or hot columns.", count=int(found.sum())))
        if found.any():
            self.scene.dead_columns = found
            self.scene.take_survey()

    def _doubt_zero_columns(self, workers: Workers) -> None:
        from ..hyperspectral.dead_columns import count_zero_columns

        count = workers.call(lambda: count_zero_columns(self.scene))
        if count:
            workers.warn(advice.zero_columns(count))
            self.prepared.flaw = self.prepared.flaw or advice.zero_columns(count)
            self.prepared.remedy = self.prepared.remedy or "FIND_DEAD_COLUMNS"

    def _doubt_stripes(self, workers: Workers) -> None:
        from ..stripes.finding import striped_bands

        bands = workers.call(lambda: striped_bands(self.prepared.scene, self._seed))
        if len(bands):
            workers.warn(advice.striped_cube(len(bands)))
            self.prepared.remedy = self.prepared.remedy or tr("running removestripes first")

    def _bytes_per_tile(self, tile_size: int = 512, halo: int = 0) -> int:
        layout = self.scene.layout
        side = layout.tile_size(tile_size) + 2 * halo
        layers = layout.bands + sum(layout.reference_bands) // 2
        return min(side, layout.rows) * min(side, layout.columns) * layers * 4 * _ARRAYS_PER_TILE


def look_over(scene: GivenScene, workers: Workers, avoids_rim: bool, seed: int, *, fills: bool = True) -> Prepared:
    """Prepare a surveyed scene, and tell the user what was found."""
    for number, width in enumerate(workers.call(scene.grow_reference_masks), 1):
        workers.monitor.info(
            tr("The mask of reference {number} was grown by {width} pixels.", number=number, width=width)
        )
    seen = scene if fills else WithoutGaps(scene)
    prepared = workers.call(lambda: prepare(seen, scene.handling, avoids_rim=avoids_rim, seed=seed))
    if prepared.has_codes and not fills:
        advice.refuse_codes(scene.raster)
    if not prepared.has_codes:
        workers.warn(*advice.helper_fill_warnings(workers.call(scene.leave_out_helper_fills)))
    if prepared.limits is not None:
        prepared.limits = storable_limits(prepared.limits, scene.raster.dtype, scene.raster.missing_ranges)
    workers.warn(*advice.input_warnings(scene, prepared.has_codes or prepared.fill_value is not None))
    workers.warn(*prepared.warnings)
    if fills and scene.survey.outline.near.any():
        prepared.notes.append(advice.outside_advice())
    if fills and scene.survey.cloud_at_edge:
        prepared.notes.append(advice.cloud_at_edge_advice())
    for note in prepared.notes:
        workers.monitor.info(note)
    return prepared
