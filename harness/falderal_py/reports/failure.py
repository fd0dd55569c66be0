"""Put into words how a result differs from its expectation, for every report alike."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Iterable, Sequence

from falderal_py.model.case import Case, Expectation
from falderal_py.model.results import Result
from falderal_py.model.text import clip, one_line, printable, show_whitespace

MAX_LINES = 200
MAX_WIDTH = 2000
_CONTEXT = 40
_HOW = {"exact": "", "whitespace": " (ignoring whitespace)", "regex": " (as a regular expression)"}


def expectation_label(expectation: Expectation) -> str:
    """Such as `error` or `output (ignoring whitespace)`."""
    return "error" if expectation.kind == "error" else f"output{_HOW[expectation.comparison]}"


def headline(result: Result) -> str:
    """One printable line."""
    expected, actual = result.case.expectation, result.actual
    if result.status == "xpass":
        line = f"passes, but is listed as a known failure: {result.known}"
    elif result.status == "pass":
        line = "as expected"
    elif not actual.answered:
        line = actual.reason
    else:
        if actual.kind != expected.kind:
            line = f"expected an {expected.kind}, got an {actual.kind}"
        elif actual.kind == "error":
            line = "the error lacks the expected text"
        else:
            line = f"the output differs{_HOW[expected.comparison]}"
        line += f"; {actual.reason}" if actual.reason else ""
    return clip(one_line(line), MAX_WIDTH)


def diff(result: Result) -> list[str]:
    """Printable lines marked `-` expected, `+` actual, or with a space for both.

    Whitespace is visible in the lines that differ. Long stretches are left out, at a `@@` line.
    """
    expected, actual = result.case.expectation, result.actual
    old = expected.text.split("\n")
    new = actual.text.split("\n") if actual.text or actual.answered else []
    if actual.kind != expected.kind:
        # Spacing cannot be the trouble, and a message reads better without the marks.
        return _marked("-", old, printable) + _marked("+", new, printable)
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


def grouped(results: Iterable[Result]) -> list[list[Result]]:
    """The results of one case, together where one account does for them all."""
    groups: dict[object, list[Result]] = {}
    for result in results:
        groups.setdefault((result.status, result.outcome, result.known), []).append(result)
    return list(groups.values())


def example(case: Case) -> list[tuple[str, list[str]]]:
    parts = [("Description", case.description or None), ("Body", case.body), ("Input", case.input)]
    return [(label, excerpt(text)) for label, text in parts if text is not None]


def sections(result: Result) -> list[tuple[str, list[str]]]:
    """What a reader needs to see of a result, as labelled runs of printable lines."""
    case = result.case
    shown = example(case)
    if result.status not in ("pass", "xpass"):
        legend = f"- expected {case.expectation.kind}, + actual {result.actual.kind}"
        shown.append((f"Diff ({legend})", diff(result)))
    return shown


def excerpt(text: str) -> list[str]:
    lines = text.split("\n")
    shown = [printable(clip(line, MAX_WIDTH)) for line in lines[:MAX_LINES]]
    return shown + [f"… and {len(lines) - MAX_LINES} more lines"] * (len(lines) > MAX_LINES)


def explain(result: Result) -> str:
    """The whole account, as plain text."""
    lines = [f"{one_line(result.case.location)}: {headline(result)}"]
    for label, content in sections(result):
        lines += [f"{label}:", *(f"  {line}" for line in content)]
    return "\n".join(lines)
