"""Reads polygons from a vector file, for users who have no QGIS to do it."""

from __future__ import annotations

import os

from osgeo import gdal, ogr

from ...core.messages import RasterMendError, tr
from ...core.run.given import Polygons
from ..rasters.files_behind import require_local
from ..rasters.gdal_calls import gdal_errors, require_utf8


def read_polygons(path: str | os.PathLike[str]) -> Polygons:
    """The polygons of the file's one layer."""
    name = os.fspath(path)
    require_utf8(name)
    require_local(name)
    problem = tr("Cannot read polygons from {name}. Give a vector file with one layer of polygons.", name=name)
    with gdal_errors(problem):
        source = gdal.OpenEx(name, gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        if source is None or source.GetLayerCount() != 1:
            raise RasterMendError(problem)
        layer = source.GetLayer(0)
        shapes = [feature.GetGeometryRef().Clone() for feature in layer if feature.GetGeometryRef() is not None]
        if any(shape.GetDimension() != 2 for shape in shapes):
            raise RasterMendError(problem)
        crs = layer.GetSpatialRef()
        return Polygons(
            [bytes(shape.ExportToWkb(ogr.wkbNDR)) for shape in shapes], crs.ExportToWkt() if crs else "", name
        )
