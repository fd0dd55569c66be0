"""Count a run's results: sections by implementations, and documents by implementations."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from falderal_py.model.case import Case
from falderal_py.model.results import PASSED, STATUSES, Result, Run, Status
from falderal_py.model.text import count

BY_CONCERN: tuple[Status, ...] = (
    "fail",
    "crash",
    "timeout",
    "xpass",
    "xfail",
    "unavailable",
    "skip",
    "pass",
)
_MAX_PLACES = 10


class Tally(Counter[Status]):
    """How many results have each status."""

    @property
    def passed(self) -> int:
        return sum(count for status, count in self.items() if status in PASSED)

    @property
    def ran(self) -> int:
        return self.total() - self["unavailable"]

    @property
    def percent(self) -> int:
        """Rounded down, so that 100 means every one."""
        return 100 * self.passed // max(self.total(), 1)

    @property
    def worst(self) -> Status:
        """The status that most needs attention; `pass` only if there is no other."""
        return next((status for status in BY_CONCERN if self[status]), "unavailable")

    def cell(self) -> str:
        """Such as `7/9 (1 fail, 1 xfail)`; empty where the implementation has no part."""
        if not self.ran:
            return "unavailable" if self else ""
        rest = self.breakdown(status for status in STATUSES if status != "pass")
        return f"{self.passed}/{self.total()}" + (f" ({rest})" if rest else "")

    def breakdown(self, statuses: Iterable[Status] = STATUSES) -> str:
        return ", ".join(f"{self[status]} {status}" for status in statuses if self[status])


class Matrix(NamedTuple):
    """`rows[label][implementation]` is a tally, which may be empty."""

    columns: list[str]
    rows: dict[str, dict[str, Tally]]
    totals: dict[str, Tally]


def caveats(run: Run) -> list[str]:
    """A sentence for each reason why this run must not look green, whatever its results."""
    sentences = incompleteness(run)
    if run.shard and run.shard.total > 1:
        part = f"{run.shard.number}/{run.shard.total}"
        sentences.append(f"This is only shard {part}; falderal-py report merges the shards.")
    return sentences + [f"This run has a gap: {gap}." for gap in run.gaps()]


def incompleteness(run: Run) -> list[str]:
    lost = f"{count(run.missing, 'result')} missing" if run.missing else "some cases have no result"
    return [] if run.complete else [f"This run is incomplete: {lost}."]


def narrowing(run: Run) -> list[str]:
    """A sentence for each way that cases were left out. A reader must know, fault or not."""
    left_out = f", leaving out {count(run.deselected, 'result')}" if run.deselected else ""
    filtered = f"This run was narrowed by {', '.join(run.narrowed_by)}{left_out}."
    return [filtered] * bool(run.narrowed_by) + [_not_read(run)] * bool(run.unread)


def _not_read(run: Run) -> str:
    places = [f"{each.path}:{each.line}" for each in run.unread]
    if len(places) > _MAX_PLACES:
        places[_MAX_PLACES:] = [f"and {len(places) - _MAX_PLACES} more"]
    return f"{count(run.unread_cases, 'case')} not read, at {', '.join(places)}."


def short_names(paths: Collection[str]) -> dict[str, str]:
    """Each document's file name without its extension, or its path where that is ambiguous."""
    stems = {path: os.path.splitext(os.path.basename(path))[0] or path for path in paths}
    uses = Counter(stems.values())
    return {path: stem if uses[stem] == 1 else path for path, stem in stems.items()}


def section_label(case: Case) -> str:
    label = " / ".join(case.section) or ("(top folder)" if case.folder else "(no section)")
    return f"{case.spec.rpartition('/')[2]}: {label}" if case.included else label


def by_document(run: Run) -> Matrix:
    return _count(run, run.results, lambda case: case.shown_under)


def by_functionality(run: Run) -> Matrix | None:
    """None where it would only repeat the matrix of documents, or the totals."""
    pairs = {(result.case.shown_under, result.case.functionality) for result in run.results}
    documents, functionalities = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    if len(functionalities) < 2 or len(documents) == len(functionalities) == len(pairs):
        return None
    return _count(run, run.results, lambda case: case.functionality)


def lacking(run: Run) -> dict[str, Counter[str]]:
    """For each implementation that lacks a tag, how many cases it skipped for each tag."""
    tags: dict[str, Counter[str]] = {column.name: Counter() for column in run.implementations}
    for result in run.results:
        if result.lacks:
            tags[result.impl].update(result.lacks)
    return {name: counts for name, counts in tags.items() if counts}


def by_section(run: Run) -> dict[str, Matrix]:
    """One matrix for each document."""
    documents = under_documents(run)
    return {path: _count(run, results, section_label) for path, results in documents.items()}


def under_documents(run: Run) -> dict[str, list[Result]]:
    """Each document's results. A folder's own files come before those of its subfolders."""
    documents: dict[str, list[Result]] = defaultdict(list)
    for result in run.results:
        documents[result.case.shown_under].append(result)
    for results in documents.values():
        if results[0].case.folder:
            results.sort(key=lambda result: result.case.section)
    return documents


def _count(run: Run, results: Iterable[Result], label: Callable[[Case], str]) -> Matrix:
    rows: dict[str, dict[str, Tally]] = defaultdict(lambda: defaultdict(Tally))
    totals: dict[str, Tally] = defaultdict(Tally)
    for result in results:
        rows[label(result.case)][result.impl][result.status] += 1
        totals[result.impl][result.status] += 1
    columns = [column.name for column in run.implementations if column.name in totals]
    filled = {name: {column: row[column] for column in columns} for name, row in rows.items()}
    return Matrix(columns, filled, dict(totals))
