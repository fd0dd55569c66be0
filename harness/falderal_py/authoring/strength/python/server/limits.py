"""End a child that takes too long, by measures that do not depend on how busy the machine is."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

# The kernel ends the process with this signal, even in the middle of a huge multiplication.
OUT_OF_TIME = signal.SIGPROF
_SHORTEST_ALARM = 0.01


@contextmanager
def limited(cpu_seconds: float, blocked_seconds: float) -> Iterator[None]:
    """The second limit is for a mutant that sleeps or deadlocks, and so uses no CPU time."""
    started = _time_blocked()

    def check(number: int, frame: object) -> None:
        left = blocked_seconds - (_time_blocked() - started)
        if left <= 0:
            os.kill(os.getpid(), OUT_OF_TIME)
        signal.setitimer(signal.ITIMER_REAL, max(left, _SHORTEST_ALARM))

    signal.signal(signal.SIGALRM, check)
    signal.setitimer(signal.ITIMER_REAL, blocked_seconds)
    signal.setitimer(signal.ITIMER_PROF, cpu_seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.setitimer(signal.ITIMER_REAL, 0)


def _time_blocked() -> float:
    """A clock that stops while this process runs and, on Linux, while it waits for a core."""
    try:
        with open("/proc/self/schedstat", "rb", buffering=0) as file:
            queued = int(file.read(100).split()[1]) / 1e9
    except OSError:
        queued = 0
    return time.monotonic() - time.process_time() - queued
