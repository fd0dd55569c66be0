"""Towers of interpreters."""

from collections.abc import Callable, Sequence
from pathlib import Path

from falderal_langs.errors import Position
from falderal_langs.pixley import translator
from falderal_langs.pixley.expressions import Call, Constant, Site, Variable
from falderal_langs.pixley.files import read_datum, read_expression
from falderal_langs.pixley.primitives import CONS
from falderal_langs.pixley.values import Value, symbol


def build(paths: Sequence[Path], literal: bool = False) -> Callable[[Value], Value]:
    site = Site(Position(1, 1), paths[0].name)
    program = Variable()

    def lst(*xs):
        r = Constant(None)
        for x in reversed(xs):
            r = Call((Constant(CONS), x, r), site)
        return r

    text = program
    for path in reversed(paths[1:]):
        text = lst(Constant(read_datum(path)), lst(Constant(symbol("quote")), text))
    return translator.load(program, Call((read_expression(paths[0]), text), site))
