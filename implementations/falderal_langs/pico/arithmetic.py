"""The natives on numbers and fractions, and the comparisons."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from falderal_langs.pico.checks import NUMBER, NUMERIC, TEXT, Kind, noun
from falderal_langs.pico.printer import displayed
from falderal_langs.pico.values import FALSE, MANY, TRUE, Fault, Primitive, Value

Operation = Callable[..., Any]


def _calculate(name: str, operation: Operation, kind: Kind, *operands: Value) -> Value:
    for operand in operands:
        kind.check(name, operand)
    try:
        result: Value = operation(*operands)
    except ZeroDivisionError:
        raise Fault("division by zero") from None
    except ValueError:
        raise Fault(f"{name} is not defined for {' and '.join(map(displayed, operands))}") from None
    except OverflowError:
        result = math.inf
    if isinstance(result, float) and math.isinf(result):
        raise Fault(f"{name} needs or gives a fraction that is too large")
    return result


def _fold(name: str, operation: Operation, kind: Kind = NUMERIC) -> Primitive:
    def fold(result: Value, *operands: Value) -> Value:
        for operand in operands:
            result = _calculate(name, operation, kind, result, operand)
        return result

    return Primitive(name, 2, MANY, fold)


def _exact(name: str, operation: Operation, sign: Operation | None = None) -> Primitive:
    """A fold that cannot fail on two numbers, and with a `sign` also takes one operand."""
    general = _fold(name, operation).function

    def fold(left: Value, *rest: Value) -> Value:
        if len(rest) == 1 and type(left) is int and type(rest[0]) is int:
            result: int = operation(left, rest[0])
            return result
        if isinstance(left, str) and name == "+":
            return join(name, [left, *rest])
        return _calculate(name, sign, NUMERIC, left) if sign and not rest else general(left, *rest)

    return Primitive(name, 1 if sign else 2, MANY, fold)


def join(name: str, texts: list[Any]) -> str:
    for text in texts:
        TEXT.check(name, text)
    return "".join(texts)


def _quotient(dividend: int, divisor: int) -> int:
    quotient = abs(dividend) // abs(divisor)
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def _remainder(dividend: int, divisor: int) -> int:
    return dividend - divisor * _quotient(dividend, divisor)


def _power(base: float, exponent: float) -> float:
    if base == 0 and exponent < 0:
        raise ZeroDivisionError
    return math.pow(base, exponent)


def _comparison(name: str, holds: Operation) -> Primitive:
    def compare(left: Value, right: Value) -> Value:
        kind = type(left)
        alike = kind is type(right) and (kind is int or kind is str)
        if not (alike or (NUMERIC.accepts(left) and NUMERIC.accepts(right))):
            found = f"{noun(left)} and {noun(right)}"
            raise Fault(f"{name} needs two numeric values or two texts, not {found}")
        return TRUE if holds(left, right) else FALSE

    return Primitive(name, 2, 2, compare)


def _function(name: str, operation: Operation) -> Primitive:
    return Primitive(name, 1, 1, lambda value: _calculate(name, operation, NUMERIC, value))


ARITHMETIC = [
    _exact("+", operator.add, operator.pos),
    _exact("-", operator.sub, operator.neg),
    _exact("*", operator.mul),
    _comparison("=", operator.eq),
    _comparison("<", operator.lt),
    _comparison(">", operator.gt),
    _comparison("<=", operator.le),
    _comparison(">=", operator.ge),
    _comparison("!=", operator.ne),
    _fold("/", operator.truediv),
    _fold("//", _quotient, NUMBER),
    _fold("\\\\", _remainder, NUMBER),
    _fold("^", _power),
    _function("trunc", math.trunc),
    _function("abs", abs),
    _function("sqrt", math.sqrt),
    _function("sin", math.sin),
    _function("cos", math.cos),
    _function("tan", math.tan),
    _function("arcsin", math.asin),
    _function("arccos", math.acos),
    _function("arctan", math.atan),
    _function("exp", math.exp),
    _function("log", math.log),
]
