"""Run a Python function in a reused child process, which is a worker of our own."""

from __future__ import annotations

import json
import os
import re
import sys
from typing import NamedTuple

from falderal_adapters.adapter import Context, no_sessions
from falderal_adapters.keys import ENVIRONMENT, MEGABYTES, REFERENCE
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.outcome import Outcome
from falderal_adapters.process import Process, program
from falderal_adapters.process.environment import Variables
from falderal_adapters.worker import Worker

DEFAULT_MEMORY_MB = 2048


class Target(NamedTuple):
    """What the child loads. Functions and classes are named as `module:attribute`."""

    function: str
    # When given, `function(*arguments)` is called once, and returns the function to run.
    arguments: tuple[object, ...] | None = None
    # When given, any other exception is a crash.
    errors: str | None = None
    # Where the child works, and looks first for modules.
    folder: str | None = None
    memory_mb: int = DEFAULT_MEMORY_MB
    # The class that holds a session.
    repl: str | None = None


class Python(Worker):
    def __init__(self, target: Target, env: Variables | None = None) -> None:
        super().__init__("", "", target.folder, env)
        self.target = target
        self._has_own_tmpdir = "TMPDIR" in (env or {})
        if not target.repl:
            self._refusal = no_sessions("it names no repl class")

    def launch(self, module: str, *words: str) -> Process:
        """Run a module in the folder and the environment that the function is to have."""
        # -P: a file in the working directory must not stand in for a standard module.
        argv = [sys.executable, "-P", "-m", module, *words]
        # A child that is killed cannot remove its temporary files, so we must know where they are.
        env = self._env if self._has_own_tmpdir else {**self._env, "TMPDIR": self._scratch.path}
        return Process(program(argv, self._cwd, env))

    def _start(self, context: Context) -> Outcome | None:
        settings = json.dumps({**self.target._asdict(), "verbose": context.log is not None})
        self._process = self.launch("falderal_adapters.python.host", settings)
        greeting = self._exchange(b"", 0, context.for_startup())
        if greeting.kind == "output":
            return None
        return Outcome("unavailable", greeting.text, f"cannot be loaded: {greeting.reason}")


def _make(definition: Definition) -> Python:
    table = definition.table
    memory = table.get("memory_mb", DEFAULT_MEMORY_MB)
    target = Target(definition.value, None, table.get("errors"), definition.folder, memory)
    return Python(target._replace(repl=table.get("repl")), table.get("env"))


def _sources(definition: Definition) -> list[str]:
    """The module's file, or its whole package, found without importing either."""
    top = re.split("[.:]", definition.value)[0]
    for folder in filter(None, [definition.folder, *sys.path]):
        for place in (os.path.join(folder, top), os.path.join(folder, f"{top}.py")):
            if os.path.exists(place):
                return [place]
    return []


KIND = AdapterKind(
    _make,
    REFERENCE,
    {"errors": REFERENCE, "memory_mb": MEGABYTES, "env": ENVIRONMENT},
    parallel=True,
    sources=_sources,
)
