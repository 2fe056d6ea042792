"""Finds the files that a raster reads, before GDAL opens it: it would fetch an address in a VRT without asking."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from osgeo import gdal

from ...core.messages import RasterMendError, tr
from .addresses import holds_address, is_address, public
from .gdal_calls import gdal_errors

_SERVICE = re.compile(r"<(GDAL_WMS|GDAL_WMTS|WCS_GDAL)|^(WMS|WMTS|WCS|OGCAPI|EEDAI|PLMOSAIC|DAAS|NGW):", re.IGNORECASE)
_SUBDATASET = re.compile(r'\w{2,}:(?:\w+:)?"(.+?)"|(?:NETCDF|HDF5):(.+):', re.IGNORECASE)
_NAMING = ("sourcefilename", "sourcedataset")
_HEAD_BYTES = 1024  # GDAL tells a format by as much.


def refuse_web_layer(name: str) -> RasterMendError:
    return RasterMendError(
        tr("{name} is a web layer. Save it as a GeoTIFF first (Export, Save As).", name=public(name))
    )


def require_local(path: str) -> None:
    """Refuse an address before anything is fetched from it."""
    if holds_address(path) or _SERVICE.search(path):
        raise refuse_web_layer(path if "<" not in path else path[: path.index("<")] + "<…>")


def file_in(name: str) -> str:
    """The file in one of GDAL's names for a subdataset."""
    named = _SUBDATASET.match(name)
    return named[1] or named[2] if named else name


def files_behind(name: str, *, own_vrt: bool = False) -> list[str]:
    """The file of `name`, and those that it names if it is a VRT, to any depth.

    An address among those is refused, since the user did not give it, unless this is an `own_vrt`.
    """
    if is_address(name) and not _SERVICE.search(name):
        return [file_in(name)]
    found: dict[str, str] = {}
    waiting = [name]
    while waiting:
        name = waiting.pop()
        if not (own_vrt and is_address(name)) or name.upper().startswith("ZARR:"):  # GDAL would miss a lost chunk.
            require_local(name)
        path = file_in(name)
        if (real := os.path.realpath(path)) not in found:
            found[real] = path
            waiting += [] if is_address(name) else _named_in(path)
    return list(found.values())


def _named_in(path: str) -> list[str]:
    text = path if "<VRTDataset" in path else _vrt_text(path)
    tree = None
    if _SERVICE.search(text[:_HEAD_BYTES]):
        raise refuse_web_layer(path)
    with suppress(RasterMendError), gdal_errors(""):  # What is wrong with it is said when it is opened.
        tree = gdal.ParseXMLString(text) if text else None
    return list(_names(tree, os.path.dirname(path))) if tree else []


def _vrt_text(path: str) -> str:
    with suppress(RasterMendError), gdal_errors(""):
        status, file = gdal.VSIStatL(path), gdal.VSIFOpenL(path, "rb")
        if file is not None:
            try:
                head = bytes(gdal.VSIFReadL(1, _HEAD_BYTES, file) or b"")
                if b"<VRTDataset" in head or _SERVICE.search(head.decode("latin-1")):
                    return (head + (gdal.VSIFReadL(1, status.size, file) or b"")).decode("utf-8", "replace")
            finally:
                gdal.VSIFCloseL(file)
    return ""


def _names(node: list[Any], folder: str) -> Iterator[str]:
    """A `node` is its type, its name or text, and its children."""
    _, tag, *children = node
    if tag.lower() not in _NAMING:
        for child in children:
            yield from _names(child, folder)
        return
    relative = any(key.lower() == "relativetovrt" and value and value[0][1] != "0" for _, key, *value in children)
    for kind, name, *_ in children:
        if kind == gdal.CXT_Text:
            yield os.path.join(folder, file_in(name)) if relative and not holds_address(name) else name
