"""A table without geometry, as a file that QGIS loads as a layer."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from osgeo import ogr

from ...core.messages import RasterMendError, tr
from ..rasters.gdal_calls import driver_named, gdal_errors
from ..write.staging import PathLike, Staging

_FORMULA_STARTS = ("=", "+", "-", "@")
_FIELD_TYPES = {int: (ogr.OFTInteger, "Integer"), float: (ogr.OFTReal, "Real"), str: (ogr.OFTString, "String")}


def as_text(value: Any) -> Any:
    """Marks text that a spreadsheet would run as a formula."""
    runs = isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r")))
    return "'" + value if runs else value


class TableFile:
    """Reserves a GeoPackage, or a CSV file with the .csvt that gives its columns' types."""

    def __init__(self, staging: Staging, path: PathLike) -> None:
        ending = Path(path).suffix.lower()
        if ending not in (".gpkg", ".csv"):
            raise RasterMendError(tr("Cannot write a table to {path}. End the name in .gpkg or .csv.", path=path))
        if ending == ".gpkg":
            driver_named("GPKG", path)
        self._path = staging.reserve(path)
        self._types_path = staging.reserve(Path(path).with_suffix(".csvt")) if ending == ".csv" else None

    def write(self, name: str, columns: Mapping[str, type], rows: Iterable[Mapping[str, Any]]) -> None:
        """`columns` gives each one's type: int, float or str. A value that is None or absent stays empty."""
        if self._types_path is None:
            self._write_geopackage(name, columns, rows)
            return
        with self._path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            csv.writer(file).writerow(columns)
            csv.writer(file).writerows([as_text(row.get(key)) for key in columns] for row in rows)
        self._types_path.write_text(",".join(_FIELD_TYPES[kind][1] for kind in columns.values()), "utf-8")

    def _write_geopackage(self, name: str, columns: Mapping[str, type], rows: Iterable[Mapping[str, Any]]) -> None:
        with gdal_errors(tr("Cannot write the table {path}. Check the free disk space.", path=self._path.name)):
            store = ogr.GetDriverByName("GPKG").CreateDataSource(str(self._path))
            layer = store.CreateLayer(name, geom_type=ogr.wkbNone)
            for key, kind in columns.items():
                layer.CreateField(ogr.FieldDefn(key, _FIELD_TYPES[kind][0]))
            for row in rows:
                feature = ogr.Feature(layer.GetLayerDefn())
                for key in (key for key in columns if row.get(key) is not None):
                    feature.SetField(key, row[key])
                layer.CreateFeature(feature)
            del layer, store  # Closes the file.
