"""Choose the problems to show: none that the author has accepted, and a repeated one once."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from functools import cache

from falderal_py.documents.document import Document
from falderal_py.documents.source import read_source
from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import Problem, Remark
from falderal_py.model.text import count

# Up to this many files may well have the same fault by themselves, so each is named.
MAX_NAMED = 5
_MAX_REPEATS = 10
_MARKER = re.compile(r"falderal: accept ((?:[a-z][a-z-]*[a-z][, ]*)+)")


def without_accepted(problems: Iterable[Problem], rules: Collection[str]) -> list[Problem]:
    in_place = cache(_accepted_in)

    def is_accepted(problem: Problem) -> bool:
        remark = problem.remark
        if remark.severity == "error":
            return False
        return remark.rule in rules or (remark.line, remark.rule) in in_place(problem.path)

    return [problem for problem in problems if not is_accepted(problem)]


def _accepted_in(path: str) -> set[tuple[int, str]]:
    """Pairs of a line and a rule. A comment reaches to the end of the next run of filled lines."""
    try:
        source = read_source(path)
    except FalderalError:
        return set()
    lines = source.lines() if _MARKER.search(source.text) else []
    accepted = set()
    for index, line in enumerate(lines):
        if marker := _MARKER.search(line):
            reach = range(index + 1, _end_of_next_run(lines, index + 1) + 1)
            accepted |= {
                (number, rule) for rule in re.split("[, ]+", marker[1]) for number in reach
            }
    return accepted


def _end_of_next_run(lines: list[str], index: int) -> int:
    while index < len(lines) and not lines[index].strip():
        index += 1
    while index < len(lines) and lines[index].strip():
        index += 1
    return index


def said_once(
    problems: Iterable[Problem], documents: Iterable[Document], most: int
) -> list[Problem]:
    """A remark on more than `most` one-case files as a whole is kept for only the first."""
    problems = list(problems)
    paths = {document.path for document in documents if document.is_whole_file}
    alike: dict[Remark, list[str]] = defaultdict(list)
    for path, remark in problems:
        if path in paths and remark.line == 1:
            alike[remark].append(path)
    kept = []
    for path, remark in problems:
        files = alike.get(remark, []) if path in paths else []
        if len(files) <= most:
            kept.append(Problem(path, remark))
        elif path == files[0]:
            message = f"{remark.message} (the same for {count(len(files) - 1, 'more file')})"
            kept.append(Problem(path, remark._replace(message=message)))
    return kept


def first_of_each(problems: list[Problem]) -> list[Problem]:
    """The first few places of each message, so that a common one does not bury the others."""
    totals = Counter(remark.message for _, remark in problems)
    seen: Counter[str] = Counter()
    kept = []
    for path, remark in problems:
        seen[remark.message] += 1
        rest = totals[remark.message] - _MAX_REPEATS
        if seen[remark.message] == _MAX_REPEATS and rest:
            more = f" (the same in {count(rest, 'more place')}, which `lint` lists)"
            kept.append(Problem(path, remark._replace(message=remark.message + more)))
        elif seen[remark.message] <= _MAX_REPEATS:
            kept.append(Problem(path, remark))
    return kept
