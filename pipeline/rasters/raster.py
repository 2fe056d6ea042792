"""Opens a raster, refuses what cannot be restored, and reads windows of it from any thread."""

from __future__ import annotations

import codecs
import os
import threading
from collections.abc import Callable, Mapping
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import replace

import numpy as np
from osgeo import gdal

from ...core.messages import RasterMendError, tr
from ...core.numerics.rounding import Range
from ...core.scenes.scene import Result
from ...core.scenes.stored import Stored, stored_ranges
from ...core.window import Array, Window
from . import lossy
from .addresses import is_address, public
from .block_cache import cache_need
from .description import Profile
from .downloads import refuse_download
from .files_behind import files_behind, refuse_web_layer, require_local
from .gdal_calls import driver_of, gdal_errors, own_options, release_handles, require_utf8, thread_option, was_read
from .remote import fetched, open_address, retire, strict_errors
from .source import PathLike, Source, SourceLike, name_of
from .truncation import is_short_envi, is_short_netcdf
from .zarr_arrays import ZarrName, ZarrStore

__all__ = ["PathLike", "Raster", "Source", "SourceLike", "name_of", "require_local"]

MOST_PIXELS = 4_000_000_000
MOST_SIDE = 500_000
MOST_BANDS = 2_000
MOST_CELLS = 40_000_000_000
_WIDEST_READ = 832
_LARGE_BLOCK = 16 * 2**20
_WEB_DRIVERS = ("WMS", "WMTS", "WCS", "OGCAPI", "HTTP")


class Raster(Stored):
    """An open raster. An alpha band is not among its `bands`; it only marks cells as missing.

    `nodata` is one more missing value for every band. With `in_all_bands`, such values and declared ones count only
    where every band has one. Values within a `tolerance` of them are missing too; with none, a lossy file's holes are
    found with their fringes. With `splits_complex`, a complex band reads as two: its real and its imaginary part.
    One that will be read only in part, or cropped, may be of `any_size`. `path` and `name` hold no secret.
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
        any_size: bool = False,
    ) -> None:
        self.in_all_bands, self._tolerance = in_all_bands, tolerance or 0
        self.source = source if isinstance(source, Source) else Source(os.fspath(source))
        self.path = public(self.source.path)
        self.name = name_of(source)
        self._direct, self._any_size = False, any_size
        self._store: ZarrStore | None = None
        self._corner = Window(0, 0, 0, 0)
        self._lock, self._borrowed = threading.Condition(), 0
        self._idle: list[gdal.Dataset] | None = []
        self._turn: threading.Lock | None = None
        require_utf8(self.path)
        behind = files_behind(self.source.path, own_vrt=self.source.own_vrt)
        self._addresses = list(filter(is_address, behind))
        self.files = [path for path in behind if not is_address(path)]
        if not self._addresses:
            refuse_download(self.path)
            if gdal.IdentifyDriver(self.path) is None:
                _require_plain_header(self.path)
        with own_options():
            (block_columns, block_rows), plain = self.using(self._describe)
        if splits_complex:
            self.profile = self.profile.in_parts()
        self.is_complex = bool(self.profile.complex_type)
        if self.profile.dtype.kind == "c":
            raise RasterMendError(
                tr("{name} holds complex values. Convert them to amplitude or intensity first.", name=self.name)
            )
        large = block_columns * block_rows * self.profile.pixel_bytes > _LARGE_BLOCK
        if large and plain and not (self.in_strips or self._addresses):
            # A cube's block is many times the size of a tile. GDAL can read a part of one, if told so when opening.
            self._direct, self._idle = True, []
        elif large or self.in_strips or (self._store is not None and self._addresses):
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
        if not self._addresses:  # A truncated file fails here.
            self.read_stored(Window(self.grid.rows - 1, self.grid.columns - 1, 1, 1))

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
        self._require_size(*window.shape, len(self.profile.bands))
        self._corner = window
        self.grid = self.profile.grid = self.grid.cut(window)

    def _in_file(self, window: Window) -> Window:
        return Window(window.row + self._corner.row, window.column + self._corner.column, *window.shape)

    def read_stored(self, window: Window, step: int = 1) -> Array:
        """The values as stored, alpha included; with a `step`, about every so many pixels."""
        window = self._in_file(window)
        dtype, bands = self.profile.dtype, len(self.profile.bands)
        if not self.profile.complex_type:
            return self.using(lambda dataset: _read(dataset, window, step, dtype, bands), window)
        values = self.using(
            lambda dataset: _read(dataset, window, step, np.result_type(dtype, np.complex64), bands // 2), window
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
            self.using(lambda dataset: _add_masked(dataset, missing, self._in_file(window), step))
        return missing

    def _ranges(self, band: int, nodata: float | None) -> list[Range]:
        declared = None if band in self.source.ignore_declared else self.profile.bands[band].nodata
        more = self.source.nodata_ranges[band] if band < len(self.source.nodata_ranges) else []
        return stored_ranges(self.dtype, (declared, nodata), more, self._tolerance)

    def _describe(self, dataset: gdal.Dataset) -> tuple[list[int], bool]:
        """Take over all but the pixels. Returns the size of a block, and whether the file is an uncompressed TIFF."""
        if not self._addresses:
            self.files = list(dict.fromkeys([*(dataset.GetFileList() or ()), *self.files]))
        for path in self.files:
            require_local(path)
        self._check(dataset)
        block = dataset.GetRasterBand(1).GetBlockSize()
        self.in_strips: bool = block[0] == dataset.RasterXSize > 512
        self.profile = Profile.of(dataset)
        if self._store is not None:
            self._store.describe(self.profile)
        self.source.describe(self.profile)
        self._lossy: bool = lossy.is_lossy(dataset)
        self.has_alpha: bool = _is_alpha(dataset)
        self.profile.has_alpha = self.has_alpha
        compressed = dataset.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE")
        return block, driver_of(dataset) == "GTiff" and not compressed

    def using(self, work: Callable[[gdal.Dataset], Result], window: Window | None = None) -> Result:
        """The result of `work` on the file's dataset, of which it reads `window`. It may be begun more than once."""
        if self._addresses:
            return fetched(self._addresses, lambda: self._borrowing(work, window))
        return self._borrowing(work, window)

    def _borrowing(self, work: Callable[[gdal.Dataset], Result], window: Window | None) -> Result:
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
                with strict_errors() if self._addresses else gdal_errors(message):
                    dataset = dataset or self._open()
                    if dataset is None:
                        raise RasterMendError(message)
                    if self._store is not None and window is not None:
                        self._store.require_window(window)
                    return work(dataset)
            except BaseException as error:
                if dataset is not None and self._addresses and self.source.own_vrt:
                    retire(dataset)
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

    def _open(self) -> gdal.Dataset | None:
        if (array := ZarrName.of(self.source.path)) is not None:
            store = ZarrStore(array.store)
            dataset, self._store = store.raster(array), store
            return dataset
        if is_address(self.source.path):
            return open_address(self.source.path, self.source.open_options)
        flags, options = gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, list(self.source.open_options)
        with thread_option("GTIFF_DIRECT_IO", "YES") if self._direct else own_options():
            return gdal.OpenEx(self.source.path, flags, open_options=options)

    def _check(self, dataset: gdal.Dataset) -> None:
        driver = driver_of(dataset)
        if driver in _WEB_DRIVERS:
            raise refuse_web_layer(self.name)
        rows, columns, bands = dataset.RasterYSize, dataset.RasterXSize, dataset.RasterCount
        if not bands:
            example = (dataset.GetSubDatasets() or [("", "")])[0][0]
            raise RasterMendError(
                tr(
                    "{name} holds several datasets. Choose one, such as {example}",
                    name=self.name,
                    example=public(example),
                )
            )
        if not self._any_size or bands > MOST_BANDS:
            self._require_size(rows, columns, bands)
        if (driver == "ENVI" and is_short_envi(dataset)) or any(map(is_short_netcdf, self.files)):
            raise RasterMendError(
                tr("{name} is truncated: it is shorter than its header says. Download it again.", name=self.name)
            )

    def _require_size(self, rows: int, columns: int, bands: int) -> None:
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


def _read(source: gdal.Dataset | gdal.Band, window: Window, step: int, dtype: np.dtype, bands: int) -> Array:
    values = np.empty((bands, -(-window.rows // step), -(-window.columns // step)), dtype)
    signed_bytes = dtype == np.int8 and not hasattr(gdal, "GDT_Int8")
    buffer = values.view(np.uint8) if signed_bytes else values
    place = window.column, window.row, window.columns, window.rows
    was_read(source.ReadAsArray(*place, buf_obj=buffer if bands > 1 else buffer[0]))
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
    values = was_read(band.ReadAsArray(buf_xsize=min(band.XSize, 256), buf_ysize=min(band.YSize, 256)))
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
