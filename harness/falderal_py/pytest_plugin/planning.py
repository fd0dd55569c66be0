"""Set up a session that has cases: plan it, and register a plugin for each job."""

from __future__ import annotations

import os
from contextlib import suppress

import pytest

from falderal_adapters.command.variables import unknown_variables
from falderal_py.config.file import Config, find_config
from falderal_py.documents.finding.discovery import sniff
from falderal_py.documents.finding.format_choice import Overrides, Readings
from falderal_py.documents.loader import Loader
from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import DocumentError, Problem, Remark
from falderal_py.planning.corpus import Corpus, read_corpus
from falderal_py.planning.plan import Plan, make_plan
from falderal_py.planning.selection import Selection
from falderal_py.planning.setup_warnings import empty_suites
from falderal_py.pytest_plugin import options
from falderal_py.pytest_plugin.collection import Collection, Planned
from falderal_py.pytest_plugin.ledger import Ledger
from falderal_py.pytest_plugin.nodes import ItemRunner, TagMarks
from falderal_py.pytest_plugin.reporting import Reporter, claim_targets
from falderal_py.pytest_plugin.search import DocumentSearch, is_worker
from falderal_py.pytest_plugin.suites import SuiteRoutes, project_start, suite_files, whole_suites
from falderal_py.pytest_plugin.workers import Controller, XdistWorker


def start(session: pytest.Session, search: DocumentSearch) -> None:
    """The working directory is that of the search's scope."""
    config, scope = session.config, search.scope
    register = config.pluginmanager.register
    planned = _plan_or_withdraw_reports(config, search)
    plan, project = planned.plan, planned.plan.corpus.config
    runner, marks = ItemRunner(config, plan, scope.directory), TagMarks(config, plan)
    collection = Collection(search, planned, runner, marks)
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
        planned = _plan_session(config, search, project)
        _require_cases(config, planned)
    except FalderalError:
        inputs = [*search.named, *search.planned]
        with suppress(FalderalError):
            inputs += suite_files(project.suites, search.scope)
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


def _plan_session(config: pytest.Config, search: DocumentSearch, project: Config) -> Planned:
    option = config.option
    any_format = bool(option.falderal_command)
    loader = project.loader(Overrides(option.falderal_format, option.falderal_compare, any_format))
    corpus, found = _read_corpus(search, project, loader)
    search.planned.update(loader.files)
    corpus.problems.extend(_unknown_variables(option.falderal_command))
    selection = Selection(
        impls=option.falderal_impl,
        external=option.falderal_external,
        shard=option.falderal_shard,
        commands=option.falderal_command,
        tags=option.falderal_tag,
        skip_tags=option.falderal_skip_tag,
    )
    # Of several names for one document, the first counts.
    places = {loader.load(os.path.relpath(path)).path: path for path in reversed(found)}
    return Planned(*_plan(corpus, selection, loader), loader.files, places)


def _read_corpus(
    search: DocumentSearch, project: Config, loader: Loader
) -> tuple[Corpus, list[str]]:
    """With the absolute paths of its documents, as pytest will come to them."""
    suites = whole_suites(project.suites, search.scope)
    if empty := list(empty_suites(suites, project, loader)):
        raise DocumentError(empty)
    files = search.files(search.is_ignored)
    verdicts = {path: _verdict(path, search, loader.readings) for path in files}
    verdicts |= dict.fromkeys(suite_files(project.suites, search.scope), "document")
    search.considered.update(verdicts)
    found: dict[str, list[str]] = {"document": [], "suspect": []}
    for path, verdict in verdicts.items():
        if verdict in found and search.is_wanted(path):
            found[verdict].append(path)
    documents, suspects = (list(map(os.path.relpath, paths)) for paths in found.values())
    return read_corpus(documents, project, loader, suspects, suites), found["document"]


def _unknown_variables(commands: list[str]) -> list[Problem]:
    messages = (message for command in commands for _, message in unknown_variables(command))
    return [Problem("--falderal-command", Remark(1, message, "warning")) for message in messages]


def _verdict(path: str, search: DocumentSearch, readings: Readings) -> str:
    """As for `run`, but a file in a folder must be plainly ours, and a named one may be foreign."""
    overrides = readings.overrides
    if path in search.named:
        overrides = overrides._replace(any_format=not search.has_mark(path))
        readings = Readings(readings.extensions, readings.suites, overrides)
    verdict = sniff(path, readings)
    if verdict == "other":
        return verdict
    if path in search.named or readings.in_suite(path):
        return "document"
    is_plain = overrides.format or overrides.any_format or search.has_mark(path)
    return verdict if is_plain else "suspect"


def _plan(
    corpus: Corpus, selection: Selection, loader: Loader
) -> tuple[Plan, dict[str, list[Problem]]]:
    refusals = {}
    for document in corpus.documents:
        problems = loader.problems([document])
        if any(problem.remark.severity == "error" for problem in problems):
            refusals[document.path] = problems
    while True:
        try:
            return make_plan(corpus, selection, refusals), refusals
        except DocumentError as error:
            for problem in error.problems:
                refusals.setdefault(problem.path, []).append(problem)
