"""The residual program: tidy it, and tell what is in it."""

from collections import Counter
from collections.abc import Iterator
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
from falderal_langs.pixley.primitives import CONS, EQUAL, LIST
from falderal_langs.pixley.stats import measure
from falderal_langs.pixley.values import Value


def _always_returns(expression: Expression) -> bool:
    match expression:
        case Lambda() | If(Variable(), Constant(), Constant()):
            return True
    return primitive_of(expression) in (CONS, EQUAL, LIST)


def _testing(variable: Variable, value: Expression, body: Expression) -> Expression | None:
    """The body with the value in place of the variable, if it starts by testing that."""
    match body:
        case If(test) if test is variable:
            return replace(body, test=value)
        case Let(_, If(test) as choice) if test is variable:
            return replace(body, value=replace(choice, test=value))
    return None


def tidy(expression: Expression, uses: Counter[Variable]) -> Expression:
    """Drop what is unused and cannot fail, and put calls back in tail position.

    The operands of a residual call are variables and constants. `uses` counts the variables.
    """
    match expression:
        case Variable():
            uses[expression] += 1
        case Call(parts):
            uses.update(part for part in parts if isinstance(part, Variable))
        case Lambda():
            return replace(expression, body=tidy(expression.body, uses))
        case If(test, then, otherwise):
            return If(tidy(test, uses), tidy(then, uses), tidy(otherwise, uses))
        case Let(variable, value, body):
            body = tidy(body, uses)
            if not uses[variable] and _always_returns(value):
                return body
            value = tidy(value, uses)
            if body is variable:
                return value
            if uses[variable] == 1 and (merged := _testing(variable, value, body)):
                return merged
            return Let(variable, value, body)
    return expression


def _walk(root: Expression) -> Iterator[Expression | None]:
    """Every part of an expression, each before its own parts. None stands for no `itself`."""
    pending: list[Expression | None] = [root]
    while pending:
        yield (expression := pending.pop())
        match expression:
            case Lambda(parameters, body, _, itself):
                pending += *parameters, body, itself
            case Call(parts):
                pending += parts
            case If(test, then, otherwise):
                pending += test, then, otherwise
            case Let(variable, value, body):
                pending += variable, value, body


def fingerprint(root: Expression) -> list[object]:
    """Equal for two expressions only if they differ in nothing but the identity of variables."""
    numbers: dict[Variable | None, int] = {None: 0}
    marks: list[object] = []
    for expression in _walk(root):
        marks.append(type(expression))
        match expression:
            case Variable() | None:
                marks.append(numbers.setdefault(expression, len(numbers)))
            case Constant(value):
                marks.append(id(value))
            case Lambda(parameters, _, variadic):
                marks.append((len(parameters), variadic))
            case Call(parts, site):
                marks.append((len(parts), site))
            case Fail(message, site):
                marks.append((message, site))
    return marks


def has_loops(root: Expression) -> bool:
    return any(isinstance(part, Lambda) and part.itself for part in _walk(root))


def size_of_text(program: Value, root: Expression) -> int:
    """The cons cells of a program, and of the text that the expression holds as data."""
    held = {id(part.value): part.value for part in _walk(root) if isinstance(part, Constant)}
    return sum(measure(text).cons_cells for text in (program, *held.values()))


def share_left(text: Value, root: Expression) -> float:
    """The share of the text's pairs that the expression still holds as data."""
    held = {id(part.value) for part in _walk(root) if isinstance(part, Constant)}
    left, pending = 0, [text]
    while pending:
        value = pending.pop()
        if id(value) in held:
            left += measure(value).cons_cells
        elif isinstance(value, tuple):
            pending += value
    return left and left / measure(text).cons_cells
