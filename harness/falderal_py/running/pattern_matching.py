"""Match a pattern under a time limit, since a regular expression can take for ever.

Matching holds Python's lock, which would make the cases on other threads time out. So it gets a
moment here, and if that is not enough it starts again in a child process.
"""

from __future__ import annotations

import json
import signal
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from falderal_adapters.adapter import Context, Request
from falderal_py.comparisons import COMPARISONS
from falderal_py.model.extensions import Extensions

_CPU_SECONDS_HERE = 0.05


class TooSlow(BaseException):
    """Not an Exception, which a comparison might catch."""


def matches_in_time(
    extensions: Extensions, name: str, expected: str, actual: str, timeout: float
) -> object:
    if threading.current_thread() is threading.main_thread():
        with suppress(TooSlow):
            return _match_here(extensions.find(COMPARISONS, name).matches, expected, actual)
    from falderal_adapters.python import Python, Target

    reference, folder = extensions.locate(COMPARISONS, name)
    with closing(Python(Target(f"{__name__}:matcher", (reference,), folder=folder))) as child:
        answer = child.run(Request(json.dumps([expected, actual])), Context(timeout))
    if answer.kind == "timeout":
        raise TooSlow
    if answer.kind != "output":
        raise RuntimeError(answer.reason or answer.text)
    return json.loads(answer.text)


def _match_here(matches: Callable[[str, str], bool], expected: str, actual: str) -> bool:
    def expire(number: int, frame: Any) -> None:
        raise TooSlow

    # Not SIGALRM, which pytest-timeout uses.
    previous = signal.signal(signal.SIGVTALRM, expire)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, _CPU_SECONDS_HERE)
        return matches(expected, actual)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def matcher(reference: str) -> Callable[[str, str], str]:
    """What the child process runs."""
    matches = Extensions().find(COMPARISONS, reference).matches
    return lambda body, input: json.dumps(bool(matches(*json.loads(body))))
