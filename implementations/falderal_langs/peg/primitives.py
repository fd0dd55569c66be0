"""The table of built-in words, and those among them that only move or compute values."""

from collections.abc import Callable
from typing import Any

from falderal_langs.peg import effects, logic
from falderal_langs.peg.arithmetic import OPERATIONS
from falderal_langs.peg.choice import CHOICE
from falderal_langs.peg.solver.store import TYPE_TESTS, same
from falderal_langs.peg.state import (
    STACK,
    VALUE,
    Definition,
    Frame,
    Outcome,
    Primitive,
    Starved,
    fail,
)
from falderal_langs.peg.values import (
    Bracket,
    Char,
    Item,
    Quote,
    Stack,
    Var,
    contents,
    holds_io,
    push,
    truth,
)

_TRUTH: frozenset[type] = frozenset({str, Var})
_EVALUATED = frozenset({int, float, Char, Quote})


def _pop(rest: Stack, x: Item) -> Outcome:
    return fail if holds_io(x) else rest


def _dup(rest: Stack, x: Item) -> Outcome:
    return fail if holds_io(x) else (x, (x, rest))


def _apply(rest: Stack, code: Quote | Var) -> Outcome:
    return logic.unfold(rest, code) if isinstance(code, Var) else push(rest, code.code())


def _dip(rest: Stack, x: Item, code: Quote) -> Outcome:
    return x, push(rest, code.code())


def _pushr(rest: Stack, quote: Quote, x: Item) -> Outcome:
    return Quote((x, quote.stack), quote.holds_io or holds_io(x)), rest


def _concatenate(rest: Stack, left: Quote, right: Quote) -> Outcome:
    return Quote(push(left.stack, right.code()), left.holds_io or right.holds_io), rest


def _looking_inside(found: Callable[..., Outcome], empty: Callable[..., Outcome]) -> Primitive:
    """A word that evaluates the top of a stack. Code in there cannot reach what is outside."""
    inside = Primitive(found, VALUE, VALUE, VALUE, at_bottom=empty)

    def run(rest: Stack, quote: Quote) -> Outcome:
        stack = quote.stack
        if stack is not None and type(stack[0]) in _EVALUATED:
            return found(stack[1], stack[0], quote, rest)
        return lambda frame, world: [(stack, (inside, (quote, rest), frame), world)]

    return Primitive(run, STACK, gives=2)


def _popped(below: Stack, top: Item, quote: Quote, rest: Stack) -> Outcome:
    return top, (Quote(below, quote.holds_io and any(map(holds_io, contents(below)))), rest)


def _not_empty(below: Stack, top: Item, quote: Quote, rest: Stack) -> Outcome:
    return "False", (Quote((top, below), quote.holds_io), rest)


def _null_test() -> Primitive:
    """`null?` also looks past a lone `]`: a value before it will be in the stack."""
    whole = _looking_inside(_not_empty, lambda quote, rest: ("True", (Quote(None), rest)))
    partial = Primitive(lambda below, top, end: ("False", (end, (top, below))), VALUE, VALUE)

    def run(rest: Stack, x: Quote | Bracket) -> Outcome:
        if isinstance(x, Quote):
            return whole.run(rest, x)
        if x.text == "[":
            return lambda frame, world: Starved((x, rest), frame)
        return lambda frame, world: [(rest, (partial, (x,), frame), world)]

    return Primitive(run, STACK | {Bracket}, gives=2)


def enclosing_stack(frame: Frame) -> Quote | None:
    """The stack inside which this frame evaluates, if any."""
    while frame is not None:
        waiting, arguments, frame = frame
        if waiting.at_bottom and type(arguments[0]) is Quote:
            return arguments[0]
    return None


def _assert(rest: Stack, test: str) -> Outcome:
    if isinstance(test, Var):
        return logic.suppose(test, {"True": rest})
    return rest if test == "True" else fail


def _pick(rest: Stack, test: str, yes: Item, no: Item) -> Outcome:
    if isinstance(test, Var):
        return logic.suppose(test, {"True": (yes, rest), "False": (no, rest)})
    return (yes, rest) if test == "True" else (no, rest) if test == "False" else fail


def _equal(rest: Stack, x: Item, y: Item) -> Outcome:
    if holds_io(x) or holds_io(y) or (type(x) is Quote and type(y) is Quote):
        return fail
    if type(x) is Var or type(y) is Var:
        return logic.equal(rest, x, y)
    return truth(same(x, y)), rest


def _compare_later(rest: Stack, x: Item, y: Item, code: Quote) -> Outcome:
    """The start of `==`: two variables make a constraint, and all else goes to the code."""
    now = push((y, (x, rest)), code.code())
    return logic.deeply_equal(rest, x, y, now) if type(x) is Var and type(y) is Var else now


def _type_test(kind: type) -> Primitive:
    def run(rest: Stack, x: Item) -> Outcome:
        if type(x) is Var:
            return logic.test_type(rest, x, kind)
        return truth(type(x) is kind), (x, rest)

    return Primitive(run, VALUE, gives=2)


def _numeric(word: str) -> Primitive:
    operations = [operation for operation in OPERATIONS if operation.word == word]
    functions = {operation.takes: operation.compute for operation in operations}

    def run(rest: Stack, *arguments: Any) -> Outcome:
        function = functions.get(tuple(map(type, arguments)))
        if function is None:
            return logic.calculate(rest, operations, arguments)
        result = function(*arguments)
        if type(result) is tuple:
            return push(rest, result)
        return fail if result is None else (result, rest)

    accepts = (frozenset({*kinds, Var}) for kinds in zip(*functions, strict=True))
    return Primitive(run, *accepts, gives=len(operations[0].gives))


PRIMITIVES: dict[str, Definition] = {
    "pop": Primitive(_pop, VALUE, gives=0),
    "dup": Primitive(_dup, VALUE, gives=2),
    "swap": Primitive(lambda rest, x, y: (x, (y, rest)), VALUE, VALUE, gives=2),
    "seq": Primitive(lambda rest, x, y: (y, (x, rest)), VALUE, VALUE, gives=2),
    "dip": Primitive(_dip, VALUE, STACK),
    "$": Primitive(_apply, STACK | {Var}),
    "pushr": Primitive(_pushr, STACK, VALUE, gives=1),
    "popr": _looking_inside(_popped, lambda quote, rest: fail),
    "null?": _null_test(),
    ".": Primitive(_concatenate, STACK, STACK, gives=1),
    "\\/": CHOICE,
    "!": Primitive(_assert, _TRUTH, gives=0),
    "pick#": Primitive(_pick, _TRUTH, VALUE, VALUE, gives=1),
    "eq?": Primitive(_equal, VALUE, VALUE, gives=1),
    "compareLater#": Primitive(_compare_later, VALUE, VALUE, STACK),
    **{word: _type_test(kind) for kind, word in TYPE_TESTS.items()},
    **{word: _numeric(word) for word in {operation.word for operation in OPERATIONS}},
    **effects.PRIMITIVES,
}
