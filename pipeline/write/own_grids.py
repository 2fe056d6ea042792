"""Takes a date's result back to a file that has a grid of its own, or that shares its band with other tiles."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...core.cancellation import checkpoint
from ...core.numerics.rounding import as_stored
from ...core.run.tile_results import FILLED, LEFT, OUTSIDE, VALID
from ...core.scenes.stored import with_nan
from ...core.sensors.quality_bands import MaskRule
from ...core.window import Array, Window
from ..rasters.description import BandProfile, Profile
from ..rasters.grid import Grid
from ..rasters.raster import Raster, Source
from ..read.aligning import Aligned
from ..read.series.layers import SeriesLayer
from ..read.series.virtual import missing_ranges
from .writer import RasterWriter

TILE_SIZE = 512
_REPLACED = "REPLACED"


class Spool:
    """Holds some `bands` of one date on the `grid` that it was filled on, until all its tiles are there.

    `date` is the raster that was filled, of which the grid covers `part`.
    """

    def __init__(self, scratch: Path, date: Raster, grid: Grid, part: Window, bands: Sequence[int], size: int) -> None:
        self._date, self._grid, self._part, self._bands, self._size = date, grid, part, bands, size
        self._folder, self._stack = Path(tempfile.mkdtemp(dir=scratch)), ExitStack()
        self._writers: dict[tuple[str, int], RasterWriter] = {}
        self._parts = 1 + date.is_complex

    def __enter__(self) -> Spool:
        return self

    def __exit__(self, *exception: object) -> None:
        try:
            self._stack.__exit__(*exception)  # type: ignore[arg-type]
        finally:
            shutil.rmtree(self._folder, ignore_errors=True)

    def write(self, window: Window, rasters: Mapping[str, Array]) -> None:
        date, output = self._date, rasters["OUTPUT"]
        place = Window(window.row + self._part.row, window.column + self._part.column, *window.shape)
        before = date.read_stored(place)
        replaced = (output != before) & ~date.missing(before, place)
        layers = {
            **rasters,
            "OUTPUT": with_nan(output, date.missing(output, place)),
            _REPLACED: replaced.view(np.uint8),
        }
        for layer, values in layers.items():
            for band in self._bands:
                if (layer, band) not in self._writers:
                    profile = Profile(self._grid, values.dtype, [BandProfile() for _ in range(self._parts)])
                    writer = RasterWriter(self._path(layer, band), profile, ["COMPRESS=NONE"], self._size)
                    self._writers[layer, band] = self._stack.enter_context(writer)
                self._writers[layer, band].write(window, values[band * self._parts : (band + 1) * self._parts])

    def tiles_of(
        self, layer: SeriesLayer, band: int, part: Window, nodata: float | None, mask: tuple[Source, MaskRule] | None
    ) -> Iterator[tuple[Window, dict[str, Array]]]:
        """The rasters of a `part` of the layer's own grid, by windows of that part.

        A cell takes the result if it was missing, if its own `mask` hides it, or if the run replaced it.
        """
        self._stack.close()
        with ExitStack() as stack:

            def aligned(source: Source | Path, *, codes: bool, raw: bool = False) -> Aligned:
                return Aligned(stack.enter_context(Raster(source, any_size=True)), layer.grid, codes=codes, raw=raw)

            names = {name for name, _ in self._writers}
            held = {name: aligned(self._path(name, band), codes=name != "OUTPUT") for name in names}
            hiding = mask and aligned(mask[0], codes=True, raw=mask[1].reads_nodata)
            (source, place), parts = layer.stored, self._parts
            ranges = [
                *missing_ranges(layer),
                *([(layer.packed.nodata,) * 2] if layer.packed.nodata is not None else []),
            ]
            source = replace(source, nodata_ranges=[ranges] * (place + 1) * parts)  # type: ignore[list-item]
            own = stack.enter_context(Raster(source, nodata, splits_complex=True, any_size=True))
            rows, filled_in = slice(place * parts, (place + 1) * parts), self._date.profile.bands[band * parts]
            for tile in Window(0, 0, *part.shape).tiles(TILE_SIZE):
                checkpoint()
                window = Window(tile.row + part.row, tile.column + part.column, *tile.shape)
                read = {name: reader.read(window) for name, reader in held.items()}
                stored = own.read_stored(window)
                stored, lost = stored[rows], own.missing(stored, window)[rows]
                if mask and hiding:
                    wide = window.grown(mask[1].context)
                    lost |= mask[1].select(hiding.read(wide), mask[0].name)[window.within(wide)].any(0)
                taken = (lost | (read[_REPLACED] == 1)) & ~np.isnan(read["OUTPUT"])
                values = in_units(read["OUTPUT"][taken], filled_in, layer.packed)
                stored[taken] = as_stored(values, stored.dtype, own.missing_ranges[place * parts])
                yield (
                    tile,
                    {"OUTPUT": stored, **_further_layers(read, taken, lost, filled_in.scale / layer.packed.scale)},
                )

    def _path(self, layer: str, band: int) -> Path:
        return self._folder / f"{layer}{band}.tif"


def in_units(values: Array, given: BandProfile, wanted: BandProfile) -> Array:
    if (given.scale, given.offset) == (wanted.scale, wanted.offset):
        return values
    return (values.astype(np.float64) * given.scale + given.offset - wanted.offset) / wanted.scale


def _further_layers(read: dict[str, Array], taken: Array, lost: Array, gain: float) -> dict[str, Array]:
    layers = {}
    if "UNCERTAINTY" in read:
        layers["UNCERTAINTY"] = np.where(taken, abs(gain) * read["UNCERTAINTY"], np.nan).astype(np.float32)
    if "FILLED" in read:
        states = np.nan_to_num(read["FILLED"], nan=OUTSIDE)
        untouched = np.where(states == OUTSIDE, OUTSIDE, np.where(lost, LEFT, VALID))
        layers["FILLED"] = np.where(taken, np.where(states == VALID, FILLED, states), untouched).astype(np.uint8)
    return layers
