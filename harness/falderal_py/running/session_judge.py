"""Judge a session entry by entry."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from falderal_adapters.outcome import Outcome, tidy
from falderal_py.comparisons import ANY
from falderal_py.model.case import DEFAULT_COMPARISON, Expectation
from falderal_py.model.results import Mismatch
from falderal_py.model.text import encodable


def judge_entries(
    outcome: Outcome,
    expected: Sequence[Expectation],
    mismatches: Callable[[Outcome, Expectation], Iterator[Mismatch]],
) -> Iterator[Mismatch]:
    """`mismatches` judges one answer. The entry at which a session stopped is a mismatch too."""
    if outcome.kind == "unavailable":
        return
    for index, (answer, expectation) in enumerate(zip(outcome.answers, expected, strict=False)):
        if _is_shown_whole(answer, expectation):
            answer = Outcome("output", answer.on_screen)
        if expectation.untrimmed is None:  # Its format cannot show newlines at an answer's ends.
            answer = answer._replace(stdout=tidy(answer.stdout), untidied="")
        for mismatch in mismatches(answer, _for(answer, expectation)):
            yield mismatch._replace(entry=index)
    if (reached := len(outcome.answers)) < len(expected):
        yield Mismatch(encodable(outcome.reason) or "it got no answer", entry=reached)


def _is_shown_whole(answer: Outcome, expectation: Expectation) -> bool:
    """A pasted session has its errors as plain text. A loose comparison must not find one."""
    words = answer.on_screen.split()
    return bool(words) and expectation.kind == "output" and words == expectation.text.split()


def _for(answer: Outcome, expectation: Expectation) -> Expectation:
    """Where the transcript shows nothing, nothing may be printed, unless anything may."""
    if expectation.comparison == ANY:
        return expectation
    if expectation.kind == "output":
        return expectation if expectation.text else Expectation("output", "")
    if expectation.output is None and tidy(answer.stdout):
        return expectation._replace(output="", comparison=DEFAULT_COMPARISON)
    return expectation
