"""Compare two texts, under the time limit.

Comparing holds Python's lock, which would make the cases on other threads time out. So it gets a
moment here, and if that is not enough it starts again in a child process.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import partial

from falderal_adapters.adapter import Context, Request
from falderal_py.comparisons import COMPARISONS, Comparison
from falderal_py.model.cpu_limit import TooSlow, within
from falderal_py.model.extensions import BUILT_IN, Extensions

_CPU_SECONDS_HERE = 0.05
# Up to this many characters, only a pattern can be slow.
_SHORT = 1000
# What a child sends back of each text. It is more than a result keeps.
_MAX_SENT = 2**19

# Both texts as a diff should show them, or None if they match.
Difference = tuple[str, str] | None


def difference(
    extensions: Extensions, name: str, expected: str, actual: str, timeout: float
) -> Difference:
    """May raise TooSlow. A user's function is called just once, unless it is for patterns."""
    comparison = extensions.find(COMPARISONS, name)
    compare = partial(_difference, comparison, expected, actual)
    if not comparison.pattern and not _is_long_and_built_in(extensions, name, expected, actual):
        return compare()
    with suppress(TooSlow):
        return within(_CPU_SECONDS_HERE, compare)
    return _in_child(*extensions.locate(COMPARISONS, name), [expected, actual], timeout)


def _is_long_and_built_in(extensions: Extensions, name: str, *texts: str) -> bool:
    is_long = sum(map(len, texts)) > _SHORT
    return is_long and extensions.locate(COMPARISONS, name)[0].startswith(BUILT_IN)


def _difference(comparison: Comparison, expected: str, actual: str) -> Difference:
    verdict: object = comparison.matches(expected, actual)
    # A message or a list of differences is true in Python, and would pass every case.
    if isinstance(verdict, str | list | tuple | dict | set | Iterator):
        raise TypeError(f"a comparison must return True or False, not {type(verdict).__name__}")
    if verdict:
        return None
    return comparison.for_diff(expected, actual) if comparison.for_diff else (expected, actual)


def _in_child(reference: str, folder: str | None, texts: list[str], timeout: float) -> Difference:
    import json

    from falderal_adapters.python.adapter import Python, Target

    with closing(Python(Target(f"{__name__}:serve", (reference,), folder=folder))) as child:
        answer = child.run(Request(json.dumps(texts)), Context(timeout))
    if answer.kind == "timeout":
        raise TooSlow
    if answer.kind != "output":
        raise RuntimeError(answer.reason or answer.text)
    shown = json.loads(answer.text)
    return (shown[0], shown[1]) if shown else None


def serve(reference: str) -> Callable[[str, str], str]:
    """What the child process runs."""
    import json

    comparison = Extensions().find(COMPARISONS, reference)

    def answer(body: str, input: str) -> str:
        shown = _difference(comparison, *json.loads(body)) or ()
        return json.dumps([text[:_MAX_SENT] for text in shown])

    return answer
