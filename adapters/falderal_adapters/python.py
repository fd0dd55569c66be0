"""Run a Python function in a reused child process, which is a worker of our own."""

from __future__ import annotations

import json
import os
import sys
from typing import NamedTuple

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import Outcome
from falderal_adapters.process import Process
from falderal_adapters.scratch import Scratch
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


class Python(Worker):
    def __init__(self, target: Target) -> None:
        super().__init__("", "", target.folder)
        self._target = target
        self._broken: Outcome | None = None
        self._scratch = Scratch()

    def close(self) -> None:
        super().close()
        self._scratch.remove()

    def _start(self, context: Context) -> Outcome | None:
        if self._broken:
            return self._broken
        settings = json.dumps({**self._target._asdict(), "verbose": context.log is not None})
        # -P: a file in the working directory must not stand in for a standard module.
        argv = [sys.executable, "-P", "-m", "falderal_adapters.host", settings]
        # A child that is killed cannot remove its temporary files, so we must know where they are.
        self._process = Process(argv, self._cwd, {**os.environ, "TMPDIR": self._scratch.path})
        greeting = self._exchange(b"", 0, context.for_startup())
        if greeting.kind != "output":
            reason = f"cannot be loaded: {greeting.reason}"
            self._broken = Outcome("unavailable", greeting.text, reason)
        return self._broken
