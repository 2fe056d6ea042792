"""Where a raster's pixels lie."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from osgeo import gdal, osr

from ...core.scenes.description import Placement
from ...core.window import Array, Window

_UNPLACED = (0.0, 1.0, 0.0, 0.0, 0.0, 1.0)


def spatial_reference(wkt: str) -> osr.SpatialReference:
    """A CRS whose axes are always in x, y order."""
    reference = osr.SpatialReference(wkt)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def crs_differ(first: str, second: str) -> bool:
    """A missing CRS is taken to be the other one."""
    return bool(first and second and first != second and not spatial_reference(first).IsSame(spatial_reference(second)))


@dataclass(frozen=True)
class Grid:
    """A size, GDAL's geotransform and a CRS as WKT."""

    rows: int
    columns: int
    transform: tuple[float, ...] = _UNPLACED
    crs: str = ""

    @classmethod
    def of(cls, dataset: gdal.Dataset) -> Grid:
        return cls(dataset.RasterYSize, dataset.RasterXSize, tuple(dataset.GetGeoTransform()), dataset.GetProjection())

    @property
    def extent(self) -> Window:
        return Window(0, 0, self.rows, self.columns)

    @property
    def placed(self) -> bool:
        return self.transform != _UNPLACED

    @property
    def in_degrees(self) -> bool:
        return bool(self.placed and self.crs and spatial_reference(self.crs).IsGeographic())

    @property
    def placement(self) -> Placement | None:
        return Placement(self.transform, self.crs, self.in_degrees) if self.placed else None

    @property
    def wraps(self) -> bool:
        return self.placement is not None and self.placement.wraps(self.columns)

    def turned(self, turns: int) -> Grid:
        """The same place, with longitudes that differ by whole turns."""
        return replace(self, transform=(self.transform[0] + 360 * turns, *self.transform[1:]))

    def cut(self, window: Window) -> Grid:
        x, y = gdal.ApplyGeoTransform(self.transform, window.column, window.row)
        _, a, b, _, c, d = self.transform
        return Grid(window.rows, window.columns, (x, a, b, y, c, d), self.crs)

    def coarsened(self, factor: int) -> Grid:
        x, a, b, y, c, d = self.transform
        cells = self.extent.cells(factor)
        return Grid(cells.rows, cells.columns, (x, a * factor, b * factor, y, c * factor, d * factor), self.crs)

    def stretched_over(self, other: Grid) -> Grid:
        """This grid's pixels laid over the extent of `other`."""
        x, a, b, y, c, d = other.transform
        across, down = other.columns / self.columns, other.rows / self.rows
        return replace(self, transform=(x, a * across, b * down, y, c * across, d * down), crs=other.crs)

    def pixels_in(self, other: Grid, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Pixel coordinates of this grid as those of `other`; not finite where there are none."""
        x, y = _applied(self.transform, columns, rows)
        if crs_differ(self.crs, other.crs):
            gdal.PushErrorHandler("CPLQuietErrorHandler")
            try:
                change = osr.CoordinateTransformation(spatial_reference(self.crs), spatial_reference(other.crs))
                x, y = np.array(change.TransformPoints(np.column_stack([x, y]).tolist())).T[:2]
            except (RuntimeError, TypeError):
                x = y = np.full(len(x), np.nan)
            finally:
                gdal.PopErrorHandler()
        with np.errstate(invalid="ignore"):
            columns, rows = _applied(gdal.InvGeoTransform(other.transform), x, y)
        return rows, columns

    def bounds_in(self, other: Grid) -> Window:
        """The pixels of `other`, perhaps beyond its extent, that cover this grid."""
        rows, columns = np.meshgrid(np.linspace(0, self.rows, 9), np.linspace(0, self.columns, 9))
        rows, columns = self.pixels_in(other, rows.ravel(), columns.ravel())
        finite = np.isfinite(rows) & np.isfinite(columns)
        if not finite.any():
            return Window(-1, -1, 0, 0)
        row, column = (int(np.floor(axis[finite].min() + 1e-6)) for axis in (rows, columns))
        bottom, right = (int(np.ceil(axis[finite].max() - 1e-6)) for axis in (rows, columns))
        return Window(row, column, bottom - row, right - column)

    def pixel_size_in(self, other: Grid) -> float:
        """How many pixels of `other` one of this grid is across, at this grid's centre."""
        steps = np.array([[0, 1, 0], [0, 0, 1]]) + [[self.rows / 2], [self.columns / 2]]  # noqa: RUF005
        rows, columns = self.pixels_in(other, *steps)
        area = (rows[1] - rows[0]) * (columns[2] - columns[0]) - (rows[2] - rows[0]) * (columns[1] - columns[0])
        return float(np.sqrt(abs(area)))

    def offset_in(self, other: Grid) -> tuple[int, int] | None:
        """The row and column of `other` at which this grid starts, if their pixels coincide."""
        if crs_differ(self.crs, other.crs):
            return None
        corners = np.array([[0, self.rows, 0], [0, 0, self.columns]], float)
        offsets = np.array(self.pixels_in(other, *corners)) - corners
        whole = np.rint(offsets[:, :1])
        return (int(whole[0, 0]), int(whole[1, 0])) if np.abs(offsets - whole).max() < 1e-2 else None

    def apply_to(self, dataset: gdal.Dataset) -> None:
        dataset.SetGeoTransform(self.transform)
        if self.crs:
            dataset.SetProjection(self.crs)


def _applied(transform: tuple[float, ...], x: Array, y: Array) -> tuple[Array, Array]:
    return transform[0] + transform[1] * x + transform[2] * y, transform[3] + transform[4] * x + transform[5] * y
