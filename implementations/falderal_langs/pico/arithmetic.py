"""The natives on numbers and fractions, and the comparisons."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import replace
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


def _signed(name: str, operation: Operation, sign: Operation) -> Primitive:
    """A fold that also takes one operand."""
    fold = _fold(name, operation).function

    def calculate(first: Value, *rest: Value) -> Value:
        if isinstance(first, str) and name == "+":
            return join(name, [first, *rest])
        return fold(first, *rest) if rest else _calculate(name, sign, NUMERIC, first)

    return Primitive(name, 1, MANY, calculate, on_numbers=operation)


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
    def unchecked(left: Value, right: Value) -> Value:
        return TRUE if holds(left, right) else FALSE

    def compare(left: Value, right: Value) -> Value:
        texts = type(left) is str and type(right) is str
        if not (texts or (NUMERIC.accepts(left) and NUMERIC.accepts(right))):
            found = f"{noun(left)} and {noun(right)}"
            raise Fault(f"{name} needs two numeric values or two texts, not {found}")
        return unchecked(left, right)

    return Primitive(name, 2, 2, compare, on_numbers=unchecked)


def _function(name: str, operation: Operation) -> Primitive:
    return Primitive(name, 1, 1, lambda value: _calculate(name, operation, NUMERIC, value))


ARITHMETIC = [
    _signed("+", operator.add, operator.pos),
    _signed("-", operator.sub, operator.neg),
    replace(_fold("*", operator.mul), on_numbers=operator.mul),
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
