"""Find the project's configuration, and make pytest collect the suites that it names."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pytest

from falderal_py.config.file import FILE, locate_config, read_toml
from falderal_py.documents.finding.suite import Suite
from falderal_py.documents.finding.walk import is_within
from falderal_py.model.errors import FalderalError
from falderal_py.pytest_plugin.search import PytestScope, matches_any


def project_start(config: pytest.Config, scope: PytestScope) -> str:
    """pytest finds a project from its arguments, so it may well be run from outside one."""
    for folder in (scope.directory, str(config.rootpath)):
        if locate_config(folder):
            return folder
    nearest = locate_config(scope.paths[0]) if scope.paths else None
    return os.path.dirname(nearest) if nearest and _bare_suites(nearest) else scope.directory


def may_have_suites(config: pytest.Config, scope: PytestScope) -> bool:
    """Goes by the globs alone, so that a fault elsewhere in the configuration stops no run."""
    path = None
    try:
        path = locate_config(project_start(config, scope))
        suites = _bare_suites(path) if path else []
    except FalderalError:
        # The suites cannot be told, which matters only if they are this project's own.
        return bool(path and is_within(path, str(config.rootpath)))
    return bool(whole_suites(suites, scope) or suite_files(suites, scope))


def _bare_suites(path: str) -> list[Suite]:
    data = read_toml(path)
    try:
        tables = (data if os.path.basename(path) == FILE else data["tool"]["falderal"]).get("suite")
        return [_bare_suite(os.path.dirname(path), table) for table in tables or []]
    except (AttributeError, KeyError, TypeError, ValueError):
        raise FalderalError(f"{path}: a suite is malformed") from None


def _bare_suite(root: str, table: dict[str, Any]) -> Suite:
    exclude = table.get("exclude")
    return Suite(root, _globs(table["paths"]), _globs(exclude) if exclude else [])


def _globs(paths: str | list[str]) -> list[str]:
    first, *rest = [paths] if isinstance(paths, str) else paths
    return list(map(os.fspath, [first, *rest]))


def whole_suites(suites: Sequence[Suite], scope: PytestScope) -> list[Suite]:
    """Those that pytest was asked for in full, and that must therefore hold some case."""
    return [suite for suite in suites if _is_asked_for(suite.folder, suite, scope)]


def suite_files(suites: Sequence[Suite], scope: PytestScope) -> list[str]:
    files = (file for suite in suites for file in suite.files if _is_asked_for(file, suite, scope))
    return list(dict.fromkeys(map(os.path.abspath, files)))


def _is_asked_for(path: str, suite: Suite, scope: PytestScope) -> bool:
    path = os.path.abspath(path)
    is_here = is_within(suite.root, scope.directory) or is_within(path, scope.directory)
    if is_here and scope.origin != "arguments":
        return True
    return any(is_within(path, each) for each in scope.paths)


class SuiteRoutes:
    """Leads pytest to suites outside `testpaths` or in `norecursedirs`, and to nothing beside."""

    def __init__(self, config: pytest.Config, scope: PytestScope, suites: Sequence[Suite]) -> None:
        self._paths = scope.paths
        self._patterns = config.getini("norecursedirs")
        self._ignored = set(map(os.path.abspath, config.option.ignore or ()))
        files = set(suite_files(suites, scope))
        self._on_route = files | {str(folder) for file in files for folder in Path(file).parents}
        # The folders that pytest enters only for our sake.
        self._opened: set[str] = set()
        for suite in suites:
            self._opened.update(self._entrances(suite, files))
        config.args.extend(sorted(self._opened))

    def _entrances(self, suite: Suite, wanted: set[str]) -> Iterable[str]:
        """None may hold one of pytest's own paths, which pytest would drop as a duplicate."""
        top = os.path.abspath(suite.folder)
        for file in wanted.intersection(map(os.path.abspath, suite.files)):
            if not any(is_within(file, path) for path in [*self._paths, *self._ignored]):
                route = map(str, [*reversed(Path(file).parents), file])
                yield next(step for step in route if is_within(step, top) and self._is_new(step))

    def _is_new(self, folder: str) -> bool:
        return not any(is_within(path, folder) for path in self._paths)

    def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
        path = str(collection_path)
        if path not in self._on_route:
            route = map(str, [collection_path, *collection_path.parents])
            return not self._opened.isdisjoint(route) or None
        is_closed = collection_path.is_dir() and matches_any(path, self._patterns)
        if is_closed and path not in self._ignored:
            self._opened.add(path)
            return False
        return None
