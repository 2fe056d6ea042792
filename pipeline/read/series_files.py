"""Finds the files of a series, and the date of each file or band."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from osgeo import gdal

from ...core.messages import RasterMendError, tr
from ...core.series.dates import axis_time, date_in
from ..rasters.description import Profile
from ..rasters.downloads import refuse_download
from ..rasters.gdal_calls import gdal_errors
from ..rasters.raster import Raster, Source, SourceLike, require_local

REGULAR_FOLDER, UNCERTAINTY_FOLDER = "regular", "uncertainty"
_ENDINGS = (".tif", ".tiff", ".bsq", ".bil", ".bip", ".dat", ".img", ".vrt", ".jp2", ".nc", ".nc4")
_MASK = re.compile(r"(?<![a-z])(f?mask|cloudmask|scl|qa_pixel)(?![a-z])", re.IGNORECASE)
_ANCILLARY = re.compile(
    r"(?<![a-z])(qa_radsat|qa_aerosol|cloud_qa|atmos_opacity|tci|aot|wvp|pvi|[sv][az]a|thumb\w*|st_(?!b\d)[a-z]+)(?![a-z])",
    re.IGNORECASE,
)
_VARIABLE = re.compile(r'NETCDF:"?(.+?)"?:([^:"\\]+)$', re.IGNORECASE)
_DATE_ITEMS = (
    "DATE",
    "ACQUISITIONDATETIME",
    "DATE_ACQUIRED",
    "SENSING_TIME",
    "RANGEBEGINNINGDATE",
    "PRODUCT_START_TIME",
    "NC_GLOBAL#time_coverage_start",
)


@dataclass(eq=False)
class SeriesFile:
    """One raster, or one NetCDF `variable`. `band_times` is empty unless every band has a date."""

    source: Source
    path: Path
    variable: str
    profile: Profile
    band_times: list[datetime]
    files: list[str]

    @property
    def name(self) -> str:
        return f"{self.path.name}:{self.variable}" if self.variable else self.path.name

    @property
    def bands(self) -> int:
        return len(self.profile.bands) - self.profile.has_alpha

    @property
    def is_mask(self) -> bool:
        return bool(_MASK.search(self.variable or self.path.stem))

    def own_time(self) -> datetime | None:
        """By its bands, its name, its metadata, or the nearest folder with a date."""
        items = {**self.profile.domains.get("IMAGERY", {}), **self.profile.metadata}
        texts = [self.source.name, self.path.name, *(items.get(item, "") for item in _DATE_ITEMS)]
        texts += [folder.name for folder in list(self.path.parents)[:4]]
        return self.band_times[0] if self.band_times else next(filter(None, map(date_in, texts)), None)


def series_files(inputs: Sequence[SourceLike], skipped: Path | None = None) -> list[SeriesFile]:
    """Each once, in the order given. Folders are searched to any depth, but for the one to be `skipped`."""
    found: dict[tuple[str, str], SeriesFile] = {}
    for given in inputs:
        source = given if isinstance(given, Source) else Source(os.fspath(given))
        sources = [source]
        if os.path.isdir(source.path):
            sources = [Source(str(path)) for path in _rasters_in(Path(source.path).absolute(), skipped)]
            if not sources:
                raise RasterMendError(tr("{name} holds or matches no raster.", name=source.path))
        for each in sources:
            for file in _opened(each):
                found.setdefault((os.path.realpath(file.path), file.variable), file)
    return list(found.values())


def masks_beside(files: Sequence[SeriesFile]) -> list[Path]:
    """The files in their folders that are named as masks are."""
    folders = [folder for folder in dict.fromkeys(file.path.parent for file in files) if folder.is_dir()]
    return [
        path for folder in folders for path in sorted(folder.iterdir()) if _is_raster(path) and _MASK.search(path.stem)
    ]


def natural_key(text: str) -> list[tuple[int, str]]:
    """Sorts 2 before 10."""
    return [(int(part), "") if part.isdecimal() else (-1, part.lower()) for part in re.split(r"(\d+)", text)]


def _rasters_in(folder: Path, skipped: Path | None) -> Iterator[Path]:
    for path in sorted(folder.iterdir(), key=lambda each: natural_key(each.name)):
        if path.name.startswith(".") or path.name in (REGULAR_FOLDER, UNCERTAINTY_FOLDER) or path.resolve() == skipped:
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _rasters_in(path, skipped)
        elif _is_raster(path) and not _ANCILLARY.search(path.stem):
            yield path
        if path.is_file() or path.suffix.upper() == ".SAFE":
            refuse_download(str(path))


def _is_raster(path: Path) -> bool:
    return path.suffix.lower() in _ENDINGS and not path.name.startswith(".") and path.is_file()


def _opened(source: Source) -> list[SeriesFile]:
    """Of a NetCDF file, the variables with a time axis, or with none, its largest."""
    require_local(source.path)
    if (
        not source.path.lower().endswith((".nc", ".nc4"))
        or _VARIABLE.match(source.path)
        or not os.path.exists(source.path)
    ):
        return [_described(source)]
    with gdal_errors(tr("Cannot read {name}. It may be empty or truncated: download it again.", name=source.path)):
        dataset = gdal.Open(source.path)
        names = [name for name, _ in dataset.GetSubDatasets()] if dataset is not None else []
    files = [_described(replace(source, path=name)) for name in names] or [_described(source)]
    largest = max(file.profile.grid.rows * file.profile.grid.columns for file in files)
    files = [file for file in files if file.profile.grid.rows * file.profile.grid.columns == largest]
    files = [
        file for file in files if not (re.match("lat|lon", file.variable) or _ANCILLARY.search(file.variable))
    ] or files
    return [file for file in files if file.band_times] or files


def _described(source: Source) -> SeriesFile:
    named = _VARIABLE.match(source.path)
    with (
        Raster(source, splits_complex=True) as raster,
        gdal_errors(tr("Cannot read {name}. It may be empty or truncated: download it again.", name=source.path)),
    ):
        dataset = gdal.OpenEx(source.path, gdal.OF_RASTER, open_options=list(source.open_options))
        profile = raster.profile.joined()
        items = [
            dataset.GetRasterBand(band + 1).GetMetadata() or {}
            for band in range(len(profile.bands) - profile.has_alpha)
        ]
        variable = items[0].get("NETCDF_VARNAME", "") if dataset.GetDriver().ShortName == "netCDF" else ""
        times = [_band_time(own, band.name, raster.metadata) for own, band in zip(items, profile.bands)]
        path = Path(os.path.abspath(named[1] if named else source.path))
        known = [time for time in times if time is not None]
        return SeriesFile(source, path, variable, profile, known if len(known) == len(times) else [], raster.files)


def _band_time(items: dict[str, str], name: str, metadata: Mapping[str, str]) -> datetime | None:
    for axis in ("time", "t", "Time", "TIME"):
        if f"NETCDF_DIM_{axis}" in items:
            units, calendar = (metadata.get(f"{axis}#{item}", "") for item in ("units", "calendar"))
            return axis_time(float(items[f"NETCDF_DIM_{axis}"]), units, calendar)
    try:
        return next(filter(None, map(date_in, [name, *(items.get(item, "") for item in _DATE_ITEMS)])), None)
    except RasterMendError:
        return None
