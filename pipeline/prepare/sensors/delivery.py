"""One import: the files of a download, a work folder, and the stack that is written from them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
from osgeo import gdal

from ....core.messages import Cancelled, RasterMendError, tr
from ....core.run.workers import Monitor, Resources, Workers
from ....core.scenes.outline import OUTLINE_ITEM, Outline
from ....core.scenes.scene import Layout
from ....core.sensors.table import IMPORTERS, sensor_of
from ....core.window import Array, Window
from ...rasters.description import Profile
from ...rasters.file_workers import FileWorkers
from ...rasters.gdal_calls import gdal_errors
from ...rasters.grid import Grid
from ...rasters.raster import Raster
from ...read.archives import Unpacker, is_archive, last_part
from ...write.output_layers import record_of
from ...write.staging import PathLike, Staging
from ...write.writer import RasterWriter, reserve_raster

# Not VRT and the like, which could point to any other file.
_IMAGE_DRIVERS = ["GTiff", "ENVI", "JP2OpenJPEG", "JP2ECW", "JP2KAK", "JP2MrSID"]
_THREADS = 4


class Delivery:
    """A download's files by name, whether it came as an archive, a folder or one file among the others.

    Made by `open_delivery`. `output` is where the stack is written meanwhile.
    """

    def __init__(
        self, source: Path, files: list[Path], output: Path, staging: Staging, workers: Workers, stack: ExitStack
    ) -> None:
        self.source, self.output, self.staging, self.workers, self._stack = source, output, staging, workers, stack
        self._files = {path.name.upper(): path for path in files}
        self.work_folder = staging.scratch(output)
        self._unpacker = Unpacker(self.work_folder, workers.poll)
        self._packed = False

    def unpack(self, wanted: re.Pattern[str]) -> None:
        """Take the files from the archive, or from the one zip inside it, as order systems wrap them."""
        self.workers.stage(0, tr("Unpacking {name}.", name=self.source.name))
        files = self._unpacker.unpack(self.source, re.compile(rf"{wanted.pattern}|\.zip$", re.IGNORECASE))
        if len(files) > 1 and all(path.suffix.lower() == ".zip" for path in files):
            raise self.several_products()
        if len(files) == 1 and files[0].suffix.lower() == ".zip":
            files = self._unpacker.unpack(files[0], wanted)
        self._files, self._packed = {path.name.upper(): path for path in files}, True

    def require_family(self, family: str) -> None:
        """The files' own names count before that of their folder or archive, which the user may have chosen."""
        names = [path.name for path in self._files.values() if sensor_of(path.name)]
        described = self.matching(r"\.xml$") or (family == "modis" and self.source.suffix.lower() == ".hdf")
        sensors = list(filter(None, map(sensor_of, names or ([] if described else [self.source.name]))))
        if sensors and all(sensor.family != family for sensor in sensors):
            raise RasterMendError(
                tr(
                    "{name} is of {sensor}, which this importer does not read. Give it to {algorithm}.",
                    name=self.source.name,
                    sensor=sensors[0].name,
                    algorithm=IMPORTERS.get(sensors[0].family, "fillseries"),
                )
            )

    def matching(self, pattern: str) -> list[Path]:
        return [path for name, path in sorted(self._files.items()) if re.search(pattern, name, re.IGNORECASE)]

    def find(self, name: str) -> Path | None:
        """The file of this name in any letter case, decompressed if it came as ``.gz``."""
        name = last_part(name).upper()
        if name not in self._files and f"{name}.GZ" in self._files:
            self._files[name] = self._unpacker.gunzip(self._files[f"{name}.GZ"])
        return self._files.get(name)

    def metadata_file(self, pattern: str, example: str) -> Path:
        """The file that the user gave, or else the one product's file that matches `pattern`."""
        if self.source.is_file() and not self._packed:
            return self.source
        found = self.matching(pattern)
        if not found:
            raise RasterMendError(
                tr(
                    "{name} holds no {example} file. Give the product as it was downloaded, to its own importer.",
                    name=self.source.name,
                    example=example,
                )
            )
        if len({path.name.upper().partition(".XML")[0].removesuffix(path.suffix.upper()) for path in found}) > 1:
            raise self.several_products()
        return found[0]

    def image(self, name: str, like: Raster | None = None, nodata: float | None = None) -> Raster:
        """Open one of the files, which must have the size of `like`."""
        path = self.find(name)
        if path is None:
            raise RasterMendError(
                tr(
                    "{name} is missing from the delivery. Download the whole product, and keep its files together.",
                    name=last_part(name),
                )
            )
        problem = tr("Cannot read {name}. It may be empty or truncated: download it again.", name=path)
        with gdal_errors(problem):
            if gdal.OpenEx(str(path), gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, _image_drivers()) is None:
                raise RasterMendError(problem)
        return self.raster(str(path), like, nodata)

    def raster(self, gdal_name: str, like: Raster | None = None, nodata: float | None = None) -> Raster:
        """Open a raster until the import ends."""
        raster = self._stack.enter_context(Raster(gdal_name, nodata))
        if like is not None and raster.grid.extent != like.grid.extent:
            raise RasterMendError(
                tr(
                    "{name} and {other} differ in size. Import the files as they were downloaded, and clip afterwards.",
                    name=raster.name,
                    other=like.name,
                )
            )
        return raster

    def write(
        self,
        profile: Profile,
        read: Callable[[Window], Array],
        creation_options: Sequence[str],
        outline: Outline | None = None,
    ) -> None:
        """Write the stack from its tiles. An `outline` is kept for the fill algorithms; see `core.scenes.outline`."""
        self.workers.stage(0.99, tr("Writing {count} bands.", count=len(profile.bands)))
        size, tiles = tiling(profile.grid, len(profile.bands))
        nodata, missing = profile.bands[0].nodata, 0
        with RasterWriter(self.output, profile, creation_options, size) as writer:
            self.workers.warn(*writer.warnings)
            for window, values in zip(tiles, self.workers.map(read, tiles)):
                writer.write(window, values)
                missing += int(np.count_nonzero(np.isnan(values) if values.dtype.kind == "f" else values == nodata))
            if outline is not None:
                writer.set_metadata(OUTLINE_ITEM, outline.to_text(missing))
        if missing == len(profile.bands) * profile.grid.rows * profile.grid.columns:
            self.warn_of_empty_stack()

    def warn_of_empty_stack(self) -> None:
        self.workers.warn(tr("The stack has no valid cell. The scene may be wholly masked, or taken at night."))

    def several_products(self) -> RasterMendError:
        return RasterMendError(
            tr(
                "{name} holds several products. Unpack it if need be, and give the archive or metadata file of one.",
                name=self.source.name,
            )
        )


@contextmanager
def open_delivery(
    source: PathLike,
    output: PathLike,
    wanted: re.Pattern[str] | None,
    monitor: Monitor | None,
    threads: int = _THREADS,
    folders: Sequence[str] = ("gap_mask",),
    *,
    family: str,
) -> Iterator[Delivery]:
    """Start an import. `wanted` finds the names of the files that it may read; None is for a single file.

    `folders` are the patterns of those within an unpacked product that hold some of its files. What is named as of a
    sensor of another `family` is refused.
    The output appears if the block ends well, and the work folder is removed in any case.
    """
    path = Path(source)
    if not (path.is_file() or (path.is_dir() and wanted is not None)):
        raise RasterMendError(tr("There is no file {path}. Give the download, on this computer.", path=source))
    packed = wanted is not None and path.is_file() and is_archive(path)
    files = [] if packed or wanted is None else _files_in(path if path.is_dir() else path.parent, wanted, folders)
    with FileWorkers(monitor, Resources(threads)) as workers, Staging([path, *files]) as staging, ExitStack() as stack:
        delivery = Delivery(path, files, reserve_raster(staging, output), staging, workers, stack)
        try:
            if packed and wanted is not None:
                delivery.unpack(wanted)
            delivery.require_family(family)
            yield delivery
        except Cancelled:
            raise
        except RasterMendError as error:
            # The user knows the download, not the work folder.
            place = path if packed else path.parent
            raise RasterMendError(str(error).replace(str(delivery.work_folder), str(place))) from error
        workers.stage(1)


def tiling(grid: Grid, bands: int) -> tuple[int, list[Window]]:
    """The side of the tiles in which a stack is read, and those tiles."""
    size = Layout(bands, grid.rows, grid.columns).tile_size()
    return size, grid.extent.tiles(size)


def provenance(method: str, parameters: Mapping[str, object], **product: str) -> dict[str, str]:
    """A stack's metadata: what is known of the `product`, and how it was imported."""
    return {**{key: value for key, value in product.items() if value}, **record_of(method, parameters)}


def _image_drivers() -> list[str]:
    return [name for name in _IMAGE_DRIVERS if gdal.GetDriverByName(name) is not None]


def _files_in(folder: Path, wanted: re.Pattern[str], within: Sequence[str]) -> list[Path]:
    paths = [*(path for pattern in within for path in folder.glob(f"{pattern}/*")), *folder.glob("*")]
    return [path for path in paths if wanted.search(path.name) and not path.name.startswith(".") and path.is_file()]
