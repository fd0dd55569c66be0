"""PLES for other programs: run it, compile it, or hold a session."""

from __future__ import annotations

import sys

from falderal_langs.errors import is_finished, keeping_output
from falderal_langs.ples import from_pixley, syntax
from falderal_langs.ples.compiler import compile_program
from falderal_langs.ples.interpreter import interpret
from falderal_langs.ples.listing import Listing
from falderal_langs.ples.machine import compile_and_execute
from falderal_langs.ples.notation import datum, show
from falderal_langs.ples.scheduler import Engine, Scheduler
from falderal_langs.ples.values import IGNORE, INERT, Environment

__all__ = [
    "AlesSession",
    "Session",
    "pixley_to_ples",
    "ples_to_ales",
    "run",
    "run_ales",
    "run_pixley",
]

_MARK = object()


def run(body: str, input: str = "") -> str:
    """Interpret a PLES program, and return what it prints and then its value."""
    return _run(interpret, body)


def run_ales(body: str, input: str = "") -> str:
    """The same as `run`, by compiling the program for the ALES machine."""
    return _run(compile_and_execute, body)


def _run(engine: Engine, body: str) -> str:
    printed: list[str] = []
    with keeping_output(lambda: "".join(printed)):
        value = Scheduler(engine, printed.append).run(syntax.parse(body))
    return "".join(printed) + show(value)


def run_pixley(body: str, input: str = "") -> str:
    """Compile a Pixley program to PLES and on to ALES, and return its value as Pixley writes it."""
    program = syntax.parse_nodes(from_pixley.translate(body))
    return from_pixley.show(Scheduler(compile_and_execute, sys.stdout.write).run(program))


def ples_to_ales(body: str) -> str:
    """The listing of a PLES program's compiled code."""
    return str(Listing(compile_program(syntax.parse(body))))


def pixley_to_ples(body: str) -> str:
    """A PLES program that does what the Pixley program does."""
    return "\n".join(show(datum(node)) for node in from_pixley.translate(body))


class Session:
    """A REPL on the interpreter. Definitions and processes last from one entry to the next."""

    _engine: Engine = staticmethod(interpret)

    def __init__(self) -> None:
        # Not sys.stdout.write, since a prompt may replace sys.stdout later.
        self._scheduler = Scheduler(self._engine, lambda text: print(text, end="", flush=True))
        self._environment: Environment = None

    def is_complete(self, text: str) -> bool:
        return is_finished(syntax.read, text)

    def evaluate(self, text: str) -> str:
        nodes = syntax.read(text)
        if not nodes:
            return ""
        # A closure made just after the entry holds the environment that the entry left.
        witness = syntax.MakeClosure(None, (IGNORE, None), syntax.Quote(None, INERT))
        entry = syntax.Cons(None, syntax.parse_nodes(nodes), witness)
        marked = syntax.Cons(None, syntax.Quote(None, _MARK), entry)
        value = self._scheduler.run(marked, self._environment)
        # There is no mark after (exit normal), or a jump to the end of another process.
        if type(value) is tuple and value[0] is _MARK:
            value, closure = value[1]
            self._environment = closure.environment
        return "" if value is INERT else show(value)


class AlesSession(Session):
    """The same REPL on the ALES machine."""

    _engine: Engine = staticmethod(compile_and_execute)
