"""The failures of a run: each cause once, and no more of them than a reader can use."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from itertools import groupby

from falderal_py.model.results import UNEXPECTED, Result, Run
from falderal_py.model.text import count, one_line
from falderal_py.planning.plan import Plan
from falderal_py.reports import failure
from falderal_py.reports.rerun import rerun_command
from falderal_py.reports.terminal.style import DIFF_STYLES, View

# The results of one case, on the implementations that went wrong in the very same way.
Failure = list[Result]
# Each part of a failure is cut to this, unless it is the only failure.
_LINES_OF_A_PART = 16
_PLACES_NAMED = 4


def failures(run: Run, view: View, plan: Plan | None) -> list[str]:
    found = list(each_failure(run))
    causes = [[each] for each in found] if view.failures is None else _by_cause(found)
    shown = causes[: view.failures]
    in_full = view.failures is None or len(found) == 1
    texts = [_account(cause, view, plan, in_full) for cause in shown]
    if hidden := len(found) - sum(map(len, shown)):
        more = f"… and {count(hidden, 'more failure')}"
        texts.append(view.paint(f"{more}; see them with --show all, or --html FILE", "bold"))
    return texts


def each_failure(run: Run) -> Iterator[Failure]:
    unexpected = (result for result in run.results if result.status in UNEXPECTED)
    for _, results in groupby(unexpected, lambda result: result.case.id):
        yield from failure.grouped(results)


def _by_cause(found: list[Failure]) -> list[list[Failure]]:
    causes: dict[Hashable, list[Failure]] = {}
    for number, each in enumerate(found):
        causes.setdefault(_cause(each) or number, []).append(each)
    return list(causes.values())


def _cause(results: Failure) -> Hashable | None:
    """The same error, crash or silence in several cases. Wrong outputs may be alike by chance."""
    first, actual = results[0], results[0].actual
    impls = tuple(result.impl for result in results)
    if first.status == "xpass":
        return impls, first.known
    if first.case.entries or (actual.kind == "output" and actual.text):
        return None
    printed = None if first.case.expectation.output is None else actual.stdout
    return impls, actual.kind, actual.text, actual.reason, printed


def _account(cause: list[Failure], view: View, plan: Plan | None, in_full: bool) -> str:
    results, paint = cause[0], view.paint
    title = f"{paint(results[0].status.upper(), 'bold red')} {paint(title_of(results), 'bold')}"
    headline, others = failure.headline(results[0]), _others(cause[1:])
    if view.verbosity < 0:
        return "; ".join([f"{title} {headline}", *others])
    lines = [title, f"  {headline}"]
    for label, content in failure.sections(results[0]):
        styles = DIFF_STYLES if label.startswith("Diff") else {}
        lines.append(paint(f"  {label}:", "cyan"))
        for line in content if in_full else _cut(content):
            lines.append(f"    {paint(line, styles.get(line[:1], ''))}")
    lines.append(f"  {paint('Rerun:', 'cyan')} {rerun_command(results, plan)}")
    return "\n".join([*lines, *(paint(f"  {line}", "bold") for line in others)])


def title_of(results: Failure) -> str:
    case = results[0].case
    where = _place(results[0]) + (f" (included by {case.document})" if case.included else "")
    return one_line(f"{where} [{', '.join(each.impl for each in results)}]")


def _place(result: Result) -> str:
    case = result.case
    return result.location + (f" ({case.name or case.key})" if case.shares_line else "")


def _cut(lines: list[str]) -> list[str]:
    """Both ends stay, since the actual text ends a diff, and a message ends a traceback."""
    half = _LINES_OF_A_PART // 2
    if len(lines) <= _LINES_OF_A_PART + 1:
        return lines
    return [*lines[:half], f"… {len(lines) - 2 * half} more lines in the rerun", *lines[-half:]]


def _others(others: list[Failure]) -> list[str]:
    if not others:
        return []
    places = [_place(results[0]) for results in others[:_PLACES_NAMED]]
    if len(others) > _PLACES_NAMED:
        places.append("… (--show all)")
    return [one_line(f"The same in {count(len(others), 'more case')}: {', '.join(places)}")]
