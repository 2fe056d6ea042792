"""Turns a restored tile into what the user gets: the stored values, and the layers beside it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..messages import RasterMendError, tr
from ..numerics.rounding import as_stored
from ..scenes.restore import Restored
from ..scenes.tile import Model, Tile
from ..window import Array, Window
from .given_scene import GivenScene, StoredTile

VALID, FILLED, FALLBACK, LEFT, OUTSIDE = 0, 1, 2, 3, 255
"""The codes of the FILLED layer."""
CLASS_NODATA = -1


def state_names() -> list[str]:
    """The names of the FILLED layer's codes, in order."""
    return [tr("Valid"), tr("Filled"), tr("Filled by fallback"), tr("Left unfilled")]


@dataclass
class TileProduct:
    """`counts` is (bands, 3): filled, by fallback, left. `pixels` have a filled, a left or an outside cell.

    `stored` is the input there, `absent` its missing cells, and `filled` the cells that were filled. In a series,
    `turn` numbers the image that this is a part of, and `tallies` holds further counts. `origin` is the tile and what
    the model made of it. One with no `rasters` only brings its counts.
    """

    window: Window
    rasters: dict[str, Array]
    valid: Array | None
    counts: Array
    pixels: Array
    stored: Array = field(default_factory=lambda: np.zeros(0))
    absent: Array = field(default_factory=lambda: np.zeros(0, bool))
    filled: Array = field(default_factory=lambda: np.zeros(0, bool))
    turn: int = 0
    tallies: Counter[str] = field(default_factory=Counter)
    origin: tuple[StoredTile, Restored] | None = None


def gaps_of(tile: Tile) -> Array:
    """The gaps of a tile's inner window as the user knows them, whether or not they are to be filled."""
    return tile.wanted[tile.core] if tile.left is None else (tile.wanted | tile.left)[tile.core]


def clouds_layer(tile: StoredTile) -> Array:
    """Where none could be looked for, the gaps that hide data stand for them."""
    missing = tile.missing[tile.core].all(0)
    classes = (gaps_of(tile).all(0) & ~missing).view(np.uint8) if tile.clouds is None else tile.clouds[tile.core]
    return np.where(missing, np.uint8(OUTSIDE), classes)[None]


class TileResults:
    """Makes a run's rasters from its tiles. `names` are the layers wanted beside OUTPUT. It keeps no scene."""

    def __init__(
        self,
        scene: GivenScene,
        model: Model,
        names: list[str],
        error_scale: Array | None = None,
        *,
        all_have_data: bool = False,
    ) -> None:
        self._model, self._names, self._count, self._ranges = (
            model,
            names,
            scene.layout.bands,
            scene.raster.missing_ranges,
        )
        self._has_alpha, self._has_mask = scene.raster.has_alpha, scene.has_mask_band
        self.bands = [int(band) for band in model.select(np.arange(scene.layout.bands))]
        with_data = np.arange(self._count) if all_have_data else np.flatnonzero(scene.census.valid.any((1, 2)))
        self._with_data = np.intersect1d(with_data, self.bands)
        self._passed = np.setdiff1d(with_data, [*self.bands, *scene.layout.bad_bands])
        self.error_scale = np.ones(len(self.bands)) if error_scale is None else error_scale
        for name in names:
            if name not in ("FILLED", "UNCERTAINTY", "REMOVED", "CLOUDS", *model.layers):
                raise RasterMendError(tr("This method has no {name} output for this input. Leave it out.", name=name))

    def of(self, tile: StoredTile, restored: Restored) -> TileProduct:
        core = tile.core
        output = np.array(tile.stored[core])
        gaps = gaps_of(tile)
        left = self._model.select(gaps) > restored.filled
        self.store(output, restored.values, restored.changed)
        counts = np.transpose(
            [[np.count_nonzero(band) for band in cells] for cells in (restored.filled, restored.fallback, left)]
        )
        touched = restored.filled.any(0)
        valid = self._unmask(tile, output, touched, gaps)
        rasters = {"OUTPUT": output, **{name: self._layer(name, tile, restored, output) for name in self._names}}
        outside = (tile.missing[core] > gaps)[self._with_data].any(0)
        pixels = np.array([np.count_nonzero(cells) for cells in (touched, counts[:, 2].any() and left.any(0), outside)])
        filled = np.zeros(gaps.shape, bool)
        filled[self.bands] = restored.filled
        given = tile.stored[core], tile.missing[core]
        return TileProduct(tile.inner, rasters, valid, counts, pixels, *given, filled, origin=(tile, restored))

    def store(self, output: Array, values: Array, changed: Array) -> None:
        """Put the `values` of the model's bands into the `output` where they are `changed`."""
        for band, own, cells in zip(self.bands, values, changed):
            if cells.all():
                output[band] = as_stored(own, output.dtype, self._ranges[band])
            elif cells.any():
                output[band][cells] = as_stored(own[cells], output.dtype, self._ranges[band])

    def _unmask(self, tile: StoredTile, output: Array, touched: Array, gaps: Array) -> Array | None:
        """Open an alpha band where pixels were filled, and return the new mask band."""
        has_alpha, has_mask = self._has_alpha, self._has_mask
        # An alpha or mask band speaks for all bands, so it opens only where none keeps a gap.
        whole = touched & ~gaps[self._passed].any(0) if has_alpha or has_mask else touched
        if has_alpha:
            opaque = 255 if output.dtype.kind == "f" else min(np.iinfo(output.dtype).max, 65535)
            output[-1][whole & (output[-1] == 0)] = opaque
        return ~tile.missing[tile.core].all(0) | whole if has_mask else None

    def states(self, tile: StoredTile, restored: Restored) -> Array:
        """The FILLED codes of all bands."""
        gaps, unused = gaps_of(tile), np.isnan(tile.image[tile.core]) > tile.gaps[tile.core]
        states = (unused & ~gaps) * np.uint8(OUTSIDE) + gaps * np.uint8(LEFT)
        states[self.bands] -= restored.filled * np.uint8(LEFT - FILLED) - restored.fallback * np.uint8(
            FALLBACK - FILLED
        )
        return states

    def _layer(self, name: str, tile: StoredTile, restored: Restored, output: Array) -> Array:
        if name == "REMOVED":
            return (tile.image[tile.core] - output[: self._count]).astype(np.float32)
        if name == "CLOUDS":
            return clouds_layer(tile)
        if name == "FILLED":
            return self.states(tile, restored)
        if name == "UNCERTAINTY":
            errors = np.full((self._count, *tile.inner.shape), np.nan, np.float32)
            if restored.error is not None:
                errors[self.bands] = np.where(
                    restored.changed, restored.error * self.error_scale[:, None, None], np.nan
                )
            return errors
        values = restored.layers[name]
        return np.where(np.isnan(values), CLASS_NODATA, values) if name == "CLASSES" else values
