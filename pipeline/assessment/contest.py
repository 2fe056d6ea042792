"""Has each method restore the same hidden cells, and measures it sub-image by sub-image."""

from __future__ import annotations

import functools
import itertools
import operator
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.examine.transforms import angle_differences
from ...core.metrics.against_truth import CLASS_SAMPLE, measures
from ...core.metrics.tally import Tally, Yardstick, tally
from ...core.numerics.rounding import as_stored
from ...core.parallel import parallel_map
from ...core.scenes.holdout import Hidden
from ...core.scenes.restore import restore_tile
from ...core.scenes.scene import Scene
from ...core.scenes.tile import Model
from ...core.window import Array, Window
from ..check.self_check import Trial, trials
from ..read.file_scene import FileScene
from ..reports.pictures import display_bands
from ..reports.subjects import RESPONSES
from .entrants import Entrant

_BLOCKS, _SMALLEST_BLOCK, _FEWEST_BLOCK_PIXELS = 16, 24, 20
_CROP_SIDE = 128


@dataclass
class Entry:
    """How one method did: its `overall` measures, its (blocks, `RESPONSES`) and its picture of the crop."""

    entrant: Entrant
    overall: dict[str, Any]
    responses: Array
    fallback_share: float
    fit_seconds: float
    fill_seconds: float
    crop: Array
    warnings: list[str]


class Contest:
    """The `hidden` cells of a scene that knows their values, cut into `blocks`.

    If methods are given a `corrupted` scene, those cells are wrong in it, and not missing. `turns` are as
    in `Layout`: the error of an angle is the short way round.
    """

    def __init__(
        self,
        scene: FileScene,
        hidden: Sequence[Hidden],
        class_count: int,
        seed: int,
        corrupted: Scene | None = None,
        turns: Sequence[float] = (),
    ) -> None:
        self._scene, self._hides, self._turns = scene, corrupted is None, turns
        self.hidden = [part for part in hidden if part.cells.any()]
        self._yardstick = Yardstick.of(scene.sample_pixels(CLASS_SAMPLE, seed), class_count=class_count, seed=seed)
        area = sum(part.window.rows * part.window.columns for part in self.hidden)
        side = max(_SMALLEST_BLOCK, (area / _BLOCKS) ** 0.5)
        self._pieces = {part.window: _cut(part.window, side) for part in self.hidden}
        self.blocks = [
            piece
            for part in self.hidden
            for piece in self._pieces[part.window]
            if part.cells[piece.within(part.window)].any(0).sum() >= _FEWEST_BLOCK_PIXELS
        ]
        counts = np.sum([part.cells.sum((1, 2)) for part in self.hidden], 0)
        self.cell_count, self.bands = int(counts.sum()), np.flatnonzero(counts).tolist()
        self.shown = display_bands(scene.raster.profile.bands, self.bands)
        self.crop, self.crop_truth, self.crop_hidden = self._telling_crop()
        self.crop_seen = (
            np.where(self.crop_hidden, np.nan, self.crop_truth)
            if corrupted is None
            else corrupted.read(self.crop, helpers=False).image[self.shown]
        )

    def run(self, entrant: Entrant, seen: Scene) -> Entry:
        """Try a method on the scene as it may be `seen`."""
        fits: list[tuple[Scene, Model]] = []

        def fit(hiding: Scene) -> Model:
            fits.append((hiding, entrant.fit(hiding)))
            return fits[0][1]

        started = time.perf_counter()
        if self._hides:
            attempts = trials(seen, fit, self.hidden, lambda trial: self._kept(trial, model))
        else:
            attempts = parallel_map(functools.partial(self._cleaned, seen, fit(seen)), self.hidden)
        fitted = time.perf_counter()
        hiding, model = fits[0]
        results = list(attempts)
        filled = time.perf_counter()
        tallies: dict[Window, Tally] = {}
        for measured in parallel_map(self._measure, zip(self.hidden, results)):
            tallies.update(measured)
        blocks = [self._measures(tallies[block]) for block in self.blocks]
        return Entry(
            entrant,
            self._measures(functools.reduce(operator.add, tallies.values())),
            np.array([[block[name] for name in RESPONSES] for block in blocks]).reshape(-1, len(RESPONSES)),
            sum(fallback for _, fallback in results) / self.cell_count,
            fitted - started,
            filled - fitted,
            _restored(hiding, model, self.crop)[self.shown],
            model.warnings,
        )

    def _cleaned(self, seen: Scene, model: Model, part: Hidden) -> tuple[Array, int]:
        return _restored(seen, model, part.window)[part.cells], 0

    def _kept(self, trial: Trial, model: Model) -> tuple[Array, int]:
        """The hidden cells' values as a file would store them, and how many came from a fallback."""
        raster, hidden = self._scene.raster, trial.seen.wanted[trial.seen.core]
        image = np.full(hidden.shape, np.nan, trial.seen.image.dtype)
        for band, values, cells in zip(model.select(np.arange(len(image))), trial.restored.values, trial.cells):
            image[band][cells] = as_stored(values[cells], raster.profile.dtype, raster.missing_ranges[band])
        return image[hidden], int(np.count_nonzero(trial.restored.fallback & trial.cells))

    def _measure(self, result: tuple[Hidden, tuple[Array, int]]) -> dict[Window, Tally]:
        part, (values, _) = result
        truth = self._scene.read(part.window, helpers=False).image
        restored = truth.copy()
        restored[part.cells] = values
        if self._turns:
            restored = truth + angle_differences(restored - truth, np.reshape(self._turns, (-1, 1, 1)))
        tallies = {}
        for piece in self._pieces[part.window]:
            inner = piece.relative_to(part.window)
            tallies[piece] = tally(self._yardstick, restored, truth, part.cells, inner=inner)
        return tallies

    def _measures(self, total: Tally) -> dict[str, Any]:
        return measures(total, self._yardstick)["restored_cells"]

    def _telling_crop(self) -> tuple[Window, Array, Array]:
        """The place with the most detail hidden, with its true values and its hidden cells."""
        candidates = []
        for part in self.hidden:
            truth = self._scene.read(part.window, helpers=False).image[self.shown]
            for piece in _cut(part.window, _CROP_SIDE):
                values, cells = truth[piece.within(part.window)], part.cells[piece.within(part.window)][self.shown]
                spread = np.subtract(*np.percentile(values[cells], (80, 20))) if cells.any() else 0
                candidates.append((spread * min(cells.mean(), 0.3) * np.isfinite(values).mean(), piece, values, cells))
        return max(candidates, key=lambda candidate: candidate[0])[1:]


def _restored(scene: Scene, model: Model, window: Window) -> Array:
    """All bands, with every gap filled, the scene's own too."""
    tile = scene.read(window, model.halo)
    image = tile.image[tile.core].copy()
    restored, bands = restore_tile(scene, model, tile), model.select(np.arange(len(image)))
    image[bands] = np.where(restored.changed, restored.values, image[bands])
    return image


def _cut(window: Window, side: float) -> list[Window]:
    """Equal parts of about `side` pixels."""
    rows, columns = (np.linspace(0, size, max(1, round(size / side)) + 1).astype(int).tolist() for size in window.shape)
    return [
        Window(window.row + top, window.column + left, bottom - top, right - left)
        for (top, bottom), (left, right) in itertools.product(zip(rows, rows[1:]), zip(columns, columns[1:]))
    ]
