"""Writes a filled series with the names and the layout of its input."""

from __future__ import annotations

import copy
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...core.messages import RasterMendError, tr
from ...core.run.tile_results import TileProduct
from ...core.scenes.outline import OUTLINE_ITEM
from ...core.series.dates import label_of
from ...core.window import Array, Window
from ..rasters.description import BandProfile, Profile, joined_parts
from ..read.series_files import REGULAR_FOLDER, UNCERTAINTY_FOLDER, SeriesFile
from ..read.series_images import SeriesImage
from ..read.series_sources import SeriesSources
from .netcdf_copy import write_cells
from .output_layers import record_of
from .staging import Staging
from .writer import DRIVERS, RasterWriter, require_format, reserve_raster

_WAITING_TILES = 16


@dataclass(frozen=True)
class DatedLayer:
    """Where to look at one date: GDAL's name, and the `band` from 0 if the raster holds several dates."""

    time: datetime
    source: str
    band: int | None


@dataclass
class _Target:
    """One output. It is opened for the first of its `waiting` bands and closed after the last."""

    staged: Path
    profile: Profile
    waiting: int
    variable: str = ""
    upwards: bool | None = None
    stack: ExitStack | None = None
    writer: RasterWriter | None = None


@contextmanager
def made_folders() -> Iterator[list[Path]]:
    """The folders that are put on this list go again if the block fails."""
    made: list[Path] = []
    try:
        yield made
    except BaseException:
        for folder in reversed(made):
            with suppress(OSError):
                folder.rmdir()
        raise


def make_folder(folder: Path, made: list[Path]) -> None:
    try:
        for each in reversed([folder, *folder.parents]):
            if not each.is_dir():
                each.mkdir()
                made.append(each)
    except OSError as error:
        raise RasterMendError(
            tr("Cannot write in the folder {folder} ({reason}). Choose another.", folder=folder, reason=error.strerror)
        ) from error


class SeriesOutputs:
    """`plan` every image and regular date, which checks their places; then write each in `writing`."""

    def __init__(
        self, folder: Path, staging: Staging, made: list[Path], options: Sequence[str], *, uncertainty: bool
    ) -> None:
        self._folder, self._staging, self._made, self._options = folder, staging, made, options
        self._layers = ["OUTPUT", "UNCERTAINTY"] if uncertainty else ["OUTPUT"]
        self._targets: dict[tuple[str, object], _Target] = {}
        self._copies: dict[Path, Path] = {}
        self.files: dict[str, list[Path]] = {"OUTPUT": [], "UNCERTAINTY": []}
        self.layers: list[DatedLayer] = []
        self.warnings: list[str] = []

    def plan(
        self,
        images: Sequence[SeriesImage],
        sources: SeriesSources,
        parameters: Mapping[str, Any],
        nodata: float | None,
        part: Window | None,
    ) -> None:
        """A band that declares no nodata value gets `nodata`. With a `part`, only that is written."""
        self._record, self._nodata, self._part = record_of("fillseries", parameters), nodata, part
        self._complex = bool(images[0].parts[0].file.profile.complex_type)
        times: dict[SeriesFile, dict[int, datetime]] = {}
        for image in images:
            for each in image.parts:
                times.setdefault(each.file, {}).update(dict.fromkeys(each.bands, image.time or datetime.min))
        root = Path(os.path.commonpath([file.path.parent for file in times]))
        names = {}
        for file, dated in times.items():
            profile, name = self._dated(sources.profile_of(file), dated), file.path.relative_to(root)
            as_raster = name
            if file.variable or name.suffix[1:].lower() not in DRIVERS:
                as_raster = name.with_name(f"{name.stem}{file.variable and '_'}{file.variable}.tif")
            copied = bool(file.variable) and file not in sources.moved and part is None
            self._add(file, name if copied else as_raster, as_raster, profile, file if copied else None)
            names[file] = f'NETCDF:"{self._folder / name}":{file.variable}' if copied else str(self._folder / as_raster)
        for image in images:
            first = image.parts[0]
            band = None if len(first.bands) == first.file.bands else first.bands[0]
            self.layers.append(DatedLayer(image.time or datetime.min, names[first.file], band))

    def plan_regular(self, time: datetime, profile: Profile) -> None:
        name = Path(REGULAR_FOLDER, f"{time.date()}.tif")
        self._add(time, name, name, self._dated(profile, dict.fromkeys(range(len(profile.bands)), time)), None)

    @contextmanager
    def writing(self, image: SeriesImage | None, regular: datetime | None, tile_size: int) -> Iterator[_DateWriter]:
        """For an observed `image`, a `regular` date, or one that is both."""
        shares: list[tuple[object, slice, list[int] | None]] = [(regular, slice(0, None), None)] if regular else []
        start = 0
        for part in image.parts if image else ():
            whole = len(part.bands) == part.file.bands and len(image.parts if image else ()) == 1
            shares.append(
                (part.file, slice(start, None if whole else start + len(part.bands)), None if whole else part.bands)
            )
            start += len(part.bands)
        writer = _DateWriter(
            [(layer, self._targets[layer, key], *rest) for layer in self._layers for key, *rest in shares],
            self._complex,
        )
        for _, target, *_ in writer.shares:
            if target.writer is None and not target.variable:
                target.stack = ExitStack()
                target.writer = target.stack.enter_context(
                    RasterWriter(target.staged, target.profile, self._options, tile_size)
                )
                self.warnings += [each for each in target.writer.warnings if each not in self.warnings]
        yield writer
        writer.flush()
        for _, target, _, bands in writer.shares:
            target.waiting -= target.waiting if bands is None else len(bands)
            if not target.waiting and target.stack is not None:
                target.stack.close()

    def abandon(self, *exception: Any) -> None:
        """Close whatever a failure left open."""
        for target in self._targets.values():
            if target.stack is not None:
                target.stack.__exit__(*exception)

    def _dated(self, source: Profile, times: dict[int, datetime]) -> Profile:
        profile = replace(
            source, domains=copy.deepcopy(source.domains), bands=[copy.copy(band) for band in source.bands]
        )
        if self._part is not None:
            profile.grid = profile.grid.cut(self._part)
        profile.metadata.pop(OUTLINE_ITEM, None)
        profile.metadata.update(self._record)
        for number, time in times.items():
            band = profile.bands[number]
            band.nodata = self._nodata if band.nodata is None else band.nodata
            if len(set(times.values())) > 1:
                band.name, band.metadata = band.name or label_of(time), {**band.metadata, "DATE": label_of(time)}
        if len(set(times.values())) == 1:
            profile.metadata["DATE"] = label_of(next(iter(times.values())))
        return profile

    def _add(self, key: object, name: Path, as_raster: Path, profile: Profile, copied: SeriesFile | None) -> None:
        bands = profile.bands[: len(profile.bands) - profile.has_alpha]
        if copied is None:
            self._add_raster("OUTPUT", key, self._folder / name, profile)
        else:
            if copied.path not in self._copies:
                make_folder((self._folder / name).parent, self._made)
                self._copies[copied.path] = self._staging.reserve(self._folder / name)
                shutil.copyfile(copied.path, self._copies[copied.path])
                self.files["OUTPUT"].append(self._folder / name)
            self._targets["OUTPUT", key] = _Target(self._copies[copied.path], profile, len(bands), copied.variable)
        if "UNCERTAINTY" in self._layers:
            errors = [BandProfile(band.name, np.nan, abs(band.scale), unit=band.unit) for band in bands]
            path = self._folder / UNCERTAINTY_FOLDER / as_raster
            self._add_raster("UNCERTAINTY", key, path, profile.sibling(np.float32, errors))

    def _add_raster(self, layer: str, key: object, path: Path, profile: Profile) -> None:
        make_folder(path.parent, self._made)
        require_format(path, profile)
        staged = reserve_raster(self._staging, path, self._options)
        self._targets[layer, key] = _Target(staged, profile, len(profile.bands) - profile.has_alpha)
        self.files[layer].append(path)


class _DateWriter:
    """Each share is a layer, its target, the date's bands that go there, and the target's bands if not all."""

    def __init__(self, shares: list[tuple[Any, ...]], is_complex: bool) -> None:
        self.shares, self._complex = shares, is_complex
        self._waiting: dict[int, list[tuple[Window, Array, Array]]] = {}

    def write(self, product: TileProduct, filled: Array) -> None:
        rasters = product.rasters
        if self._complex:
            rasters, filled = {layer: joined_parts(parts) for layer, parts in rasters.items()}, filled[::2]
            if "UNCERTAINTY" in rasters:
                rasters["UNCERTAINTY"] = np.abs(rasters["UNCERTAINTY"])
        for number, (layer, target, own, bands) in enumerate(self.shares):
            values = _within_type(rasters[layer][own][: len(target.profile.bands)], target.profile.dtype)
            if target.variable:
                if filled[own].any():
                    self._waiting.setdefault(number, []).append((product.window, values, filled[own]))
            elif bands is None:
                target.writer.write(product.window, values, product.valid)
            else:
                target.writer.write_bands(product.window, values, bands)
        if any(len(tiles) >= _WAITING_TILES for tiles in self._waiting.values()):
            self.flush()

    def flush(self) -> None:
        for number, tiles in self._waiting.items():
            _, target, _, bands = self.shares[number]
            bands = bands or range(len(tiles[0][1]))
            target.upwards = write_cells(target.staged, target.variable, bands, tiles, target.upwards)
        self._waiting = {}


def _within_type(values: Array, dtype: np.dtype) -> Array:
    """The files of one date may differ in type, and are worked on in the widest."""
    if values.dtype == dtype or dtype.kind in "fc":
        return values.astype(dtype, copy=False)
    return np.clip(np.rint(values), np.iinfo(dtype).min, np.iinfo(dtype).max).astype(dtype)
