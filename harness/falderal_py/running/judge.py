"""Decide whether an outcome meets an expectation, and so what a result's status is."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from falderal_adapters.adapter import DEFAULT_TIMEOUT
from falderal_adapters.outcome import Outcome, tidy
from falderal_py.comparisons import COMPARISONS
from falderal_py.model.case import DEFAULT_ERROR_COMPARISON, Case, Expectation
from falderal_py.model.cpu_limit import TooSlow
from falderal_py.model.extensions import Extensions
from falderal_py.model.results import Mismatch, Result, Status, printed
from falderal_py.model.text import encodable
from falderal_py.results.known_failures import KnownFailures
from falderal_py.running.pattern_matching import matches_in_time
from falderal_py.running.session_judge import judge_entries

# A result keeps this much of each text, after it has been judged whole.
MAX_KEPT = 2**18


class Judge:
    """`max_kept` of None keeps every text whole."""

    def __init__(
        self,
        extensions: Extensions,
        known: KnownFailures | None = None,
        max_kept: int | None = MAX_KEPT,
    ) -> None:
        self._extensions, self._known, self._max_kept = extensions, known or {}, max_kept

    def result(
        self,
        case: Case,
        impl: str,
        outcome: Outcome,
        seconds: float = 0.0,
        timeout: float = DEFAULT_TIMEOUT,
    ) -> Result:
        """`timeout` bounds the matching of a pattern."""
        try:
            status, mismatches = self._verdict(outcome, case.expectation, timeout)
        except TooSlow:
            reason = f"its pattern was still being matched after {timeout:g} s; simplify it"
            status, mismatches = "timeout", ()
            outcome = outcome._replace(kind="timeout", reason=reason)
        as_written = not mismatches and _is_as_written(outcome, case.expectation)
        kept = None if as_written else self._fit_to_store(outcome)
        return self._apply_known(Result(case, impl, status, kept, "", seconds, mismatches))

    def satisfies(self, outcome: Outcome, expectation: Expectation) -> bool:
        try:
            return self._verdict(outcome, expectation, DEFAULT_TIMEOUT)[0] == "pass"
        except TooSlow:
            return False

    def _apply_known(self, result: Result) -> Result:
        if not self._known or result.status == "unavailable":
            return result
        entry = self._known.get((encodable(result.impl), encodable(result.case.id)))
        if not entry or (entry.flaky and result.status == "pass"):
            return result
        status: Status = "xpass" if result.status == "pass" else "xfail"
        return result._replace(status=status, known=entry.reason)

    def _verdict(
        self, outcome: Outcome, expectation: Expectation, timeout: float
    ) -> tuple[Status, tuple[Mismatch, ...]]:
        mismatches: tuple[Mismatch, ...] = ()
        compare = partial(self._mismatches, timeout=timeout)
        if expectation.answers:
            mismatches = tuple(judge_entries(outcome, expectation.answers, compare))
        elif outcome.answered:
            mismatches = tuple(compare(outcome, expectation))
        if outcome.kind == "timeout" or outcome.kind == "crash" or outcome.kind == "unavailable":
            return outcome.kind, mismatches
        return "fail" if mismatches else "pass", mismatches

    def _mismatches(
        self, outcome: Outcome, expected: Expectation, timeout: float
    ) -> Iterator[Mismatch]:
        if outcome.kind != expected.kind:
            summary = f"expected an {expected.kind}, got an {outcome.kind}"
            yield self._mismatch(summary, expected.text, outcome.text)
            return
        if outcome.kind == "output" or expected.output is not None:
            what = "the output" if outcome.kind == "output" else "the output before the error"
            texts = self._outputs(outcome, expected)
            yield from self._compare(what, expected.comparison, *texts, timeout)
        if outcome.kind == "error":
            name = expected.error_comparison
            yield from self._compare("the error", name, expected.text, outcome.text, timeout)
        elif expected.quiet and tidy(outcome.stderr):
            yield self._mismatch("expected nothing on standard error", "", tidy(outcome.stderr))
        if None not in (expected.status, outcome.status) and outcome.status != expected.status:
            yield Mismatch(f"expected exit status {expected.status}, got {outcome.status}")

    def _outputs(self, outcome: Outcome, expected: Expectation) -> tuple[str, str]:
        """The expected and the actual output, as the comparison wants them."""
        comparison = self._extensions.find(COMPARISONS, expected.comparison)
        if comparison.untrimmed and expected.untrimmed is not None:
            return expected.untrimmed, printed(outcome)
        if expected.output is not None:
            return expected.output, tidy(outcome.stdout)
        return expected.text, outcome.text

    def _compare(
        self, what: str, name: str, expected: str, actual: str, timeout: float
    ) -> Iterator[Mismatch]:
        comparison = self._extensions.find(COMPARISONS, name)
        try:
            if comparison.pattern:
                returned = matches_in_time(self._extensions, name, expected, actual, timeout)
            else:
                returned = comparison.matches(expected, actual)
            if _as_verdict(returned):
                return
            summary = _summary(what, name, comparison.label)
            if comparison.for_diff:
                expected, actual = comparison.for_diff(expected, actual)
        except (Exception, SystemExit) as error:  # A user's function may choke on a wrong answer.
            summary = f"{what} could not be compared: {name} raised {error!r}"
        yield self._mismatch(summary, expected, actual)

    def _mismatch(self, summary: str, expected: str, actual: str) -> Mismatch:
        return Mismatch(encodable(summary), self._clip(expected), self._clip(actual))

    def _fit_to_store(self, outcome: Outcome) -> Outcome:
        """An answer gets a reason when its text is no longer what was printed."""
        text, reason = self._clip(outcome.text), encodable(outcome.reason)
        if outcome.answered and len(outcome.text) > (self._max_kept or len(outcome.text)):
            reason = f"only the first {MAX_KEPT:,} of its {len(outcome.text):,} characters are kept"
        elif outcome.answered and text != outcome.text:
            reason = "it has bytes that are not UTF-8, shown as \\xNN"
        stdout, stderr = self._clip(outcome.stdout), self._clip(outcome.stderr)
        answers = tuple(map(self._fit_to_store, outcome.answers))
        return Outcome(outcome.kind, text, reason, stdout, stderr, outcome.status, answers)

    def _clip(self, text: str) -> str:
        return encodable(text[: self._max_kept])


def _is_as_written(outcome: Outcome, expectation: Expectation) -> bool:
    """Such an outcome need not be stored, since the case already holds all that it says."""
    if outcome.stderr or outcome.answers:
        return False
    return outcome.kind == "output" and outcome.text == expectation.text


def _as_verdict(returned: object) -> bool:
    """A message or a list of differences is true in Python, and would pass every case."""
    if isinstance(returned, str | list | tuple | dict | set | Iterator):
        raise TypeError(f"a comparison must return True or False, not {type(returned).__name__}")
    return bool(returned)


def _summary(what: str, comparison: str, label: str) -> str:
    if comparison == DEFAULT_ERROR_COMPARISON:
        return f"{what} lacks the expected text"
    return f"{what} differs ({label})" if label else f"{what} differs"
