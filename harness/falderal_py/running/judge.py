"""Decide whether an outcome meets an expectation, and so what a result's status is."""

from __future__ import annotations

import re

from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Case, Expectation
from falderal_py.model.results import Result, Status
from falderal_py.model.text import encodable
from falderal_py.results.known_failures import KnownFailures

# A result keeps this much of an outcome, after it has been judged whole.
MAX_KEPT = 2**18
# Whitespace still parts words and numbers: `1 2` is not `12`, nor `- 1` `-1`, nor `1 . 5` `1.5`.
_TOKEN = re.compile(r"(?:(?<![\w)\]])-?\.?(?=\d))?\w+(?:(?<=\d)\.\d\w*)*|\S")


def satisfies(outcome: Outcome, expectation: Expectation) -> bool:
    kind, text, comparison = expectation
    if outcome.kind != kind:
        return False
    if kind == "error":
        return text in outcome.text
    if comparison == "regex":
        return bool(re.fullmatch(text, outcome.text))
    if comparison == "whitespace":
        return _TOKEN.findall(text) == _TOKEN.findall(outcome.text)
    return text == outcome.text


def judge(case: Case, impl: str, outcome: Outcome, seconds: float, known: KnownFailures) -> Result:
    status: Status
    if outcome.kind == "timeout" or outcome.kind == "crash" or outcome.kind == "unavailable":
        status = outcome.kind
    else:
        status = "pass" if satisfies(outcome, case.expectation) else "fail"
    excuse = known.get((impl, case.id), "") if status != "unavailable" else ""
    if excuse:
        status = "xpass" if status == "pass" else "xfail"
    as_written = (outcome.kind, outcome.text) == ("output", case.expectation.text)
    return Result(case, impl, status, None if as_written else _kept(outcome), excuse, seconds)


def _kept(outcome: Outcome) -> Outcome:
    """Fit to store. An answer gets a reason when its text is no longer what was printed."""
    text = encodable(outcome.text[:MAX_KEPT])
    reason = encodable(outcome.reason)
    if outcome.answered and len(outcome.text) > MAX_KEPT:
        reason = f"only the first {MAX_KEPT:,} of its {len(outcome.text):,} characters are kept"
    elif outcome.answered and text != outcome.text:
        reason = "it has bytes that are not UTF-8, shown as \\xNN"
    return Outcome(outcome.kind, text, reason)
