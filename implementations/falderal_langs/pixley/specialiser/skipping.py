"""Skip the rounds of a loop that only walk through known pairs, as the look-up of a name does.

Such rounds write no code and make nothing, so they are run as Python, some fifty times faster than
they unfold. The first round that does anything else, or meets an unknown, is left to the evaluator.
A search that goes on for longer uses an index.
"""

from collections.abc import Callable, Sequence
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
from falderal_langs.pixley.specialiser.searches import Comparison, Index, State
from falderal_langs.pixley.values import Symbol

# A round costs less than indexing it, and the front of an environment is soon dropped.
_ROUNDS = 16
_MAX_INDENT = 40
_FUNCTION = """def skip(values, parts):
 [{parameters}], [{free}] = values, parts
 try:
  for _ in range(rounds):
{body}
  else: return further([{parameters}], parts)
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
        self.changing: set[int] = set()
        self.namespace: dict[str, Any] = {
            **{kind.__name__: kind for kind in (Pair, Symbol, Unknown)},
            "undecided": _undecided,
            "alike": _alike,
            "rounds": _ROUNDS,
            "further": lambda values, parts: values,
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
                pairs = enumerate(zip(self.loop.parameters, operands, strict=True), 1)
                self.changing.update(place for place, (old, new) in pairs if old is not new)
                assignment = f"{self.listed(self.loop.parameters)} = {self.listed(operands)}"
                return [f"{indent}{assignment}; continue"]
        return []


def _indexed(make: Callable[..., Skip], changing: list[int], arguments: int, free: int) -> Skip:
    """Skip by an index, in a loop that changes only the values at the places in `changing`."""
    keys: list[Partial] = [Unknown() for _ in range(arguments + free)]
    places = {id(key): place for place, key in enumerate(keys)}
    compared: list[Comparison] = []

    def note(left: Partial, right: Partial) -> bool:
        for key, other in (left, right), (right, left):
            if id(key) in places and type(other) is Symbol:
                compared.append((places[id(key)], other))
                return False
        return _alike(left, right)

    one_round = make(rounds=1, alike=note)

    def with_state(values: list[Partial], state: State) -> list[Partial]:
        for place, value in zip(changing, state, strict=True):
            values[place] = value
        return values

    def advance(state: State) -> tuple[State, list[Comparison]] | None:
        compared.clear()
        values = one_round(with_state(keys[:arguments], state), keys[arguments:])
        state = [values[place] for place in changing]
        return (state, compared[:]) if places.keys().isdisjoint(map(id, state)) else None

    index = Index(advance)
    return lambda values, parts: with_state(
        values, index.find([values[place] for place in changing], [*values, *parts])
    )


def skipper(code: Lambda, free: Sequence[Variable]) -> Skip | None:
    """From a call of this code and the values of `free`, to a later call with the same result."""
    round_ = _Round(code)
    if not code.itself or not (lines := round_.lines(code.body, "   ")):
        return None
    source = _FUNCTION.format(
        parameters=round_.listed([code.itself, *code.parameters]),
        free=round_.listed(free),
        body="\n".join(lines),
    )
    compiled = compile(source, "<pixley loop>", "exec")

    def make(**changes: object) -> Skip:
        namespace: dict[str, Any] = round_.namespace | changes
        exec(compiled, namespace)
        skip: Skip = namespace["skip"]
        return skip

    return make(
        further=_indexed(make, sorted(round_.changing), 1 + len(code.parameters), len(free))
    )
