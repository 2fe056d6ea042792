"""Unpacks chosen files of a tar or zip archive into one folder, within limits.

Only plain parts of a member's name are used, and links are skipped, so nothing lands elsewhere.
"""

from __future__ import annotations

import gzip
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any, Optional

from osgeo import gdal

from ...core.messages import RasterMendError, tr

MOST_MEMBERS = 2_000
MOST_BYTES = 20 * 10**9
_CHUNK = 2**20
_GZIP, _ZIP = b"\x1f\x8b", b"PK"
_PLAIN_NAME = re.compile(r"\w[\w .,()+-]{0,200}")
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RecursionError,
    NotImplementedError,
    zlib.error,
    tarfile.TarError,
    zipfile.BadZipFile,
)

_Member = tuple[str, int, Optional[Callable[[], Any]]]
"""A name, a size and, for a plain file, what opens it."""


def last_part(name: str) -> str:
    """A file's name without folders, whichever system wrote them."""
    return re.split(r"[/\\]", name)[-1]


def is_archive(path: Path) -> bool:
    """By name, or by content for a download that lost its extension."""
    with _reading(path), open(path, "rb") as file:
        start = file.read(262)
    named = path.suffix.lower() in (".tar", ".gz", ".tgz", ".zip")
    return named or start.startswith((_GZIP, _ZIP)) or start.endswith(b"ustar")


class Unpacker:
    """Writes into `folder`, calling `poll` often. The limits hold for all that it unpacks together."""

    def __init__(self, folder: Path, poll: Callable[[], None]) -> None:
        self._folder, self._poll = folder, poll
        self._members = self._bytes = 0

    def unpack(self, archive: Path, wanted: re.Pattern[str]) -> list[Path]:
        """The members in whose names `wanted` is found."""
        unpacked = []
        with closing(self._members_of(archive)) as members:
            for name, size, opener in members:
                self._count(archive, size, 1)
                name = last_part(name)
                if opener is None or not (_PLAIN_NAME.fullmatch(name) and wanted.search(name)):
                    continue
                with _reading(archive):
                    stream = opener()
                with stream:
                    unpacked.append(self._copy(stream, archive, name))
        return unpacked

    def members(self, archive: Path, wanted: Callable[[str], bool], in_place: Callable[[str], bool]) -> dict[str, str]:
        """GDAL's name for each `wanted` member, by its path within the archive.

        It is unpacked unless it may be read `in_place` and the archive can be read from its middle.
        """
        found = {}
        with closing(self._members_of(archive)) as members:
            with _reading(archive), open(archive, "rb") as file:
                start = file.read(2)
            for name, size, opener in members:
                self._count(archive, size, 1)
                parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".")]
                if opener is None or not (parts and all(map(_PLAIN_NAME.fullmatch, parts)) and wanted(parts[-1])):
                    continue
                inner = "/".join(parts)
                if start != _GZIP and in_place(parts[-1]) and "}" not in str(archive):
                    found[inner] = f"/vsi{'zip' if start == _ZIP else 'tar'}/{{{archive}}}/{inner}"
                    if gdal.VSIStatL(found[inner]) is not None:
                        continue
                with _reading(archive):
                    stream = opener()
                with stream:
                    (self._folder / inner).parent.mkdir(parents=True, exist_ok=True)
                    found[inner] = str(self._copy(stream, archive, inner))
        return found

    def gunzip(self, path: Path) -> Path:
        """A single compressed file, under its name less ``.gz``."""
        with _reading(path):
            stream = gzip.GzipFile(path)
        with stream:
            return self._copy(stream, path, path.stem, counted=False)

    def _members_of(self, archive: Path) -> Generator[_Member, None, None]:
        with _reading(archive), open(archive, "rb") as file:
            start = file.read(2)
            file.seek(0)
            if start == _ZIP:
                yield from _zip_members(file)
            else:
                yield from _tar_members(_Paced(gzip.GzipFile(fileobj=file) if start == _GZIP else file, self._poll))

    def _copy(self, stream: Any, archive: Path, name: str, *, counted: bool = True) -> Path:
        target = self._folder / name
        if target.exists():
            raise RasterMendError(
                tr(
                    "{archive} holds {name} twice. Unpack it, and give the metadata file of one product.",
                    archive=archive.name,
                    name=name,
                )
            )
        with open(target, "wb") as file:
            while True:
                with _reading(archive):
                    chunk = stream.read(_CHUNK)
                if not chunk:
                    return target
                self._count(archive, 0 if counted else len(chunk))
                file.write(chunk)

    def _count(self, archive: Path, size: int, members: int = 0) -> None:
        self._poll()
        self._members, self._bytes = self._members + members, self._bytes + size
        if self._members > MOST_MEMBERS or self._bytes > MOST_BYTES or size < 0:
            raise RasterMendError(
                tr(
                    "{name} is past the limit of {members:,} files or {size:g} GB unpacked. "
                    "Unpack it yourself, and give the metadata file of one product.",
                    name=archive.name,
                    members=MOST_MEMBERS,
                    size=MOST_BYTES / 1e9,
                )
            )


class _Paced:
    """A stream for `tarfile`, which would otherwise skip gigabytes, or load a header of any size, in one call."""

    def __init__(self, stream: Any, poll: Callable[[], None]) -> None:
        self._stream, self._poll = stream, poll
        self.last_read = b""

    def read(self, size: int) -> bytes:
        if not 0 <= size <= 2 * _CHUNK:
            raise tarfile.ReadError(tr("oversized header"))
        self._poll()
        self.last_read = self._stream.read(size)
        return self.last_read

    def seek(self, position: int) -> None:
        for step in (*range(self.tell(), position, 16 * _CHUNK), position):
            self._poll()
            self._stream.seek(step)

    def tell(self) -> int:
        return int(self._stream.tell())

    def seekable(self) -> bool:
        return True


def _tar_members(stream: Any) -> Iterator[_Member]:
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        for member in archive:
            opener = partial(archive.extractfile, member) if member.isfile() else None
            yield member.name, member.size, opener
        # tarfile takes a cut or damaged header for the archive's end.
        if stream.last_read != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError(tr("unexpected end of data"))
        stream.read(_CHUNK)  # Past the padding, gzip checks its sum.


def _zip_members(file: IO[bytes]) -> Iterator[_Member]:
    with zipfile.ZipFile(file) as archive:
        for member in archive.infolist():
            # zipfile puts no bound on what the other methods expand to.
            if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise RasterMendError(
                    tr(
                        "{name} is encrypted or unusually compressed. Unpack it, and give the product's metadata file.",
                        name=last_part(file.name),
                    )
                )
            is_link = member.external_attr >> 28 == 0xA
            yield member.filename, member.file_size, None if is_link else partial(archive.open, member)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise RasterMendError(
            tr(
                "Cannot read {name} ({reason}). It may be truncated or damaged: download it again.",
                name=path,
                reason=error,
            )
        ) from error
