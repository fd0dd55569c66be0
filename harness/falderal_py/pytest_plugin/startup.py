"""Set up a session that has cases: plan it, and register a plugin for each job."""

from __future__ import annotations

from contextlib import suppress

import pytest

from falderal_py.config.file import Config, find_config
from falderal_py.model.errors import FalderalError
from falderal_py.pytest_plugin import options
from falderal_py.pytest_plugin.collection import Collection
from falderal_py.pytest_plugin.ledger import Ledger
from falderal_py.pytest_plugin.marks import TagMarks
from falderal_py.pytest_plugin.nodes import ItemRunner
from falderal_py.pytest_plugin.planning import Planned, plan_session
from falderal_py.pytest_plugin.reporting import Reporter, claim_targets
from falderal_py.pytest_plugin.scope import is_worker
from falderal_py.pytest_plugin.search import DocumentSearch
from falderal_py.pytest_plugin.suites import SuiteRoutes, project_start, suite_files
from falderal_py.pytest_plugin.workers import Controller, XdistWorker


def start(session: pytest.Session, search: DocumentSearch) -> None:
    """The working directory is that of the search's scope."""
    config, scope = session.config, search.scope
    register = config.pluginmanager.register
    planned = _plan_or_withdraw_reports(config, search)
    plan, project = planned.plan, planned.plan.corpus.config
    runner, marks = ItemRunner(config, plan, scope.directory), TagMarks(config, plan)
    collection = Collection(session, scope, planned, runner, marks)
    register(SuiteRoutes(config, scope, project.suites))
    register(collection)
    register(marks)
    register(runner)
    if is_worker(config):
        register(XdistWorker(config, collection, project.root))
        return
    ledger = Ledger(plan)
    targets = claim_targets(config, project, plan.corpus.files, plan)
    register(ledger)
    register(Reporter(config, plan, ledger, targets, scope.directory), "falderal-reporter")
    if config.pluginmanager.has_plugin("dsession"):
        register(Controller(config, scope, project.root, ledger))
    else:
        collection.on_finish = ledger.leave_out


def _plan_or_withdraw_reports(config: pytest.Config, search: DocumentSearch) -> Planned:
    """If there can be no run, the reports of an earlier one must not pass for its own."""
    project = Config(search.scope.directory)
    try:
        project = find_config(project_start(config, search.scope))
        if search.scope.project and not project.path:
            project = project._replace(root=search.scope.project)
        planned = plan_session(config, search, project)
        _require_cases(config, planned)
    except FalderalError:
        inputs = [*search.named, *search.planned, *suite_files(project.suites, search.scope)]
        with suppress(FalderalError):
            if not is_worker(config):
                claim_targets(config, project, inputs, None)
        raise
    return planned


def _require_cases(config: pytest.Config, planned: Planned) -> None:
    plan, refusals = planned.plan, planned.refusals
    # What a worker lacks, its controller reports as missing.
    if plan.jobs or plan.spare or refusals or is_worker(config):
        return
    if options.asks_for_cases(config):
        raise FalderalError("nothing would run: no case is in the paths, with those options")
