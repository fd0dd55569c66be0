"""Count a run's results: by document, section or functionality, and by implementation."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from falderal_py.documents.formats import FORMATS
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
_DATA_SUFFIXES = (".json", ".jsonl", ".ndjson", ".yaml", ".yml", ".toml")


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


class Family(NamedTuple):
    """Documents that have the very same implementations, so their matrix has no empty cell."""

    # The part of the whole run that is theirs.
    run: Run
    matrix: Matrix

    @property
    def functionalities(self) -> list[str]:
        return list(dict.fromkeys(result.case.functionality for result in self.run.results))

    @property
    def title(self) -> str:
        first, *rest = self.functionalities
        return f"{first} and {len(rest)} more" if len(rest) > 1 else ", ".join([first, *rest])


def families(run: Run) -> list[Family]:
    """Every view has a table for each. The one with the most cells comes first."""
    impls: dict[str, set[str]] = defaultdict(set)
    for result in run.results:
        impls[result.case.shown_under].add(result.impl)
    keys = {path: frozenset(names) for path, names in impls.items()}
    groups: dict[frozenset[str], list[Result]] = defaultdict(list)
    for result in run.results:
        groups[keys[result.case.shown_under]].append(result)
    parts = (run._replace(results=tuple(results)) for results in groups.values())
    found = (Family(part, by_document(part)) for part in parts)
    return sorted(found, key=lambda each: -len(each.matrix.rows) * len(each.matrix.columns))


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


def is_bare(case: Case) -> bool:
    """Whether it has no prose around it, being a whole file or a record of a data file."""
    return bool(case.folder) or case.document.lower().endswith(_DATA_SUFFIXES)


def subject(functionalities: Collection[str]) -> str:
    """The only functionality, if it is fit for a title. One with no name has its format's."""
    names = set(functionalities)
    return names.pop() if len(names) == 1 and names.isdisjoint(FORMATS.installed()) else ""


def suite_titles(run: Run) -> dict[str, str]:
    """A folder or a data file goes by its functionality, if no other document tests that."""
    tested: dict[str, set[str]] = defaultdict(set)
    for result in run.results:
        tested[result.case.shown_under].add(result.case.functionality)
    uses = Counter(name for names in tested.values() for name in names)
    bare = {result.case.shown_under for result in run.results if is_bare(result.case)}
    return {path: title for path in bare if uses[title := subject(tested[path])] == 1}


def document_names(run: Run) -> dict[str, str]:
    paths = dict.fromkeys(result.case.shown_under for result in run.results)
    return short_names(paths) | suite_titles(run)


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
