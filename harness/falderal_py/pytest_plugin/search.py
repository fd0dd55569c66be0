"""Look for documents. In a project that has none, this is all the work that the plugin does."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path

import pytest

from falderal_py.documents.finding.quick_check import has_falderal_mark
from falderal_py.documents.finding.walk import is_searched, walk
from falderal_py.model.errors import FalderalError
from falderal_py.pytest_plugin.scope import PytestScope, is_ignored, is_within, matches_any

_NO_PRAGMA = 'it seems to have tests, but no `-> Tests for functionality "NAME"` pragma'
_FOUND_LATE = (
    "pytest came to this document only after the run was planned;"
    " make it before the session starts, and name it or its folder on the command line"
)


class DocumentSearch:
    """Paths are absolute."""

    def __init__(self, session: pytest.Session, scope: PytestScope) -> None:
        self.session, self.scope = session, scope
        # The real paths of the files that the run has read.
        self.planned: set[str] = set()

    @cached_property
    def files(self) -> dict[str, bool]:
        """Every file in the searched paths, in order, and whether it has a pragma or our fence."""
        skip = partial(is_ignored, self.session)
        return {
            file: has_falderal_mark(file) if self.may_be_document(file) else False
            for path in self.scope.searched
            for file in (walk(path, skip) if os.path.isdir(path) else [path])
        }

    @cached_property
    def named(self) -> set[str]:
        """The files that were named outright."""
        return set(filter(os.path.isfile, self.scope.searched))

    def may_be_document(self, path: str) -> bool:
        """A Python test module may well quote a document."""
        if not path.endswith(".py"):
            return True
        return not matches_any(path, [*self.session.config.getini("python_files"), "conftest.py"])

    def is_wanted(self, path: str) -> bool:
        return path in self.named or not is_ignored(self.session, path)

    def finds_work(self) -> bool:
        return self._has_marked_document() or self._has_named_document() or self._has_suite()

    def _has_marked_document(self) -> bool:
        marked = (path for path, has_mark in self.files.items() if has_mark)
        return any(self.is_wanted(path) and _seems_ours(path) for path in marked)

    def _has_named_document(self) -> bool:
        """Only a project that uses us can mean a file in some other format to be ours."""
        named = (path for path in self.named if self._configurations and not path.endswith(".py"))
        return any(_seems_ours(path, any_format=True) for path in named)

    def _has_suite(self) -> bool:
        if not any(b"suite" in text for text in self._configurations):
            return False
        from falderal_py.pytest_plugin.suites import may_have_suites

        return may_have_suites(self.session.config, self.scope)

    def why_lost(self, path: str, is_taken: bool) -> str | None:
        """Check a file that pytest has come to. `is_taken` if some plugin collects it."""
        if path in self.named and not is_taken:
            return _NO_PRAGMA if self._is_unplanned_document(path) else None
        if path in self.files or not self._should_have_been_searched(path):
            return None
        is_lost = has_falderal_mark(path) and self._is_unplanned_document(path)
        return _FOUND_LATE if is_lost else None

    def _is_unplanned_document(self, path: str) -> bool:
        return os.path.realpath(path) not in self.planned and _seems_ours(path)

    def _should_have_been_searched(self, path: str) -> bool:
        folders = (folder for folder in self.scope.searched if is_within(path, folder))
        routes = (os.path.relpath(path, folder).split(os.sep) for folder in folders)
        return any(all(map(is_searched, route)) for route in routes) and self.may_be_document(path)

    @cached_property
    def _configurations(self) -> list[bytes]:
        """The bytes of every file that might be our configuration. Nothing is parsed."""
        starts = [self.scope.directory, str(self.session.config.rootpath), *self.scope.paths[:1]]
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
