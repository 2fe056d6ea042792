"""Finds the rasters of a series in files, folders, archives and catalogues, and the documents that describe them."""

from __future__ import annotations

import os
import re
import shutil
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from osgeo import gdal

from ....core.cancellation import checkpoint
from ....core.messages import RasterMendError, tr
from ....core.parallel import parallel_map
from ....core.sensors.layer_names import use_of
from ...rasters.addresses import is_address, public
from ...rasters.files_behind import files_behind
from ...rasters.gdal_calls import gdal_errors, printable
from ...rasters.raster import Source, SourceLike
from ...rasters.zarr_arrays import is_store
from ..archives import Unpacker
from ..catalogues import catalogue_sources, split_choice
from ..cf_variables import cf_variables
from ..sentinel2_metadata import SENTINEL2_METADATA
from .files import SeriesFile, natural_key

REGULAR_FOLDER, UNCERTAINTY_FOLDER = "regular", "uncertainty"
NETCDF_ENDINGS = (".nc", ".nc4", ".cdf")
_PLAIN = (".tif", ".tiff", ".jp2")
_IN_ARCHIVES = (*_PLAIN, *NETCDF_ENDINGS, ".hdf")
_ENDINGS = (*_IN_ARCHIVES, ".bsq", ".bil", ".bip", ".dat", ".img", ".vrt")
ARCHIVE = re.compile(r"(.+?)(\.tar\.gz|\.tgz|\.tar|\.zip)$", re.IGNORECASE)
_PRODUCT_FILE = re.compile(rf"{SENTINEL2_METADATA}|(?<=_)MTL\.(txt|xml|json)$", re.IGNORECASE)
_DOCUMENT = re.compile(rf"{_PRODUCT_FILE.pattern}|\.json$", re.IGNORECASE)
_INNER_FOLDER = re.compile(r"R\d0m|IMG_DATA|QI_DATA|qi|GRANULE|L(1C|2A)_T\w+", re.IGNORECASE)
_VARIABLE = re.compile(r'NETCDF:"?(.+?)"?:/?([^:"\\]+)$', re.IGNORECASE)
_FIELD = re.compile(r'HDF4_EOS:EOS_GRID:"(.+)":[^:]+:"?([^:"]+)"?$')


@dataclass(frozen=True)
class _Found:
    """A file that is not yet opened. `archive` holds it."""

    source: Source
    path: Path
    searched: bool = True
    archive: str = ""
    deflated: bool = False


class FileFinder:
    """Folders are searched to any depth, but for the one to be `skipped`. What must be unpacked goes to `scratch`.

    `ancillary` collects the names of the layers that were passed over, and `warnings` what else the user should know.
    """

    def __init__(self, scratch: Path, skipped: Path | None = None) -> None:
        self._scratch, self._skipped, self._folders = scratch, skipped, 0
        self._documents: dict[Path, list[Path]] = {}
        self.ancillary: list[str] = []
        self.warnings: list[str] = []

    def files(self, inputs: Sequence[SourceLike]) -> list[SeriesFile]:
        """Each once, in the order given."""
        files: dict[tuple[str, str], SeriesFile] = {}
        for given in inputs:
            for file in self._given(given):
                files.setdefault((os.path.realpath(file.path), file.variable), file)
        return list(files.values())

    def masks_beside(self, files: Sequence[SeriesFile]) -> list[SeriesFile]:
        """Of `files` that were named one by one: the further masks in their folders, or among their variables."""
        named = [file for file in files if not file.searched]
        folders = [folder for folder in dict.fromkeys(file.path.parent for file in named) if folder.is_dir()]
        held, whole = {(file.path, file.variable) for file in files}, {file.path for file in files}
        paths = [path for folder in folders for path in _listed(folder) if _is_raster(path) and path not in whole]
        found = self.files([path for path in paths if use_of(path.stem) == "mask"])
        picked = dict.fromkeys(file.path for file in named if file.variable and file.path.is_file() and not file.alone)
        found += [file for file in self.files(list(picked)) if use_of(file.variable) == "mask"]
        return [file for file in found if (file.path, file.variable) not in held]

    def _given(self, given: SourceLike) -> list[SeriesFile]:
        source = given if isinstance(given, Source) else Source(os.fspath(given))
        files_behind(source.path)  # It refuses a web service before anything is asked of it.
        listed = None if _PRODUCT_FILE.search(source.place.name) else self._in_catalogue(source.path)
        if listed is not None:
            return listed
        if is_address(source.path):
            return [SeriesFile.of(source, source.place)]
        inner = _VARIABLE.match(source.path) or _FIELD.match(source.path)
        path = Path(os.path.abspath(inner[1] if inner else source.path))
        if inner and path.is_file():
            files = self._opened(_Found(replace(source, path=inner[1]), path, False), every=True)
            return [file for file in files if file.variable == inner[2]] or [SeriesFile.of(source, path)]
        product = _PRODUCT_FILE.search(path.name) if path.is_file() else None
        if product:
            found = [each for each in self._in(path.parent) if each.path.name.startswith(path.name[: product.start()])]
        elif path.is_dir():
            found = list(self._in(path))
        elif ARCHIVE.match(path.name) and path.is_file():
            found = list(self._in_archive(str(path), path))
        else:
            return self._opened(_Found(source, path, False))
        wanted = [each for each in found if not _is_ancillary(each.path)] or found
        if not wanted:
            raise RasterMendError(tr("{name} holds or matches no raster.", name=printable(source.path)))
        self.ancillary += [
            printable(each.path.name) for each in found if wanted is not found and _is_ancillary(each.path)
        ]
        return [file for each in wanted for file in self._opened(each)]

    def _in_catalogue(self, name: str) -> list[SeriesFile] | None:
        """None if `name` is no file of STAC items and no Zarr store."""
        listed = catalogue_sources(name)
        if listed is None:
            return None
        self.warnings += listed[1]
        files = list(parallel_map(lambda source: SeriesFile.of(source, source.place), listed[0]))
        files[0].files.append(public(split_choice(name)[0]))
        return files

    def _in(self, folder: Path) -> Iterator[_Found]:
        for path in _listed(folder):
            if path.name in (REGULAR_FOLDER, UNCERTAINTY_FOLDER, "__MACOSX") or path.resolve() == self._skipped:
                continue
            packed = ARCHIVE.match(path.name)
            if is_store(str(path)):
                yield _Found(Source(str(path)), path)
            elif path.is_dir():
                yield from () if path.is_symlink() and not path.name.endswith(".SAFE") else self._in(path)
            elif _is_raster(path):
                yield _Found(Source(str(path)), path)
            elif packed and not any((folder / f"{packed[1]}{end}").is_dir() for end in ("", ".SAFE")):
                yield from self._in_archive(str(path), path)

    def _in_archive(self, name: str, path: Path, outer: str = "") -> Iterator[_Found]:
        """Order systems wrap archives in an `outer` one."""

        def wanted(member: str) -> bool:
            is_raster = member.lower().endswith(_IN_ARCHIVES)
            if is_raster and _is_ancillary(Path(member)):
                self.ancillary.append(member)
                return False
            return is_raster or bool(_DOCUMENT.search(member) or (ARCHIVE.match(member) and not outer))

        archive = Path(self._readable(name))
        members = Unpacker(self._new_folder(), checkpoint).members(
            archive, wanted, lambda member: member.lower().endswith(_PLAIN)
        )
        root, deflated = path.with_name(ARCHIVE.sub(r"\1", path.name)), _deflated_in(archive)
        # An archive that holds one folder of its own name is that folder.
        root = (
            root.parent if all(inner.startswith((f"{root.name}/", f"{root.name}.SAFE/")) for inner in members) else root
        )
        if not any(inner.lower().endswith(_IN_ARCHIVES) or ARCHIVE.match(inner) for inner in members):
            self.warnings.append(tr("{name} holds or matches no raster.", name=printable(path.name)))
        for inner in sorted(members, key=natural_key):
            held, shown = members[inner], root / inner
            if _DOCUMENT.search(shown.name):
                self._documents.setdefault(_encodable(shown.parent), []).append(Path(held))
            elif ARCHIVE.match(shown.name):
                yield from self._in_archive(held, shown, name)
            else:
                yield _Found(Source(held), shown, True, outer or name, held.startswith("/vsizip") and inner in deflated)

    def _opened(self, found: _Found, *, every: bool = False) -> list[SeriesFile]:
        checkpoint()
        if is_store(found.source.path):
            return [replace(file, searched=True) for file in self._in_catalogue(found.source.path) or ()]
        source = replace(found.source, path=self._readable(found.source.path))
        path, ending = _encodable(found.path), found.path.suffix.lower()
        is_file = os.path.isfile(source.path)
        if ending in NETCDF_ENDINGS and is_file:
            files = [SeriesFile.of_variable(cube, source, path) for cube in cf_variables(source.path)]
        elif ending == ".hdf" and is_file:
            files = _fields_of(source, path)
        else:
            plain = bool(found.archive or ending == ".jp2") and _is_plain(source.path)
            if found.archive and not plain:
                raise RasterMendError(
                    tr("Cannot read {name}. It may be empty or truncated: download it again.", name=path)
                )
            files = [SeriesFile.of(source, path, quickly=plain)]
        if not files:
            raise RasterMendError(tr("{name} holds or matches no raster.", name=path))
        for file in files:
            file.alone, file.searched, file.deflated = len(files) == 1, found.searched, found.deflated
            file.documents = self._documents_of(found.path.parent)
            file.files.append(found.archive or found.source.path)
        return files if every or ending not in NETCDF_ENDINGS else _largest(files)

    def _documents_of(self, folder: Path) -> list[Path]:
        """Those in the folder, and from within a Sentinel-2 product, those up to its top."""
        key = _encodable(folder)
        if key not in self._documents:
            listed = _listed(folder) if folder.is_dir() else []
            self._documents[key] = [path for path in listed if _DOCUMENT.search(path.name) and path.is_file()]
        inner = _INNER_FOLDER.fullmatch(folder.name)
        return self._documents[key] + (self._documents_of(folder.parent) if inner else [])

    def _readable(self, name: str) -> str:
        """GDAL takes only UTF-8 names, so any other file is read through a link, with its sidecars."""
        if printable(name) == name or not os.path.isfile(name):
            return name
        path, folder = Path(os.path.abspath(name)), self._new_folder()
        for each in path.parent.iterdir():
            if each.name.startswith(f"{path.stem}.") and each.is_file():
                link = folder / _encodable(each).name
                try:
                    link.symlink_to(each)
                except OSError:
                    shutil.copyfile(each, link)
        return str(folder / _encodable(path).name)

    def _new_folder(self) -> Path:
        self._folders += 1
        folder = self._scratch / f"unpacked{self._folders}"
        folder.mkdir()
        return folder


def _listed(folder: Path) -> list[Path]:
    try:
        paths = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        raise RasterMendError(
            tr(
                "Cannot read {name} ({reason}). Check that you may open it.",
                name=printable(str(folder)),
                reason=error.strerror,
            )
        ) from error
    return sorted(paths, key=lambda path: natural_key(path.name))


def _encodable(path: Path) -> Path:
    """Bytes that are not UTF-8 are read as Latin-1, which they mostly are."""
    return Path(re.sub(r"[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) - 0xDC00), str(path)))


def _is_raster(path: Path) -> bool:
    return path.suffix.lower() in _ENDINGS and path.is_file()


def _is_ancillary(path: Path) -> bool:
    """A file of several variables may be named after one."""
    return path.suffix.lower() not in (*NETCDF_ENDINGS, ".hdf") and use_of(path.stem) == "ancillary"


def _is_plain(name: str) -> bool:
    """Not a VRT or the like under another name, which could point to any other file."""
    driver = gdal.IdentifyDriver(name)
    return driver is not None and driver.ShortName.startswith(("GTiff", "JP2"))


def _deflated_in(archive: Path) -> set[str]:
    if not zipfile.is_zipfile(archive):
        return set()
    with zipfile.ZipFile(archive) as opened:
        return {each.filename for each in opened.infolist() if each.compress_type != zipfile.ZIP_STORED}


def _fields_of(source: Source, path: Path) -> list[SeriesFile]:
    problem = tr("Cannot read {name}. It may be truncated, or this GDAL may lack HDF4.", name=path)
    with gdal_errors(problem):
        dataset = gdal.OpenEx(source.path, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR)
        fields = [_FIELD.match(name) for name, _ in dataset.GetSubDatasets()]
        if dataset.RasterCount:
            return [SeriesFile.of(source, path)]
    if not any(fields):
        raise RasterMendError(
            tr(
                "{name} is a download. Stack it with {importer} first, and give that.",
                name=path.name,
                importer="importmodis",
            )
        )
    return [replace(SeriesFile.of(Source(field[0]), path), variable=field[2]) for field in fields if field]


def _largest(files: list[SeriesFile]) -> list[SeriesFile]:
    """Of a NetCDF file's variables, those with a time axis if any has one, and of those the largest in each group."""
    files = [file for file in files if file.band_times] or files
    sizes = {
        file: (file.variable.rpartition("/")[0], file.profile.grid.rows * file.profile.grid.columns) for file in files
    }
    most = dict(sorted(sizes.values()))
    return [file for file, (group, size) in sizes.items() if size == most[group]]
