"""A lock on a file that the system releases when its process ends, however that happens."""

from __future__ import annotations

import errno
import os
import sys
from contextlib import suppress
from pathlib import Path

_WINDOWS_BYTE = 2**20  # Past the file's text, which nobody else could read if it were locked.


class FileLock:
    """Locks `path`, which is made if need be, or raises `BlockingIOError` if another holds it, in any process.

    `held` is false on a file system that has no locks.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.held = path, True
        self._handle: int | None = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            _lock(self._handle)
        except OSError as error:
            self.held = False
            self.release()
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise BlockingIOError(errno.EAGAIN, error.strerror, os.fspath(path)) from error

    def write(self, text: str) -> None:
        """Replace the file's text. On a Windows share, only the handle that holds the lock may."""
        if self._handle is None:
            self.path.write_text(text, "ascii")
        else:
            os.lseek(self._handle, 0, os.SEEK_SET)
            os.ftruncate(self._handle, os.write(self._handle, text.encode("ascii")))

    def release(self) -> None:
        handle, self._handle = self._handle, None
        if handle is not None:
            with suppress(OSError):
                os.close(handle)


def _lock(handle: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        os.lseek(handle, _WINDOWS_BYTE, os.SEEK_SET)
        msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        # Unlike lockf, this also keeps out the other runs of one QGIS.
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
