"""The pytest plugin. It loads in every pytest run, so it imports the engine only when it must."""

from __future__ import annotations

import fnmatch
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

from falderal_py.cli import arguments
from falderal_py.documents.discovery import find_documents, sniff
from falderal_py.documents.readings import Readings
from falderal_py.model.errors import FalderalError
from falderal_py.reports import REPORTS

if TYPE_CHECKING:
    from falderal_py.pytest_plugin.run import DocumentFile

_RUN = "falderal-run"


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("falderal", "Falderal documents").addoption
    add("--impl", action="append", default=[], metavar="NAME", help="a name or a glob; repeatable")
    add("--external", action="store_true", help="add the Schemes that this machine has")
    add("--falderal-timeout", type=arguments.seconds, metavar="SECONDS", help="for each case")
    add("--falderal-shard", type=arguments.shard, metavar="I/N", help="run only part I of N")
    for name in REPORTS.installed():
        about = f"write the {name} report"
        add(
            f"--falderal-{name}",
            dest=f"falderal_{name}",
            type=arguments.filled,
            metavar="PATH",
            help=about,
        )


def pytest_sessionstart(session: pytest.Session) -> None:
    """Plan everything before collecting, since one document may declare what another runs on."""
    config = session.config
    requests = ["impl", *(f"falderal_{name}" for name in REPORTS.installed())]
    asked = any(map(config.getoption, requests))
    skip = partial(_is_skipped, config)
    try:
        paths = _named_paths(config)
        if asked or any(_has_document(path, skip) for path in paths):
            from falderal_py.pytest_plugin.run import PytestRun

            config.pluginmanager.register(PytestRun(config, paths, skip), _RUN)
    except FalderalError as error:
        raise pytest.UsageError(str(error)) from None


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> DocumentFile | None:
    run = parent.config.pluginmanager.get_plugin(_RUN)
    return run.collector(file_path, parent) if run else None


def _named_paths(config: pytest.Config) -> list[str]:
    """Only what was named: a bare `pytest` must not run the commands of any README it finds."""
    if config.args_source == pytest.Config.ArgsSource.INVOCATION_DIR:
        return []
    start = config.invocation_params.dir
    paths = (os.path.relpath(start / argument.partition("::")[0]) for argument in config.args)
    return [
        path
        for path in paths
        if os.path.isdir(path)
        or (not _is_python_test(config, path) and sniff(path, Readings()) != "other")
    ]


def _has_document(path: str, skip: Callable[[str], bool]) -> bool:
    if not os.path.isdir(path):
        return True
    return any(verdict == "document" for _, verdict in find_documents(path, Readings(), skip))


def _is_python_test(config: pytest.Config, path: str) -> bool:
    patterns = [*config.getini("python_files"), "conftest.py"]
    return any(fnmatch.fnmatch(os.path.basename(path), pattern) for pattern in patterns)


def _is_skipped(config: pytest.Config, path: str) -> bool:
    ignored = config.hook.pytest_ignore_collect(
        collection_path=Path(path).absolute(), config=config
    )
    return bool(ignored) or _is_python_test(config, path)
