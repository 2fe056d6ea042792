"""The documents that came with a file: its STAC item, its Sentinel-2 metadata or its Landsat MTL."""

from __future__ import annotations

import functools
import re
from contextlib import suppress
from pathlib import Path

from ....core.messages import RasterMendError
from ....core.series.dates import date_in
from ..landsat_metadata import Mtl
from ..saved_items import SavedItem, saved_item
from ..sentinel2_metadata import SENTINEL2_METADATA, Sentinel2Product, sentinel2_product
from .files import SeriesFile

_MTL = re.compile(r"(.+_)MTL\.(txt|xml|json)", re.IGNORECASE)


class Descriptions:
    """Reads each document once."""

    def __init__(self) -> None:
        self._item = functools.cache(saved_item)
        self._product = functools.cache(sentinel2_product)
        self._mtl = functools.cache(Mtl)

    def item_of(self, file: SeriesFile) -> SavedItem | None:
        """The one that it is named after, or else the only one beside it."""
        paths = [path for path in file.documents if path.suffix.lower() == ".json" and not _MTL.fullmatch(path.name)]
        items = [item for item in map(self._item, paths) if item is not None]
        named = [item for item in items if item.id and file.path.name.startswith(item.id)]
        if named:
            return max(named, key=lambda item: len(item.id))
        return items[0] if len({item.id for item in items}) == 1 and _may_be_of(file, items[0].time) else None

    def product_of(self, file: SeriesFile) -> Sentinel2Product | None:
        paths = [path for path in file.documents if re.search(SENTINEL2_METADATA, path.name, re.IGNORECASE)]
        return self._product(paths[0]) if paths and _may_be_of(file, self._product(paths[0]).time) else None

    def mtl_of(self, file: SeriesFile) -> Mtl | None:
        paths = [path for path in file.documents if _is_mtl_of(path, file)]
        return self._mtl(paths[0]) if paths else None

    def time_of(self, file: SeriesFile) -> str:
        described = self.item_of(file) or self.product_of(file)
        return described.time if described else ""

    def hint_of(self, file: SeriesFile) -> str:
        item, product = self.item_of(file), self.product_of(file)
        return item.hint if item else f"{product.name} Sentinel-2" if product else ""

    def sun_of(self, file: SeriesFile) -> tuple[float, float] | None:
        """Azimuth and elevation, in degrees."""
        with suppress(RasterMendError):
            if (mtl := self.mtl_of(file)) is not None:
                return mtl.sun_azimuth, mtl.sun_elevation
        item = self.item_of(file)
        return item.sun if item else None


def _is_mtl_of(path: Path, file: SeriesFile) -> bool:
    named = _MTL.fullmatch(path.name)
    return named is not None and file.path.name.upper().startswith(named[1].upper())


def _may_be_of(file: SeriesFile, time: str) -> bool:
    """A folder of many dates may hold the document of one."""
    with suppress(RasterMendError):
        own, told = date_in(file.path.name), date_in(time)
        return len(set(file.band_times)) < 2 and (own is None or told is None or own.date() == told.date())
    return False
