"""Quantitative image restoration (QIR): least squares on patches of the other bands, in overlapping blocks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cancellation import checkpoint
from ..messages import RasterMendError, require_odd_sides, require_range, tr
from ..options.detectors import MOST_QIR_BLOCK
from ..options.published import require_published
from ..parallel import parallel_map
from ..scenes.footprint import dilated
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .imputation import IMPUTATION_HALO, Imputer
from .patches import filtered, patches_at, with_margin
from .predictors import BandSample, band_numbers

_MOST_DEFAULT_PREDICTORS = 10
_MOST_COEFFICIENTS = 600
_MOST_HELD_VALUES = 40_000_000
_PIXELS_PER_COEFFICIENT = 3  # A block with fewer would fit its noise, and is not fitted by itself.
_SCENE_WINDOWS, _SCENE_PIXELS_EACH = 48, 800
# Just enough to make equal or constant predictors solvable.
_RIDGE = 1e-10
_SCARCE_RIDGE = 1e-2  # For a scene that has too few pixels even as a whole.


def qir(image: Array, mask: Array, band: int, **options: Any) -> Array:
    """Restore one band by linear regression on patches of the others, fitted block by block.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (bands, rows, columns) bool array
        True where data is missing.
    band : int
        The band to restore, counted from 0.
    **options
        See `fit_qir`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    Gladkova, Grossberg, Shahriar, Bonev and Romanov (2012), Quantitative restoration for MODIS band 6
    on Aqua, IEEE Trans. Geosci. Remote Sens. 50, 2409-2416.
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_qir(scene, band=band, **options))


def fit_qir(
    scene: Scene,
    *,
    band: int,
    predictors: Sequence[int] | None = None,
    patch_size: int = 5,
    block_size: int = 200,
    step: int = 100,
    outlier_limit: float = 2.0,
    seed: int = 0,
) -> Model:
    """The model of `qir`.

    Pixels with a hole in their patch are not learnt from. A missing one is predicted from an estimate of
    the hole, and one whose blocks have too few valid pixels from a fit to the scene; both are fallbacks.

    Parameters
    ----------
    predictors : sequence of int, optional
        By default bands 1, 3, 4, 5 and 7 for MODIS band 6, and otherwise up to ten best correlated.
    patch_size : int
        The odd side of a patch.
    block_size, step : int
        The side of a block, a multiple of the step between blocks. Overlapping predictions are averaged.
    outlier_limit : float
        Each block is refitted once without the pixels whose residual exceeds this many deviations.
    """
    require_published("qir", patch_size=patch_size, step=step, outlier_limit=outlier_limit)
    require_range("block_size", block_size, step, min(MOST_QIR_BLOCK, 4 * step))
    require_odd_sides(patch_size)
    if block_size % step:
        raise RasterMendError(tr("Blocks must be a whole number of steps wide. Change the block size or the step."))
    sample = BandSample.of(scene, band, seed)
    most = _MOST_COEFFICIENTS // patch_size**2
    bands = sample.choose(predictors, (1, 3, 4, 5, 7), min(most, _MOST_DEFAULT_PREDICTORS))
    if len(bands) > most:
        raise RasterMendError(
            tr("Patches of this size allow {count} predictors. Give fewer, or a smaller patch size.", count=most)
        )
    regression = _BlockRegression(
        scene, Imputer(sample, bands), patch_size, step, block_size // step, outlier_limit, seed
    )
    # Where tiles end on the blocks' grid, a block reaches one step less beyond them.
    size = next((size for size in (800, 400) if not size % step and scene.layout.tile_size(size) == size), 512)
    reach = block_size - (1 if scene.layout.tile_size(size) % step else step)
    halo = reach + patch_size // 2 + IMPUTATION_HALO
    return Model(regression.predict, halo, [band], size, details={"predictors": band_numbers(bands)})


@dataclass
class _Examples:
    """(pixels, coefficients + 1) rows of a patch, a one and the damaged band; and their Gram matrix."""

    rows: Array
    gram: Array

    @classmethod
    def of(cls, patches: Array, targets: Array) -> _Examples:
        rows = np.empty((len(targets), patches.shape[1] + 2), np.float32)
        rows[:, :-2], rows[:, -2], rows[:, -1] = patches, 1, targets
        return cls(rows, _gram(rows))


class _BlockRegression:
    """Blocks are `span` by `span` cells of `step` pixels, so each cell's sums serve all the blocks that hold it."""

    def __init__(
        self, scene: Scene, imputer: Imputer, side: int, step: int, span: int, outlier_limit: float, seed: int
    ) -> None:
        self._imputer, self._sample = imputer, imputer.sample
        self._side, self._step, self._span, self._outlier_limit = side, step, span, outlier_limit
        self._grid = scene.layout.extent.cells(step)
        self._coefficients = side * side * len(imputer.bands) + 1
        self._overall = self._fit_scene(scene, seed)

    def predict(self, tile: Tile) -> Prediction:
        padded, target, holes = self._prepare(tile)
        flawed = dilated(holes.any(0), self._side // 2)
        wanted = tile.wanted[self._sample.band] & ~holes.all(0)
        cells = tile.inner.cells(self._step)
        sums, counts = np.zeros((*cells.shape, self._coefficients)), np.zeros(cells.shape)
        for block, weights in self._fit_blocks(tile.window, padded, np.where(flawed, np.nan, target), wanted, cells):
            _, rows, columns = block.clipped(cells).within(cells)
            sums[rows, columns] += weights
            counts[rows, columns] += 1
        values, fallback = np.full(target.shape, np.nan, tile.image.dtype), flawed
        for row, column in np.ndindex(cells.shape):
            part = Window(cells.row + row, cells.column + column, 1, 1).scaled(self._step).clipped(tile.inner)
            index, count = part.within(tile.window), counts[row, column]
            if wanted[index].any():
                weights = sums[row, column] / count if count else self._overall
                values[index] = (
                    filtered(self._around(padded, part, tile.window), self._side, weights[:-1]) + weights[-1]
                )
                fallback[index] |= not count
        values = np.clip(self._sample.unscaled(values), *self._sample.plausible)
        return Prediction(np.where(wanted, values, np.nan)[None], fallback[None])

    def _prepare(self, tile: Tile) -> tuple[Array, Array, Array]:
        """The completed predictors with a margin, the scaled damaged band, and the predictors' holes."""
        completed = self._imputer.complete(tile.image)
        target = self._sample.scaled(tile.image, [self._sample.band])[0]
        return with_margin(completed.values, self._side // 2), target, completed.holes

    def _around(self, padded: Array, part: Window, window: Window) -> Array:
        margin = self._side // 2
        return padded[part.grown(margin).within(window.grown(margin))]

    def _fit_blocks(
        self, window: Window, padded: Array, target: Array, wanted: Array, cells: Window
    ) -> Iterator[tuple[Window, Array]]:
        """The weights of each block that has a wanted pixel and enough valid ones. Blocks are counted in cells."""
        span, held = self._span, {}

        def examples(cell: Window) -> _Examples:
            if cell not in held:
                part = cell.scaled(self._step).clipped(window)
                values = target[part.within(window)]
                valid = ~np.isnan(values)
                held[cell] = _Examples.of(
                    patches_at(self._around(padded, part, window), self._side, valid), values[valid]
                )
            return held[cell]

        for row in range(max(0, cells.row - span + 1), min(cells.bottom, max(1, self._grid.rows - span + 1))):
            for column in range(
                max(0, cells.column - span + 1), min(cells.right, max(1, self._grid.columns - span + 1))
            ):
                checkpoint()
                block = Window(row, column, span, span).clipped(window.cells(self._step))
                if wanted[block.scaled(self._step).clipped(window).within(window)].any():
                    parts = [examples(cell) for cell in block.tiles(1)]
                    if sum(len(part.rows) for part in parts) >= _PIXELS_PER_COEFFICIENT * self._coefficients:
                        yield block, _robust_weights(parts, self._outlier_limit, _RIDGE)
                crowded = sum(part.rows.size + 2 * part.gram.size for part in held.values()) > _MOST_HELD_VALUES
                for cell in list(held):
                    if cell.column <= column and (cell.row <= row or crowded):
                        del held[cell]
            held = {cell: part for cell, part in held.items() if cell.row > row}

    def _fit_scene(self, scene: Scene, seed: int) -> Array:
        def examples(window: Window) -> _Examples:
            tile = scene.read(window, self._side // 2, helpers=False)
            padded, target, holes = self._prepare(tile)
            usable = np.flatnonzero((~np.isnan(target) & ~holes.all(0))[tile.core])
            chosen = np.zeros(window.shape, bool)
            chosen.flat[usable[:: 1 + len(usable) // _SCENE_PIXELS_EACH]] = True
            patches = patches_at(self._around(padded, window, tile.window), self._side, chosen)
            return _Examples.of(patches, target[tile.core][chosen])

        parts = list(parallel_map(examples, scene.sample(64, _SCENE_WINDOWS, seed, bands=[self._sample.band])))
        count = sum(len(part.rows) for part in parts)
        if not count:
            return np.full(self._coefficients, np.nan)
        enough = count >= _PIXELS_PER_COEFFICIENT * self._coefficients
        return _robust_weights(parts, self._outlier_limit, _RIDGE if enough else _SCARCE_RIDGE)


def _gram(rows: Array) -> Array:
    # Neighbouring pixels are too alike for sums in single precision.
    precise = rows.astype(np.float64)
    return precise.T @ precise


def _robust_weights(parts: Sequence[_Examples], outlier_limit: float, ridge: float) -> Array:
    """Least squares, and once more without the outliers."""
    gram = np.sum([part.gram for part in parts], 0)
    misfit = np.append(_solve(gram, ridge), -1).astype(np.float32)
    residuals = [part.rows @ misfit for part in parts]
    limit = outlier_limit * np.sqrt(np.mean(np.concatenate(residuals) ** 2))
    outliers = np.concatenate([part.rows[np.abs(each) > limit * (1 + 1e-6)] for part, each in zip(parts, residuals)])
    return _solve(gram - _gram(outliers), ridge)


def _solve(gram: Array, ridge: float) -> Array:
    count, normal = gram[-2, -2], gram[:-1, :-1]
    return np.linalg.solve(normal + ridge * count * np.eye(len(normal)), gram[:-1, -1])
