"""A job as a pytest item: its markers, and the engine that runs it."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Generator
from contextlib import chdir
from pathlib import Path
from typing import Any

import pytest

from falderal_py.model.results import UNEXPECTED, Result
from falderal_py.model.text import one_line
from falderal_py.planning.plan import Job, Plan
from falderal_py.pytest_plugin.ledger import attach_note
from falderal_py.reports import failure
from falderal_py.reports.rerun import rerun_command
from falderal_py.running.engine import Engine, RunSettings, project_judge
from falderal_py.running.judge import Judge
from falderal_py.running.signals import terminate_as_interrupt

# Marks that make pytest or a common plugin act, and that may be registered without arguments.
_ACTIVE = {
    *("skip", "skipif", "xfail", "parametrize", "usefixtures", "filterwarnings"),
    *("timeout", "flaky", "repeat", "forked", "isolate", "no_cover", "xdist_group"),
    *("order", "first", "last", "dependency", "asyncio", "anyio", "trio", "benchmark"),
}


class CaseItem(pytest.Item):
    def __init__(self, *, runner: ItemRunner, job: Job, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.runner, self.job = runner, job
        # That of the attempt under way, until it has been reported.
        self.result: Result | None = None
        # When pytest-timeout will stop it.
        self.deadline = float("inf")
        self.extra_keyword_matches.update(job.case.section)
        if words := job.case.name.split():
            # A word of -k cannot hold a space.
            self.extra_keyword_matches.update(["_".join(words), "-".join(words)])

    def runtest(self) -> None:
        self.result = result = self.runner.result_of(self.job)
        if result.status == "xfail":
            pytest.xfail(one_line(result.known))
        if result.status == "skip":
            pytest.skip(one_line(f"{result.impl} {result.actual.reason}"))
        if result.status == "unavailable":
            message = one_line(f"{result.impl} is unavailable: {result.actual.reason}")
            if not self.runner.fails_for_absence(self.job):
                pytest.skip(message)
            pytest.fail(message, pytrace=False)
        if result.status in UNEXPECTED:
            rerun = rerun_command([result], self.runner.plan)
            pytest.fail(_as_text(f"{failure.explain(result)}\nRerun: {rerun}"), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        case = self.job.case
        return Path(self.runner.directory, case.spec), case.line - 1, self.name


def _as_text(message: str) -> str:
    """GitHub Actions obeys a line that starts with `::`, and `##[` anywhere in one.

    pytest prints a failure in several places, so no pair of lines could switch that off.
    """
    if os.environ.get("GITHUB_ACTIONS") != "true":
        return message
    return re.sub(r"(?m)^([^\S\n]*)(?=::)", r"\1\\", message).replace("##[", "##\\[")


class ItemRunner:
    def __init__(self, config: pytest.Config, plan: Plan, directory: str) -> None:
        self.plan, self.directory = plan, directory
        project = plan.corpus.config
        forget_known = config.getoption("runxfail", False)
        judge = Judge(project.extensions) if forget_known else project_judge(project)
        timeout, warm = config.option.falderal_timeout, config.option.falderal_warm
        # pytest-xdist gives each worker a folder inside one that is new for the run.
        own_folder = config.option.basetemp if hasattr(config, "workerinput") else None
        shared = str(Path(own_folder).parent) if own_folder else None
        settings = RunSettings(timeout=timeout, warm=warm, shared_folder=shared)
        self._engine = Engine(judge, settings, plan)
        self._optional = {each.name for each in plan.implementations if each.optional}
        self._first_absence: dict[str, Job] = {}

    def result_of(self, job: Job) -> Result:
        # Another test may have left the process in another directory.
        with terminate_as_interrupt(), chdir(self.directory):
            try:
                return self._engine.result_of(job)
            except BaseException:
                # A child that was cut off in mid-case would give its answer to the next one.
                self._engine.close()
                raise

    def fails_for_absence(self, job: Job) -> bool:
        """A required implementation that is absent fails one item, however often that is rerun."""
        if job.impl in self._optional:
            return False
        return self._first_absence.setdefault(job.impl, job) is job

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_timeout_set_timer(self, item: pytest.Item, settings: Any) -> None:
        if isinstance(item, CaseItem):
            item.deadline = time.monotonic() + settings.timeout

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if not isinstance(item, CaseItem) or (report.passed and call.when != "call"):
            return report
        result, item.result = item.result, None
        timed_out = time.monotonic() >= item.deadline
        attach_note(report, item.job, result, call.excinfo is not None, timed_out)
        if result and report.skipped and isinstance(report.longrepr, tuple):
            # One place for all, so that the summary says it once.
            report.longrepr = (item.job.impl, None, report.longrepr[2])  # type: ignore[assignment]
        return report

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtestloop(self) -> Generator[None, object, object]:
        """Children exit here, in time for pytest-cov to gather what they measured."""
        try:
            return (yield)
        finally:
            self._engine.close()


class TagMarks:
    """Tags as markers. A document may label its cases, but not tell pytest how to run them."""

    def __init__(self, config: pytest.Config, plan: Plan) -> None:
        signatures = [line.partition(":")[0].strip() for line in config.getini("markers")]
        with_arguments = {each.partition("(")[0] for each in signatures if "(" in each}
        self._active = _ACTIVE | with_arguments
        tags = {tag for each in plan.corpus.documents for case in each.cases for tag in case.tags}
        for tag in sorted(tags - with_arguments - set(signatures)):
            config.addinivalue_line("markers", f"{tag}: a tag of Falderal cases")

    def mark(self, item: CaseItem) -> None:
        item.extra_keyword_matches.update(item.job.case.tags)
        for tag in item.job.case.tags:
            if tag not in self._active:
                item.add_marker(tag)

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Generator[None]:
        """A tag with the name of an active mark is a marker only while `-m` looks for it."""
        lent = self._sought(config.option.markexpr, items)
        for item, mark in lent:
            item.own_markers.append(mark)
        try:
            return (yield)
        finally:
            for item, mark in lent:
                item.own_markers[:] = [each for each in item.own_markers if each is not mark]

    def _sought(
        self, expression: str, items: list[pytest.Item]
    ) -> list[tuple[CaseItem, pytest.Mark]]:
        names = {name for name in self._active if name in expression}
        return [
            (item, getattr(pytest.mark, tag).mark)
            for item in items
            if isinstance(item, CaseItem)
            for tag in names.intersection(item.job.case.tags)
        ]
