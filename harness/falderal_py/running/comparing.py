"""Compare two texts, under the time limit.

Comparing holds Python's lock, which would make the cases on other threads time out. So it gets a
moment here, and if that is not enough it starts again in a child process.
"""

from __future__ import annotations

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import partial

from falderal_adapters.adapter import Context, Request
from falderal_adapters.outcome import Outcome, tidy
from falderal_py.comparisons import COMPARISONS, Comparison
from falderal_py.model.case import Expectation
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


def without_ignored(
    extensions: Extensions, outcome: Outcome, expected: Expectation, timeout: float
) -> tuple[Outcome, Expectation]:
    """Both sides without what the option `ignore` matches. May raise TooSlow."""
    remove = partial(_removed, extensions, outcome, expected)
    is_interruptible = threading.current_thread() is threading.main_thread()
    return within(timeout, remove) if is_interruptible else remove()


def _removed(
    extensions: Extensions, outcome: Outcome, expected: Expectation
) -> tuple[Outcome, Expectation]:
    remove = partial(re.compile(expected.ignore, re.MULTILINE).sub, "")

    def from_trimmed(text: str) -> str:
        """Its last line gets back its newline, so that a pattern for a whole line matches."""
        return tidy(remove(text + "\n"))

    def from_expected(text: str, comparison: str) -> str:
        """A pattern is not a text, and stays whole."""
        found = extensions.find(COMPARISONS, comparison)
        return text if found.pattern else remove(text) if found.verbatim else from_trimmed(text)

    outcome = outcome._replace(
        text=remove(outcome.text) if outcome.exact else from_trimmed(outcome.text),
        stdout=remove(outcome.stdout),
        stderr=remove(outcome.stderr),
        untidied=remove(outcome.untidied),
    )
    has_pattern = extensions.find(COMPARISONS, expected.comparison).pattern
    return outcome, expected._replace(
        text=from_expected(expected.text, expected.text_comparison),
        output=expected.output and from_expected(expected.output, expected.comparison),
        untrimmed=expected.untrimmed and (str if has_pattern else remove)(expected.untrimmed),
    )
