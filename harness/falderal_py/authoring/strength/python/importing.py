"""Decide which modules are the implementation's own, and choose the code that they are given."""

from __future__ import annotations

import os
import site
import sys
import sysconfig
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from importlib.machinery import SourceFileLoader
from types import CodeType
from typing import Any


def intercept_imports(code_for: Callable[[str, str], CodeType | None]) -> None:
    """`code_for` gets a module's name and its real path; None leaves the module as it is."""
    usual = SourceFileLoader.get_code

    def get_code(loader: Any, name: str) -> CodeType | None:
        return code_for(name, os.path.realpath(loader.path)) or usual(loader, name)

    SourceFileLoader.get_code = get_code  # type: ignore[method-assign, assignment]


class Ownership:
    """A module is the implementation's if it is in its package, its project or a named source."""

    def __init__(self, function: str, folder: str | None, sources: Sequence[str]) -> None:
        self._package = function.partition(":")[0].partition(".")[0]
        self._project = _prefixes([folder] if folder else [])
        self._sources = _prefixes(sources)
        installed = [*site.getsitepackages(), site.getusersitepackages()]
        self._libraries = _prefixes([sysconfig.get_path("stdlib"), *installed])

    def includes(self, name: str, path: str) -> bool:
        path = os.path.join(path, "")
        if name.partition(".")[0] == self._package or path.startswith(self._sources):
            return True
        return path.startswith(self._project) and not path.startswith(self._libraries)

    def is_mutable(self, path: str) -> bool:
        return not self._sources or os.path.join(path, "").startswith(self._sources)


def _prefixes(paths: Sequence[str]) -> tuple[str, ...]:
    return tuple(os.path.join(os.path.realpath(path), "") for path in paths)


def preload(names: Sequence[str]) -> None:
    for name in names:
        with suppress(Exception):  # The mutant will import it, in whatever way it needs.
            import_module(name)


def forget_all_but_the_standard_library() -> None:
    for name in list(sys.modules):
        if name.partition(".")[0] not in {*sys.stdlib_module_names, "__main__"}:
            del sys.modules[name]
