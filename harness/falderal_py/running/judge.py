"""Decide whether an outcome meets an expectation, and so what a result's status is."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from falderal_adapters.adapter import DEFAULT_TIMEOUT
from falderal_adapters.outcome import Outcome, tidy
from falderal_py.comparisons import COMPARISONS
from falderal_py.model.case import DEFAULT_ERROR_COMPARISON, Case, Expectation
from falderal_py.model.cpu_limit import TooSlow
from falderal_py.model.extensions import Extensions
from falderal_py.model.results import Mismatch, Result, Status
from falderal_py.model.text import encodable
from falderal_py.results.known_failures import KnownFailures
from falderal_py.running.comparing import difference, without_ignored
from falderal_py.running.session_judge import judge_entries

# A result keeps this much of each text, after it has been judged whole.
MAX_KEPT = 2**18


class Judge:
    """`max_kept` of None keeps every text whole.

    A `legacy` judge is Falderal 0.14's: it trims the newlines of an answer but not those of an
    expectation, so one that starts or ends with an empty line is never met.
    """

    def __init__(
        self,
        extensions: Extensions,
        known: KnownFailures | None = None,
        max_kept: int | None = MAX_KEPT,
        legacy: bool = False,
    ) -> None:
        self._extensions, self._known, self._max_kept = extensions, known or {}, max_kept
        self._tidy: Callable[[str], str] = str if legacy else tidy

    def result(
        self,
        case: Case,
        impl: str,
        outcome: Outcome,
        seconds: float = 0.0,
        timeout: float = DEFAULT_TIMEOUT,
    ) -> Result:
        """`timeout` bounds each comparison."""
        try:
            status, mismatches = self._verdict(outcome, case.expectation, timeout)
        except TooSlow:
            reason = f"its answer was still being compared with the expectation after {timeout:g} s"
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

    def is_known(self, case: Case, impl: str) -> bool:
        return (encodable(impl), encodable(case.id)) in self._known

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
            attempts = (tuple(compare(outcome, each)) for each in expectation.each_alternative())
            mismatches = min(attempts, key=len)
        if outcome.kind == "timeout" or outcome.kind == "crash" or outcome.kind == "unavailable":
            return outcome.kind, mismatches
        return "fail" if mismatches else "pass", mismatches

    def _mismatches(
        self, outcome: Outcome, expected: Expectation, timeout: float
    ) -> Iterator[Mismatch]:
        if expected.ignore:
            outcome, expected = without_ignored(self._extensions, outcome, expected, timeout)
        if (expected.status, outcome.kind) == (0, "output") and (said := tidy(outcome.stderr)):
            # The expected error is one that a program reports, and then goes on to succeed.
            outcome = outcome._replace(kind="error", text=said, untidied=outcome.stderr)
        if outcome.kind == expected.kind:
            yield from self._wrong_parts(outcome, expected, timeout)
        else:
            summary = f"expected an {expected.kind}, got an {outcome.kind}"
            yield self._mismatch(summary, expected.text, outcome.text)

    def _wrong_parts(
        self, outcome: Outcome, expected: Expectation, timeout: float
    ) -> Iterator[Mismatch]:
        if outcome.kind == "output" or expected.output is not None:
            what = "the output" if outcome.kind == "output" else "the output before the error"
            texts = self._outputs(outcome, expected)
            yield from self._compare(what, expected.comparison, *texts, timeout)
        if outcome.kind == "error":
            texts = self._errors(outcome, expected)
            yield from self._compare("the error", expected.error_comparison, *texts, timeout)
        elif expected.quiet and tidy(outcome.stderr):
            yield self._mismatch("expected nothing on standard error", "", tidy(outcome.stderr))
        if None not in (expected.status, outcome.status) and outcome.status != expected.status:
            yield Mismatch(f"expected exit status {expected.status}, got {outcome.status}")

    def _outputs(self, outcome: Outcome, expected: Expectation) -> tuple[str, str]:
        """The expected and the actual output, with their line ends treated alike."""
        comparison = self._extensions.find(COMPARISONS, expected.comparison)
        keeps_ends = expected.untrimmed is not None
        written = _written_output(expected)
        is_output = outcome.kind == "output"
        given = outcome.stdout or (outcome.text if is_output else "")
        if comparison.verbatim or (outcome.exact and not keeps_ends):
            return written, given
        if comparison.untrimmed and keeps_ends:
            return written.replace("\r\n", "\n"), given.replace("\r\n", "\n")
        # An adapter has tidied the text of its answer, unless that is exact.
        return self._tidy(written), outcome.text if is_output and not outcome.exact else tidy(given)

    def _errors(self, outcome: Outcome, expected: Expectation) -> tuple[str, str]:
        """The same for the text of an error."""
        if self._extensions.find(COMPARISONS, expected.error_comparison).verbatim:
            return expected.text, outcome.untidied or outcome.text
        return self._tidy(expected.text), outcome.text

    def _compare(
        self, what: str, name: str, expected: str, actual: str, timeout: float
    ) -> Iterator[Mismatch]:
        label = self._extensions.find(COMPARISONS, name).label
        try:
            if shown := difference(self._extensions, name, expected, actual, timeout):
                yield self._mismatch(_summary(what, name, label), *shown)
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
        return outcome._replace(
            text=text,
            reason=reason,
            stdout=self._clip(outcome.stdout),
            stderr=self._clip(outcome.stderr),
            untidied=self._clip(outcome.untidied),
            answers=tuple(map(self._fit_to_store, outcome.answers)),
            # These serve only to reach the verdict.
            on_screen="",
            verbatim=None,
            warm=False,
        )

    def _clip(self, text: str) -> str:
        return encodable(text[: self._max_kept])


def _written_output(expected: Expectation) -> str:
    texts = expected.untrimmed, expected.output, expected.text
    return next(text for text in texts if text is not None)


def _is_as_written(outcome: Outcome, expectation: Expectation) -> bool:
    """Such an outcome need not be stored, since the case already holds all that it says."""
    if outcome.stderr or outcome.answers:
        return False
    return outcome.kind == "output" and outcome.text == expectation.text


def _summary(what: str, comparison: str, label: str) -> str:
    if comparison == DEFAULT_ERROR_COMPARISON:
        return f"{what} lacks the expected text"
    return f"{what} differs ({label})" if label else f"{what} differs"
