"""Make sure that no child outlives the run, even one that is interrupted or killed."""

from __future__ import annotations

import fcntl
import os
import signal
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress

# Their handlers may raise: Ctrl-C, our own for SIGTERM and SIGHUP, and pytest-timeout's.
_INTERRUPTS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM)


class Lifeline:
    """Kills a process group when it is cut or dropped, or when this process ends in any way.

    It is a pipe that only this process holds. Linux signals the owner of one end when the other
    closes, so it works after SIGKILL too. Other systems get all but that.
    """

    def __init__(self, group: int) -> None:
        ends = os.pipe()
        self.cut = weakref.finalize(self, _kill_group, group, ends, os.getpid())
        if hasattr(fcntl, "F_SETSIG"):
            for end in ends:  # Both, since either may close first.
                with suppress(OSError):  # The group has ended already.
                    fcntl.fcntl(end, fcntl.F_SETOWN, -group)
                    fcntl.fcntl(end, fcntl.F_SETSIG, signal.SIGKILL)
                    fcntl.fcntl(end, fcntl.F_SETFL, os.O_ASYNC)


def _kill_group(group: int, ends: tuple[int, int], owner: int) -> None:
    if os.getpid() == owner:  # Not when a fork of this process exits.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(group, signal.SIGKILL)
    for end in ends:
        os.close(end)


def kill_session(leader: int) -> None:
    """Reach children that left the process group, as `timeout` and job control make them do."""
    with suppress(FileNotFoundError):
        for pid in map(int, filter(str.isdigit, os.listdir("/proc"))):
            with suppress(ProcessLookupError, PermissionError):
                if os.getsid(pid) == leader:
                    os.kill(pid, signal.SIGKILL)


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Hold back Ctrl-C and its like, such as from the start of a child until it has a lifeline.

    The handlers are swapped, because a child would inherit a signal mask.
    """
    if threading.current_thread() is not threading.main_thread():
        yield  # Handlers run on the main thread only.
        return
    arrived: list[int] = []
    handled = [number for number in _INTERRUPTS if callable(signal.getsignal(number))]
    handlers = {}
    try:
        for number in handled:
            handlers[number] = signal.signal(number, lambda number, _: arrived.append(number))
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for pending in arrived:
            signal.raise_signal(pending)
