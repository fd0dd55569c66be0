"""Pack a session for `session.js`: its entries, each with its results."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from falderal_adapters.session import as_shown
from falderal_py.model.case import Case
from falderal_py.model.results import Result
from falderal_py.model.text import printable
from falderal_py.reports.entries import entry_results


def fences(case: Case) -> list[range]:
    """The lines that a case takes up. A session has one range for each of its fences."""
    if not case.entries:
        return [range(case.line, case.end_line + 1)]
    spans: list[range] = []
    for entry in case.entries:
        start = spans.pop().start if spans and spans[-1].stop == entry.line else entry.line
        spans.append(range(start, entry.end_line + 1))
    return spans


def pack_session(
    case: Case, results: Sequence[Result], verdict: Callable[[Sequence[Result]], Hashable]
) -> list[object]:
    """`verdict` packs the results of one entry, as it does those of a case."""
    reached: list[list[Result]] = [[] for _ in case.entries]
    for result in results:
        for index, each in enumerate(entry_results(result)):
            reached[index].append(each)
    starts = {span.start for span in fences(case)}
    packed: list[object] = []
    for entry, expected, own in zip(case.entries, case.expectation.answers, reached, strict=True):
        texts = printable(entry.shown), printable(as_shown(expected.as_outcome()))
        packed.append((entry.line, entry.line in starts, *texts, verdict(own)))
    return packed
