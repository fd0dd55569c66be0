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


def _unpack(items: Variable, body: Expression, uses: Counter[Variable]) -> Lambda | None:
    """A procedure of n arguments, if the body starts by taking apart a list of exactly n items.

    That start fails for any other number, so it is kept as the way to get the error.
    """
    rests: list[Variable] = [items]
    heads: dict[Expression, Variable] = {}
    start: list[Let] = []
    while isinstance(body, Let) and not _fails_unless_empty(body.value, rests[-1]):
        if _operands(body.value, CDR) == (rests[-1],):
            rests.append(body.variable)
        elif (operands := _operands(body.value, CAR)) and operands[0] in rests:
            heads[operands[0]] = body.variable
        else:
            return None
        start.append(body)
        body = body.body
    if not isinstance(body, Let) or uses[body.variable]:
        return None
    *pairs, end = rests
    taken_apart_once = all(pair in heads and uses[pair] == 2 for pair in pairs)
    if not taken_apart_once or uses[end] != 1 or end in heads:
        return None
    check = body.value
    for binding in reversed(start):
        check = replace(binding, body=check)
    parameters = tuple(heads[pair] for pair in pairs)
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
