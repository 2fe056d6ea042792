"""The hidden folders that runs work in: whose they are, and clearing away those of runs that have died."""

from __future__ import annotations

import json
import os
import platform
import shutil
import time
from contextlib import suppress
from pathlib import Path

from .file_lock import FileLock

PREFIX = ".rastermend-"
KEPT_PREFIX = PREFIX + "kept-"
OWNER = ".rastermend.owner"
"""The file that names a folder's computer, and the lock that its run holds while it lives."""
EARLIER = ".rastermend.earlier"
"""The folder in which earlier outputs wait while new ones are moved into their places."""
_DAY = 24 * 3600


def claim(folder: Path, lock: FileLock | None = None) -> FileLock:
    """Mark `folder` as in use while `lock` is held; by default a new one.

    One lock serves all folders of a run, since a series may have more of them than a process may have open files.
    """
    own = lock is None
    lock = lock or FileLock(folder / OWNER)
    try:
        try:
            name = os.path.relpath(lock.path, folder)
        except ValueError:  # On another drive.
            name = os.fspath(lock.path)
        text = json.dumps({"computer": platform.node(), "lock": name if lock.held else None})
        lock.write(text) if own else (folder / OWNER).write_text(text, "ascii")
    except BaseException:
        if own:
            lock.release()
        raise
    return lock


def contents(folder: Path) -> list[Path]:
    """What a run has put in its folder."""
    return [path for path in folder.iterdir() if path.name not in (OWNER, EARLIER)]


def remove(folder: Path) -> None:
    """Remove a hidden folder, unless it holds an earlier output that cannot be put back."""
    with suppress(OSError):
        _put_back(folder)
        shutil.rmtree(folder, ignore_errors=True)


def remove_remains(place: Path, batch: str) -> None:
    """Clear away what the killed runs of a finished batch left."""
    for folder in place.glob(f"{PREFIX}{batch}*"):
        remove(folder)


def sweep(place: Path) -> None:
    """Put back what dead runs had moved aside. Remove their folders: after a week if they can be resumed.

    One with no owner's mark may be a living run's of an older release, and gets a day.
    """
    for folder in place.glob(PREFIX + "*"):
        with suppress(OSError, ValueError, LookupError, TypeError):
            idle = time.time() - max(path.lstat().st_mtime for path in (folder, *folder.iterdir()))
            expired = idle >= _DAY * (7 if folder.name.startswith(KEPT_PREFIX) else not (folder / OWNER).exists())
            if (expired or (folder / EARLIER).exists()) and not folder.is_symlink() and _is_dead(folder):
                remove(folder) if expired else _put_back(folder)


def _put_back(folder: Path) -> None:
    if (folder / EARLIER).is_dir():
        for path in (folder / EARLIER).iterdir():
            if not os.path.lexists(folder.parent / path.name):
                os.replace(path, folder.parent / path.name)
        os.rename(folder / EARLIER, folder / f"{EARLIER}.done")


def _is_dead(folder: Path) -> bool:
    """Only if that is certain: a network drive may not show the locks of other computers."""
    if not (folder / OWNER).exists():
        return True  # Releases 1.0 and 1.1 left no mark.
    owner = json.loads((folder / OWNER).read_text("ascii"))
    if owner["computer"] != platform.node() or owner["lock"] is None:
        return False
    if not (folder / owner["lock"]).exists():
        return True
    lock = FileLock(folder / owner["lock"])
    lock.release()
    return lock.held
