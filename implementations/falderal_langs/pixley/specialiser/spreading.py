"""Turn lists of arguments back into arguments.

An interpreter hands each procedure one list, which the procedure takes apart at once. If every call
in a closed residual program passes one list of known length, every call can pass the items instead.
"""

from collections import Counter
from dataclasses import replace

from falderal_langs.pixley.expressions import (
    Call,
    Constant,
    Expression,
    Fail,
    If,
    Lambda,
    Let,
    Variable,
    primitive_of,
)
from falderal_langs.pixley.primitives import CAR, CDR, CONS, EQUAL, Primitive
from falderal_langs.pixley.specialiser.residual import tidy


class _OtherConvention(Exception):
    """Some call or procedure does not use one list of arguments."""


def _is_empty(expression: Expression) -> bool:
    return isinstance(expression, Constant) and expression.value is None


def _operands(expression: Expression, primitive: Primitive) -> tuple[Expression, ...]:
    """The operands, if this is a call of that primitive."""
    if isinstance(expression, Call) and primitive_of(expression) is primitive:
        return expression.parts[1:]
    return ()


def _fails_unless_empty(guard: Expression, rest: Variable) -> bool:
    match guard:
        case If(test, Constant(), Fail()):
            operands = _operands(test, EQUAL)
            return rest in operands and any(map(_is_empty, operands))
    return False


class _Prologue:
    """The bindings with which a body starts to take a list apart, by `car` and `cdr`."""

    def __init__(self, items: Variable) -> None:
        self.rests = [items]
        self.heads: dict[Expression, Variable] = {}
        self.bindings: list[Let] = []

    def take(self, binding: Let) -> bool:
        """Add a binding, if it goes on with that work."""
        if _operands(binding.value, CDR) == (self.rests[-1],):
            self.rests.append(binding.variable)
        elif (operands := _operands(binding.value, CAR)) and operands[0] in self.rests:
            self.heads[operands[0]] = binding.variable
        else:
            return False
        self.bindings.append(binding)
        return True

    def is_only_user(self, uses: Counter[Variable]) -> bool:
        """Whether each pair has one `car` and one `cdr` taken, and the end is only tested."""
        *pairs, end = self.rests
        return uses[end] == 1 and all(pair in self.heads and uses[pair] == 2 for pair in pairs)


def _unpack(items: Variable, body: Expression, uses: Counter[Variable]) -> Lambda | None:
    """A procedure of n arguments, if the body starts by taking apart a list of exactly n items.

    That start fails for any other number, so it is kept as the way to get the error.
    """
    prologue = _Prologue(items)
    while isinstance(body, Let) and prologue.take(body):
        body = body.body
    if not isinstance(body, Let) or not _fails_unless_empty(body.value, prologue.rests[-1]):
        return None
    if uses[body.variable] or not prologue.is_only_user(uses):
        return None
    check = body.value
    for binding in reversed(prologue.bindings):
        check = replace(binding, body=check)
    parameters = tuple(prologue.heads[pair] for pair in prologue.rests[:-1])
    return Lambda(parameters, body.body, wrong_count=Lambda((items,), check))


class _Spreader:
    def __init__(self, uses: Counter[Variable]) -> None:
        self.uses = uses
        self.pairs: dict[Expression, tuple[Expression, ...]] = {}
        self.loops: set[Expression] = set()
        self.gained = False

    def rewrite(self, expression: Expression) -> Expression:
        match expression:
            case Constant(Primitive()):
                raise _OtherConvention
            case Lambda():
                return self.procedure(expression)
            case Call():
                return self.call(expression)
            case If(test, then, otherwise):
                return If(self.rewrite(test), self.rewrite(then), self.rewrite(otherwise))
            case Let(variable, value, body):
                if halves := _operands(value, CONS):
                    self.pairs[variable] = halves
                elif isinstance(value, Lambda) and value.itself:
                    self.loops.update((variable, value.itself))
                return Let(variable, self.rewrite(value), self.rewrite(body))
        return expression

    def procedure(self, code: Lambda) -> Lambda:
        if not code.itself:
            if code.variadic or len(code.parameters) != 1:
                raise _OtherConvention
            unpacked = _unpack(code.parameters[0], code.body, self.uses)
            self.gained |= unpacked is not None
            code = unpacked or replace(code, variadic=True)
        return replace(code, body=self.rewrite(code.body))

    def call(self, call: Call) -> Call:
        operator, *operands = call.parts
        operands = [self.rewrite(operand) for operand in operands]
        if primitive_of(call) or operator in self.loops:
            return call
        if len(operands) != 1:
            raise _OtherConvention
        items, rest = [], operands[0]
        while rest in self.pairs:
            item, rest = self.pairs[rest]
            items.append(item)
        if not _is_empty(rest):
            raise _OtherConvention
        return Call((self.rewrite(operator), *items), call.site)


def spread(program: Expression) -> Expression:
    """The same closed residual program, without its lists of arguments if that can be done."""
    uses: Counter[Variable] = Counter()
    program = tidy(program, uses)
    spreader = _Spreader(uses)
    try:
        rewritten = spreader.rewrite(program)
    except _OtherConvention:
        return program
    return tidy(rewritten, Counter()) if spreader.gained else program
