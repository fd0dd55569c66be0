"""Put into words how a result differs from its expectation, for every report alike."""

from __future__ import annotations

import difflib
import shlex
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from falderal_adapters.outcome import Outcome, tidy
from falderal_py.comparisons import COMPARISONS
from falderal_py.model.case import DEFAULT_COMPARISON, DEFAULT_ERROR_COMPARISON, Case, Expectation
from falderal_py.model.extensions import Extensions
from falderal_py.model.results import PASSED, Mismatch, Result
from falderal_py.model.text import clip, one_line, printable, show_whitespace
from falderal_py.reports.entries import wrong_entries

MAX_LINES = 200
MAX_WIDTH = 2000
_CONTEXT = 40


def expectation_label(expectation: Expectation) -> str:
    """Such as `error` or `output (ignoring whitespace)`."""
    notes = []
    if expectation.text_comparison not in (DEFAULT_COMPARISON, DEFAULT_ERROR_COMPARISON):
        notes.append(_comparison_label(expectation.text_comparison))
    if expectation.status is not None:
        notes.append(f"exit status {expectation.status}")
    return f"{expectation.kind} ({', '.join(notes)})" if notes else expectation.kind


@cache
def _comparison_label(name: str) -> str:
    """A results file is only data, so nothing that it names is loaded unless it is installed."""
    installed = name in COMPARISONS.installed()
    return (installed and Extensions().find(COMPARISONS, name).label) or f"compared by {name}"


def headline(result: Result) -> str:
    """One printable line."""
    actual = result.actual
    if result.status == "xpass":
        line = f"passes, but is listed as a known failure: {result.known}"
    elif result.status == "pass":
        line = "as expected"
    elif wrong := wrong_entries(result):
        line = _session_headline(wrong)
    elif not actual.answered:
        line = actual.reason
    else:
        summaries = [mismatch.summary for mismatch in _mismatches(result)]
        line = "; ".join(filter(None, [*summaries, actual.reason]))
    return clip(one_line(line), MAX_WIDTH)


def _session_headline(wrong: Sequence[Result]) -> str:
    first, last = wrong[0], wrong[-1]
    parts = [headline(first)]
    if later := sum(each.actual.answered for each in wrong[1:]):
        parts.append(f"{later} later {'entry differs' if later == 1 else 'entries differ'} too")
    if last is not first and not last.actual.answered:
        parts.append(f"at line {last.line}, {last.actual.reason}")
    return "; ".join(parts)


def _mismatches(result: Result) -> Sequence[Mismatch]:
    """Results of format 1, and outcomes that are no answer, have none of their own."""
    if result.mismatches:
        return result.mismatches
    expected, actual = result.case.expectation, result.actual
    if actual.kind != expected.kind:
        summary = f"expected an {expected.kind}, got an {actual.kind}"
    elif actual.kind == "error":
        summary = "the error lacks the expected text"
    else:
        summary = expectation_label(expected).replace("output", "the output differs", 1)
    return [Mismatch(summary, expected.text, actual.text)]


def diff(result: Result) -> list[str]:
    """Printable lines marked `-` expected, `+` actual, or with a space for both.

    Whitespace is visible in the lines that differ. Long stretches are left out, at a `@@` line.
    """
    if wrong := wrong_entries(result):
        return [line for entry in wrong for line in _entry_diff(entry)]
    return _answer_diff(result)


def _entry_diff(entry: Result) -> list[str]:
    typed = [f" {line}" for line in excerpt(entry.case.body)]
    return [f"@@ line {entry.line}: {headline(entry)}", *typed, *_answer_diff(entry)]


def _answer_diff(result: Result) -> list[str]:
    expected, actual = result.case.expectation, result.actual
    if actual.kind != expected.kind and not _is_pasted_error(result):
        # Spacing cannot be the trouble, and a message reads better without the marks.
        new = actual.text.split("\n") if actual.text or actual.answered else []
        old = expected.text.split("\n") if expected.text else []
        return _marked("-", old, printable) + _marked("+", new, printable)
    mismatches = _mismatches(result)
    lines = []
    for mismatch in mismatches:
        if len(mismatches) > 1 or mismatch.expected == mismatch.actual:
            lines.append(f"@@ {one_line(mismatch.summary)}")
        if mismatch.expected != mismatch.actual:
            lines += _diff_lines(mismatch.expected.split("\n"), mismatch.actual.split("\n"))
    return lines


def _is_pasted_error(result: Result) -> bool:
    """A transcript may show an error as plain text. Then most of its lines are usually right."""
    old, new = result.case.expectation.text.split("\n"), result.actual.text.split("\n")
    return result.actual.kind == "error" and old != new and new[0] in filter(None, old)


def _diff_lines(old: list[str], new: list[str]) -> list[str]:
    # Matching is quadratic at worst, so it starts at the first difference and does not go far.
    start = max(0, _common(old, new) - 3)
    window = slice(start, start + MAX_LINES)
    lines = [f"@@ from line {start + 1}"] if start else []
    for tag, a, b, c, d in difflib.SequenceMatcher(None, old[window], new[window]).get_opcodes():
        if tag == "equal":
            lines += [" " + clip(printable(line), MAX_WIDTH) for line in old[window][a:b]]
        else:
            removed, added = _near_the_difference(old[window][a:b], new[window][c:d])
            lines += _marked("-", removed) + _marked("+", added)
    if max(len(old), len(new)) > window.stop:
        lines.append(f"@@ and more, after line {window.stop}")
    return lines


def _common(old: Sequence[str], new: Sequence[str]) -> int:
    """The length of the start that they share."""
    differences = (i for i, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(differences, min(len(old), len(new)))


def _near_the_difference(old: list[str], new: list[str]) -> tuple[list[str], list[str]]:
    """Long lines lose their common start, where clipping would leave them looking the same."""
    for index, (a, b) in enumerate(zip(old, new, strict=False)):
        if max(len(a), len(b)) > MAX_WIDTH and a[: MAX_WIDTH - 1] == b[: MAX_WIDTH - 1]:
            start = max(0, _common(a, b) - _CONTEXT)
            old[index], new[index] = f"…{a[start:]}", f"…{b[start:]}"
    return old, new


def _marked(mark: str, lines: list[str], show: Callable[[str], str] = show_whitespace) -> list[str]:
    shown = [mark + show(clip(line, MAX_WIDTH)) for line in lines[:MAX_LINES]]
    return shown + [f"@@ and {len(lines) - MAX_LINES} more lines"] * (len(lines) > MAX_LINES)


def grouped(results: Iterable[Result], by_streams: bool = False) -> list[list[Result]]:
    """The results of one case, grouped so that one explanation serves each group."""
    groups: dict[object, list[Result]] = {}
    for result in results:
        actual = result.actual
        shown = (
            actual.text if result.status in PASSED else (actual.kind, actual.text, actual.reason)
        )
        printed = repr(wrong_streams(result)) if by_streams and result.status not in PASSED else ""
        account = result.status, shown, result.known, result.mismatches, printed
        groups.setdefault(account, []).append(result)
    return list(groups.values())


def wrong_streams(result: Result) -> list[tuple[str, list[str]]]:
    return [] if result.status in PASSED else streams(result.actual)


def example(case: Case) -> list[tuple[str, list[str]]]:
    parts = [
        ("Name", case.name or None),
        ("Description", case.description or None),
        ("Session", _typed(case)) if case.entries else ("Body", case.body),
        ("Input", case.input),
        ("Arguments", shlex.join(case.args) or None),
    ]
    return [(label, excerpt(text)) for label, text in parts if text is not None]


def _typed(case: Case) -> str:
    return "\n".join(entry.shown for entry in case.entries)


def sections(result: Result) -> list[tuple[str, list[str]]]:
    """What a reader needs to see of a result, as labelled runs of printable lines."""
    case = result.case
    shown = example(case)
    if result.status not in PASSED:
        shown.append((f"Diff ({_legend(result)})", diff(result)))
        shown += streams(result.actual)
    return shown


def _legend(result: Result) -> str:
    """It names no stream where the diff may be of either."""
    expected, actual = result.case.expectation, result.actual
    checks_both = expected.output is not None or (expected.quiet and actual.stderr)
    if result.case.entries or (checks_both and actual.kind == expected.kind):
        return "- expected, + actual"
    return f"- expected {expected.kind}, + actual {actual.kind}"


def streams(outcome: Outcome) -> list[tuple[str, list[str]]]:
    """What was printed beside the outcome's own text, and a failing exit status."""
    printed = {"Standard output": tidy(outcome.stdout), "Standard error": tidy(outcome.stderr)}
    shown = [
        (label, excerpt(text))
        for label, text in printed.items()
        if text and text != tidy(outcome.text)
    ]
    return [*shown, ("Exit status", [str(outcome.status)])] if outcome.status else shown


def excerpt(text: str) -> list[str]:
    lines = text.split("\n")
    shown = [printable(clip(line, MAX_WIDTH)) for line in lines[:MAX_LINES]]
    return shown + [f"… and {len(lines) - MAX_LINES} more lines"] * (len(lines) > MAX_LINES)


def explain(result: Result) -> str:
    """The whole account, as plain text."""
    lines = [f"{one_line(result.location)}: {headline(result)}"]
    for label, content in sections(result):
        lines += [f"{label}:", *(f"  {line}" for line in content)]
    return "\n".join(lines)
