"""Reads polygons and points from a vector file, for users who have no QGIS to do it."""

from __future__ import annotations

import os

from osgeo import gdal, ogr

from ...core.messages import RasterMendError, tr
from ...core.run.given import Polygons, VectorFeatures, naming_field
from ..rasters.files_behind import require_local
from ..rasters.gdal_calls import gdal_errors, require_utf8


def read_polygons(path: str | os.PathLike[str]) -> Polygons:
    """The polygons of the file's one layer."""
    problem = tr("Cannot read polygons from {name}. Give a vector file with one layer of polygons.", name=path)
    features = _read(os.fspath(path), problem, (2,))
    return Polygons(features.geometries, features.crs, features.path)


def read_features(path: str | os.PathLike[str]) -> VectorFeatures:
    problem = tr("Cannot read places from {name}. Give a vector file with one layer of points or polygons.", name=path)
    return _read(os.fspath(path), problem, (0, 2))


def _read(name: str, problem: str, dimensions: tuple[int, ...]) -> VectorFeatures:
    require_utf8(name)
    require_local(name)
    with gdal_errors(problem):
        source = gdal.OpenEx(name, gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        if source is None or source.GetLayerCount() != 1:
            raise RasterMendError(problem)
        layer = source.GetLayer(0)
        found = [feature for feature in layer if feature.GetGeometryRef() is not None]
        if any(feature.GetGeometryRef().GetDimension() not in dimensions for feature in found):
            raise RasterMendError(problem)
        crs, field = layer.GetSpatialRef(), naming_field([each.GetName() for each in layer.schema])
        return VectorFeatures(
            [bytes(feature.GetGeometryRef().ExportToWkb(ogr.wkbNDR)) for feature in found],
            crs.ExportToWkt() if crs else "",
            name,
            [feature.GetFID() for feature in found],
            ["" if field is None else feature.GetFieldAsString(field) for feature in found],
        )
