"""Knows the inputs that list a series' rasters: STAC items and Zarr stores, in a file or at an address."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from ...core.messages import RasterMendError, tr
from ..rasters.addresses import is_address, public
from ..rasters.remote import fetched, require_answer, streamed
from ..rasters.source import Source
from ..rasters.zarr_arrays import ZarrName, is_store
from .stac import stac_sources
from .zarr_store import zarr_sources

_JSON = (".json", ".geojson")
_RASTERS = (".tif", ".tiff", ".jp2", ".nc", ".nc4", ".vrt")
_LARGEST = 2**28


def split_choice(name: str) -> tuple[str, list[str]]:
    """``items.json#red,nir`` is a catalogue and some of its assets or arrays."""
    catalogue, mark, choice = name.rpartition("#")
    if not mark or os.path.exists(name):
        return name, []
    return catalogue, [part.strip() for part in choice.split(",") if part.strip()]


def may_be_catalogue(name: str) -> bool:
    """By its name alone. A search's address has no ending."""
    name = split_choice(name)[0]
    if is_address(name):
        return '"' not in name and not public(name).lower().endswith(_RASTERS)
    return name.lower().endswith(_JSON) or is_store(name)


def catalogue_sources(name: str) -> tuple[list[Source], list[str]] | None:
    """A source for each asset or slice, and warnings; None if `name` is no catalogue."""
    if (array := ZarrName.of(name)) is not None and array.array:
        return None if array.indices else (zarr_sources(array.store, [array.array]), [])
    if not may_be_catalogue(name):
        return None
    name, chosen = split_choice(name)
    if is_store(name):
        return zarr_sources(name.rstrip("/"), chosen), []
    document = fetched([name], lambda: _at_address(name)) if is_address(name) else _in_file(name)
    return None if document is None else stac_sources(document, name, chosen)


def _in_file(name: str) -> Any:
    try:
        if os.path.getsize(name) > _LARGEST:
            raise ValueError(tr("too large"))
        return json.loads(Path(name).read_bytes()) or []
    except (OSError, ValueError, RecursionError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise RasterMendError(
            tr("Cannot read {name} as JSON ({reason}). Save the items again.", name=name, reason=reason)
        ) from error


def _at_address(address: str) -> Any:
    if not public(address).lower().endswith(_JSON):
        head = streamed(address, 64)
        if head and not head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"{", b"[")):
            return None
    try:
        return json.loads(streamed(address, _LARGEST)) or []
    except (ValueError, RecursionError) as error:
        require_answer(address)
        raise RuntimeError from error
