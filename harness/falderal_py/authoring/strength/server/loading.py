"""Load the implementation in the server or in its child: true, traced, patched or mutated."""

from __future__ import annotations

import sys
from importlib.util import decode_source
from types import CodeType
from typing import Any

from falderal_adapters.host import Host
from falderal_py.authoring.strength.python import importing
from falderal_py.authoring.strength.python.patching import CannotPatch, Patch, Patcher
from falderal_py.authoring.strength.python.tracing import Tracer

Message = dict[str, Any]


class Loader:
    def __init__(self, setup: Message) -> None:
        self._target: Message = setup["target"]
        self._codes = {path: _compile(text, path) for path, text in setup["texts"].items()}
        self._imported: dict[str, CodeType] = {}
        self._warm: tuple[Host, Patcher] | None = None
        self._tracer: Tracer | None = None
        self._ownership: importing.Ownership | None = None
        self._known_modules: set[str] = set()
        importing.intercept_imports(self._code_for)
        importing.preload(setup["preload"])
        if self._imported:  # A library has imported the implementation, and would hold on to it.
            importing.forget_all_but_the_standard_library()

    def warm_up(self, requests: list[Message]) -> None:
        host = Host(self._target)
        for request in requests:
            host.respond(request)
        self._warm = host, Patcher(self._imported)

    def load(self, plan: Message) -> Host:
        if self._warm:
            host, patcher = self._warm
            if "patch" in plan:
                patcher.apply(Patch(*plan["patch"]))
            return host
        if "patch" in plan:
            raise CannotPatch
        if "trace" in plan:
            function, folder = self._target["function"], self._target["folder"]
            self._tracer = Tracer()
            self._ownership = importing.Ownership(function, folder, plan["trace"])
        if "text" in plan:
            self._codes[plan["path"]] = _compile(plan["text"], plan["path"])
        return Host(plan.get("target", self._target))

    def observations(self) -> Message:
        """The statements that have run and the modules that have loaded, since the last call."""
        new = [name for name in list(sys.modules) if name not in self._known_modules]
        self._known_modules.update(new)
        files = {name: getattr(sys.modules[name], "__file__", None) or "" for name in new}
        return {"modules": files, "counts": self._tracer.take() if self._tracer else {}}

    def _code_for(self, name: str, path: str) -> CodeType | None:
        if self._tracer and self._ownership and self._ownership.includes(name, path):
            return self._tracer.compile(read_python(path), path)
        if path in self._codes:
            self._imported[path] = self._codes[path]
        return self._codes.get(path)


def read_python(path: str) -> str:
    with open(path, "rb") as file:
        return decode_source(file.read())


def _compile(text: str, path: str) -> CodeType:
    return compile(text, path, "exec", dont_inherit=True)
