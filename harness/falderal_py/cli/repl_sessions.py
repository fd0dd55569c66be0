"""What `falderal-py repl` can talk to. Each answers an entry with an outcome."""

from __future__ import annotations

import io
import re
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any, TextIO

from falderal_adapters.loading import load
from falderal_adapters.outcome import Outcome
from falderal_adapters.process import MAX_OUTPUT
from falderal_py.config.implementation import Binding
from falderal_py.model.errors import FalderalError


class Remote:
    """An implementation in another process, which cannot be asked about its syntax."""

    exit_on_empty_line = False

    def __init__(self, ask: Callable[[str], Outcome]) -> None:
        self.evaluate = self.load = ask

    def is_complete(self, text: str) -> bool:
        """Brackets are only a guess at the language's syntax, so a blank line submits anyway."""
        code = re.sub(r'"(?:[^"\\]|\\.)*"', "", text)
        unclosed = sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))
        return unclosed <= 0 or text.endswith("\n")

    def prefill(self) -> tuple[str, int]:
        return "", 0


class Local:
    """A language's own `repl` class. What it prints is shown at once, and kept in `stdout`."""

    def __init__(self, binding: Binding) -> None:
        self._stdout = _Tee(sys.stdout)
        try:
            make: Any = load(binding.repl or "", binding.folder)
            with redirect_stdout(self._stdout):
                self._repl = make()
            self._errors: Any = binding.errors and load(binding.errors, binding.folder)
        except Exception as error:
            raise FalderalError(f"cannot load {binding.repl}: {error!r}") from None

    @property
    def exit_on_empty_line(self) -> bool:
        return getattr(self._repl, "exit_on_empty_line", False)

    def is_complete(self, text: str) -> bool:
        return bool(self._repl.is_complete(text))

    def prefill(self) -> tuple[str, int]:
        return self._repl.prefill() if hasattr(self._repl, "prefill") else ("", 0)

    def evaluate(self, text: str) -> Outcome:
        return self._attempt(self._repl.evaluate, text)

    def load(self, text: str) -> Outcome:
        return self._attempt(getattr(self._repl, "load", self._repl.evaluate), text)

    def _attempt(self, action: Callable[[str], str], text: str) -> Outcome:
        printed = self._stdout.copy = io.StringIO()
        try:
            with redirect_stdout(self._stdout):
                value = action(text) or ""
            if not isinstance(value, str):
                return Outcome("crash", reason=f"returned {type(value).__name__}, not str")
            return Outcome("output", value, stdout=printed.getvalue())
        except Exception as error:
            if isinstance(error, self._errors or Exception):
                return Outcome("error", str(error), stdout=printed.getvalue())
            return Outcome("crash", reason=repr(error))


class _Tee:
    """Stands for a stream, and keeps a copy of the text that is written to it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.copy = io.StringIO()

    def write(self, text: str) -> int:
        if self.copy.tell() < MAX_OUTPUT:  # An endless loop may print until Ctrl-C.
            self.copy.write(text)
        return self._stream.write(text)

    def flush(self) -> None:
        self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
