"""Makes a run's outputs appear whole or not at all."""

from __future__ import annotations

import hashlib
import os
import shutil
import threading
import uuid
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

from ...core.messages import RasterMendError, tr
from ..rasters.gdal_calls import release_handles
from ..rasters.memory_faults import lacks_memory, out_of_memory
from ..rasters.raster import PathLike
from ..rasters.termination import orderly_termination
from . import hidden_folders
from .file_lock import FileLock
from .hidden_folders import EARLIER, KEPT_PREFIX, PREFIX

SIDECARS = (".aux.xml", ".ovr", ".msk", ".vat.dbf")
_MOST_INTERRUPTS = 5
_commit_lock = threading.Lock()


class Staging:
    """Outputs are written in a hidden folder beside their places, and moved there if the block ends well."""

    def __init__(self, inputs: Iterable[PathLike] = (), batch: str = "") -> None:
        self._batch = batch
        self._inputs = {_identity(path) for path in inputs} - {None}
        self._folders: dict[Path, Path] = {}
        self._reserved: dict[Path, None] = {}
        self._retired: list[Path] = []
        self._made: list[Path] = []
        self._kept: dict[Path, FileLock] = {}
        self._lock: FileLock | None = None
        self._moves: list[tuple[Path, Path]] = []
        self._committed = False
        self._signals = ExitStack()

    def __enter__(self) -> Staging:
        self._signals.enter_context(orderly_termination())
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: object) -> None:
        with self._signals:
            try:
                release_handles(error)
                if error is None:
                    self._commit()
            except OSError as failure:
                error = failure
            finally:
                _despite_interrupts(self._clear)
        if lacks_memory(error):
            raise out_of_memory() from error
        if isinstance(error, OSError):
            raise RasterMendError(
                tr(
                    "Cannot write the output ({reason}). Free some disk space, or close the file in other programs.",
                    reason=error,
                )
            ) from error

    def reserve(self, path: PathLike, *, folder: bool = False) -> Path:
        """Check that `path` may be written, and return where to write it meanwhile. Sidecars move with it.

        An output that is a `folder` replaces the whole of an earlier one, so the caller must know that to be ours.
        """
        final = Path(os.path.realpath(path))
        if final in self._reserved:
            raise RasterMendError(tr("Two outputs are both {path}. Give each its own name.", path=path))
        if final.exists() and not (final.is_file() or (folder and final.is_dir())):
            raise RasterMendError(tr("{path} is not a file. Give a file name for the output.", path=path))
        self._refuse_input(final)
        _require_replaceable(final)
        staged = self._folder_in(final.parent) / final.name
        self._reserved[final] = None
        return staged

    def retire(self, path: PathLike) -> None:
        """Remove a file of an earlier run, with its sidecars, when the new outputs appear. An input stays."""
        final = Path(os.path.realpath(Path(path).parent), Path(path).name)
        if not self.uses(final):
            self._folder_in(final.parent)
            self._retired.append(final)

    def uses(self, path: PathLike) -> bool:
        """Whether `path` is an input or an output of this run."""
        return _identity(path) in self._inputs or Path(os.path.realpath(path)) in self._reserved

    def scratch(self, staged: Path) -> Path:
        """A folder near a `staged` output, which goes when the block ends."""
        return self.scratch_in(staged.parent.parent)

    def scratch_in(self, place: Path) -> Path:
        """The same, in the folder `place`."""
        # Not mkdtemp: on Windows, files would keep its owner-only permissions when they are moved out.
        folder = Path(os.path.realpath(place), f"{PREFIX}{self._batch}{uuid.uuid4().hex[:12]}")
        self._made.append(folder)
        _make(folder)
        self._lock = hidden_folders.claim(folder, self._lock)
        return folder

    def kept_folder(self, place: Path, key: str) -> Path:
        """A hidden folder in `place` for work that a later run with the same `key` can go on from.

        It goes when the outputs appear. After any other end it stays if it holds files, for a week. It has a hidden
        file of its own, which is to be left alone.
        """
        digest = hashlib.sha256(key.encode("utf-8", "surrogatepass")).hexdigest()
        folder = Path(os.path.realpath(place), KEPT_PREFIX + digest[:16])
        if folder not in self._kept:
            _make(folder)
            try:
                self._kept[folder] = hidden_folders.claim(folder)
            except BlockingIOError as error:
                raise RasterMendError(
                    tr("Another run is doing the same work in {folder}. Wait for it to end, or stop it.", folder=place)
                ) from error
        return folder

    def _folder_in(self, place: Path) -> Path:
        if place not in self._folders:
            self._folders[place] = self.scratch_in(place)
            hidden_folders.sweep(place)
        return self._folders[place]

    def _refuse_input(self, final: Path) -> None:
        if any(_identity(path) in self._inputs for path in _with_contents(final)):
            raise RasterMendError(
                tr("{path} is one of the inputs, which are never written. Choose another name.", path=final)
            )

    def _commit(self) -> None:
        staged = {
            place / path.name: path
            for place, folder in self._folders.items()
            for path in hidden_folders.contents(folder)
        }
        for final, path in staged.items():
            self._refuse_input(final)
            for each in filter(Path.is_file, _with_contents(path)):
                with open(each, "rb+") as file:
                    os.fsync(file.fileno())
        # The first output goes last, in one step: once it is there, so is everything else.
        first = next(iter(self._reserved), None)
        arrivals = sorted(((path, final) for final, path in staged.items()), key=lambda move: move[1] == first)
        # Statistics and overviews of an earlier file would pass for the new one's.
        earlier = {Path(f"{final}{suffix}") for final in (*staged, *self._retired) for suffix in ("", *SIDECARS)}
        with _commit_lock:
            departures = [
                (path, self._folders[path.parent] / EARLIER / path.name)
                for path in sorted(earlier)
                if (path in staged and staged[path].is_dir() and path.exists())
                or (path.is_file() and path != first and _identity(path) not in self._inputs)
            ]
            for _, aside in departures:
                aside.parent.mkdir(exist_ok=True)
            try:
                for move in (*departures, *arrivals):
                    self._moves.append(move)
                    os.replace(*move)
            finally:
                _despite_interrupts(lambda: self._settle(arrivals))

    def _settle(self, arrivals: list[tuple[Path, Path]]) -> None:
        """Keep every move or none. A signal can come between any two steps, so the files tell how far they got."""
        self._committed = not arrivals or not os.path.lexists(arrivals[-1][0])
        while self._moves and not self._committed:
            source, target = self._moves[-1]
            if os.path.lexists(target) and not os.path.lexists(source):
                with suppress(OSError):  # The other files must still go back.
                    os.replace(target, source)
            self._moves.pop()
        for folder in self._folders.values() if self._committed else ():
            with suppress(OSError):
                os.rename(folder / EARLIER, folder / f"{EARLIER}.done")

    def _clear(self) -> None:
        for folder, lock in self._kept.items():
            with suppress(OSError):
                if self._committed:
                    for path in hidden_folders.contents(folder):
                        shutil.rmtree(path) if path.is_dir() else path.unlink()
                os.utime(folder)
            lock.release()
            with suppress(OSError):
                if not any(path.is_file() and path != lock.path for path in folder.rglob("*")):
                    hidden_folders.remove(folder)
        if self._lock is not None:
            self._lock.release()
        for folder in self._made:
            hidden_folders.remove(folder)


def _despite_interrupts(work: Callable[[], None]) -> None:
    """Finish `work`, which can be begun again at any point, even if Ctrl-C is pressed once more."""
    interrupt = None
    for _ in range(_MOST_INTERRUPTS):
        try:
            work()
            break
        except (KeyboardInterrupt, SystemExit) as error:
            interrupt = error
    if interrupt is not None:
        raise interrupt


def _make(folder: Path) -> None:
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        if lacks_memory(error):
            raise
        raise RasterMendError(
            tr(
                "Cannot write in the folder {folder} ({reason}). Choose another.",
                folder=folder.parent,
                reason=error.strerror,
            )
        ) from error


def _with_contents(path: Path) -> list[Path]:
    return [path, *path.rglob("*")] if path.is_dir() else [path]


def _identity(path: PathLike) -> tuple[int, int] | None:
    """The same for every name of one file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def _require_replaceable(final: Path) -> None:
    """Windows would refuse only at the end of the run. Renaming a file to itself asks the same, and changes nothing."""
    try:
        if final.exists():
            os.rename(final, final)
    except PermissionError as error:
        raise RasterMendError(
            tr(
                "{path} cannot be replaced, because it is open in QGIS or another program. Remove its layer from the "
                "project, or choose another name.",
                path=final,
            )
        ) from error
