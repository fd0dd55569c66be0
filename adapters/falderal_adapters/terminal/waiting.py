"""Ask Linux whether a program waits for input. A prompt alone may be part of an answer."""

from __future__ import annotations

import fcntl
import os
import re
import select
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

State = Literal["reading", "working", "both"]

_TIOCGPTPEER = 0x5441
# The kernel functions in which a thread sleeps while it reads a terminal, or selects or polls.
_INPUT_WAIT = re.compile(rb"wait_woken|tty_read|poll|select")


def has_unread_input(terminal: int) -> bool:
    """Whether something typed is ready to be read. Only Linux tells."""
    if sys.platform != "linux":
        return False
    try:
        theirs = fcntl.ioctl(terminal, _TIOCGPTPEER, os.O_RDONLY | os.O_NOCTTY | os.O_CLOEXEC)
    except OSError:
        return False
    try:
        poller = select.poll()
        poller.register(theirs, select.POLLIN)
        return bool(poller.poll(0))
    finally:
        os.close(theirs)


def state_of(leader: int) -> State:
    """Of all the threads in the leader's session. Where the system does not tell, "working"."""
    reading = running = False
    for thread in _threads(leader):
        with suppress(OSError):  # It has ended.
            reading |= bool(_INPUT_WAIT.search(_read(f"{thread}/wchan")))
            running |= _read(f"{thread}/stat").rpartition(b") ")[2][:1] in (b"R", b"D")
    if not reading:
        return "working"
    return "both" if running else "reading"


def _threads(leader: int) -> Iterator[str]:
    with suppress(FileNotFoundError):
        for pid in filter(str.isdigit, os.listdir("/proc")):
            with suppress(OSError):
                if os.getsid(int(pid)) == leader:
                    yield from (f"/proc/{pid}/task/{id}" for id in os.listdir(f"/proc/{pid}/task"))


def _read(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:
        return file.read()
