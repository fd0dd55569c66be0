"""Decide what `--update` may write for a case that failed, or why it must leave the case alone."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Sequence

from falderal_adapters.outcome import Outcome, tidy
from falderal_py.comparisons import COMPARISONS
from falderal_py.model.case import DEFAULT_ERROR_COMPARISON, Case
from falderal_py.model.results import Result
from falderal_py.planning.corpus import Corpus

# With these, git takes a file for binary, and editors or Falderal 0.14 break its lines.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]")
# A line of a stack trace, as Python, Java, JavaScript, Ruby, Go and Rust print them.
_FRAME = re.compile(r'(?m)^\s+(?:File ".*", line \d|(?:at|from) .*:\d|/\S+:\d)')
_PYTHON_TRACEBACK = re.compile(r"(?ms)^Traceback \(most recent call last\):\n.*^ [^\n]*\n(\S.*)\Z")


class Refusal(Exception):
    """Why a case is not updated."""


def choose_answer(corpus: Corpus, results: Sequence[Result]) -> Outcome:
    """`results` are those of one case, from every implementation that ran it."""
    first, case = results[0], results[0].case
    require_answers(results)
    if case.included:
        raise Refusal(
            f"it is only included by {case.document}; except it there, or update {case.spec}"
        )
    if _has_pattern(corpus, case):
        raise Refusal("its expectation is a pattern")
    for result in results:
        if gist(result) != gist(first):
            raise Refusal(f"{first.impl} and {result.impl} disagree; choose one with --impl")
    answer = _without_traceback(first)
    _check_writable(case, answer, corpus.files[case.spec].source.encoding)
    if answer.kind == "error":
        _check_error(case, answer)
    _check_portable(case, answer, corpus.config.root)
    return _to_the_byte(corpus, case, answer)


def _to_the_byte(corpus: Corpus, case: Case, answer: Outcome) -> Outcome:
    """Where a comparison sees every line end, the answer must be written with all of them."""
    names = case.expectation.comparison, case.expectation.error_comparison
    output, error = (corpus.config.extensions.find(COMPARISONS, name).verbatim for name in names)
    if answer.kind == "output":
        return answer._replace(text=answer.stdout or answer.text, exact=True) if output else answer
    text = answer.untidied if error and answer.untidied else answer.text
    return answer._replace(text=text, exact=output or error)


def require_answers(results: Sequence[Result]) -> None:
    for result in results:
        if not result.actual.answered:
            raise Refusal(f"{result.impl} gave no answer ({result.actual.kind})")


def gist(result: Result) -> tuple[object, ...]:
    """The part of its outcome that an update would write, and the line ends that were compared."""
    answer = _without_traceback(result)
    compared = [each.actual for each in result.mismatches] if answer.kind == "output" else []
    return answer.kind, answer.text, _printed_before(result.case, answer), *compared


def _printed_before(case: Case, answer: Outcome) -> str:
    return "" if case.expectation.output is None else tidy(answer.stdout)


def _has_pattern(corpus: Corpus, case: Case) -> bool:
    names = case.expectation.comparison, case.expectation.error_comparison
    return any(corpus.config.extensions.find(COMPARISONS, name).pattern for name in names)


def _without_traceback(result: Result) -> Outcome:
    """Where a part of an error will do, the message is the part that lasts."""
    actual = result.actual
    in_part = result.case.expectation.error_comparison == DEFAULT_ERROR_COMPARISON
    if actual.kind == "error" and in_part and (traceback := _PYTHON_TRACEBACK.search(actual.text)):
        return actual._replace(text=traceback[1])
    return actual


def _check_writable(case: Case, answer: Outcome, encoding: str) -> None:
    if answer.reason:
        raise Refusal(f"the format cannot hold its {answer.kind}: {answer.reason}")
    text = answer.text + _printed_before(case, answer)
    # A file that holds nothing but the answer can hold any character.
    if not case.folder and (control := _CONTROL.search(text)):
        name = (
            "carriage return"
            if control[0] == "\r"
            else f"control character U+{ord(control[0]):04X}"
        )
        raise Refusal(f"the format cannot hold the {name} in its {answer.kind}")
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        raise Refusal(f"the file's encoding, {encoding}, cannot hold its {answer.kind}") from None


def _check_error(case: Case, answer: Outcome) -> None:
    if not answer.text:
        raise Refusal("its error has no text, and an empty expectation would accept any error")
    if answer.status and case.expectation.status not in (None, answer.status):
        raise Refusal(f"its exit status is {answer.status}, and its options ask for another")


def _check_portable(case: Case, answer: Outcome, root: str) -> None:
    """Outputs too, since `2>&1 | cat` turns a stack trace into one."""
    remedy = "write the part that matters by hand"
    asked, expected = " ".join([case.body, case.input or "", *case.args]), case.expectation.text
    if _FRAME.search(answer.text) and not _FRAME.search(f"{expected}\n{asked}"):
        raise Refusal(f"its {answer.kind} is a stack trace; {remedy}")
    folders = {root, os.path.realpath(root), tempfile.gettempdir()} - {os.sep}
    if any(folder + os.sep in answer.text and folder not in asked for folder in folders):
        raise Refusal(f"its {answer.kind} holds a path of this machine; {remedy}")
