"""Pico as a library: run a program, or keep a session, on either implementation."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable
from itertools import takewhile
from typing import TextIO, TypeAlias

from falderal_langs.errors import is_finished, keeping_output
from falderal_langs.pico.machine import Ending
from falderal_langs.pico.meta import MetaEvaluator
from falderal_langs.pico.primitives import Console, global_environment
from falderal_langs.pico.printer import displayed, printed
from falderal_langs.pico.rules import execute
from falderal_langs.pico.syntax import is_blank, read
from falderal_langs.pico.values import NOWHERE, VOID, Binding, Value

__all__ = ["MetaSession", "Session", "run", "run_meta"]

_Evaluator: TypeAlias = Callable[[Value, Binding], Ending]


def run(body: str, input: str = "") -> str:
    """What a program displays, and then its value. `accept` reads the lines of `input`."""
    return _run(execute, body, input)


def run_meta(body: str, input: str = "") -> str:
    """Like `run`, on the evaluator that is written in Pico."""
    return _run(MetaEvaluator(), body, input)


def _run(evaluator: _Evaluator, body: str, input: str) -> str:
    output = io.StringIO()
    env = global_environment(Console(output.write, io.StringIO(input).readline))
    with keeping_output(output.getvalue):
        value = evaluator(read(body), env).value
    return output.getvalue() + ("" if value is VOID else displayed(value))


class Session:
    """Evaluates entries one after another, each with the definitions of those before it.

    `display` and `accept` use the given streams, or else the standard ones.
    """

    def __init__(self, stdin: TextIO | None = None, stdout: TextIO | None = None) -> None:
        self._stdin, self._stdout = stdin, stdout
        self._line_is_open = False
        self._env = global_environment(Console(self._write, self._read_line))
        self._evaluator: _Evaluator = execute

    def evaluate(self, text: str) -> str:
        """An entry's value as `print` shows it, or "" for void. A failed entry defines nothing."""
        if is_blank(text):
            return ""
        program = read(text)
        try:
            value, env, finished = self._evaluator(program, self._env)
        finally:
            if self._line_is_open:
                self._write("\n")
        if finished is not program:
            self._adopt(env)
        elif env is not NOWHERE:
            self._env = env
        return "" if value is VOID else printed(value)

    def is_complete(self, text: str) -> bool:
        return is_finished(read, text) or is_blank(text)

    def _adopt(self, env: Binding) -> None:
        """Add what a resumed earlier entry defined, without losing the definitions made since."""
        known = set(self._env.chain())
        for new in reversed(list(takewhile(lambda binding: binding not in known, env.chain()))):
            self._env = Binding(new.name, new.value, self._env, new.constant)

    def _write(self, text: str) -> None:
        print(text, end="", file=self._stdout, flush=True)
        if text:
            self._line_is_open = not text.endswith("\n")

    def _read_line(self) -> str:
        stdin = self._stdin or sys.stdin
        line = stdin.readline()
        if line.endswith("\n") and stdin.isatty():
            self._line_is_open = False  # The terminal has echoed the newline.
        return line


class MetaSession(Session):
    """A `Session` on the evaluator that is written in Pico."""

    def __init__(self, stdin: TextIO | None = None, stdout: TextIO | None = None) -> None:
        super().__init__(stdin, stdout)
        self._evaluator = MetaEvaluator()
