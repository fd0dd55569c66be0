"""Load the implementation in the server or in its child: true, traced, patched or mutated."""

from __future__ import annotations

import marshal
import os
import site
import sys
import sysconfig
import threading
import warnings
from base64 import b64decode, b64encode
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import decode_source
from types import CodeType
from typing import Any

from falderal_adapters.python.host import Host
from falderal_py.authoring.strength.python.server.patching import CannotPatch, Patch, Patcher
from falderal_py.authoring.strength.python.tracing import Counts, Tracer

Message = dict[str, Any]


class HostLoader:
    """It does all that the mutants share, then calls `fork` and carries out the child's plan."""

    def __init__(self, setup: Message, fork: Callable[[], Message]) -> None:
        self._setup, self._fork = setup, fork
        self._target: Message = setup["target"]
        self._codes: dict[str, CodeType] = {
            path: marshal.loads(b64decode(code)) for path, code in setup["codes"].items()
        }
        self._imported: dict[str, CodeType] = {}
        self._tracer: Tracer | None = None
        self._ownership: Ownership | None = None
        self._known_modules: set[str] = set()
        self._fork_at: str | None = None
        # The implementation's files that will not be mutated, and so need no counts.
        self._untraced: Counts = {}
        intercept_imports(self._code_for)
        preload(setup["preload"])
        if self._imported:  # A library has imported the implementation, and would hold on to it.
            forget_all_but_the_standard_library()

    def load(self) -> Host:
        if self._setup["primers"] is not None:
            return self._patched()
        self._fork_at = self._setup["fork_at"]
        if not self._fork_at:
            self._follow(self._fork())
        host = Host(self._target)
        if self._fork_at:  # Only a case imports that file.
            self._follow(self._fork())
        return host

    def _patched(self) -> Host:
        before = _live_resources()
        host = Host(self._target)
        for request in self._setup["primers"]:
            host.respond(request)
        patcher, is_shareable = Patcher(self._imported), _live_resources() == before
        plan = self._fork()
        if not is_shareable:
            raise CannotPatch
        if "patch" in plan:
            patcher.apply(Patch(*plan["patch"]))
        return host

    def _follow(self, plan: Message) -> None:
        self._fork_at, self._target = None, plan.get("target", self._target)
        if "trace" in plan:
            function, folder = self._target["function"], self._target["folder"]
            self._tracer = Tracer()
            self._ownership = Ownership(function, folder, plan["trace"])
        if "text" in plan:
            self._codes[plan["path"]] = _compile(plan["text"], plan["path"])

    def observations(self) -> Message:
        """The statements that have run and the modules that have loaded, since the last call."""
        new = [name for name in list(sys.modules) if name not in self._known_modules]
        self._known_modules.update(new)
        files = {name: getattr(sys.modules[name], "__file__", None) or "" for name in new}
        counts = self._untraced | (self._tracer.take() if self._tracer else {})
        self._untraced = {}
        return {"modules": files, "counts": counts}

    def _code_for(self, name: str, path: str) -> CodeType | None:
        if self._tracer and self._ownership and self._ownership.includes(name, path):
            if self._ownership.is_mutable(path):
                return self._tracer.compile(read_python(path), path)
            self._untraced[path] = []
        if path == self._fork_at:
            self._follow(self._fork())
        if path in self._codes:
            self._imported[path] = self._codes[path]
        return self._codes.get(path)


def _live_resources() -> tuple[int, int]:
    """A fork loses threads, and shares each open file with all the other forks."""
    return threading.active_count(), len(os.listdir("/dev/fd"))


def packed(text: str, path: str) -> str:
    """A module's code, to be sent to any number of servers."""
    with warnings.catch_warnings(action="ignore"):
        return b64encode(marshal.dumps(_compile(text, path))).decode()


def read_python(path: str) -> str:
    with open(path, "rb") as file:
        return decode_source(file.read())


def _compile(text: str, path: str) -> CodeType:
    return compile(text, path, "exec", dont_inherit=True)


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
