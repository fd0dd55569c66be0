"""End the session: the matrix, the reports and the exit status, which must all agree."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from contextlib import chdir, suppress
from typing import Any

import pytest

from falderal_py.config.file import Config
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import Column, Run
from falderal_py.model.text import one_line
from falderal_py.planning.plan import Plan
from falderal_py.pytest_plugin import options
from falderal_py.pytest_plugin.ledger import Ledger
from falderal_py.reports import terminal
from falderal_py.reports.terminal.style import View
from falderal_py.reports.writing import ReportFile, check_targets, find_targets, write_reports
from falderal_py.running.advice import copy_hint, ignored_args
from falderal_py.running.engine import empty_run

_LAST_COLUMNS = "falderal/implementations"


def claim_targets(
    config: pytest.Config, project: Config, inputs: Iterable[str], plan: Plan | None
) -> list[ReportFile]:
    """Reports of an earlier run are marked incomplete at once, in case this one is killed."""
    targets = find_targets(options.asked_reports(config), project.extensions)
    stale = _rewritable(targets)
    absent = [target.path for target in targets if not os.path.exists(target.path)]
    check_targets(targets, inputs)
    for path in absent:
        # The check makes a report's folder, and xdist refuses to send a word that names one.
        with suppress(OSError):
            os.rmdir(path)
    if targets and not config.option.collectonly:
        columns = _columns(config, plan)
        # A report that cannot show an empty run gets its chance with the real one.
        with suppress(FalderalError):
            write_reports(Run((), columns, {}, complete=False), stale)
    return targets


def _columns(config: pytest.Config, plan: Plan | None) -> tuple[Column, ...]:
    """Each has a badge. A run that could not be planned must withdraw those of the last one."""
    cache = getattr(config, "cache", None)
    if not plan:
        return tuple(map(Column, cache.get(_LAST_COLUMNS, []) if cache else []))
    if cache:
        cache.set(_LAST_COLUMNS, [each.name for each in plan.implementations])
    return plan.columns(versions=False)


def _rewritable(targets: list[ReportFile]) -> list[ReportFile]:
    """Those that exist, and are no pipe or device, to which a second report would be added."""
    on_disk = [each for each in targets if os.path.isfile(each.path) or os.path.isdir(each.path)]
    return [target for target in on_disk if not target.path.startswith("/dev/std")]


class Reporter:
    def __init__(
        self,
        config: pytest.Config,
        plan: Plan,
        ledger: Ledger,
        targets: list[ReportFile],
        directory: str,
    ) -> None:
        self._config, self._plan, self._ledger = config, plan, ledger
        self._targets, self._directory = targets, directory
        self._run: Run | None = None

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._config.option.collectonly:
            return
        with chdir(self._directory):
            run = self._account()
        session.exitstatus = self._exit_status(run, session.exitstatus)
        self._run = _as_red_as(session.exitstatus, run)
        try:
            write_reports(self._run, self._targets)
        except FalderalError as error:
            pytest.exit(str(error), pytest.ExitCode.USAGE_ERROR)

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        run = self._run
        if run and (run.results or ((run.missing or run.unread) and not self._is_dry_run())):
            terminalreporter.section("conformance matrix")
            terminalreporter.line(
                terminal.summary(run, View(verbosity=int(terminalreporter.verbosity > 0)))
            )
            for note in filter(None, [*ignored_args(self._plan.jobs), copy_hint(self._plan, run)]):
                terminalreporter.line(one_line(note))

    def amend(self, status: int) -> None:
        """Write the reports again if they are green and pytest, in the end, is not."""
        if self._run and (run := _as_red_as(status, self._run)) is not self._run:
            try:
                write_reports(run, _rewritable(self._targets))
            except FalderalError as error:
                print(f"ERROR: {error}", file=sys.stderr)

    def _account(self) -> Run:
        ledger, plan = self._ledger, self._plan
        deselected, missing = ledger.deselected(), ledger.missing()
        # Shards are dealt before pytest filters, so one that it filtered is not a whole part.
        is_cut_shard = bool(plan.shard and deselected)
        return empty_run(plan, bool(self._targets))._replace(
            results=ledger.results(),
            complete=ledger.is_collected and not missing and not is_cut_shard,
            narrowed_by=(
                *_tag_filters(plan),
                *(_pytest_filters(self._config) if deselected else []),
            ),
            deselected=deselected + plan.deselected,
            missing=missing,
            errors=tuple(ledger.errors()),
        )

    def _exit_status(self, run: Run, status: int) -> int:
        if status == pytest.ExitCode.NO_TESTS_COLLECTED and self._plan.spare:
            return pytest.ExitCode.OK
        if status or self._is_dry_run():
            return status
        proves_too_little = bool((run.results or self._targets) and run.gaps())
        if proves_too_little or self._ledger.has_lost_results():
            return pytest.ExitCode.TESTS_FAILED
        return status

    def _is_dry_run(self) -> bool:
        names = "setuponly", "setupplan", "showfixtures", "show_fixtures_per_test", "cacheshow"
        return any(self._config.getoption(name, None) for name in names)


def _as_red_as(status: int, run: Run) -> Run:
    """A report is green only if pytest's own run was."""
    if status and not run.exit_status:
        return run._replace(errors=(*run.errors, f"pytest exited with status {int(status)}"))
    return run


def _tag_filters(plan: Plan) -> list[str]:
    return [each.replace("--", "--falderal-", 1) for each in plan.narrowed_by]


def _pytest_filters(config: pytest.Config) -> list[str]:
    """As the user wrote them."""
    values = [("-k", config.option.keyword), ("-m", config.option.markexpr)]
    values += [("--deselect", prefix) for prefix in config.option.deselect or ()]
    flags = {"lf": "--lf", "stepwise": "--sw"}
    filters = [
        *(f"{flag} {value}" for flag, value in values if value),
        *(flag for name, flag in flags.items() if config.getoption(name, None)),
        *(argument for argument in config.args if "::" in argument),
    ]
    return filters or ["a conftest or plugin"]
