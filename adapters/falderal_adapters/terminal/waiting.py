"""Ask Linux whether a program waits for its terminal. A prompt alone may be part of an answer."""

from __future__ import annotations

import fcntl
import os
import re
import select
import struct
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

State = Literal["reading", "working", "both"]

_TIOCGPTPEER = 0x5441
# The kernel functions in which a thread sleeps while it reads a terminal, or selects or polls.
_INPUT_WAIT = re.compile(rb"wait_woken|tty_read|poll|select")
# The numbers of the system calls that wait for descriptors, by processor.
_CALLS = {
    "x86_64": {"read": (0, 19), "poll": (7, 271), "select": (23, 270), "epoll": (232, 281, 441)},
    "aarch64": {"read": (63, 65), "poll": (73,), "select": (72,), "epoll": (22, 441)},
}.get(os.uname().machine, {})
_CALL_NAMES = {number: name for name, numbers in _CALLS.items() for number in numbers}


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
            reading = reading or _waits_for_terminal(thread)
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


def _waits_for_terminal(thread: str) -> bool:
    """Where the system does not say which descriptors it waits for, any may be the terminal."""
    if not _INPUT_WAIT.search(_read(f"{thread}/wchan")):
        return False
    try:
        names = [os.readlink(f"{thread}/fd/{each}") for each in _awaited(thread) if each >= 0]
    except (ValueError, struct.error):  # It has woken meanwhile.
        return False
    except (OSError, LookupError):
        return True
    # One event loop may wait for another, which may wait for the terminal.
    return any(
        name.startswith(("/dev/pts/", "/dev/tty", "anon_inode:[eventpoll]")) for name in names
    )


def _awaited(thread: str) -> list[int]:
    """The descriptors from which a sleeping thread wants to read."""
    number, first, second, *_ = (int(word, 0) for word in _read(f"{thread}/syscall").split())
    call = _CALL_NAMES[number]
    if call == "read":
        return [first]
    if call == "epoll":
        return [*map(int, re.findall(rb"tfd: *(\d+)", _read(f"{thread}/fdinfo/{first}")))]
    if call == "poll":
        entries = struct.iter_unpack("ihh", _memory(thread, first, 8 * second))
        return [descriptor for descriptor, events, _ in entries if events & select.POLLIN]
    bits = int.from_bytes(_memory(thread, second, (first + 7) // 8), "little")
    return [descriptor for descriptor in range(first) if bits >> descriptor & 1]


def _memory(thread: str, address: int, size: int) -> bytes:
    with open(f"{thread}/mem", "rb", buffering=0) as file:
        return os.pread(file.fileno(), size, address) if address else b""


def _read(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:
        return file.read()
