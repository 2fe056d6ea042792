"""Writes a series as one Zarr store (format 2), which xarray opens with its times, bands, coordinates and CRS.

The format is JSON and compressed blocks. GDAL's driver is not used: it came in 3.4, and it stores the bands' names as
bytes, by which xarray's users cannot select.
"""

from __future__ import annotations

import json
import os
import uuid
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...core.messages import RasterMendError, tr
from ...core.window import Array, Window
from ..rasters.description import Profile, joined_parts, wavelengths_of
from ..rasters.grid import Grid, spatial_reference
from ..rasters.source import PathLike
from ..rasters.zarr_arrays import is_store
from .companions import METHOD_ITEM
from .staging import Staging

_DATA = "data"
_LEVEL = 1  # As for GeoTIFFs: a higher one costs much more time than it saves room.
_INDEX = ".zmetadata"


def is_zarr(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".zarr"


class ZarrSeries:
    """`profiles` describe a date of OUTPUT, which becomes the array "data", and of any layers, such as UNCERTAINTY.

    Dates and windows may be written in any order. Nothing is held open, so threads or other processes may each have a
    copy, as long as no two write in one tile of one date at once. Another's store is replaced only to `overwrite`.
    """

    def __init__(
        self,
        staging: Staging,
        path: PathLike,
        profiles: Mapping[str, Profile],
        times: Sequence[datetime],
        tile_size: int = 512,
        *,
        overwrite: bool = False,
    ) -> None:
        output = profiles["OUTPUT"].joined()
        _require_storable(output, Path(path))
        _require_replaceable(Path(path), overwrite)
        self._folder, self._grid = staging.reserve(path, folder=True), output.grid
        self._side, self._index = tile_size, dict[str, Any]()
        self._layers: dict[str, tuple[str, np.dtype, float, bool]] = {}
        self._folder.mkdir()
        items = {key: value for key, value in output.metadata.items() if key.startswith("RASTERMEND_")}
        self._describe(".zgroup", {"zarr_format": 2})
        self._describe(".zattrs", {"Conventions": "CF-1.8", **items})
        seconds = np.array(times, "datetime64[s]").astype(np.int64)
        clock = {"units": "seconds since 1970-01-01 00:00:00", "calendar": "proleptic_gregorian"}
        self._add_coordinate("time", ["time"], seconds, standard_name="time", axis="T", **clock)
        coordinates = [*self._add_bands(output), *self._add_grid()]
        for layer, profile in profiles.items():
            self._add_layer(layer, profile.joined(), len(times), len(output.bands), coordinates)
        self._describe(_INDEX, {"zarr_consolidated_format": 1, "metadata": dict(self._index)})

    def write(self, date: int, window: Window, rasters: Mapping[str, Array]) -> None:
        """All bands of each layer in `rasters`, at the place `date` among the times."""
        for layer, values in rasters.items():
            name, dtype, empty, banded = self._layers[layer]
            values = joined_parts(values) if dtype.kind == "c" and values.dtype.kind != "c" else values
            cells = window.cells(self._side)
            for cell in cells.tiles(1):
                chunk = Window(cell.row * self._side, cell.column * self._side, self._side, self._side)
                part = window.clipped(chunk)
                for band, plane in enumerate(values):
                    key = ".".join(map(str, (date, *[band] * banded, cell.row, cell.column)))
                    file, block = self._folder / name / key, np.full(chunk.shape, empty, dtype)
                    if part != chunk.clipped(self._grid.extent) and file.exists():
                        block[:] = np.frombuffer(zlib.decompress(file.read_bytes()), dtype).reshape(chunk.shape)
                    block[part.within(chunk)] = plane[part.within(window)]
                    _store(file, block)

    def _add_bands(self, profile: Profile) -> list[str]:
        names = [band.name for band in profile.bands]
        labels = np.array(names) if all(names) and len(set(names)) == len(names) else np.arange(1, len(names) + 1)
        self._add_coordinate("band", ["band"], labels)
        further: dict[str, tuple[list[float], dict[str, str]]] = {}
        if wavelengths := wavelengths_of(profile.bands):
            further["wavelength"] = wavelengths, {"units": "nm"}
        if _packing(profile) is None:  # CF has one for a whole array.
            further["scale"] = [band.scale for band in profile.bands], {"comment": "value = data * scale + offset"}
            further["offset"] = [band.offset for band in profile.bands], {}
        for name, (values, items) in further.items():
            self._add_coordinate(name, ["band"], np.array(values, float), **items)
        return list(further)

    def _add_grid(self) -> list[str]:
        grid = self._grid
        left, width, shear, top, lean, height = grid.transform
        if grid.placed and not (shear or lean):
            for axis, start, step, count in (("y", top, height, grid.rows), ("x", left, width, grid.columns)):
                self._add_coordinate(axis, [axis], start + step * (np.arange(count) + 0.5), **_axis_items(grid, axis))
        if not grid.placed:
            return []
        items = {"crs_wkt": grid.crs, "spatial_ref": grid.crs} if grid.crs else {}
        self._add_coordinate("spatial_ref", [], np.array(0), GeoTransform=" ".join(map(repr, grid.transform)), **items)
        return ["spatial_ref"]

    def _add_layer(self, layer: str, profile: Profile, dates: int, bands: int, coordinates: list[str]) -> None:
        name, first = _DATA if layer == "OUTPUT" else layer.lower(), profile.bands[0]
        banded, dtype = len(profile.bands) > 1 or len(profile.bands) == bands, profile.dtype.newbyteorder("<")
        axes = ["time", *["band" if len(profile.bands) == bands else f"{name}_band"] * banded, "y", "x"]
        items: dict[str, Any] = {} if layer == "OUTPUT" else {"RASTERMEND_LAYER": layer}
        if (packing := _packing(profile)) not in (None, (1, 0)):
            items.update(zip(("scale_factor", "add_offset"), packing or ()))
        elif packing is None and layer != "OUTPUT":
            items["comment"] = "value = this * scale"
        if first.unit and all(band.unit == first.unit for band in profile.bands):
            items["units"] = first.unit
        if first.categories:
            codes = {code: title.replace(" ", "_") for code, title in enumerate(first.categories) if title}
            items.update(flag_values=list(codes), flag_meanings=" ".join(codes.values()))
        if named := [each for each in coordinates if each == "spatial_ref" or "band" in axes]:
            items["coordinates"] = " ".join(named)
        if self._grid.placed:
            items["grid_mapping"] = "spatial_ref"
        if self._grid.crs:
            items["_CRS"] = {"wkt": self._grid.crs}  # Where GDAL looks.
        shape = [dates, *[len(profile.bands)] * banded, *self._grid.extent.shape]
        chunks = [*[1] * (len(shape) - 2), self._side, self._side]
        self._add_array(name, axes, shape, chunks, dtype, _fill_value(first.nodata, dtype), items)
        self._layers[layer] = name, dtype, first.nodata or 0, banded

    def _add_coordinate(self, name: str, axes: list[str], values: Array, **items: Any) -> None:
        values = values.astype(values.dtype.newbyteorder("<"))
        self._add_array(name, axes, list(values.shape), list(values.shape), values.dtype, None, items)
        _store(self._folder / name / "0", values)

    def _add_array(
        self,
        name: str,
        axes: list[str],
        shape: list[int],
        chunks: list[int],
        dtype: np.dtype,
        fill: object,
        items: Mapping[str, Any],
    ) -> None:
        (self._folder / name).mkdir()
        layout = {"shape": shape, "chunks": chunks, "dtype": dtype.str, "fill_value": fill, "order": "C"}
        coding = {"zarr_format": 2, "compressor": {"id": "zlib", "level": _LEVEL}, "filters": None}
        self._describe(f"{name}/.zarray", {**coding, **layout})
        self._describe(f"{name}/.zattrs", {"_ARRAY_DIMENSIONS": axes, **items})

    def _describe(self, name: str, document: Mapping[str, Any]) -> None:
        self._index[name] = document
        (self._folder / name).write_text(json.dumps(document, indent=1), "ascii")


def _store(file: Path, values: Array) -> None:
    """In one step, since a worker may be killed and its tile written again."""
    draft = file.with_name(f".{uuid.uuid4().hex}")
    draft.write_bytes(zlib.compress(values.tobytes(), _LEVEL))
    os.replace(draft, file)


def _packing(profile: Profile) -> tuple[float, float] | None:
    packings = {(band.scale, band.offset) for band in profile.bands}
    return packings.pop() if len(packings) == 1 else None


def _fill_value(nodata: float | None, dtype: np.dtype) -> object:
    if nodata is None or dtype.kind in "iu":
        return None if nodata is None else int(nodata)
    value = float(nodata) if np.isfinite(nodata) else json.dumps(float(nodata))
    return [value, 0.0] if dtype.kind == "c" else value


def _axis_items(grid: Grid, axis: str) -> dict[str, str]:
    if grid.in_degrees:
        name, units = {"y": ("latitude", "degrees_north"), "x": ("longitude", "degrees_east")}[axis]
        return {"axis": axis.upper(), "standard_name": name, "units": units}
    unit = {"units": spatial_reference(grid.crs).GetLinearUnitsName()} if grid.crs else {}
    return {"axis": axis.upper(), "standard_name": f"projection_{axis}_coordinate", **unit}


def _require_storable(profile: Profile, path: Path) -> None:
    if profile.nodata_varies or profile.has_alpha or profile.has_mask or profile.gcps:
        raise RasterMendError(
            tr(
                "{name} cannot hold an alpha or mask band, control points, or nodata that differs by band. Write to "
                "a folder whose name does not end in .zarr.",
                name=path.name,
            )
        )


def _require_replaceable(path: Path, overwrite: bool) -> None:
    """A store goes as a whole, so it must hold nothing else."""
    if not path.is_dir() or not any(path.iterdir()):
        return
    ours = False
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        index = json.loads((path / _INDEX).read_bytes())["metadata"]
        listed = {name.partition("/")[0] for name in index}
        ours = METHOD_ITEM in index[".zattrs"] and all(
            each.name in listed or each.name.startswith(".") or each.name == "pam.aux.xml" for each in path.iterdir()
        )
    if not (ours or (overwrite and is_store(os.fspath(path)))):
        raise RasterMendError(
            tr("{path} holds files that are no earlier result. Choose another name, or remove it.", path=path)
        )
