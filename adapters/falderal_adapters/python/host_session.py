"""A language's `repl` class, as the child process of the Python adapter holds it."""

import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import Any

Answer = dict[str, str]


class HostedSession:
    """What an entry prints is part of its answer, as it is on a terminal.

    `attempt` calls a function with a text, and gives the answer in the worker protocol.
    """

    def __init__(self, make: Callable[[], Any], attempt: Callable[..., Answer]) -> None:
        # A file, so that what a subprocess or a C library prints is caught too.
        self._printed = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        os.dup2(self._printed.fileno(), 1)
        sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
        self._repl = make()
        self._attempt = attempt

    def open(self, prelude: str) -> Answer:
        answer = self._attempt(self._load, prelude)
        self._take_printed()
        return answer

    def enter(self, entry: str) -> Answer:
        answer = self._attempt(self._evaluate, entry)
        printed = self._take_printed()
        if "output" in answer:
            return {"output": printed + answer["output"]}
        return answer | {"stdout": printed or answer.get("stdout", "")}

    def _load(self, prelude: str) -> str:
        if prelude:
            getattr(self._repl, "load", self._repl.evaluate)(prelude)
        return ""

    def _evaluate(self, entry: str) -> object:
        """What the REPL offers for editing ends the answer, as when its input is a pipe."""
        output = self._repl.evaluate(entry) or ""
        offer = self._repl.prefill()[0] if hasattr(self._repl, "prefill") else ""
        return "\n".join(filter(None, [output, offer])) if isinstance(output, str) else output

    def _take_printed(self) -> str:
        with suppress(ValueError, AttributeError):  # The implementation has closed or replaced it.
            sys.stdout.flush()
        self._printed.seek(0)
        printed = self._printed.read()
        self._printed.seek(0)
        self._printed.truncate()
        return printed.decode("utf-8", "surrogateescape")
