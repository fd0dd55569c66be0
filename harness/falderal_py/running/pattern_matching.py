"""Match a pattern under a time limit, since a regular expression can take for ever.

Matching holds Python's lock, which would make the cases on other threads time out. So it gets a
moment here, and if that is not enough it starts again in a child process.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing, suppress

from falderal_adapters.adapter import Context, Request
from falderal_py.comparisons import COMPARISONS
from falderal_py.model.cpu_limit import TooSlow, within
from falderal_py.model.extensions import Extensions

_CPU_SECONDS_HERE = 0.05


def matches_in_time(
    extensions: Extensions, name: str, expected: str, actual: str, timeout: float
) -> object:
    matches = extensions.find(COMPARISONS, name).matches
    with suppress(TooSlow):
        return within(_CPU_SECONDS_HERE, lambda: matches(expected, actual))
    import json

    from falderal_adapters.python.adapter import Python, Target

    reference, folder = extensions.locate(COMPARISONS, name)
    with closing(Python(Target(f"{__name__}:matcher", (reference,), folder=folder))) as child:
        answer = child.run(Request(json.dumps([expected, actual])), Context(timeout))
    if answer.kind == "timeout":
        raise TooSlow
    if answer.kind != "output":
        raise RuntimeError(answer.reason or answer.text)
    return json.loads(answer.text)


def matcher(reference: str) -> Callable[[str, str], str]:
    """What the child process runs."""
    import json

    matches = Extensions().find(COMPARISONS, reference).matches
    return lambda body, input: json.dumps(bool(matches(*json.loads(body))))
