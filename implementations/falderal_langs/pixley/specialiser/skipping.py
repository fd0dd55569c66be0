"""Skip the rounds of a loop that only walk through known pairs, as the look-up of a name does.

Such rounds write no code and make nothing, so they are run as Python, some fifty times faster than
they unfold. The first round that does anything else, or meets an unknown, is left to the evaluator.
"""

from collections.abc import Sequence
from typing import Any, NoReturn

from falderal_langs.pixley.expressions import (
    Call,
    Constant,
    Expression,
    If,
    Lambda,
    Let,
    Variable,
    primitive_of,
)
from falderal_langs.pixley.primitives import CAR, CDR, EQUAL
from falderal_langs.pixley.specialiser.partial import Pair, Partial, Skip, Unknown, halves
from falderal_langs.pixley.values import Symbol

# How far apart the evaluator looks for a result that it already has.
_ROUNDS = 64
_MAX_INDENT = 40
_FUNCTION = """def skip(values, parts):
 [{parameters}], [{free}] = values, parts
 try:
  for _ in range({rounds}):
{body}
 except TypeError: pass
 return [{parameters}]"""


def _undecided() -> NoReturn:
    raise TypeError  # What taking the half of anything but a pair raises.


def _alike(left: Partial, right: Partial) -> bool:
    """`equal?` of two objects that are not the same one, where a symbol or a pair decides that."""
    if (type(left) is Symbol and halves(right)) or (type(right) is Symbol and halves(left)):
        return False
    _undecided()


class _Round:
    """Python for one round. Each path ends in `continue`, with new arguments, or in `break`."""

    def __init__(self, loop: Lambda) -> None:
        self.loop = loop
        self.names: dict[Expression, str] = {}
        self.namespace: dict[str, Any] = {
            **{kind.__name__: kind for kind in (Pair, Symbol, Unknown)},
            "undecided": _undecided,
            "alike": _alike,
        }

    def name(self, atom: Expression) -> str:
        name = self.names.setdefault(atom, f"v{len(self.names)}")
        if isinstance(atom, Constant):
            self.namespace[name] = atom.value
        return name

    def listed(self, atoms: Sequence[Expression]) -> str:
        return ", ".join(map(self.name, atoms))

    def value(self, expression: Expression) -> str | None:
        """Python for a `car`, `cdr` or `equal?`. The operands of a residual call are atoms."""
        primitive = primitive_of(expression)
        if not isinstance(expression, Call) or primitive not in (CAR, CDR, EQUAL):
            return None
        operands = expression.parts[1:]
        a, b = self.name(operands[0]), self.name(operands[-1])
        if primitive is not EQUAL:
            return f"({a}.parts if type({a}) is Pair else {a})[{int(primitive is CDR)}]"
        for one, other in zip(operands, (b, a), strict=True):
            if isinstance(one, Constant) and type(one.value) is not tuple:
                return f"{a} is {b} or type({other}) is Unknown and undecided()"
        return f"{a} is {b} or not type({a}) is type({b}) is Symbol and alike({a}, {b})"

    def lines(self, expression: Expression, indent: str) -> list[str]:
        """No lines, if no path from here goes round again."""
        match expression:
            case Let(variable, value, body) if code := self.value(value):
                rest = self.lines(body, indent)
                return rest and [f"{indent}{self.name(variable)} = {code}", *rest]
            case If(test, then, otherwise) if len(indent) < _MAX_INDENT and (
                code := self.value(test) if primitive_of(test) is EQUAL else None
            ):
                yes, no = self.lines(then, indent + " "), self.lines(otherwise, indent)
                if yes or no:
                    yes, no = yes or [f"{indent} break"], no or [f"{indent}break"]
                    return [f"{indent}if {code}:", *yes, *no]
            case Call((operator, *operands)) if operator is self.loop.itself and operands:
                assignment = f"{self.listed(self.loop.parameters)} = {self.listed(operands)}"
                return [f"{indent}{assignment}; continue"]
        return []


def skipper(code: Lambda, free: Sequence[Variable]) -> Skip | None:
    """From a call of this code and the values of `free`, to a later call with the same result."""
    round_ = _Round(code)
    if not code.itself or not (lines := round_.lines(code.body, "   ")):
        return None
    source = _FUNCTION.format(
        parameters=round_.listed([code.itself, *code.parameters]),
        free=round_.listed(free),
        rounds=_ROUNDS,
        body="\n".join(lines),
    )
    exec(compile(source, "<pixley loop>", "exec"), round_.namespace)
    skip: Skip = round_.namespace["skip"]
    return skip
