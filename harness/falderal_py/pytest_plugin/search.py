"""Where pytest was told to look, and the documents that are there.

In a project that has none, this is all the work that the plugin does, and it calls no hook.
"""

from __future__ import annotations

import importlib.util
import os
from collections.abc import Callable
from contextlib import suppress
from fnmatch import fnmatch
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pytest

from falderal_py.documents.finding.quick_check import has_falderal_mark
from falderal_py.documents.finding.walk import is_searched, is_within, search
from falderal_py.model.errors import FalderalError

_NO_PRAGMA = 'it seems to have tests, but no `-> Tests for functionality "NAME"` pragma'
_FOUND_LATE = (
    "pytest came to this document only after the run was planned;"
    " make it before the session starts, and name it or its folder on the command line"
)
Origin = Literal["arguments", "testpaths", "default"]
_ORIGINS: dict[pytest.Config.ArgsSource, Origin] = {
    pytest.Config.ArgsSource.ARGS: "arguments",
    pytest.Config.ArgsSource.TESTPATHS: "testpaths",
}


class PytestScope(NamedTuple):
    # Documents are named from this folder, and their commands run in it.
    directory: str
    # The files and folders that pytest collects, as absolute paths.
    paths: list[str]
    origin: Origin
    # On an xdist worker: the folder that stands for the controller's project.
    project: str | None = None

    @property
    def searched(self) -> list[str]:
        """A bare `pytest` must not run the commands of any README that it finds."""
        return [] if self.origin == "default" else self.paths


def is_worker(config: pytest.Config) -> bool:
    return hasattr(config, "workerinput")


def find_scope(config: pytest.Config) -> PytestScope:
    paths = [_resolve(config, argument.partition("::")[0]) for argument in config.args]
    scope = PytestScope(os.getcwd(), paths, _ORIGINS.get(config.args_source, "default"))
    orders = getattr(config, "workerinput", {}).get("falderal")
    return _follow_controller(config, scope, orders) if orders else scope


def _resolve(config: pytest.Config, argument: str) -> str:
    module = _find_module(argument) if config.option.pyargs else None
    return os.path.abspath(config.invocation_params.dir / (module or argument))


def _find_module(name: str) -> str | None:
    try:
        spec = importlib.util.find_spec(name)
    except (AttributeError, ImportError, ValueError):
        return None
    return next(iter(spec.submodule_search_locations or ()), spec.origin) if spec else None


def _follow_controller(
    config: pytest.Config, scope: PytestScope, orders: dict[str, Any]
) -> PytestScope:
    """A worker that was sent a copy of the project starts above it, where no `testpaths` apply."""
    copy = orders["copy"]
    directory = os.path.abspath(copy) if os.path.isdir(copy) else scope.directory
    project = os.path.normpath(os.path.join(directory, orders["project"]))
    if orders["origin"] == "arguments" or directory == scope.directory:
        return scope._replace(directory=directory, project=project)
    paths = [os.path.normpath(os.path.join(directory, path)) for path in orders["paths"]]
    config.args[:] = paths
    return PytestScope(directory, paths, orders["origin"], project)


def matches_any(path: str, patterns: list[str]) -> bool:
    """As pytest matches: against the last name, unless the pattern has a slash."""
    return any(
        fnmatch(path, os.path.join("*", pattern))
        if os.sep in pattern
        else fnmatch(os.path.basename(path), pattern)
        for pattern in patterns
    )


class DocumentSearch:
    """Paths are absolute."""

    def __init__(self, session: pytest.Session, scope: PytestScope) -> None:
        self.session, self.scope, self._config = session, scope, session.config
        # The real paths of the files that the run has read.
        self.planned: set[str] = set()
        # The files that planning looked at, whatever it made of them.
        self.considered: set[str] = set()
        self.has_mark = cache(has_falderal_mark)

    def files(self, skip: Callable[[str], bool]) -> list[str]:
        """Those in the searched paths that may be documents. pytest reports unreadable folders."""
        return [
            file
            for path in self.scope.searched
            for file in (search(path, skip, lambda error: None) if os.path.isdir(path) else [path])
            if self._may_be_document(file)
        ]

    @cached_property
    def named(self) -> set[str]:
        """The files that were named outright."""
        return set(filter(os.path.isfile, self.scope.searched))

    def _may_be_document(self, path: str) -> bool:
        """A Python test module may well quote a document."""
        if not path.endswith(".py"):
            return True
        return not matches_any(path, [*self._config.getini("python_files"), "conftest.py"])

    def is_wanted(self, path: str) -> bool:
        return path in self.named or not self.is_ignored(path)

    def is_ignored(self, path: str) -> bool:
        """Only the conftests that are loaded so far, and that stand above the path, have a say."""
        hooks = self.session.gethookproxy(Path(path).parent)
        try:
            ignored = hooks.pytest_ignore_collect(collection_path=Path(path), config=self._config)
        except Exception:  # A hook need not work before collection. pytest will ask it again.
            return False
        return bool(ignored)

    def _is_closed(self, folder: str) -> bool:
        """Whether pytest's own settings keep it out."""
        ignored = map(os.path.abspath, self._config.option.ignore or ())
        return folder in ignored or matches_any(folder, self._config.getini("norecursedirs"))

    def finds_work(self) -> bool:
        return self._has_marked_document() or self._has_named_document() or self._has_suite()

    def _has_marked_document(self) -> bool:
        """Hooks are asked only once a document is known to be there."""
        return any(map(self._is_marked, self.files(self._is_closed))) and any(
            self._is_marked(path) and self.is_wanted(path) for path in self.files(self.is_ignored)
        )

    def _is_marked(self, path: str) -> bool:
        return self.has_mark(path) and _seems_ours(path)

    def _has_named_document(self) -> bool:
        """Only a project that uses us can mean a file in some other format to be ours."""
        named = (path for path in self.named if self._configurations and not path.endswith(".py"))
        return any(_seems_ours(path, any_format=True) for path in named)

    def _has_suite(self) -> bool:
        if not any(b"suite" in text for text in self._configurations):
            return False
        from falderal_py.pytest_plugin.suites import may_have_suites

        return may_have_suites(self._config, self.scope)

    def why_lost(self, path: str, is_taken: bool) -> str | None:
        """Check a file that pytest has come to. `is_taken` if some plugin collects it."""
        if path in self.named and not is_taken:
            return _NO_PRAGMA if self._is_unplanned_document(path) else None
        if path in self.considered or not self._should_have_been_searched(path):
            return None
        is_lost = self.has_mark(path) and self._is_unplanned_document(path)
        return _FOUND_LATE if is_lost else None

    def _is_unplanned_document(self, path: str) -> bool:
        return os.path.realpath(path) not in self.planned and _seems_ours(path)

    def _should_have_been_searched(self, path: str) -> bool:
        folders = (folder for folder in self.scope.searched if is_within(path, folder))
        routes = (os.path.relpath(path, folder).split(os.sep) for folder in folders)
        return any(all(map(is_searched, route)) for route in routes) and self._may_be_document(path)

    @cached_property
    def _configurations(self) -> list[bytes]:
        """The bytes of every file that might be our configuration. Nothing is parsed."""
        starts = [self.scope.directory, str(self._config.rootpath), *self.scope.paths[:1]]
        folders = {folder for start in map(Path, starts) for folder in (start, *start.parents)}
        own = [_read(folder / "falderal.toml") for folder in folders]
        shared = [_read(folder / "pyproject.toml") for folder in folders]
        return [*filter(None, own), *(text for text in shared if b"falderal" in text)]


def _read(path: Path) -> bytes:
    with suppress(OSError):
        if path.is_file():
            return path.read_bytes().replace(b"\0", b"")
    return b""


def _seems_ours(path: str, any_format: bool = False) -> bool:
    from falderal_py.documents.finding.discovery import sniff
    from falderal_py.documents.finding.format_choice import Overrides, Readings

    try:
        return sniff(path, Readings(overrides=Overrides(any_format=any_format))) != "other"
    except FalderalError:  # Some installed format does not load.
        return any_format and _seems_ours(path)
