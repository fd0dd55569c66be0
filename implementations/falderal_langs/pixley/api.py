"""The Pixley family as functions from program text to printed result.

A fault in the program raises `LanguageError`. Pixley reads no input, so `input` is ignored.
"""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

from falderal_langs.errors import is_finished
from falderal_langs.pixley import adaptive, machine, tower, translator
from falderal_langs.pixley.files import read_node, read_text
from falderal_langs.pixley.plugin import LIBRARY
from falderal_langs.pixley.syntax import PIFXLEY, PIXLEY, parse, parse_within
from falderal_langs.pixley.values import Value, datum, read, show
from falderal_langs.sexp import read_all, read_one

__all__ = [
    "PifxleySession",
    "Session",
    "normalize",
    "run",
    "run_cek",
    "run_p_normal",
    "run_pifxley",
    "run_pixley1",
    "stack",
]


def run(body: str, input: str = "") -> str:
    """Run Pixley, translated to Python."""
    return show(translator.evaluate(parse(read_one(body))))


def run_cek(body: str, input: str = "") -> str:
    """Run Pixley on the reference machine."""
    return show(machine.evaluate(parse(read_one(body))))


def run_pifxley(body: str, input: str = "") -> str:
    return show(translator.evaluate(parse(read_one(body), PIFXLEY)))


def run_pixley1(body: str, input: str = "") -> str:
    """Run Pixley 1.x, by wrapping it in definitions of `cadr` and `null?`."""
    wrapper = LIBRARY / "pixley1.pix"
    expression = parse_within(read_node(wrapper), wrapper.name, read_one(body))
    return show(translator.evaluate(expression))


def stack(files: Sequence[str], literal: bool = False) -> Callable[[str, str], str]:
    """The `run` function of a tower of interpreters, given bottom first."""
    interpret = tower.load([Path(file) for file in files], literal)
    return lambda body, input: show(interpret(read(body)))


@cache
def _normalizer() -> Callable[[Value], Value]:
    return tower.build([LIBRARY / "p-normalizer.pix"]).load()


def normalize(body: str, input: str = "") -> str:
    """The P-Normal form of a Pixley program."""
    node = read_one(body)
    parse(node)  # The normaliser cannot tell where a malformed program goes wrong; this can.
    return show(_normalizer()(datum(node)))


@cache
def _p_normal_interpreter() -> Callable[[Value], Value]:
    node = read_one(normalize(read_text(LIBRARY / "pixley.pix")))
    source = "pixley.pix in P-Normal form"
    return adaptive.load(*tower.Tower.on(parse(node, PIXLEY, source), source))


def run_p_normal(body: str, input: str = "") -> str:
    """Run Pixley on the P-Normal form of the self-interpreter."""
    return show(_p_normal_interpreter()(read(body)))


class Session:
    """A REPL. Pixley cannot define anything, so each expression stands alone."""

    _dialect = PIXLEY

    def evaluate(self, text: str) -> str:
        expressions = [parse(node, self._dialect) for node in read_all(text)]
        return "\n".join(show(translator.evaluate(expression)) for expression in expressions)

    def is_complete(self, text: str) -> bool:
        return is_finished(read_all, text)


class PifxleySession(Session):
    _dialect = PIFXLEY
