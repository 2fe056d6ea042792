"""The cells that a user asks to have replaced, from a mask raster and from polygons."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from osgeo import gdal, gdal_array, ogr, osr

from ...core.messages import RasterMendError, tr
from ...core.run.given import Polygons
from ...core.run.masking import is_cloudy
from ...core.sensors.quality_bands import MaskRule
from ...core.window import Array, Window
from ..rasters.gdal_calls import gdal_errors
from ..rasters.grid import Grid, crs_differ, spatial_reference
from ..rasters.raster import Raster
from .aligning import Aligned


class RasterMask:
    """Cells that a `rule` selects, or whose mask value is among `values`; by default, neither 0 nor the mask's nodata.

    The mask is read on the grid of `target`, for its bands or for so many `bands`.
    """

    def __init__(
        self, mask: Raster, target: Raster, values: Sequence[float] = (), rule: MaskRule | None = None, bands: int = 0
    ) -> None:
        if mask.bands not in (1, bands or target.bands):
            raise RasterMendError(
                tr(
                    "The mask has {bands} bands. Give one band, or one for each of the input's {expected}.",
                    bands=mask.bands,
                    expected=bands or target.bands,
                )
            )
        self.rule, self.bands = rule or MaskRule(values=values), mask.bands
        self._aligned, self._name = Aligned(mask, target.grid, codes=True, raw=self.rule.reads_nodata), mask.name

    def read(self, window: Window) -> Array:
        return is_cloudy(self.classes(window))

    def classes(self, window: Window) -> Array:
        wide = window.grown(self.rule.context)
        return self.rule.classes(self._aligned.read(wide), self._name)[window.within(wide)]


class PolygonMask:
    """Pixels whose centres lie in a polygon."""

    def __init__(self, polygons: Polygons, grid: Grid) -> None:
        self._grid, self._lock = grid, threading.Lock()
        self._problem = tr("Cannot place the polygons on the raster. Check their CRS and repair their geometries.")
        with gdal_errors(self._problem):
            self._geometries = [
                ogr.CreateGeometryFromWkb(bytes(wkb)).GetLinearGeometry() for wkb in polygons.geometries
            ]
            if crs_differ(polygons.crs, grid.crs):
                change = osr.CoordinateTransformation(spatial_reference(polygons.crs), spatial_reference(grid.crs))
                self._geometries = [_projected(geometry, change) for geometry in self._geometries]
            self.bounds = [self._bounds(geometry) for geometry in self._geometries]
        self._boxes = np.reshape([(box.row, box.column, box.bottom, box.right) for box in self.bounds], (-1, 4)).T
        if self.bounds and not any(bounds.overlaps(grid.extent) for bounds in self.bounds):
            raise RasterMendError(
                tr("No polygon or point overlaps the input. Check their CRS, or choose some of the same area.")
            )

    def read(self, window: Window, only: int | None = None) -> Array:
        """(1, rows, columns): all polygons, or the one numbered `only`."""
        burnt = np.zeros((1, *window.shape), np.uint8)
        top, left, bottom, right = self._boxes
        overlap = (top < window.bottom) & (left < window.right) & (bottom > window.row) & (right > window.column)
        near = [self._geometries[number] for number in np.flatnonzero(overlap) if only in (None, number)]
        if near:
            with self._lock, gdal_errors(self._problem):
                store = (ogr.GetDriverByName("Memory") or ogr.GetDriverByName("MEM")).CreateDataSource("")
                layer = store.CreateLayer("mask")
                for geometry in near:
                    feature = ogr.Feature(layer.GetLayerDefn())
                    feature.SetGeometry(geometry)
                    layer.CreateFeature(feature)
                target = gdal_array.OpenArray(burnt)
                target.SetGeoTransform(self._grid.cut(window).transform)
                gdal.RasterizeLayer(target, [1], layer, burn_values=[1])
                target.FlushCache()
        return burnt.view(bool)

    def pixel_of(self, number: int) -> Window:
        """The one under the centroid of that geometry."""
        centre, to_pixels = self._geometries[number].Centroid(), gdal.InvGeoTransform(self._grid.transform)
        column, row = np.floor(gdal.ApplyGeoTransform(to_pixels, centre.GetX(), centre.GetY()))
        return Window(int(row), int(column), 1, 1)

    def _bounds(self, geometry: ogr.Geometry) -> Window:
        if geometry.IsEmpty():
            return Window(-1, -1, 0, 0)
        left, right, bottom, top = geometry.GetEnvelope()
        bounds = Grid(1, 1, (left, right - left, 0, top, 0, bottom - top), self._grid.crs).bounds_in(self._grid)
        return bounds if geometry.GetDimension() else bounds.grown(1)  # A point may lie on a pixel's edge.


def _projected(geometry: ogr.Geometry, change: osr.CoordinateTransformation) -> ogr.Geometry:
    """Empty if the geometry is so far away that the raster's CRS has no place for it."""
    with suppress(RasterMendError), gdal_errors(""):
        if geometry.Transform(change) == ogr.OGRERR_NONE:
            return geometry
    return ogr.Geometry(ogr.wkbPolygon)
