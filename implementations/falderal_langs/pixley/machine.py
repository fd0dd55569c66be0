"""The reference evaluator: a CEK machine that takes one small step at a time.

A state either evaluates an expression or returns a value to a continuation. The continuation is a
linked list of frames on the heap, and a call pushes none, so tail calls take no space.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from falderal_langs.errors import LanguageError
from falderal_langs.pixley.expressions import (
    Call,
    Constant,
    Expression,
    Fail,
    If,
    Lambda,
    Let,
    Variable,
)
from falderal_langs.pixley.primitives import Primitive, check_arity, not_a_procedure
from falderal_langs.pixley.values import Value, make_list

Environment: TypeAlias = "tuple[Variable, Value, Environment] | None"


@dataclass(frozen=True, slots=True, eq=False)
class Closure:
    code: Lambda
    environment: Environment


class Frame(NamedTuple):
    """An expression that waits for the value of one of its parts; a call has some `done`."""

    waiting: If | Let | Call
    environment: Environment
    below: Frame | None
    done: tuple[Value, ...] = ()


class Evaluate(NamedTuple):
    expression: Expression
    environment: Environment
    continuation: Frame | None


class Return(NamedTuple):
    value: Value
    continuation: Frame | None


State = Evaluate | Return


def _look_up(variable: Variable, environment: Environment) -> Value:
    while environment:
        bound, value, environment = environment
        if bound is variable:
            return value
    raise AssertionError("the parser resolves every variable")


def _start(expression: Expression, environment: Environment, continuation: Frame | None) -> State:
    match expression:
        case Variable():
            return Return(_look_up(expression, environment), continuation)
        case Constant(value):
            return Return(value, continuation)
        case Lambda():
            return Return(Closure(expression, environment), continuation)
        case Call(parts=[first, *_]) | If(test=first) | Let(value=first):
            return Evaluate(first, environment, Frame(expression, environment, continuation))
    assert isinstance(expression, Fail)
    raise expression.site.error(expression.message)


def _resume(value: Value, frame: Frame) -> State:
    waiting, environment, below, done = frame
    match waiting:
        case If(_, then, otherwise):
            return Evaluate(otherwise if value is False else then, environment, below)
        case Let(variable, _, body):
            return Evaluate(body, (variable, value, environment), below)
        case Call(parts, site):
            done = (*done, value)
            if len(done) < len(parts):
                frame = Frame(waiting, environment, below, done)
                return Evaluate(parts[len(done)], environment, frame)
            try:
                return _apply(done[0], done[1:], below)
            except LanguageError as error:
                raise site.error(error.message) from None


def _apply(procedure: Value, arguments: tuple[Value, ...], continuation: Frame | None) -> State:
    if isinstance(procedure, Primitive):
        return Return(procedure.apply(*arguments), continuation)
    if not isinstance(procedure, Closure):
        raise not_a_procedure(procedure)
    code, environment = procedure.code, procedure.environment
    if code.variadic:
        arguments = (make_list(arguments),)
    check_arity(len(code.parameters), len(arguments))
    if code.itself:
        environment = (code.itself, procedure, environment)
    for parameter, argument in zip(code.parameters, arguments, strict=True):
        environment = (parameter, argument, environment)
    return Evaluate(code.body, environment, continuation)


def step(state: State) -> State:
    """The next state. A value returned to no continuation is final, and stays as it is."""
    if isinstance(state, Evaluate):
        return _start(*state)
    return _resume(state.value, state.continuation) if state.continuation else state


def evaluate(expression: Expression, environment: Environment = None) -> Value:
    state: State = Evaluate(expression, environment, None)
    while isinstance(state, Evaluate) or state.continuation:
        state = step(state)
    return state.value
