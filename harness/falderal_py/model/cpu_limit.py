"""Stop a call that takes too much CPU time, as a regular expression can."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class TooSlow(BaseException):
    """Not an Exception, which the call might catch."""


def within(seconds: float, call: Callable[[], T]) -> T:
    """Only the main thread can be interrupted, so on any other this raises TooSlow at once."""
    if threading.current_thread() is not threading.main_thread():
        raise TooSlow
    # Not SIGALRM, which pytest-timeout uses.
    previous = signal.signal(signal.SIGVTALRM, _expire)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
        return call()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def _expire(number: int, frame: object) -> None:
    raise TooSlow
