"""Holds in memory the parts of a remote Zarr store that GDAL is about to read.

An empty chunk is not stored, and GDAL takes any chunk that a server fails to send for an empty one. So they are
fetched and checked here, and GDAL only decodes them.
"""

from __future__ import annotations

import itertools
import json
import uuid
import weakref
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from osgeo import gdal

from ...core.cancellation import checkpoint
from ...core.messages import RasterMendError, tr
from .addresses import gdal_name, public, safe_name
from .remote import whole_file


class ZarrMirror:
    """GDAL opens `folder`. Use it within `fetched`, from one thread at a time."""

    def __init__(self, address: str) -> None:
        self._address, self.folder = gdal_name(address), f"/vsimem/rastermend-{uuid.uuid4().hex}.zarr"
        self._held: dict[str, set[str]] = {}
        weakref.finalize(self, _forget, self.folder)
        gdal.Mkdir(self.folder, 0o700)
        for mark in (".zmetadata", "zarr.json"):
            text = self._fetch(mark)
            if text is not None and (index := _index_in(text)):
                break
        else:
            # A web server lists no folders.
            raise RasterMendError(
                tr("{name} is no Zarr store with consolidated metadata. Check the address.", name=public(address))
            )
        self._index = index
        if mark == ".zmetadata":
            gdal.FileFromMemBuffer(f"{self.folder}/.zgroup", json.dumps({"zarr_format": 2}))
        for name in index if mark == "zarr.json" else ():
            if name == safe_name(name):
                gdal.Mkdir(f"{self.folder}/{name}", 0o700)
                gdal.FileFromMemBuffer(f"{self.folder}/{name}/zarr.json", json.dumps(index[name]))

    def hold(self, array: str, spans: Sequence[range]) -> None:
        """The chunks of an `array` that have these indices, in place of its others."""
        layout = self._index.get(f"{array}/.zarray") or self._index[array]
        sizes = layout["chunk_grid"]["configuration"]["chunk_shape"] if "chunk_grid" in layout else layout["chunks"]
        naming = layout.get("chunk_key_encoding", {})
        start = ["c"] if naming.get("name") == "default" else []
        given = naming.get("configuration", {}).get("separator") or layout.get("dimension_separator")
        separator = given if given in ("/", ".") else "/" if start else "."
        numbers = [range(span.start // size, -(-span.stop // size)) for span, size in zip(spans, sizes)]
        keys = {separator.join([*start, *map(str, place)]) or "0" for place in itertools.product(*numbers)}
        held = self._held.setdefault(array, set())
        for key in held - keys:
            gdal.Unlink(f"{self.folder}/{array}/{key}") if gdal.VSIStatL(f"{self.folder}/{array}/{key}") else None
        held &= keys
        for key in sorted(keys - held):
            checkpoint()
            self._fetch(f"{array}/{key}")
            held.add(key)

    def _fetch(self, name: str) -> bytes | None:
        store, mark, query = self._address.partition("?")
        content = whole_file(f"{store.rstrip('/')}/{quote(name) if '://' in store else name}{mark}{query}")
        if content is not None:
            gdal.FileFromMemBuffer(f"{self.folder}/{name}", content)
        return content


def _index_in(text: bytes) -> dict[str, Any]:
    try:
        document = json.loads(text)
        return dict((document.get("consolidated_metadata") or document).get("metadata") or {})
    except (AttributeError, TypeError, ValueError):
        return {}


def _forget(folder: str) -> None:
    if gdal.VSIStatL(folder):
        gdal.RmdirRecursive(folder)
