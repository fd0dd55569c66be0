"""Give pytest the planned documents, and see which of their jobs it then leaves out."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import pytest

from falderal_py.documents.document import Document
from falderal_py.documents.finding.quick_check import has_falderal_mark
from falderal_py.documents.problem_filters import MAX_NAMED, said_once
from falderal_py.model.problems import DocumentError, Problem
from falderal_py.model.text import one_line
from falderal_py.pytest_plugin.ledger import LeftOut, key_of
from falderal_py.pytest_plugin.marks import TagMarks
from falderal_py.pytest_plugin.nodes import CaseItem, ItemRunner
from falderal_py.pytest_plugin.planning import Planned
from falderal_py.pytest_plugin.scope import PytestScope, is_ignored, is_within, matches_any
from falderal_py.running.plan import Job


class Collection:
    def __init__(
        self,
        session: pytest.Session,
        scope: PytestScope,
        planned: Planned,
        runner: ItemRunner,
        marks: TagMarks,
    ) -> None:
        self._session, self._scope = session, scope
        self.runner, self.marks, self.refusals = runner, marks, planned.refusals
        corpus = planned.plan.corpus
        self._documents = {os.path.realpath(each.path): each for each in corpus.documents}
        self._read = planned.files
        self._in_suites = set(filter(corpus.readings.in_suite, self._documents))
        self.jobs: dict[str, list[Job]] = {each.path: [] for each in corpus.documents}
        for job in planned.plan.jobs:
            self.jobs[job.case.document].append(job)
        self._reported: set[str] = set()
        self._unsaid = corpus.warnings
        # The documents that pytest has come to, and the folders that a conftest has skipped.
        self._reached: set[str] = set()
        self._skipped: list[str] = []
        self.on_finish: Callable[[LeftOut], None] = lambda left_out: None

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_collect_file(
        self, file_path: Path, parent: pytest.Collector
    ) -> Generator[None, list[pytest.Collector], list[pytest.Collector]]:
        others = yield
        real = os.path.realpath(file_path)
        if self._is_ours_alone(file_path, real):
            others = [each for each in others if not isinstance(each, pytest.Module)]
        if not (document := self._documents.get(real)):
            return others
        self._reached.add(document.path)
        ours = DocumentFile.from_parent(parent, path=file_path, collection=self, document=document)
        return [ours, *others]

    def _is_ours_alone(self, path: Path, real: str) -> bool:
        """A suite's `test_a.py` is no module to import, and its `test_a.txt` is no doctest."""
        doctest_globs = self._session.config.getoption("doctestglob", None) or []
        if real not in self._read or matches_any(str(path), doctest_globs):
            return False
        # A Falderal document may hold doctests too.
        return real in self._in_suites or not (path.suffix == ".py" or has_falderal_mark(real))

    def errors_of(self, document: Document) -> list[Problem]:
        """Nothing, if an earlier one-case file has reported the same for all that are like it."""
        if document.path in self._reported:
            return []
        own = self.refusals[document.path]
        remarks = [problem.remark for problem in own]
        alike = {
            path: problems
            for path, problems in self.refusals.items()
            if [problem.remark for problem in problems] == remarks
        }
        problems = chain.from_iterable({document.path: own, **alike}.values())
        said = said_once(problems, self._documents.values(), MAX_NAMED)
        self._reported |= alike.keys() - {problem.path for problem in said}
        return [problem for problem in said if problem.path == document.path]

    def warn_about(self, document: Document) -> None:
        """Its own warnings, and any that belong to no document."""
        elsewhere = self.jobs.keys() - {document.path} if self._unsaid else set()
        due = [problem for problem in self._unsaid if problem.path not in elsewhere]
        self._unsaid = [problem for problem in self._unsaid if problem.path in elsewhere]
        for problem in due:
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
            path = os.path.normpath(os.path.join(self._scope.directory, document))
            rest = [key for key in map(key_of, jobs) if key not in selected]
            if document in self._reached or any(is_within(path, each) for each in self._skipped):
                left_out.deselected.extend(rest)
            elif self._is_ignored_on_the_way(path):
                left_out.ignored.extend(rest)
        return left_out

    def _is_ignored_on_the_way(self, path: str) -> bool:
        folders = map(str, Path(path).parents)
        below = (f for f in folders if not any(is_within(each, f) for each in self._scope.paths))
        return any(is_ignored(self._session, each) for each in [path, *below])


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
