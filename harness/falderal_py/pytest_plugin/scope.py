"""Where pytest was told to look, and what it was told to ignore."""

from __future__ import annotations

import importlib.util
import os
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pytest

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


def is_within(path: str, folder: str) -> bool:
    """Both are absolute. A path is within itself."""
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)


def matches_any(path: str, patterns: list[str]) -> bool:
    """As pytest matches: against the last name, unless the pattern has a slash."""
    return any(
        fnmatch(path, os.path.join("*", pattern))
        if os.sep in pattern
        else fnmatch(os.path.basename(path), pattern)
        for pattern in patterns
    )


def is_ignored(session: pytest.Session, path: str) -> bool:
    """Only the conftests that are loaded so far, and that stand above the path, have a say."""
    absolute = Path(os.path.abspath(path))
    hooks = session.gethookproxy(absolute.parent)
    return bool(hooks.pytest_ignore_collect(collection_path=absolute, config=session.config))
