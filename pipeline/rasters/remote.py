"""Reads from an address: nothing beside it is asked for, a passing fault is tried again, and no secret is repeated."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import TypeVar

from osgeo import gdal

from ...core.cancellation import checkpoint
from ...core.messages import RasterMendError, tr
from .addresses import gdal_name, public
from .files_behind import file_in, refuse_web_layer
from .gdal_calls import GdalError, gdal_errors, thread_option

Fetched = TypeVar("Fetched")

_SELF_CONTAINED = ("GTiff", "JP2OpenJPEG", "JP2KAK", "JP2ECW", "netCDF", "HDF5", "HDF5Image", "GRIB", "PNG", "JPEG")
"""The drivers that may open an address. A VRT, and many another format, could send GDAL on to further ones."""
WAITS = (0.25, 1, 3, 8)
"""Seconds before each new try. Together they outlast a server's restart or a store's plea to slow down."""
_PASSING = (408, 425, 429)
_NO_PROBING = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR"}
# A silent server would otherwise hold a run for ever. The user's own settings come first.
_PATIENCE = {"GDAL_HTTP_CONNECTTIMEOUT": "20", "GDAL_HTTP_LOW_SPEED_TIME": "30", "GDAL_HTTP_LOW_SPEED_LIMIT": "1"}
_STATUS = re.compile(r"(?:response[ _]code|error code)(?: on .*)?[:=] ?([45]\d\d)\b", re.IGNORECASE)
_PART_LOST = re.compile(r"IO error|Cannot read|Can not read|Failed to read", re.IGNORECASE)
_PIECE = 2**20
_retired: list[gdal.Dataset] = []


def fetched(addresses: Sequence[str], work: Callable[[], Fetched]) -> Fetched:
    """The result of `work`, which calls GDAL to read these `addresses` and can be begun again."""
    waits = iter(WAITS)
    while True:
        try:
            with _settings(), strict_errors():
                return work()
        except GdalError as error:
            said = error.said
        for address in addresses:  # GDAL remembers a failure, and half an answer.
            gdal.VSICurlPartialClearCache(file_in(gdal_name(address)).partition("?")[0])
        status = status_in(said)
        lasting = (0 < status < 500 and status not in _PASSING) or any("Range down" in text for text in said)
        wait = None if lasting else next(waits, None)
        if wait is None:
            # GDAL's own words are left out, since they repeat the address or any piece of its signature.
            named = [each for each in addresses if any(file_in(gdal_name(each)) in text for text in said)]
            raise _failure(", ".join(map(public, (named or addresses)[:3])), status, said) from None
        for _ in range(10):
            checkpoint()
            time.sleep(wait / 10)


def retire(vrt: gdal.Dataset) -> None:
    """GDAL remembers a source that did not open by its VRT's place in memory, so no later VRT may take that place."""
    vrt.FlushCache()
    _retired.append(vrt)


@contextmanager
def strict_errors() -> Iterator[None]:
    """To GDAL, a part of a header that did not arrive is only a warning, though the nodata value may be in it."""
    with gdal_errors("") as remarks:
        yield
        for remark in filter(_PART_LOST.search, remarks):
            raise RuntimeError(remark)


def open_address(address: str, options: Sequence[str]) -> gdal.Dataset:
    """Call it within `fetched`."""
    name = gdal_name(address)
    require_answer(file_in(name))
    if b"<VRTDataset" in _head(file_in(name), 1024):
        raise refuse_web_layer(address)
    dataset = gdal.OpenEx(name, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, list(_SELF_CONTAINED), list(options))
    if dataset is not None and dataset.GetMetadataItem("OVERVIEW_FILE", "OVERVIEWS"):
        raise refuse_web_layer(address)
    return dataset


def status_in(said: Sequence[str]) -> int:
    """The HTTP status of the failure that GDAL told of, or 0."""
    if any(re.search("specified (key|blob) does not exist", text) for text in said):  # As object stores say it.
        return 404
    return next((int(found[1]) for text in said if (found := _STATUS.search(text))), 0)


def streamed(address: str, most: int) -> bytes:
    """The first bytes of a document, from a server that need not know of ranges; too few if it fails."""
    name = re.sub(r"^/vsi(curl|s3|gs|az|oss|swift)/", r"/vsi\1_streaming/", gdal_name(address))
    pieces = []
    with suppress(GdalError), gdal_errors(""):  # It tells no status, so the caller is left to ask.
        file = gdal.VSIFOpenL(name, "rb")
        while file is not None and most > 0 and (piece := gdal.VSIFReadL(1, min(most, _PIECE), file)):
            pieces.append(bytes(piece))
            most -= len(piece)
        if file is not None:
            gdal.VSIFCloseL(file)
    return b"".join(pieces)


def require_answer(address: str) -> None:
    """Raise what the server says against `address`, for `fetched` to judge."""
    for _ in range(2):
        gdal.VSIErrorReset()
        with suppress(RuntimeError), thread_option("GDAL_DISABLE_READDIR_ON_OPEN", "YES"):  # Only then does GDAL ask.
            if (file := gdal.VSIFOpenExL(gdal_name(address), "rb", True)) is not None:
                gdal.VSIFCloseL(file)
                return
        if said := gdal.VSIGetLastErrorMsg():
            break
        gdal.VSICurlPartialClearCache(gdal_name(address))  # Of a failure that it remembers, GDAL gives no reason.
    raise RuntimeError(said)


def whole_file(address: str) -> bytes | None:
    """None if the server says that there is none. Call it within `fetched`."""
    try:
        with gdal_errors(""):
            require_answer(address)
    except GdalError as error:
        if status_in(error.said) == 404:
            return None
        raise
    size = gdal.VSIStatL(gdal_name(address)).size
    content = _head(gdal_name(address), size)
    if not 0 < size == len(content):
        raise RuntimeError(public(address))
    return content


def _head(name: str, size: int) -> bytes:
    file = gdal.VSIFOpenExL(name, "rb", True)
    try:
        return bytes(gdal.VSIFReadL(1, size, file) or b"")
    finally:
        gdal.VSIFCloseL(file)


@contextmanager
def _settings() -> Iterator[None]:
    with ExitStack() as stack:
        patience = {name: gdal.GetConfigOption(name, value) for name, value in _PATIENCE.items()}
        for name, value in {**patience, **_NO_PROBING}.items():
            stack.enter_context(thread_option(name, value))
        yield


def _failure(name: str, status: int, said: Sequence[str]) -> RasterMendError:
    if status in (401, 403) or any(re.search("credentials|_KEY|denied", text, re.IGNORECASE) for text in said):
        return RasterMendError(
            tr("Cannot read {name}: access is denied. Sign the address anew, or give GDAL the store's keys.", name=name)
        )
    if any("Range down" in text for text in said):
        return RasterMendError(tr("Cannot read {name}: its server sends no parts of files. Download it.", name=name))
    if status:
        return RasterMendError(
            tr(
                "Cannot read {name}: the server answers with error {status}. Check the address, or try again later.",
                name=name,
                status=status,
            )
        )
    return RasterMendError(
        tr(
            "Cannot read {name}. The connection fails, or the file is truncated or no raster. Check the address and "
            "the network, or try again later.",
            name=name,
        )
    )
