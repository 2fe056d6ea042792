"""Lets SIGTERM and SIGHUP clean up as Ctrl-C does, without taking over a handler of the host program."""

from __future__ import annotations

import ctypes
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


class Terminated(KeyboardInterrupt):
    """The signal `number` asked the process to end."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number


@contextmanager
def orderly_termination(*, resend: bool = True) -> Iterator[None]:
    """A signal that would end the process at once raises `Terminated` in the block, and with `resend` ends it after.

    Signals that are handled or ignored stay so. Python lets only its main thread do this; elsewhere nothing changes.
    """
    received: list[int] = []

    def interrupt(number: int, frame: object) -> None:
        received.append(number)
        if len(received) == 1:  # A closing terminal sends several, and the rest must not cut the cleaning short.
            raise Terminated(number)

    in_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in _SIGNALS if in_main and _is_unhandled(number)]
    try:
        with suppress(ValueError):  # An embedded Python may have another main thread than `threading` believes.
            for number in taken:
                signal.signal(number, interrupt)
        yield
    finally:
        for number in taken:
            if signal.getsignal(number) is interrupt:
                signal.signal(number, signal.SIG_DFL)
        if received and resend:
            signal.raise_signal(received[0])


def _is_unhandled(number: int) -> bool:
    """`signal` does not know of a handler that a host such as QGIS set in C++, so the system is asked too."""
    try:
        handler_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
    except AttributeError:
        return False
    return signal.getsignal(number) == signal.SIG_DFL and not handler_of(number)
