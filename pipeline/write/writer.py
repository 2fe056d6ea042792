"""Writes a raster, a tile at a time."""

from __future__ import annotations

import os
import re
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array

from ...core.messages import RasterMendError, require_choice, tr
from ...core.parallel import threads_in_run
from ...core.window import Array, Window
from ..rasters.block_cache import cache_need
from ..rasters.description import Profile, joined_parts, set_nodata
from ..rasters.gdal_calls import driver_named, gdal_errors, require_utf8, thread_option
from ..rasters.memory_faults import lacks_memory
from .cloud_optimised import block_side, optimise
from .staging import PathLike, Staging

DRIVERS = {"tif": "GTiff", "tiff": "GTiff", "bsq": "ENVI", "bil": "ENVI", "bip": "ENVI", "dat": "ENVI", "img": "HFA"}
"""The formats that keep every value and all metadata, by extension."""
COG = "FORMAT=COG"
"""Our own creation option, for a cloud-optimised GeoTIFF with overviews."""
_SPARE_BYTES = 65536
_LOSSY = re.compile(
    r"COMPRESS=(JPEG|WEBP)$|NBITS=|DISCARD_LSB=|MAX_Z_ERROR=.*[1-9]|JXL_LOSSLESS=(NO|FALSE|OFF)", re.IGNORECASE
)


def reserve_raster(staging: Staging, path: PathLike, options: Sequence[str] = ()) -> Path:
    """Check a raster output's format, place and creation options; returns the path for a `RasterWriter`."""
    _parsed(options)
    driver = DRIVERS.get(Path(path).suffix[1:].lower())
    if driver is None:
        raise RasterMendError(
            tr(
                "Cannot write {path} without loss. End the name in one of: {endings}.",
                path=path,
                endings=", ".join(DRIVERS),
            )
        )
    if layer_options(options) and driver != "GTiff":
        raise RasterMendError(tr("A COG is a GeoTIFF. End the name {path} in .tif.", path=path))
    driver_named(driver, path)
    require_utf8(os.path.realpath(path))
    staged = staging.reserve(path)
    if driver == "ENVI":
        staging.reserve(Path(path).with_suffix(".hdr"))
    return staged


def layer_options(options: Sequence[str]) -> list[str]:
    """Those of an output's creation options that its further layers share."""
    return [COG] if _parsed(options).get("FORMAT", "").upper() == "COG" else []


def require_format(path: Path, profile: Profile) -> None:
    """Refuse a format that would lose something of the `profile`."""
    driver = DRIVERS[path.suffix[1:].lower()]
    if (profile.has_alpha and driver != "GTiff") or (
        driver == "ENVI" and (profile.dtype == np.int8 or profile.nodata_varies)
    ):
        raise RasterMendError(
            tr(
                "The format of {name} cannot hold this raster's type, alpha band or nodata. End its name in .tif.",
                name=path.name,
            )
        )


class RasterWriter:
    """A new raster with a `Profile`, used by one thread as a context manager.

    `options` are GDAL's NAME=VALUE creation options, which override the defaults. Blocks are
    chosen to divide `tile_size`, so that none is compressed twice. `warnings` says what could not be done as asked.
    """

    def __init__(self, path: Path, profile: Profile, options: Sequence[str] = (), tile_size: int = 512) -> None:
        profile = profile.joined()
        self._path, self._profile = os.fspath(path), profile
        self._problem = tr("Cannot write {name}. Check the free disk space and the creation options.", name=path.name)
        extension = path.suffix[1:].lower()
        self._driver = DRIVERS[extension]
        require_format(path, profile)
        self.warnings: list[str] = []
        self._last: tuple[Window, Array] | None = None
        if self._driver == "GTiff" and profile.bands[0].palette is not None and not _takes_palette(profile):
            self.warnings.append(
                tr("A GeoTIFF of this type cannot hold the palette. To keep it, end the name in .img.")
            )
            plain = [replace(band, palette=None, colour=gdal.GCI_Undefined) for band in profile.bands]
            profile = replace(profile, bands=plain)
        settings = _creation_options(extension, profile, options, tile_size)
        self._signed_bytes = profile.dtype == np.int8 and not hasattr(gdal, "GDT_Int8")
        signed = {"PIXELTYPE": "SIGNEDBYTE"} if self._signed_bytes else {}
        self._optimised: tuple[str, dict[str, str], str] | None = None
        if layer_options(options) and self._driver == "GTiff":
            side, given = str(block_side(profile)), _parsed(options)
            blocks = {name: given.get(name, side) for name in ("BLOCKXSIZE", "BLOCKYSIZE")}
            layout = {**blocks, "TILED": "YES", "INTERLEAVE": "PIXEL"}
            # Unless told otherwise: a mean of codes or of angles would be a wrong value.
            resampling = given.get("RESAMPLING", "NEAREST")
            self._optimised = self._path, {**settings, **signed, **layout}, resampling
            self._path = os.fspath(path.with_name(f".{uuid.uuid4().hex}.tif"))
            settings = _creation_options(extension, profile, (), tile_size)
        kind = gdal.GDT_Byte if self._signed_bytes else gdal_array.NumericTypeCodeToGDALTypeCode(profile.dtype.type)
        grid, kind = profile.grid, profile.complex_type or kind
        self._nodata_beside = profile.nodata_varies and self._driver == "GTiff"
        if self._nodata_beside:
            profile = replace(profile, bands=[replace(band, nodata=None) for band in profile.bands])
        with gdal_errors(self._problem) as remarks, thread_option("GDAL_TIFF_INTERNAL_MASK", "YES"):
            driver = driver_named(self._driver, path.name)
            listed = list(map("=".join, {**settings, **signed}.items()))
            self._dataset = driver.Create(self._path, grid.columns, grid.rows, len(profile.bands), kind, listed)
            if self._dataset is None:
                raise RasterMendError(self._problem)
            profile.apply_to(self._dataset)
            if profile.has_mask:
                self._dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
            self._block = self._dataset.GetRasterBand(1).GetBlockSize()
        # Blocks that span several tiles wait in the cache until they are complete.
        waiting = grid.columns * max(tile_size, self._block[1]) if any(tile_size % side for side in self._block) else 0
        self._cache = cache_need(waiting * profile.pixel_bytes)
        self.warnings += [
            tr("GDAL ignored a creation option: {reason}", reason=remark)
            for remark in remarks
            if options and "creation option" in remark
        ]

    def __enter__(self) -> RasterWriter:
        self._cache.__enter__()
        return self

    def __exit__(self, kind: type | None, *exception: object) -> None:
        with suppress(*([RasterMendError] if kind else [])), gdal_errors(self._problem) as remarks:
            try:
                self._dataset.FlushCache()
            finally:
                self._dataset = None
                self._cache.__exit__(None, None, None)
        if kind is not None:
            return
        if any("auxiliary" in remark for remark in remarks):  # Lost metadata is only a warning to GDAL.
            raise RasterMendError(self._problem)
        self._verify()
        if self._optimised is not None:
            with gdal_errors(self._problem) as remarks:
                optimise(self._path, *self._optimised)
            if any("auxiliary" in remark for remark in remarks):
                raise RasterMendError(self._problem)
            self._path = self._optimised[0]
            self._verify()
        if self._nodata_beside:
            self._write_nodata_beside()
        if self._driver == "ENVI":
            # The header describes the file by the path that it was written at, which is temporary.
            header = Path(self._path).with_suffix(".hdr")
            header.write_bytes(header.read_bytes().replace(os.fsencode(os.path.dirname(self._path) + os.sep), b""))

    def write(self, window: Window, values: Array, valid: Array | None = None) -> None:
        """Write all bands; `valid` goes to the mask band, if the profile has one."""
        if self._profile.complex_type and values.dtype.kind != "c":
            values = joined_parts(values)
        values = np.ascontiguousarray(values, self._profile.dtype)
        with gdal_errors(self._problem):
            buffer = values.view(np.uint8) if self._signed_bytes else values
            gdal_array.DatasetWriteArray(self._dataset, buffer, window.column, window.row)
            self._last = window, buffer[-1].copy()
            if self._profile.has_mask and valid is not None:
                self._dataset.GetRasterBand(1).GetMaskBand().WriteArray(
                    valid * np.uint8(255), window.column, window.row
                )
            grid = self._profile.grid
            ends = zip((window.right, window.bottom), self._block, (grid.columns, grid.rows))
            if all(end % block == 0 or end == last for end, block, last in ends):
                # Complete blocks go to disk now, so that a full disk is noticed here and not in a reading thread.
                for number in range(len(values)):
                    self._dataset.GetRasterBand(number + 1).FlushCache()

    def write_bands(self, window: Window, values: Array, bands: Sequence[int]) -> None:
        """Write some `bands`, counted from 0."""
        values = np.ascontiguousarray(values, self._profile.dtype)
        with gdal_errors(self._problem):
            for number, band in zip(bands, values.view(np.uint8) if self._signed_bytes else values):
                target = self._dataset.GetRasterBand(number + 1)
                target.WriteArray(band, window.column, window.row)
                target.FlushCache()

    def set_metadata(self, key: str, value: str) -> None:
        """Add an item that is known only once the pixels are written."""
        with gdal_errors(self._problem):
            self._dataset.SetMetadataItem(key, value)

    def _verify(self) -> None:
        """GDAL 3.10 loses the error of a file's last buffered write: see that there was room, and that it arrived."""
        try:
            size = os.path.getsize(self._path)
            with open(self._path, "ab") as file:
                file.write(bytes(_SPARE_BYTES))
            os.truncate(self._path, size)
        except OSError as error:
            if lacks_memory(error):
                raise
            raise RasterMendError(f"{self._problem} ({error.strerror})") from error
        if self._last is not None:
            window, written = self._last
            with gdal_errors(self._problem):
                dataset = gdal.Open(self._path)
                found = dataset.GetRasterBand(dataset.RasterCount).ReadAsArray(
                    window.column, window.row, window.columns, window.rows
                )
                if not np.array_equal(
                    found.astype(written.dtype) if self._profile.complex_type else found.view(written.dtype),
                    written,
                    equal_nan=True,
                ):
                    raise RasterMendError(self._problem)

    def _write_nodata_beside(self) -> None:
        """The file holds one nodata value for all bands. Those set while it is read-only go to its .aux.xml."""
        with gdal_errors(self._problem):
            dataset = gdal.Open(self._path)
            for number, band in enumerate(self._profile.bands, 1):
                if band.nodata is not None:
                    set_nodata(dataset.GetRasterBand(number), band.nodata)
            dataset = None
            kept = Profile.of(gdal.Open(self._path)).nodata_varies
        if not kept:
            raise RasterMendError(
                tr(
                    "The bands have different nodata values, which {name} cannot hold. End its name in .img.",
                    name=os.path.basename(self._path),
                )
            )


def _takes_palette(profile: Profile) -> bool:
    return profile.dtype in (np.uint8, np.uint16) and len(profile.bands) - profile.has_alpha == 1


def _parsed(options: Sequence[str]) -> dict[str, str]:
    if any("=" not in option for option in options):
        raise RasterMendError(
            tr("Write creation options as NAME=VALUE, separated by |, such as COMPRESS=LZW|TILED=YES.")
        )
    chosen = {name.strip().upper(): value.strip() for name, value in (option.split("=", 1) for option in options)}
    for option in map("=".join, chosen.items()):
        if _LOSSY.match(option):
            raise RasterMendError(
                tr("{option} would change valid values. Leave it out, or use COMPRESS=DEFLATE.", option=option)
            )
    if chosen.get("FORMAT", "COG").upper() != "COG":
        raise RasterMendError(tr("The one FORMAT is COG. The ending of the output's name chooses any other."))
    if "FORMAT" in chosen:
        require_choice("RESAMPLING", chosen.get("RESAMPLING", "NEAREST").upper(), ("NEAREST", "AVERAGE", "MODE"))
    return chosen


def _creation_options(extension: str, profile: Profile, given: Sequence[str], tile_size: int) -> dict[str, str]:
    chosen, defaults = _parsed(given), {}
    if layer_options(given):
        chosen = {name: value for name, value in chosen.items() if name not in ("FORMAT", "RESAMPLING")}
    if extension in ("bil", "bip"):
        defaults = {"INTERLEAVE": extension.upper()}
    elif DRIVERS[extension] == "GTiff":
        block = str(max(side for side in range(16, 257, 16) if tile_size % side == 0))
        defaults = {"TILED": "YES", "BIGTIFF": "IF_SAFER", "INTERLEAVE": "BAND"}
        if chosen.get("TILED", "YES").upper() not in ("NO", "FALSE", "OFF", "0"):
            defaults.update(BLOCKXSIZE=block, BLOCKYSIZE=block)
        if "COMPRESS" not in chosen:
            defaults.update(COMPRESS="DEFLATE", ZLEVEL="1")
            if threads_in_run() > 1:
                defaults["NUM_THREADS"] = str(threads_in_run())
            if profile.dtype.itemsize < 8 and profile.dtype != np.float16:
                defaults["PREDICTOR"] = "3" if profile.dtype.kind == "f" else "2"
        if profile.bands[0].palette is None:
            colours = [band.colour for band in profile.bands[:3]]
            defaults["PHOTOMETRIC"] = (
                "RGB" if colours == [gdal.GCI_RedBand, gdal.GCI_GreenBand, gdal.GCI_BlueBand] else "MINISBLACK"
            )
    return {**defaults, **chosen}
