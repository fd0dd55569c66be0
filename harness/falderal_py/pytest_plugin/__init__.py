"""The pytest plugin. It loads in every pytest run, so it imports the engine only when it must.

    options    the command line                collection  documents as nodes; what is left out
    search     where to look; what is there    nodes       a job as an item; tags as markers
    suites     the suites that are there       ledger      what became of each planned result
    planning   from documents to jobs          reporting   the matrix, reports and exit status
    workers    all that xdist adds

Only pytest's public API is used.
"""

from __future__ import annotations

from collections.abc import Generator
from contextlib import chdir
from pathlib import Path
from typing import Any

import pytest

from falderal_py.model.errors import FalderalError
from falderal_py.pytest_plugin import options
from falderal_py.pytest_plugin.search import DocumentSearch, find_scope, is_worker

_SEARCH = pytest.StashKey[DocumentSearch]()


def pytest_addoption(parser: pytest.Parser, pluginmanager: pytest.PytestPluginManager) -> None:
    options.add_options(parser)
    if not pluginmanager.has_plugin("falderal"):
        # A conftest has asked for this module, which is too late for the next hook.
        options.add_short_names(parser, options.SHORT_NAMES)


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(
    early_config: pytest.Config, parser: pytest.Parser, args: list[str]
) -> Generator[None]:
    """Take `--impl` and `--external` last, and only if they were given and are nobody else's."""
    options.hide_impl_values(early_config, args)
    yield
    options.add_short_names(parser, options.unclaimed_short_names(parser, args))


def pytest_sessionstart(session: pytest.Session) -> None:
    if not is_worker(session.config):
        _start(session)


@pytest.hookimpl(wrapper=True)
def pytest_collection(session: pytest.Session) -> Generator[None, object, object]:
    # A worker starts here, since xdist takes an error that comes any earlier for a crash.
    if is_worker(session.config):
        _start(session)
    return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(
    file_path: Path, parent: pytest.Collector
) -> Generator[None, list[pytest.Collector], list[pytest.Collector]]:
    collectors = yield
    search = parent.config.stash.get(_SEARCH, None)
    if search and (reason := search.why_lost(str(file_path), is_taken=bool(collectors))):
        return [*collectors, LostFile.from_parent(parent, path=file_path, reason=reason)]
    return collectors


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config: pytest.Config) -> Generator[None, Any, Any]:
    """Plugins can still fail a run after its reports have been written."""
    status = pytest.ExitCode.INTERNAL_ERROR
    try:
        status = yield
        return status
    finally:
        if reporter := config.pluginmanager.get_plugin("falderal-reporter"):
            reporter.amend(status)


def _start(session: pytest.Session) -> None:
    """Plan everything before collecting, since one document may declare what another runs on."""
    config = session.config
    scope = find_scope(config)
    config.stash[_SEARCH] = search = DocumentSearch(session, scope)
    try:
        with chdir(scope.directory):
            if search.finds_work() or options.asks_for_cases(config):
                from falderal_py.pytest_plugin.planning import start

                start(session, search)
    except FalderalError as error:
        raise pytest.UsageError(str(error)) from None


class LostFile(pytest.File):
    """A file whose tests cannot be run. It fails, so that they are not lost in silence."""

    def __init__(self, *, reason: str, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.reason = reason

    def collect(self) -> list[pytest.Item]:
        raise self.CollectError(f"{self.path}: {self.reason}")
