"""Cases as pytest items, and their results as a run. Only pytest's public API is used."""

from __future__ import annotations

import fcntl
import os
from collections.abc import Callable, Generator, Iterator
from contextlib import chdir, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import pytest

from falderal_py.config.file import find_config, locate_config
from falderal_py.documents.document import Document
from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import DocumentError, Problem
from falderal_py.model.results import UNEXPECTED, Result, Run
from falderal_py.model.text import one_line
from falderal_py.reports import REPORTS, failure, terminal
from falderal_py.reports.rerun import rerun_command
from falderal_py.reports.writing import check_targets, find_targets, write_reports
from falderal_py.results.reading import load_result
from falderal_py.results.writing import dump_result
from falderal_py.running.corpus import read_corpus
from falderal_py.running.engine import Engine, RunSettings, empty_run, project_judge
from falderal_py.running.plan import Job, Plan, make_plan
from falderal_py.running.selection import Selection
from falderal_py.running.signals import terminate_as_interrupt


class PytestRun:
    """Under xdist each process has one, with the same plan; the controller's gathers results."""

    def __init__(
        self, config: pytest.Config, paths: list[str], skip: Callable[[str], bool]
    ) -> None:
        self.option = option = config.option
        # pytest finds a project from its arguments, so it may well be run from outside one.
        outside = not locate_config(".") and locate_config(str(config.rootpath))
        settings = find_config(str(config.rootpath) if outside else ".")
        self.loader = settings.loader()
        self.corpus = read_corpus(paths, settings, self.loader, skip)
        self.worker = hasattr(config, "workerinput")
        paths_of = {name: config.getoption(f"falderal_{name}") for name in REPORTS.installed()}
        asked = [(name, os.path.abspath(path)) for name, path in paths_of.items() if path]
        self.targets = find_targets(asked, settings.extensions)
        check_targets(self.targets, self.corpus.files)
        self.refusals: dict[str, list[Problem]] = {}
        self.plan = self._plan(Selection(option.impl, option.external, "", option.falderal_shard))
        if (option.impl or self.targets) and not (
            self.plan.jobs or self.plan.shard or self.refusals
        ):
            raise FalderalError(
                "nothing would run: no Falderal case is in the paths, for that --impl"
            )
        self.documents = {os.path.realpath(each.path): each for each in self.corpus.documents}
        self.jobs: dict[str, list[Job]] = {each.path: [] for each in self.corpus.documents}
        for job in self.plan.jobs:
            self.jobs[job.case.document].append(job)
        self.unsaid = self.corpus.warnings
        self.collection_failed = False
        self.directory = os.getcwd()
        self.engine = Engine(project_judge(settings), RunSettings(timeout=option.falderal_timeout))
        # Those whose absence is a skip: it is allowed, or it has failed one item already.
        self.excused = {each.name for each in self.plan.implementations if each.optional}
        self.records: dict[tuple[str, str], dict[str, Any]] = {}
        self.run: Run | None = None

    def _plan(self, selection: Selection) -> Plan:
        """A document's errors wait until it is collected, since a conftest may yet ignore it."""
        for document in self.corpus.documents:
            problems = self.loader.problems([document])
            if any(problem.remark.severity == "error" for problem in problems):
                self.refusals[document.path] = problems
        while True:
            cases = [case for case in self.corpus.cases if case.document not in self.refusals]
            try:
                return make_plan(self.corpus._replace(cases=cases), selection)
            except DocumentError as error:
                for problem in error.problems:
                    self.refusals.setdefault(problem.path, []).append(problem)

    def warn_about(self, document: Document) -> None:
        """Its own warnings, and any that belong to no document."""
        elsewhere = self.jobs.keys() - {document.path} if self.unsaid else set()
        for problem in self.unsaid:
            if problem.path not in elsewhere:
                problem.warn()
        self.unsaid = [problem for problem in self.unsaid if problem.path in elsewhere]

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        self.collection_failed |= report.failed

    def collector(self, path: Path, parent: pytest.Collector) -> DocumentFile | None:
        if document := self.documents.get(os.path.realpath(path)):
            return DocumentFile.from_parent(parent, path=path, run=self, document=document)
        return None

    def result_of(self, job: Job) -> Result:
        apart = _lock(self.corpus.config.root) if self.worker and not job.binding.parallel else None
        # Another test may have left the process in another directory.
        with terminate_as_interrupt(), chdir(self.directory), apart or nullcontext():
            return self.engine.result_of(job)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if isinstance(item, CaseItem) and call.when == "call" and item.result:
            # xdist carries a report's extra attributes to the controller.
            report.__dict__["falderal"] = dump_result(item.result)
            if report.skipped and isinstance(report.longrepr, tuple):
                # One place for all, so that the summary says it once.
                report.longrepr = (item.job.impl, None, report.longrepr[2])  # type: ignore[assignment]
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not self.worker and (record := getattr(report, "falderal", None)):
            self.records[record["case"], record["impl"]] = record

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        self.engine.close()
        if self.worker or self.option.collectonly:
            return
        results = tuple(
            load_result(record, case, impl)
            for case, impl, _ in self.plan.jobs
            if (record := self.records.get((case.id, impl)))
        )
        cut_short = session.shouldstop or session.shouldfail or exitstatus not in (0, 1, 5)
        # A shard that was filtered would pass for whole when it is merged.
        all_ran = len(results) == len(self.plan.jobs)
        whole = not self.collection_failed and (all_ran or not (cut_short or self.plan.shard))
        run = empty_run(self.plan, bool(self.targets))._replace(results=results, complete=whole)
        self.run = run if results else None
        if (results or self.targets) and run.gaps() and not exitstatus:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        if self.plan.spare and exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
            session.exitstatus = pytest.ExitCode.OK
        try:
            write_reports(run, self.targets)
        except FalderalError as error:
            pytest.exit(str(error), pytest.ExitCode.USAGE_ERROR)

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self.run:
            terminalreporter.section("conformance matrix")
            terminalreporter.line(terminal.summary(self.run))


class DocumentFile(pytest.File):
    def __init__(self, *, run: PytestRun, document: Document, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.run, self.document = run, document

    def collect(self) -> Iterator[CaseItem]:
        run = self.run
        if problems := run.refusals.get(self.document.path):
            raise self.CollectError(str(DocumentError(problems)))
        run.warn_about(self.document)
        # By implementation, so that each one's process starts once for the document.
        for job in sorted(run.jobs[self.document.path], key=lambda job: job.impl):
            name = f"{job.case.key}[{one_line(job.impl)}]"
            # Spelt out, or pytest 9.2 would not know the item again for --lf.
            nodeid = f"{self.nodeid}::{name}"
            yield CaseItem.from_parent(self, name=name, nodeid=nodeid, run=run, job=job)


class CaseItem(pytest.Item):
    def __init__(self, *, run: PytestRun, job: Job, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.run, self.job = run, job
        self.result: Result | None = None
        self.extra_keyword_matches.update(job.case.section)

    def runtest(self) -> None:
        self.result = result = self.run.result_of(self.job)
        if result.status == "xfail":
            pytest.xfail(one_line(result.known))
        if result.status == "skip":
            pytest.skip(one_line(f"{result.impl} {result.actual.reason}"))
        if result.status == "unavailable":
            message = one_line(f"{result.impl} is unavailable: {result.actual.reason}")
            if result.impl in self.run.excused:
                pytest.skip(message)
            self.run.excused.add(result.impl)
            pytest.fail(message, pytrace=False)
        if result.status in UNEXPECTED:
            rerun = rerun_command([result], self.run.plan)
            pytest.fail(f"{failure.explain(result)}\nRerun: {rerun}", pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        case = self.job.case
        return Path(self.run.directory, case.spec), case.line - 1, self.name


@contextmanager
def _lock(folder: str) -> Iterator[None]:
    """Lock the project's folder itself, which every worker has and nobody need remove."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
