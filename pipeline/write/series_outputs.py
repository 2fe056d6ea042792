"""Writes a filled series with the names, the layout, the grids and the units of its input."""

from __future__ import annotations

import copy
import os
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ...core.messages import RasterMendError, tr
from ...core.scenes.outline import OUTLINE_ITEM
from ...core.series.dates import label_of
from ...core.series.periods import Period
from ...core.window import Window
from ..rasters.description import Profile
from ..rasters.raster import Raster
from ..read.series.files import SeriesFile
from ..read.series.finding import REGULAR_FOLDER, UNCERTAINTY_FOLDER
from ..read.series.inputs import SeriesInputs
from ..read.series.layers import SeriesLayer
from ..read.series.matching import grouped
from ..read.series.places import lies_on
from ..read.series.units import DOCUMENT
from .companions import layer_record, record_in
from .date_writer import DateWriter, Share
from .earlier_series import is_series_result, refuse_foreign, retire_stale
from .netcdf_copy import NetcdfCopy
from .output_layers import record_of
from .own_grids import TILE_SIZE, Spool
from .series_layers import layer_profiles
from .series_stack import STACK_NAME, StackedBand, write_stack
from .series_targets import RasterTarget, SeriesTarget, VariableTarget
from .staging import Staging
from .writer import DRIVERS, require_format, reserve_raster

LAYER_FOLDERS = {
    "UNCERTAINTY": UNCERTAINTY_FOLDER,
    "FILLED": "filled_cells",
    "CLOUDS": "clouds",
    "COUNT": "clear_count",
}
ADDED_FOLDER = "added_bands"


@dataclass(frozen=True)
class DatedLayer:
    """Where to look at one date: GDAL's name, and the `band` from 0 if the raster holds several dates.

    A composite has its `period`.
    """

    time: datetime
    source: str
    band: int | None
    period: Period | None = None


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
    """`plan` every output, which checks its place, and `finish`; then write each date in `writing`.

    `layers` are any of `LAYER_FOLDERS`. A file that is no earlier result is replaced only with `overwrite`.
    Afterwards, `files` holds the paths by layer, `profiles` describes them, and `layers` shows the first series' dates.
    """

    def __init__(
        self,
        folder: Path,
        staging: Staging,
        made: list[Path],
        options: Sequence[str],
        *,
        scratch: Path,
        layers: Sequence[str] = (),
        overwrite: bool = False,
        method: str = "fillseries",
    ) -> None:
        self._folder, self._staging, self._made, self._options = folder, staging, made, options
        self._scratch, self._wanted, self._overwrite, self._method = scratch, layers, overwrite, method
        self._targets: dict[Hashable, dict[str, SeriesTarget]] = {}
        self._copies: dict[Path, NetcdfCopy] = {}
        self._windows: dict[SeriesFile, Window] = {}
        self._replaced: list[Path] = []
        self._added: dict[tuple[SeriesInputs, int], Path] = {}
        self._names = Counter[Path]()
        self.files: dict[str, list[Path]] = {layer: [] for layer in ("OUTPUT", *LAYER_FOLDERS)}
        self.profiles: dict[Path, Profile] = {}
        self.layers: list[DatedLayer] = []
        self._stacked: dict[tuple[SeriesInputs, bool], list[StackedBand]] = defaultdict(list)

    def __enter__(self) -> SeriesOutputs:
        return self

    def __exit__(self, *exception: Any) -> None:
        """Closes whatever a failure left open."""
        with ExitStack() as stack:
            for targets in self._targets.values():
                for target in targets.values():
                    stack.callback(target.close, *exception)

    @property
    def warnings(self) -> list[str]:
        every = (target for targets in self._targets.values() for target in targets.values())
        return list(dict.fromkeys(text for target in every for text in target.warnings))

    def plan(
        self,
        series: Sequence[SeriesInputs],
        parameters: Mapping[str, Any],
        parts: Sequence[Window | None] = (),
        *,
        dates: bool = True,
    ) -> None:
        """Of a series with a window among `parts`, only that is written. Without `dates`, no input gets an output."""
        self._record = record_of(self._method, parameters)
        self._parts = {each: part for each, part in zip(series, parts) if part is not None}
        if not dates:
            return
        placed = [(layer, each, date.time) for each in series for date in each.found.dates for layer in date.layers]
        by_file = grouped(placed, lambda entry: entry[0].file)
        root = _common_folder([file.path.parent for file in by_file])
        shown = {file: self._plan_file(file, entries, root) for file, entries in by_file.items()}
        for each in series:
            for number, date in enumerate(each.found.dates):
                self._plan_extras(each, number, root)
                self._stack_date(each, number, shown)
                first = next((layer for layer in date.layers if shown[layer.file]), None)
                if each is series[0] and first is not None:
                    stacked = len({time for *_, time in by_file[first.file]}) > 1 or first.turn
                    self.layers.append(DatedLayer(date.time, shown[first.file], first.band if stacked else None))

    def plan_regular(self, series: SeriesInputs, time: datetime) -> None:
        """A further date. Its key for `writing` is `time`."""
        name = Path(REGULAR_FOLDER, "_".join(filter(None, (series.name, f"{time.date()}.tif"))))
        self.plan_picture(series, time, name, time, regular=True)

    def plan_picture(
        self, series: SeriesInputs, key: Hashable, name: Path, time: datetime, *, regular: bool = False
    ) -> DatedLayer:
        """An image that is no input's, with the series' profile and whole grid, under a `name` within the folder."""
        name = self._unique(name)
        bands, path = range(len(series.roles)), self._folder / name
        profile = self._as_written(_dated(series.profile, dict.fromkeys(bands, time)), self._parts.get(series))
        self._targets[series, key] = self._rasters(name, profile, len(profile.bands))
        self._stacked[series, regular] += [StackedBand(time, str(path), band, profile) for band in bands]
        return DatedLayer(time, str(path), None)

    def plan_clouds(self, series: SeriesInputs, key: Hashable, name: Path) -> None:
        """Beside a picture of one band, if they are wanted."""
        if "CLOUDS" in self._wanted:
            targets = self._targets[series, key]
            profile = layer_profiles(targets["OUTPUT"].profile, ["CLOUDS"])["CLOUDS"]
            targets["CLOUDS"] = self._raster("CLOUDS", name, profile, 1)

    def plan_stack(self, series: SeriesInputs) -> Path | None:
        """One raster of the regular days if there are any, and else of the dates. None if their grids differ."""
        bands, part = self._stacked[series, True] or self._stacked[series, False], self._parts.get(series)
        grid, path = series.grid if part is None else series.grid.cut(part), self._folder / STACK_NAME
        if not all(each == grid or each.offset_in(grid) for each in {band.profile.grid for band in bands}):
            return None
        write_stack(self._staging, path, bands, grid, overwrite=self._overwrite)
        return path

    def finish(self) -> None:
        """Call this when all outputs are reserved, the report too."""
        if self._replaced:
            layers = [self._folder / folder / name for folder in LAYER_FOLDERS.values() for name in self._replaced]
            tops = [self._folder, *(self._folder / folder for folder in LAYER_FOLDERS.values())]
            folders = [top / name for top in tops for name in (REGULAR_FOLDER, ADDED_FOLDER)]
            ours = [path for path in layers if is_series_result(path) or self._is_unmarked_layer(path)]
            retire_stale(self._staging, ours, [*folders, self._folder / LAYER_FOLDERS["CLOUDS"]], self._folder)

    @contextmanager
    def writing(self, series: SeriesInputs, date: int | None, key: Hashable, tile_size: int) -> Iterator[DateWriter]:
        """For an observed `date`, for the raster that was planned under a `key`, or for one that is both."""
        parts, part = 1 + bool(series.profile.complex_type), self._parts.get(series, series.grid.extent)
        shares, spooled = ([], []) if date is None else self._shares(series, date)
        with ExitStack() as stack:
            inputs = series.empty if date is None else series.dates[date]
            converts = date is not None and key is not None and series.has_own_units(date)
            raster = spool = None
            if spooled or converts:
                raster = stack.enter_context(Raster(inputs.source, inputs.nodata, splits_complex=True, any_size=True))
            if key is not None:
                bands = range(len(self._targets[series, key]["OUTPUT"].profile.bands))
                shares.append(Share(self._targets[series, key], bands, bands, raster if converts else None))
            if spooled and raster is not None:
                bands = sorted({band for _, band in spooled})  # type: ignore[assignment]
                spool = stack.enter_context(Spool(self._scratch, raster, series.grid.cut(part), part, bands, tile_size))
            yield DateWriter(shares, spool, tile_size, parts)
            for share in shares:
                share.done()
            if spool is not None and date is not None:
                for layer, band in spooled:
                    self._take_back(spool, series, date, layer, band)

    def _take_back(self, spool: Spool, series: SeriesInputs, date: int, layer: SeriesLayer, band: int) -> None:
        granules, inputs = series.found.dates[date].granules, series.dates[date]
        granule = next(each for each in granules if layer in each.layers)
        mask = (series.masks[granule], inputs.mask_rule) if len(granules) > 1 and granule.mask else None
        share = Share(self._targets[layer.file], [0], [layer.band])
        for window, rasters in spool.tiles_of(layer, band, self._windows[layer.file], inputs.nodata, mask):
            share.write(window, rasters, None, TILE_SIZE, 1 + bool(series.profile.complex_type))
        share.done()

    def _shares(self, series: SeriesInputs, date: int) -> tuple[list[Share], list[tuple[SeriesLayer, int]]]:
        """Those that are written as they come; and the other layers, each with its band of the series."""
        bands = {layer.key: band for band, layer in enumerate(series.found.bands)}
        layers, shares, spooled = series.found.dates[date].layers, [], []
        counts = Counter(layer.key for layer in layers)
        for file, own in grouped(layers, lambda layer: layer.file).items():
            own.sort(key=lambda layer: layer.band)
            if file not in self._targets:
                continue
            if lies_on(file.profile.grid, series.grid) and all(counts[layer.key] == 1 for layer in own):
                shares.append(
                    Share(self._targets[file], [bands[each.key] for each in own], [each.band for each in own])
                )
            else:
                spooled += [(layer, bands[layer.key]) for layer in own]
        lacking = [band for key, band in bands.items() if key not in counts]
        if lacking:
            shares.append(Share(self._targets[series, date, ADDED_FOLDER], lacking, range(len(lacking))))
        if "CLOUDS" in self._wanted:
            shares.append(Share(self._targets[series, date, "CLOUDS"], [0], [0]))
        return shares, spooled

    def _plan_file(
        self, file: SeriesFile, entries: list[tuple[SeriesLayer, SeriesInputs, datetime]], root: Path
    ) -> str:
        """Returns GDAL's name for the output; "" if the file lies beyond the part."""
        series, grid = entries[0][1], file.profile.grid
        window = self._parts.get(series, grid.extent)
        if series in self._parts and not lies_on(grid, series.grid):
            window = series.grid.cut(window).bounds_in(grid).clipped(grid.extent)
            if not min(window.shape):
                return ""
        profile = _dated(file.profile, {layer.band: time for layer, _, time in entries})
        inputs = series.empty
        for layer, *_ in entries:
            band, packed = profile.bands[layer.band], layer.packed
            if band.nodata is None:
                band.nodata = (
                    inputs.nodata if packed.nodata is None and not inputs.nodata_in_all_bands else packed.nodata
                )
            if layer.units == DOCUMENT:  # The document stays behind.
                band.scale, band.offset = packed.scale, packed.offset
        profile, name = self._as_written(profile, window), _raster_name(file, root)
        self._windows[file] = window
        if file.cube is None or series in self._parts:
            targets = self._targets[file] = self._rasters(name, profile, len(entries))
            output = targets["OUTPUT"]
            if isinstance(output, RasterTarget):
                output.kept = sorted(set(range(file.bands)) - {layer.band for layer, *_ in entries})
                output.original = file, window
            return str(self._folder / name)
        path = self._folder / file.path.relative_to(root)
        if path not in self._copies:
            self._prepare(path, name)
            self._copies[path] = NetcdfCopy(file.cube.path, self._staging.reserve(path), self._record)
            self.files["OUTPUT"].append(path)
        self._replaced += [name] * is_series_result(path)
        self._targets[file] = {
            "OUTPUT": VariableTarget(self._copies[path], file.cube, len(entries)),
            **self._further(name, profile, len(entries)),
        }
        return f'NETCDF:"{path}":{"/" * ("/" in file.variable)}{file.variable}'

    def _plan_extras(self, series: SeriesInputs, date: int, root: Path) -> None:
        """The bands that only other dates have, and what was found of clouds. Both lie on the series' grid."""
        found, part = series.found.dates[date], self._parts.get(series)
        held, day = {layer.key for layer in found.layers}, label_of(found.time).replace(" ", "T").replace(":", "")
        lacking = [band for band, layer in zip(series.bands[date], series.found.bands) if layer.key not in held]
        if lacking:
            profile = _dated(replace(series.profile, bands=lacking), dict.fromkeys(range(len(lacking)), found.time))
            name = self._unique(Path(ADDED_FOLDER, "_".join(filter(None, (series.name, f"{day}.tif")))))
            profile = self._as_written(profile, part)
            profile.metadata.update(layer_record("ADDED", name))
            self._added[series, date] = self._folder / name
            self._targets[series, date, ADDED_FOLDER] = self._rasters(name, profile, len(lacking))
        if "CLOUDS" in self._wanted:
            first = found.layers[0]
            name = _raster_name(first.file, root).with_suffix(".tif")
            if first.file.bands > 1 and (first.place is None or len(set(first.file.band_times)) > 1):
                name = name.with_name(f"{name.stem}_{day}.tif")
            profile = layer_profiles(series.profile, ["CLOUDS"])["CLOUDS"]
            profile.grid = series.grid if part is None else series.grid.cut(part)
            profile.metadata["DATE"] = label_of(found.time)
            name = self._unique(name)
            self._targets[series, date, "CLOUDS"] = {"CLOUDS": self._raster("CLOUDS", name, profile, 1)}

    def _stack_date(self, series: SeriesInputs, date: int, shown: Mapping[SeriesFile, str]) -> None:
        found, added = series.found.dates[date], iter(range(len(series.roles)))
        by_key = grouped(found.layers, lambda layer: layer.key)
        for band in series.found.bands:
            if band.key in by_key:
                places: list[tuple[str, int, Hashable]] = [
                    (shown[each.file], each.band, each.file) for each in by_key[band.key] if shown[each.file]
                ]
            else:
                places = [(str(self._added[series, date]), next(added), (series, date, ADDED_FOLDER))]
            self._stacked[series, False] += [
                StackedBand(found.time, name, place, self._targets[key]["OUTPUT"].profile)
                for name, place, key in places
            ]

    def _unique(self, name: Path) -> Path:
        self._names[name] += 1
        return name if self._names[name] == 1 else name.with_name(f"{name.stem}_{self._names[name]}{name.suffix}")

    def _as_written(self, profile: Profile, part: Window | None) -> Profile:
        profile = replace(profile, domains=copy.deepcopy(profile.domains))
        if part is not None and part != profile.grid.extent:
            profile.grid = profile.grid.cut(part)
        profile.metadata.pop(OUTLINE_ITEM, None)
        profile.metadata.update(self._record)
        return profile

    def _rasters(self, name: Path, profile: Profile, waiting: int) -> dict[str, SeriesTarget]:
        self._replaced += [name] * is_series_result(self._folder / name)
        return {"OUTPUT": self._raster("OUTPUT", name, profile, waiting), **self._further(name, profile, waiting)}

    def _further(self, name: Path, profile: Profile, waiting: int) -> dict[str, SeriesTarget]:
        profiles = layer_profiles(profile, [layer for layer in self._wanted if layer != "CLOUDS"])
        return {layer: self._raster(layer, name, own, waiting) for layer, own in profiles.items()}

    def _raster(self, layer: str, name: Path, profile: Profile, waiting: int) -> RasterTarget:
        path = self._folder / LAYER_FOLDERS.get(layer, "") / name
        if layer != "OUTPUT":
            profile.metadata.update(layer_record(layer, name))
        self._prepare(path, name)
        require_format(path, profile)
        self.files[layer].append(path)
        self.profiles[path] = profile
        return RasterTarget(reserve_raster(self._staging, path, self._options), profile, self._options, waiting)

    def _prepare(self, path: Path, name: Path) -> None:
        """An input is refused when its place is reserved, whatever `overwrite` says."""
        foreign = path.is_file() and not (self._overwrite or self._staging.uses(path) or is_series_result(path))
        if foreign and not (name in self._replaced and self._is_unmarked_layer(path)):
            raise refuse_foreign(path)
        make_folder(path.parent, self._made)

    def _is_unmarked_layer(self, path: Path) -> bool:
        """Release 1.1 left no mark on a series' uncertainty."""
        return self._folder / UNCERTAINTY_FOLDER in path.parents and not record_in(path)


def _common_folder(folders: list[Path]) -> Path:
    try:
        return Path(os.path.commonpath(folders))
    except ValueError as error:
        raise RasterMendError(tr("The files of a series must lie on one drive. Copy them together.")) from error


def _raster_name(file: SeriesFile, root: Path) -> Path:
    name = file.path.relative_to(root)
    if not file.variable and name.suffix[1:].lower() in DRIVERS:
        return name
    variable = "".join(each if each.isalnum() or each in "-." else "_" for each in file.variable)
    return name.with_name(f"{name.stem}{variable and '_'}{variable}.tif")


def _dated(source: Profile, times: dict[int, datetime]) -> Profile:
    """A copy that says the time of each of those bands."""
    profile = replace(source, domains=copy.deepcopy(source.domains), bands=[copy.copy(band) for band in source.bands])
    if len(set(times.values())) == 1:
        profile.metadata["DATE"] = label_of(next(iter(times.values())))
        return profile
    for number, time in times.items():
        band = profile.bands[number]
        band.name, band.metadata = band.name or label_of(time), {**band.metadata, "DATE": label_of(time)}
    return profile
