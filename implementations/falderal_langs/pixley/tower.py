"""Towers of interpreters, run as written or collapsed.

A tower is an expression with one free variable, the program at its top, and a layer is added by
binding that variable to the text `(layer (quote program))`. Collapsing is then no more than
specialising the expression after each layer, which keeps its meaning whatever the layers do.
"""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from falderal_langs.errors import Position
from falderal_langs.pixley import adaptive, translator
from falderal_langs.pixley.expressions import Call, Constant, Expression, Let, Site, Variable
from falderal_langs.pixley.files import read_datum, read_expression
from falderal_langs.pixley.primitives import CONS
from falderal_langs.pixley.specialiser.evaluator import NOWHERE, specialise
from falderal_langs.pixley.specialiser.partial import CannotSpecialise
from falderal_langs.pixley.specialiser.residual import fingerprint, share_left
from falderal_langs.pixley.values import Value, symbol

_log = logging.getLogger(__name__)
# Any layer leaves a little of its text behind: what it quotes.
_MOSTLY = 0.5


def _list(first: Expression, second: Expression) -> Expression:
    rest = Call((Constant(CONS), second, Constant(None)), NOWHERE)
    return Call((Constant(CONS), first, rest), NOWHERE)


class Tower(NamedTuple):
    program: Variable
    body: Expression

    @classmethod
    def on(cls, interpreter: Expression, source: str) -> "Tower":
        program = Variable()
        return cls(program, Call((interpreter, program), Site(Position(1, 1), source)))

    def under(self, layer: Value) -> "Tower":
        program = Variable()
        text = _list(Constant(layer), _list(Constant(symbol("quote")), program))
        return Tower(program, Let(self.program, text, self.body))

    def collapsed(self) -> "Tower":
        return Tower(self.program, specialise(self.program, self.body))

    def load(self) -> Callable[[Value], Value]:
        return translator.load(self.program, self.body)


def build(paths: Sequence[Path], literal: bool = False) -> Tower:
    """Stack the interpreters in these files, given bottom first."""
    bottom, *above = paths
    tower = Tower.on(read_expression(bottom), bottom.name)
    texts = {path: read_datum(path) for path in dict.fromkeys(above)}
    settled: Path | None = None
    reason = ""
    for level, path in enumerate(above, 2):
        if path == settled:
            continue
        below, tower = tower, tower.under(texts[path])
        settled = None
        if literal:
            continue
        try:
            if reason:
                raise CannotSpecialise("the layer below it does")
            tower = tower.collapsed()
        except CannotSpecialise as error:
            if not reason:
                tower = Tower(below.program, adaptive.with_loops(*below)).under(texts[path])
            reason = str(error)
            _log.info("layer %d (%s) runs literally: %s", level, path.name, reason)
        else:
            if (share := share_left(texts[path], tower.body)) > _MOSTLY:
                message = "layer %d (%s) may still be interpreted: %d%% of its text is left as data"
                _log.info(message, level, path.name, 100 * share)
            # This layer left the code exactly as it was, so another copy of it would too.
            if fingerprint(tower.body) == fingerprint(below.body):
                settled = path
    return tower


def load(paths: Sequence[Path], literal: bool = False) -> Callable[[Value], Value]:
    """Build a tower. Unless it is literal, it is also specialised to a program that runs long."""
    tower = build(paths, literal)
    return tower.load() if literal else adaptive.load(tower.program, tower.body)
