"""Reads a helper raster on the input's grid, whatever its own CRS, extent and resolution."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from osgeo import gdal, gdal_array

from ...core.messages import RasterMendError, tr
from ...core.numerics.blocks import padded_to
from ...core.run.given import MOST_COARSE_FACTOR
from ...core.scenes.scene import working_type
from ...core.window import Array, Window
from ..rasters.gdal_calls import gdal_errors
from ..rasters.grid import Grid, crs_differ
from ..rasters.raster import Raster
from .resampling import looked_up, positions

_FINEST_READ = 4
_FINER_PIECE = 192


class Aligned:
    """`raster` as seen on `grid`, in floating point, NaN where it is missing or does not reach.

    `codes` are never blended. With `raw`, the raster's own nodata counts as a value. `own_grid`
    stands in for the raster's grid where it has none.
    """

    def __init__(
        self,
        raster: Raster,
        grid: Grid,
        *,
        codes: bool = False,
        raw: bool = False,
        own_grid: Grid | None = None,
        turning: bool = True,
    ) -> None:
        self.raster, self._grid, self._raw = raster, grid, raw
        own = own_grid or _placed(raster, grid)
        # Longitudes may run from -180 or from 0, so a raster can reach the input in two parts.
        places = [own.turned(turns) for turns in ((0, -1, 1) if own.in_degrees and turning else (0,))]
        places = [each for each in places if grid.bounds_in(each).overlaps(each.extent)]
        if not places:
            raise RasterMendError(
                tr(
                    "{name} does not overlap the input. Check its CRS, or choose a raster of the same area.",
                    name=raster.name,
                )
            )
        self._own = places[0]
        self._others = [
            Aligned(raster, grid, codes=codes, raw=raw, own_grid=each, turning=False) for each in places[1:]
        ]
        self._offset = grid.offset_in(self._own)
        ratio = grid.pixel_size_in(self._own) if self._offset is None else 1
        self._step = max(1, int(ratio // _FINEST_READ)) if np.isfinite(ratio) else 1
        self._finer = ratio > 1.5
        self._resampling = "near" if codes or raster.paletted else "average" if self._finer else "bilinear"
        self._gain, self._bias = np.ones(raster.bands), np.zeros(raster.bands)

    def use_units_of(self, target: Raster) -> None:
        """Convert values to the stored units of `target`, where both say what theirs mean."""
        if self.raster.bands != target.bands:
            return
        pairs = list(zip(self.raster.profile.bands[: target.bands], target.profile.bands))
        declared = np.array([[(band.scale, band.offset) != (1, 0) for band in pair] for pair in pairs])
        known = (declared | [raster.profile.dtype.kind == "f" for raster in (self.raster, target)]).all(1)
        gain = np.where(known, [own.scale / other.scale for own, other in pairs], 1)
        bias = np.where(known, [(own.offset - other.offset) / other.scale for own, other in pairs], 0)
        if (known & (declared[:, 0] != declared[:, 1])).any():
            # Floats with no scale are physical values, or else stored ones that some tool turned into floats.
            mine, theirs = _typical(self.raster), _typical(target)
            if _alike(mine, theirs) and not _alike(mine * gain + bias, theirs):
                return
        self._gain, self._bias = gain, bias

    @property
    def scales(self) -> list[tuple[float, float]]:
        """Each band's scale and offset from the values that are read to physical ones."""
        bands = zip(self.raster.profile.bands, self._gain, self._bias)
        return [(band.scale / gain, band.offset - bias * band.scale / gain) for band, gain, bias in bands]

    def read(self, window: Window) -> Array:
        if self._offset is None:
            values = self._in_pieces(window) if self._finer else self._resampled(window)
        else:
            moved = replace(window, row=window.row + self._offset[0], column=window.column + self._offset[1])
            inside = moved.clipped(self._own.extent)
            values = (
                padded_to(self._values(inside), inside, moved, np.nan)
                if min(inside.shape)
                else self._empty(window.shape)
            )
        for other in self._others:
            if np.isnan(values).any():
                np.copyto(values, other.read(window), where=np.isnan(values))
        if (self._gain != 1).any() or self._bias.any():
            values *= self._gain[:, None, None]
            values += self._bias[:, None, None]
        return values

    def _empty(self, shape: tuple[int, int]) -> Array:
        return np.full((self.raster.bands, *shape), np.nan, working_type(self.raster.profile.dtype))

    def _values(self, window: Window) -> Array:
        if not self._raw:
            return self.raster.read(window, self._step)
        stored = self.raster.read_stored(window, self._step)[: self.raster.bands]
        return stored.astype(working_type(stored.dtype))

    def _in_pieces(self, window: Window) -> Array:
        """A finer raster has many pixels to each of ours, so little of it is held at once."""
        values = self._empty(window.shape)
        for part in window.tiles(_FINER_PIECE):
            values[part.within(window)] = self._resampled(part)
        return values

    def _resampled(self, window: Window) -> Array:
        target = self._grid.cut(window)
        needed = target.bounds_in(self._own).grown(2 * _FINEST_READ * self._step).clipped(self._own.extent)
        if not min(needed.shape):
            return self._empty(window.shape)
        values = self._values(needed)
        own = Grid(values.shape[1], values.shape[2]).stretched_over(self._own.cut(needed))
        if self._resampling == "average":
            return self._averaged(values, own, target)
        return looked_up(values, positions(self._grid, window, own), blend=self._resampling == "bilinear")

    def _averaged(self, values: Array, own: Grid, target: Grid) -> Array:
        result = self._empty(target.extent.shape)
        with gdal_errors(tr("Cannot align {name} with the input. Check the CRS of both.", name=self.raster.name)):
            source, destination = gdal_array.OpenArray(values), gdal_array.OpenArray(result)
            projected = crs_differ(own.crs, target.crs)
            for grid, dataset in ((own, source), (target, destination)):
                (grid if projected else replace(grid, crs="")).apply_to(dataset)
            options = {"srcNodata": "nan", "dstNodata": "nan", "warpOptions": ["UNIFIED_SRC_NODATA=NO"]}
            gdal.Warp(destination, source, resampleAlg="average", **options)
            destination.FlushCache()
        return result


def _typical(raster: Raster) -> Array:
    """Each band's median, from a sparse read."""
    extent = raster.grid.extent
    values = raster.read(extent, 1 + max(extent.shape) // 128)
    return np.array([np.median(band[~np.isnan(band)]) if not np.isnan(band).all() else np.nan for band in values])


def _alike(first: Array, second: Array) -> bool:
    """Whether two rasters' typical values are within a factor of ten."""
    smaller, larger = sorted(np.nansum(np.abs(values)) for values in (first, second))
    return bool(larger < 10 * smaller)


def _placed(raster: Raster, grid: Grid) -> Grid:
    """The raster's grid; if either has no place on a map, only equal sizes can be matched."""
    if raster.grid.placed and grid.placed:
        return raster.grid
    if raster.grid.extent != grid.extent:
        raise RasterMendError(
            tr(
                "{name} and the input differ in size, and one has no map grid to align them by. "
                "Georeference both, or cut them to the same size.",
                name=raster.name,
            )
        )
    return grid


def pixel_ratio(grid: Grid, other: Grid) -> float:
    """A pixel of `grid` in those of `other`; 1 if either has no place on a map."""
    return grid.pixel_size_in(other) if grid.placed and other.placed else 1.0


def align_coarse(raster: Raster, grid: Grid, factor: int = 0) -> tuple[Aligned, int, tuple[int, int]]:
    """A coarse image on cells of a whole number of the input's pixels: the reader, that factor, and its shift.

    A grid that nests is kept as it is. `factor` overrides the ratio of the pixel sizes, for a coarse
    image that was already resampled to a finer grid.
    """
    own = raster.grid
    if not (own.placed and grid.placed):
        guess = -(-grid.columns // own.columns)
        nests = grid.extent.cells(guess) == own.extent
        own = grid.coarsened(guess) if nests else own.stretched_over(grid)
    ratio = 1 / (grid.pixel_size_in(own) or 1)
    factor = factor or (max(1, round(ratio)) if np.isfinite(ratio) else 1)
    if factor > MOST_COARSE_FACTOR:
        raise RasterMendError(
            tr(
                "The pixels of {name} are {factor} times the input's; the limit is 256. Choose a finer image.",
                name=raster.name,
                factor=factor,
            )
        )
    shift = (0, 0)
    corner = np.array(own.pixels_in(grid, np.zeros(1), np.zeros(1))).ravel()
    if abs(ratio - factor) < 1e-6 * factor and np.isfinite(corner).all():
        shift = (-round(corner[0]) % factor, -round(corner[1]) % factor)
    cells = grid.cut(Window(-shift[0], -shift[1], grid.rows + shift[0], grid.columns + shift[1])).coarsened(factor)
    return Aligned(raster, cells, own_grid=own), factor, shift
