"""Names a raster, with what a QGIS layer or a catalogue says of it beyond the file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Union

from ...core.numerics.rounding import Range
from .addresses import is_address, path_in
from .description import BandProfile, Profile


@dataclass(frozen=True)
class DeclaredBand:
    """What a catalogue says of a band, which overrides the file. What it leaves unsaid is empty or None."""

    name: str = ""
    nodata: float | None = None
    scale: float | None = None
    offset: float | None = None
    unit: str = ""
    metadata: Mapping[str, str] = field(default_factory=dict)

    def over(self, band: BandProfile) -> BandProfile:
        said = {key: value for key, value in vars(self).items() if value not in (None, "")}
        return replace(band, **{**said, "metadata": {**band.metadata, **self.metadata}})


@dataclass(frozen=True)
class Source:
    """A raster's GDAL name or address. An address may be signed, so show `name_of` or `public`, and never `path`.

    `nodata_ranges` holds, per band, ranges of further missing values; `ignore_declared` lists the
    bands, counted from 0, whose declared nodata value is switched off. `crs`, as WKT, overrides the
    file's, and `classes` says that the values are class codes. `name` stands for the file's in messages.
    `open_options` are GDAL's, as NAME=VALUE. `declared`, `time`, `metadata` and `listed_as` come from a catalogue.
    `own_vrt` says that we wrote this VRT, so that the addresses in it are ones that the user gave.
    """

    path: str = field(repr=False)
    nodata_ranges: Sequence[Sequence[Range]] = ()
    ignore_declared: Sequence[int] = ()
    crs: str = ""
    classes: bool = False
    name: str = ""
    open_options: Sequence[str] = ()
    declared: Sequence[DeclaredBand] = ()
    time: datetime | None = None
    metadata: Mapping[str, str] = field(default_factory=dict, hash=False)
    listed_as: str = ""
    own_vrt: bool = False

    @property
    def place(self) -> Path:
        """Where the raster lies, or would if it were a local file: a series is grouped and named by this."""
        return Path(os.path.abspath(self.listed_as or _as_file(self.path)))

    def describe(self, profile: Profile) -> None:
        """Put what the catalogue says in the file's `profile`."""
        if len(self.declared) == len(profile.bands):
            profile.bands = [declared.over(band) for declared, band in zip(self.declared, profile.bands)]
        profile.metadata.update(self.metadata)


PathLike = Union[str, "os.PathLike[str]"]
SourceLike = Union[Source, PathLike]


def name_of(source: SourceLike) -> str:
    """What to call a raster: by default its file's name without the folder."""
    source = source if isinstance(source, Source) else Source(os.fspath(source))
    return source.name or os.path.basename(source.listed_as or _as_file(source.path))


def _as_file(name: str) -> str:
    return os.path.join(os.sep, path_in(name)) if is_address(name) else name
