"""From the files that the search found to the plan of the run."""

from __future__ import annotations

import os
from typing import NamedTuple

import pytest

from falderal_adapters.command.variables import unknown_variables
from falderal_py.config.file import Config
from falderal_py.documents.finding.discovery import sniff
from falderal_py.documents.finding.format_choice import Overrides, Readings
from falderal_py.documents.finding.quick_check import is_markdown, may_have_bare_tests
from falderal_py.documents.loader import Loader
from falderal_py.documents.problem_filters import without_accepted
from falderal_py.model.problems import DocumentError, Problem, Remark
from falderal_py.pytest_plugin.search import DocumentSearch
from falderal_py.pytest_plugin.suites import suite_files, whole_suites
from falderal_py.running.corpus import Corpus, read_corpus
from falderal_py.running.plan import Plan, make_plan
from falderal_py.running.selection import Selection
from falderal_py.running.setup_warnings import empty_suites, orphans

_UNREADABLE = Remark(1, "not run: it cannot be read", "warning")


class Planned(NamedTuple):
    plan: Plan
    # The errors of each document that cannot be run. They wait until it is collected, since a
    # conftest may yet ignore it.
    refusals: dict[str, list[Problem]]
    # The real paths of all that was read: documents, inclusions, preludes and expectations.
    files: set[str]


def plan_session(config: pytest.Config, search: DocumentSearch, project: Config) -> Planned:
    option = config.option
    any_format = bool(option.falderal_command)
    loader = project.loader(Overrides(option.falderal_format, option.falderal_compare, any_format))
    corpus = _read_corpus(search, project, loader)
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
    return _plan(corpus, selection, loader)


def _read_corpus(search: DocumentSearch, project: Config, loader: Loader) -> Corpus:
    suites = whole_suites(project.suites, search.scope)
    if empty := list(empty_suites(suites, project, loader)):
        raise DocumentError(empty)
    in_suites = dict.fromkeys(suite_files(project.suites, search.scope))
    documents: list[str] = []
    suspects: list[str] = []
    for path in {**search.files, **in_suites}:
        verdict = "document" if path in in_suites else _verdict(path, search, loader.readings)
        if verdict != "other" and search.is_wanted(path):
            (documents if verdict == "document" else suspects).append(os.path.relpath(path))
    corpus = read_corpus(documents, project, loader, suspects)
    corpus.problems.extend(_unreadable(search))
    corpus.problems.extend(without_accepted(orphans(suites, project), project.accepted))
    return corpus


def _unknown_variables(commands: list[str]) -> list[Problem]:
    messages = (message for command in commands for _, message in unknown_variables(command))
    return [Problem("--falderal-command", Remark(1, message, "warning")) for message in messages]


def _unreadable(search: DocumentSearch) -> list[Problem]:
    """Beside documents, Markdown that cannot be read may be one more."""
    paths = (path for path in search.files if is_markdown(path) and not os.access(path, os.R_OK))
    return [Problem(os.path.relpath(path), _UNREADABLE) for path in paths if search.is_wanted(path)]


def _verdict(path: str, search: DocumentSearch, readings: Readings) -> str:
    """In a folder, only what is plainly ours is a document."""
    if not search.may_be_document(path):
        return "other"
    if path in search.named:
        return "other" if _is_foreign(path, search, readings) else "document"
    if search.files[path] or readings.overrides.format or readings.overrides.any_format:
        return sniff(path, readings)
    has_tests = may_have_bare_tests(path) and sniff(path, readings) != "other"
    return "suspect" if has_tests else "other"


def _is_foreign(path: str, search: DocumentSearch, readings: Readings) -> bool:
    """A file that is named outright may be in any format."""
    overrides = readings.overrides._replace(any_format=not search.files[path])
    return sniff(path, Readings(readings.extensions, readings.suites, overrides)) == "other"


def _plan(corpus: Corpus, selection: Selection, loader: Loader) -> Planned:
    refusals = {}
    for document in corpus.documents:
        problems = loader.problems([document])
        if any(problem.remark.severity == "error" for problem in problems):
            refusals[document.path] = problems
    while True:
        try:
            return Planned(make_plan(corpus, selection, refusals), refusals, loader.files)
        except DocumentError as error:
            for problem in error.problems:
                refusals.setdefault(problem.path, []).append(problem)
