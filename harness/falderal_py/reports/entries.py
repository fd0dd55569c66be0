"""A session's result entry by entry, each in the form of an ordinary case's result."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from falderal_py.model.case import Case
from falderal_py.model.results import NOT_RUN, Mismatch, Result, Status


def entry_case(case: Case, index: int) -> Case:
    entry = case.entries[index]
    return case._replace(
        line=entry.line,
        end_line=entry.end_line,
        body=entry.shown,
        expectation=case.expectation.answers[index],
        entries=(),
    )


def entry_results(result: Result) -> Iterator[Result]:
    """One for each entry that was reached: those answered, and the one at which it stopped."""
    if result.status in NOT_RUN:
        return
    mismatches: dict[int | None, list[Mismatch]] = defaultdict(list)
    for mismatch in result.mismatches:
        mismatches[mismatch.entry].append(mismatch._replace(entry=None))
    actual = result.actual
    outcomes = [*actual.answers, actual._replace(answers=())][: len(result.case.entries)]
    for index, outcome in enumerate(outcomes):
        own = tuple(mismatches[index]) if outcome.answered else ()
        status: Status = "fail" if own else "pass"
        if not outcome.answered or (own and result.status == "xfail"):
            status = result.status
        yield Result(entry_case(result.case, index), result.impl, status, outcome, mismatches=own)


def wrong_entries(result: Result) -> list[Result]:
    """Empty unless it is a session that went wrong."""
    if not result.case.entries or not result.mismatches:
        return []
    return [each for each in entry_results(result) if each.status != "pass"]
