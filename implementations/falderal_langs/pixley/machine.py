"""The reference evaluator: a CEK machine that takes one small step at a time.

A state either evaluates an expression or returns a value to a continuation. The continuation is a
linked list of frames on the heap, and a call pushes none, so tail calls take no space.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from falderal_langs.errors import LanguageError
from falderal_langs.pixley.expressions import (
    Call,
    Constant,
    Expression,
    If,
    Lambda,
    Let,
    Variable,
)
from falderal_langs.pixley.primitives import Primitive, check_arity, not_a_procedure
from falderal_langs.pixley.values import Value, make_list

Environment: TypeAlias = "tuple[Variable, Value, Environment] | None"


@dataclass(slots=True, eq=False)
class Closure:
    code: Lambda
    environment: Environment


@dataclass(slots=True, eq=False)
class Frame:
    """An expression that waits for the value of one of its parts; a call has some `done`."""

    waiting: If | Let | Call
    environment: Environment
    below: Frame | None
    done: tuple[Value, ...] = ()


@dataclass(slots=True, eq=False)
class Evaluate:
    expression: Expression
    environment: Environment
    continuation: Frame | None


@dataclass(slots=True, eq=False)
class Return:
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
    if isinstance(expression, Call):
        return _call(expression, (), environment, continuation)
    if isinstance(expression, If):
        return Evaluate(expression.test, environment, Frame(expression, environment, continuation))
    if isinstance(expression, Let):
        return Evaluate(expression.value, environment, Frame(expression, environment, continuation))
    if isinstance(expression, Lambda):
        return Return(Closure(expression, environment), continuation)
    if isinstance(expression, Variable):
        return Return(_look_up(expression, environment), continuation)
    if isinstance(expression, Constant):
        return Return(expression.value, continuation)
    raise expression.site.error(expression.message)


def _resume(value: Value, frame: Frame) -> State:
    waiting, environment, below = frame.waiting, frame.environment, frame.below
    if isinstance(waiting, Call):
        return _call(waiting, (*frame.done, value), environment, below)
    if isinstance(waiting, If):
        return Evaluate(waiting.otherwise if value is False else waiting.then, environment, below)
    return Evaluate(waiting.body, (waiting.variable, value, environment), below)


def _call(
    call: Call, done: tuple[Value, ...], environment: Environment, continuation: Frame | None
) -> State:
    """Go on to the next part that takes a step to evaluate, or with none left, make the call."""
    for part in call.parts[len(done) :]:
        if isinstance(part, Variable):
            done += (_look_up(part, environment),)
        elif isinstance(part, Constant):
            done += (part.value,)
        else:
            return Evaluate(part, environment, Frame(call, environment, continuation, done))
    try:
        return _apply(done[0], done[1:], continuation)
    except LanguageError as error:
        raise call.site.error(error.message) from None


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
        return _start(state.expression, state.environment, state.continuation)
    return _resume(state.value, state.continuation) if state.continuation else state


def evaluate(expression: Expression, environment: Environment = None) -> Value:
    state: State = Evaluate(expression, environment, None)
    while isinstance(state, Evaluate) or state.continuation:
        state = step(state)
    return state.value
