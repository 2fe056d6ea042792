"""Opens a raster, refuses what cannot be restored, and reads windows of it from any thread."""

from __future__ import annotations

import codecs
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Union

import numpy as np
from osgeo import gdal

from ...core.messages import RasterMendError, tr
from ...core.numerics.rounding import Range
from ...core.scenes.scene import Result
from ...core.scenes.stored import Stored, stored_ranges
from ...core.window import Array, Window
from . import lossy
from .block_cache import cache_need
from .description import Profile
from .downloads import refuse_download
from .files_behind import files_behind, refuse_web_layer, require_local
from .gdal_calls import gdal_errors, release_handles, require_utf8, thread_option
from .truncation import is_short_envi, is_short_netcdf

MOST_PIXELS = 4_000_000_000
MOST_SIDE = 500_000
MOST_BANDS = 2_000
MOST_CELLS = 40_000_000_000
_WIDEST_READ = 832
_LARGE_BLOCK = 16 * 2**20
_WEB_DRIVERS = ("WMS", "WMTS", "WCS", "OGCAPI", "HTTP")


@dataclass(frozen=True)
class Source:
    """A raster's GDAL name, and what its QGIS layer says beyond the file.

    `nodata_ranges` holds, per band, ranges of further missing values; `ignore_declared` lists the
    bands, counted from 0, whose declared nodata value is switched off. `crs`, as WKT, overrides the
    file's, and `classes` says that the values are class codes. `name` stands for the file's in messages.
    `open_options` are GDAL's, as NAME=VALUE.
    """

    path: str
    nodata_ranges: Sequence[Sequence[Range]] = ()
    ignore_declared: Sequence[int] = ()
    crs: str = ""
    classes: bool = False
    name: str = ""
    open_options: Sequence[str] = ()


PathLike = Union[str, "os.PathLike[str]"]
SourceLike = Union[Source, PathLike]


def name_of(source: SourceLike) -> str:
    """What to call a raster: by default its file's name without the folder."""
    if isinstance(source, Source):
        return source.name or os.path.basename(source.path)
    return os.path.basename(source)


class Raster(Stored):
    """An open raster. An alpha band is not among its `bands`; it only marks cells as missing.

    `nodata` is one more missing value for every band. With `in_all_bands`, such values and declared ones count only
    where every band has one. Values within a `tolerance` of them are missing too; with none, a lossy file's holes are
    found with their fringes. With `splits_complex`, a complex band reads as two: its real and its imaginary part.
    """

    profile: Profile

    def __init__(
        self,
        source: SourceLike,
        nodata: float | None = None,
        *,
        in_all_bands: bool = False,
        tolerance: float | None = None,
        splits_complex: bool = False,
    ) -> None:
        self.in_all_bands, self._tolerance = in_all_bands, tolerance or 0
        self.source = source if isinstance(source, Source) else Source(os.fspath(source))
        self.path = self.source.path
        self.name = name_of(source)
        self._direct = False
        self._corner = Window(0, 0, 0, 0)
        self._lock, self._borrowed = threading.Condition(), 0
        self._idle: list[gdal.Dataset] | None = []
        self._turn: threading.Lock | None = None
        require_utf8(self.path)
        self.files = files_behind(self.path)
        refuse_download(self.path)
        if gdal.IdentifyDriver(self.path) is None:
            _require_plain_header(self.path)
        (block_columns, block_rows), plain = self._using(self._describe)
        if splits_complex:
            self.profile = self.profile.in_parts()
        self.is_complex = bool(self.profile.complex_type)
        if self.profile.dtype.kind == "c":
            raise RasterMendError(
                tr("{name} holds complex values. Convert them to amplitude or intensity first.", name=self.name)
            )
        large = block_columns * block_rows * self.profile.pixel_bytes > _LARGE_BLOCK
        if large and plain and not self.in_strips:
            # A cube's block is many times the size of a tile. GDAL can read a part of one, if told so when opening.
            self._direct, self._idle = True, []
        elif large or self.in_strips:
            # Every handle would decode and cache the same strips or large blocks, so threads take turns with one.
            self._turn = threading.Lock()
        # Plain tiles are cheap to read again. Anything else is kept for the next row of tiles, once for two handles.
        rows, columns = min(self.profile.grid.rows, _WIDEST_READ + block_rows), self.profile.grid.columns
        if not self.in_strips:
            columns = 2 * (min(columns, _WIDEST_READ + block_columns) if plain else columns)
        self._cache_need, self._stack = rows * columns * self.profile.pixel_bytes, ExitStack()
        if self.source.crs and self.profile.grid.placed:
            self.profile.grid = replace(self.profile.grid, crs=self.source.crs)
        self.grid = self.profile.grid
        self.bands = len(self.profile.bands) - self.has_alpha
        self.missing_ranges = [self._ranges(band, nodata) for band in range(self.bands)]
        self.given_nodata = nodata if tolerance else None
        self.lossy_nodata = (
            self.missing_ranges[0][0][0] if self._lossy and tolerance is None and self.missing_ranges[0] else None
        )
        self.read_stored(Window(self.grid.rows - 1, self.grid.columns - 1, 1, 1))  # A truncated file fails here.

    def __enter__(self) -> Raster:
        self._stack.enter_context(cache_need(self._cache_need))
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._idle = None
            # A cancelled run's threads may be in mid-read, and the file may be deleted next.
            self._lock.wait_for(lambda: not self._borrowed)
        self._stack.close()

    @property
    def extent(self) -> Window:
        return self.grid.extent

    @property
    def dtype(self) -> np.dtype:
        return self.profile.dtype

    @property
    def metadata(self) -> Mapping[str, str]:
        return self.profile.metadata

    @property
    def band_metadata(self) -> list[Mapping[str, str]]:
        return [{**self.metadata, **band.metadata} for band in self.profile.bands[: self.bands]]

    @property
    def paletted(self) -> bool:
        """Whether the values are class codes: they have a palette or names."""
        first = self.profile.bands[0]
        return self.source.classes or first.palette is not None or bool(first.categories)

    @property
    def band_names(self) -> list[str]:
        return [band.name for band in self.profile.bands[: self.bands]]

    def crop(self, window: Window) -> None:
        """From now on the raster is this part of itself."""
        self._corner = window
        self.grid = self.profile.grid = self.grid.cut(window)

    def _in_file(self, window: Window) -> Window:
        return Window(window.row + self._corner.row, window.column + self._corner.column, *window.shape)

    def read_stored(self, window: Window, step: int = 1) -> Array:
        """The values as stored, alpha included; with a `step`, about every so many pixels."""
        window = self._in_file(window)
        dtype, bands = self.profile.dtype, len(self.profile.bands)
        if not self.profile.complex_type:
            return self._using(lambda dataset: _read(dataset, window, step, dtype, bands))
        values = self._using(
            lambda dataset: _read(dataset, window, step, np.result_type(dtype, np.complex64), bands // 2)
        )
        return np.stack([values.real, values.imag], 1).reshape(bands, *values.shape[1:]).astype(dtype)

    def missing(self, stored: Array, window: Window, step: int = 1) -> Array:
        """Which cells of `stored` are nodata, NaN, at the limit of the floats, transparent or masked."""
        missing = super().missing(stored, window, step)
        if self.lossy_nodata is not None and step == 1:
            wide = window.grown(lossy.REACH).clipped(self.extent)
            missing |= lossy.lossy_holes(self.read_stored(wide)[: self.bands], self.lossy_nodata)[window.within(wide)]
        if self.has_alpha:
            missing |= stored[-1] == 0
        if self.profile.has_mask:
            self._using(lambda dataset: _add_masked(dataset, missing, self._in_file(window), step))
        return missing

    def _ranges(self, band: int, nodata: float | None) -> list[Range]:
        declared = None if band in self.source.ignore_declared else self.profile.bands[band].nodata
        more = self.source.nodata_ranges[band] if band < len(self.source.nodata_ranges) else []
        return stored_ranges(self.dtype, (declared, nodata), more, self._tolerance)

    def _describe(self, dataset: gdal.Dataset) -> tuple[list[int], bool]:
        """Take over all but the pixels. Returns the size of a block, and whether the file is an uncompressed TIFF."""
        self.files = list(dict.fromkeys([*(dataset.GetFileList() or ()), *self.files]))
        for path in self.files:
            require_local(path)
        self._check(dataset)
        block = dataset.GetRasterBand(1).GetBlockSize()
        self.in_strips: bool = block[0] == dataset.RasterXSize > 512
        self.profile = Profile.of(dataset)
        self._lossy: bool = lossy.is_lossy(dataset)
        self.has_alpha: bool = _is_alpha(dataset)
        self.profile.has_alpha = self.has_alpha
        compressed = dataset.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE")
        return block, dataset.GetDriver().ShortName == "GTiff" and not compressed

    def _using(self, work: Callable[[gdal.Dataset], Result]) -> Result:
        """Borrow a handle, which serves one thread at a time. One that failed is closed."""
        message = tr(
            "Cannot read {name}. It may be missing, truncated or no raster: check the path, or download it again.",
            name=self.path,
        )
        with self._turn or nullcontext():
            with self._lock:
                if self._idle is None:
                    raise RasterMendError(message)
                dataset = self._idle.pop() if self._idle else None
                self._borrowed += 1
            try:
                with gdal_errors(message):
                    if dataset is None:
                        flags, options = gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, list(self.source.open_options)
                        with thread_option("GTIFF_DIRECT_IO", "YES") if self._direct else nullcontext():
                            dataset = gdal.OpenEx(self.path, flags, open_options=options)
                    if dataset is None:
                        raise RasterMendError(message)
                    return work(dataset)
            except BaseException as error:
                dataset = None
                release_handles(error)
                raise
            finally:
                with self._lock:
                    if self._idle is not None and dataset is not None:
                        self._idle.append(dataset)
                    dataset = None
                    self._borrowed -= 1
                    self._lock.notify_all()

    def _check(self, dataset: gdal.Dataset) -> None:
        driver = dataset.GetDriver().ShortName
        if driver in _WEB_DRIVERS:
            raise refuse_web_layer(self.name)
        rows, columns, bands = dataset.RasterYSize, dataset.RasterXSize, dataset.RasterCount
        if not bands:
            example = (dataset.GetSubDatasets() or [("", "")])[0][0]
            raise RasterMendError(
                tr("{name} holds several datasets. Choose one, such as {example}", name=self.name, example=example)
            )
        pixels = rows * columns
        if pixels > MOST_PIXELS or max(rows, columns) > MOST_SIDE or bands > MOST_BANDS or pixels * bands > MOST_CELLS:
            raise RasterMendError(
                tr(
                    "{name} has {rows} rows, {columns} columns and {bands} bands. The limits are {pixels:,} pixels, "
                    "{side:,} a side, {most_bands:,} bands and {cells:,} values: clip or split it.",
                    name=self.name,
                    rows=rows,
                    columns=columns,
                    bands=bands,
                    pixels=MOST_PIXELS,
                    side=MOST_SIDE,
                    most_bands=MOST_BANDS,
                    cells=MOST_CELLS,
                )
            )
        if (driver == "ENVI" and is_short_envi(dataset)) or any(map(is_short_netcdf, self.files)):
            raise RasterMendError(
                tr("{name} is truncated: it is shorter than its header says. Download it again.", name=self.name)
            )


def _read(source: gdal.Dataset | gdal.Band, window: Window, step: int, dtype: np.dtype, bands: int) -> Array:
    values = np.empty((bands, -(-window.rows // step), -(-window.columns // step)), dtype)
    signed_bytes = dtype == np.int8 and not hasattr(gdal, "GDT_Int8")
    buffer = values.view(np.uint8) if signed_bytes else values
    source.ReadAsArray(
        window.column, window.row, window.columns, window.rows, buf_obj=buffer if bands > 1 else buffer[0]
    )
    return values


def _add_masked(dataset: gdal.Dataset, missing: Array, window: Window, step: int) -> None:
    for number, cells in enumerate(missing, 1):
        band = dataset.GetRasterBand(number)
        if not band.GetMaskFlags() & gdal.GMF_NODATA:
            cells |= _read(band.GetMaskBand(), window, step, np.dtype(np.uint8), 1)[0] == 0


def _is_alpha(dataset: gdal.Dataset) -> bool:
    """GDAL calls the fourth of four Byte bands alpha by default, even if it is infrared, so look at its values."""
    band = dataset.GetRasterBand(dataset.RasterCount)
    if dataset.RasterCount < 2 or band.GetColorInterpretation() != gdal.GCI_AlphaBand:
        return False
    values = band.ReadAsArray(buf_xsize=min(band.XSize, 256), buf_ysize=min(band.YSize, 256))
    values = values[values != 0]
    return not values.size or bool(np.isin(values, (255, 32767, 65535)).mean() > 0.7)


def _require_plain_header(path: str) -> None:
    """Some editors start a text file with a byte order mark, and GDAL then knows no ENVI header in it."""
    for header in (os.path.splitext(path)[0] + ".hdr", path + ".hdr"):
        with suppress(OSError), open(header, "rb") as file:
            if file.read(3).startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
                raise RasterMendError(
                    tr("{name} starts with a byte order mark. Save it as ANSI, or as UTF-8 without BOM.", name=header)
                )
