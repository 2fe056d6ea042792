"""One raster of a series, or one variable of a NetCDF or HDF file, with the dates of its bands."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np
from osgeo import gdal

from ....core.messages import RasterMendError, tr
from ....core.series.dates import axis_time, date_in, is_time_unit
from ....core.window import Array, Window
from ...rasters.addresses import is_address
from ...rasters.description import Profile
from ...rasters.gdal_calls import gdal_errors, was_read
from ...rasters.raster import Raster, Source
from ...rasters.zarr_arrays import ZarrName
from ..cf_variables import CfVariable

DATE_ITEMS = (
    "DATE",
    "ACQUISITIONDATETIME",
    "DATE_ACQUIRED",
    "SENSING_TIME",
    "RANGEBEGINNINGDATE",
    "PRODUCT_START_TIME",
    "NC_GLOBAL#time_coverage_start",
)
_SAMPLE_SIDE = 128

Read = TypeVar("Read")


@dataclass(eq=False)
class SeriesFile:
    """`path` is where the user sees it; an archive counts as a folder. `band_times` is empty unless every band has one.

    It is `alone` unless its file has other variables, and `searched` if it was found and not named. `documents` may
    describe it. `deflated` says that it can only be read from its start.
    """

    source: Source
    path: Path
    profile: Profile
    files: list[str]
    variable: str = ""
    band_times: list[datetime] = field(default_factory=list)
    cube: CfVariable | None = None
    alone: bool = True
    searched: bool = False
    deflated: bool = False
    documents: Sequence[Path] = ()

    @classmethod
    def of(cls, source: Source, path: Path, *, quickly: bool = False) -> SeriesFile:
        """`quickly` reads no pixel, and is for formats that name no other file."""
        with gdal_errors(_problem(path)):
            if quickly:
                profile, files = Profile.of(_opened(source)), [source.path]
            else:
                with Raster(source, splits_complex=True, any_size=True) as raster:
                    profile, files = raster.profile.joined(), raster.files
            return cls(source, path, profile, list(files), band_times=_band_times(source, profile))

    @classmethod
    def of_variable(cls, cube: CfVariable, source: Source, path: Path) -> SeriesFile:
        grid = cube.profile.grid
        profile = replace(cube.profile, grid=replace(grid, crs=source.crs or grid.crs))
        return cls(source, path, profile, [cube.path], cube.name, cube.times, cube)

    @property
    def name(self) -> str:
        return f"{self.path.name}:{self.variable}" if self.variable else self.path.name

    @property
    def bands(self) -> int:
        return len(self.profile.bands) - self.profile.has_alpha

    @cached_property
    def band_names(self) -> list[str]:
        return self.cube.labels if self.cube else [band.name for band in self.profile.bands[: self.bands]]

    @property
    def folders(self) -> list[str]:
        """The nearest few, which is as deep as a SAFE folder goes."""
        return [folder.name for folder in list(self.path.parents)[:5]]

    def read(self, band: int, window: Window, shape: tuple[int, int] | None = None) -> Array:
        """As stored; thinned to a `shape`, if one is given."""
        rows, columns = shape or window.shape
        with gdal_errors(_problem(self.path)):
            if self.cube is not None:
                picked = [(2 * np.arange(n) + 1) * side // (2 * n) for n, side in zip((rows, columns), window.shape)]
                return self.cube.read(self.cube.opened(), band, window)[0][np.ix_(*picked)]
            place = (window.column, window.row, window.columns, window.rows, columns, rows)
            values = _using(
                self.source, lambda dataset: was_read(dataset.GetRasterBand(band + 1).ReadAsArray(*place)), window
            )
            return values.astype(self.profile.dtype)

    def sample(self, band: int, shape: tuple[int, int] | None = None) -> Array:
        """A thinned picture of the stored values, with NaN for the declared nodata."""
        extent, nodata = self.profile.grid.extent, self.profile.bands[band].nodata
        stored = self.read(band, extent, shape or (min(extent.rows, _SAMPLE_SIDE), min(extent.columns, _SAMPLE_SIDE)))
        return np.where(stored == nodata, np.nan, stored.real)


def natural_key(text: str) -> list[tuple[int, str]]:
    """Sorts 2 before 10."""
    return [(int(part), "") if part.isdecimal() else (-1, part.lower()) for part in re.split(r"(\d+)", text)]


def _problem(path: Path) -> str:
    return tr("Cannot read {name}. It may be empty or truncated: download it again.", name=path)


def _opened(source: Source) -> gdal.Dataset:
    return gdal.OpenEx(source.path, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, open_options=list(source.open_options))


def _using(source: Source, work: Callable[[gdal.Dataset], Read], window: Window | None = None) -> Read:
    """A `Raster` would first read a file to its end, which is slow within an archive."""
    if not is_address(source.path) and ZarrName.of(source.path) is None:
        return work(_opened(source))
    with Raster(source, splits_complex=True, any_size=True) as raster:
        return raster.using(work, window)


def _band_times(source: Source, profile: Profile) -> list[datetime]:
    bands, metadata = profile.bands[: len(profile.bands) - profile.has_alpha], profile.metadata
    axis = next((key[:-6] for key, text in metadata.items() if key.endswith("#units") and is_time_unit(text)), "")
    times: list[datetime | None] = [None]
    if axis:  # A raster that was made from NetCDF keeps its time axis.
        units, calendar, item = metadata[f"{axis}#units"], metadata.get(f"{axis}#calendar", ""), f"NETCDF_DIM_{axis}"
        numbers = range(1, len(bands) + 1)
        steps = _using(source, lambda dataset: [dataset.GetRasterBand(band).GetMetadataItem(item) for band in numbers])
        times = [axis_time(float(step or "nan"), units, calendar) for step in steps]
    if None in times:
        times = [_first_date([band.name, *(band.metadata.get(item, "") for item in DATE_ITEMS)]) for band in bands]
    return [] if None in times else [time for time in times if time is not None]


def _first_date(texts: list[str]) -> datetime | None:
    try:
        return next(filter(None, map(date_in, filter(None, texts))), None)
    except RasterMendError:
        return None
