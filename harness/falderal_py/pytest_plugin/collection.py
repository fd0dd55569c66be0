"""Give pytest the planned documents, and see which of their jobs it then leaves out."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pytest

from falderal_py.documents.document import Document
from falderal_py.documents.finding.walk import is_within
from falderal_py.documents.problem_filters import MAX_NAMED, said_once
from falderal_py.model.problems import DocumentError, Problem, Remark
from falderal_py.model.text import one_line
from falderal_py.planning.plan import Job, Plan
from falderal_py.pytest_plugin.ledger import LeftOut, key_of
from falderal_py.pytest_plugin.nodes import CaseItem, ItemRunner, TagMarks
from falderal_py.pytest_plugin.search import DocumentSearch, matches_any


class Planned(NamedTuple):
    plan: Plan
    # The errors of each document that cannot be run. They wait until it is collected, since a
    # conftest may yet ignore it.
    refusals: dict[str, list[Problem]]
    # The real paths of all that was read: documents, inclusions, preludes and expectations.
    files: set[str]
    # For each document, the one absolute path under which it is collected.
    places: dict[str, str]


class Collection:
    def __init__(
        self, search: DocumentSearch, planned: Planned, runner: ItemRunner, marks: TagMarks
    ) -> None:
        self._search, self._session, self._planned = search, search.session, planned
        self.runner, self.marks, self.refusals = runner, marks, planned.refusals
        self._corpus = corpus = planned.plan.corpus
        self._documents = {planned.places[each.path]: each for each in corpus.documents}
        self.jobs: dict[str, list[Job]] = {each.path: [] for each in corpus.documents}
        for job in planned.plan.jobs:
            self.jobs[job.case.document].append(job)
        # The refused documents, by their errors.
        self._alike: dict[tuple[Remark, ...], list[str]] = defaultdict(list)
        for path, problems in self.refusals.items():
            self._alike[_remarks(problems)].append(path)
        self._reported: set[str] = set()
        # The warnings still to give, by document; under None, those that belong to no document.
        self._unsaid: dict[str | None, list[Problem]] = defaultdict(list)
        for problem in corpus.warnings:
            self._unsaid[problem.path if problem.path in self.jobs else None].append(problem)
        # The documents that pytest has come to, and the folders that a conftest has skipped.
        self._reached: set[str] = set()
        self._skipped: list[str] = []
        self.on_finish: Callable[[LeftOut], None] = lambda left_out: None

    def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
        """pytest would go round a link to a folder above it until the path is too long."""
        if not collection_path.is_symlink():
            return None
        target = os.path.realpath(collection_path)
        return target in map(os.path.realpath, collection_path.parents) or None

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_collect_file(
        self, file_path: Path, parent: pytest.Collector
    ) -> Generator[None, list[pytest.Collector], list[pytest.Collector]]:
        others = yield
        if others and self._is_ours_alone(str(file_path)):
            others = [each for each in others if not isinstance(each, pytest.Module)]
        if not (document := self._documents.get(str(file_path))):
            return others
        self._reached.add(document.path)
        ours = DocumentFile.from_parent(parent, path=file_path, collection=self, document=document)
        return [ours, *others]

    def _is_ours_alone(self, path: str) -> bool:
        """A suite's `test_a.py` is no module to import, and its `test_a.txt` is no doctest."""
        doctest_globs = self._session.config.getoption("doctestglob", None) or []
        if os.path.realpath(path) not in self._planned.files or matches_any(path, doctest_globs):
            return False
        if self._corpus.readings.in_suite(path):
            return True
        # A Falderal document may hold doctests too.
        return not (path.endswith(".py") or self._search.has_mark(path))

    def errors_of(self, document: Document) -> list[Problem]:
        """Nothing, if an earlier one-case file has reported the same for all that are like it."""
        if document.path in self._reported:
            return []
        own = self.refusals[document.path]
        alike = self._alike[_remarks(own)]
        if len(alike) <= MAX_NAMED or not document.is_whole_file:
            return own
        paths = dict.fromkeys([document.path, *alike])
        problems = (problem for path in paths for problem in self.refusals[path])
        said = said_once(problems, (self._corpus.files[path] for path in paths), MAX_NAMED)
        self._reported |= paths.keys() - {problem.path for problem in said}
        return [problem for problem in said if problem.path == document.path]

    def warn_about(self, document: Document) -> None:
        for problem in [*self._unsaid.pop(document.path, []), *self._unsaid.pop(None, [])]:
            problem.warn()

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.skipped:
            self._skipped.append(os.path.abspath(self._session.config.rootpath / report.fspath))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self, session: pytest.Session) -> Generator[None, object, object]:
        """By now collection has run to its end, and every plugin has had its say."""
        self.on_finish(self._left_out())
        return (yield)

    def _left_out(self) -> LeftOut:
        """A job is in neither list if pytest failed to reach it, and so it counts as missing."""
        selected = {key_of(each.job) for each in self._session.items if isinstance(each, CaseItem)}
        left_out = LeftOut([], [])
        for document, jobs in self.jobs.items():
            path = self._planned.places[document]
            rest = [key for key in map(key_of, jobs) if key not in selected]
            if document in self._reached or any(is_within(path, each) for each in self._skipped):
                left_out.deselected.extend(rest)
            elif self._is_ignored_on_the_way(path):
                left_out.ignored.extend(rest)
        return left_out

    def _is_ignored_on_the_way(self, path: str) -> bool:
        folders = map(str, Path(path).parents)
        paths = self._search.scope.paths
        below = (f for f in folders if not any(is_within(each, f) for each in paths))
        return any(map(self._search.is_ignored, [path, *below]))


def _remarks(problems: list[Problem]) -> tuple[Remark, ...]:
    return tuple(problem.remark for problem in problems)


class DocumentFile(pytest.File):
    def __init__(self, *, collection: Collection, document: Document, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.collection, self.document = collection, document

    def collect(self) -> Iterator[CaseItem]:
        collection = self.collection
        if self.document.path in collection.refusals:
            if problems := collection.errors_of(self.document):
                raise self.CollectError(str(DocumentError(problems)))
            return
        collection.warn_about(self.document)
        # By implementation, so that one is done with the document before the next starts.
        for job in sorted(collection.jobs[self.document.path], key=lambda job: job.impl):
            name = f"{job.case.key}[{one_line(job.impl)}]"
            # Spelt out, or pytest 9.2 would not know the item again for --lf.
            nodeid = f"{self.nodeid}::{name}"
            item = CaseItem.from_parent(
                self, name=name, nodeid=nodeid, runner=collection.runner, job=job
            )
            collection.marks.mark(item)
            yield item
