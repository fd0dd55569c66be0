"""`ales`: the machine of section III.3 of the description.

The registers are the accumulator, the environment, the frame, the stack and the code. The stack
is a chain of pairs and a frame is (environment, frame, stack); nothing is ever changed in place.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from falderal_langs.ples import faults
from falderal_langs.ples.compiler import compile_program
from falderal_langs.ples.instructions import (
    BRANCH,
    CONSTANT,
    ENV_ASSIGN,
    ENV_COPY,
    ENV_LOOKUP,
    ENV_SWAP,
    EXIT,
    FRAME_CLOSURE,
    FRAME_CONTINUATION,
    FRAME_ENTER,
    FRAME_EXIT,
    FRAME_SELECT,
    INVOKE,
    JUMP,
    STACK_CONS,
    STACK_POP,
    STACK_PUSH,
    STACK_SWAP,
    Code,
)
from falderal_langs.ples.primitives import INVOCATIONS
from falderal_langs.ples.scheduler import BLOCKED, TURN, Scheduler, Task
from falderal_langs.ples.syntax import Form
from falderal_langs.ples.values import IGNORE, INERT, Closure, Continuation, Environment, Value


class State(NamedTuple):
    """The registers just before a step."""

    accumulator: Value
    environment: Environment
    frame: Any
    stack: Value
    code: Code


def compile_and_execute(program: Form, environment: Environment, scheduler: Scheduler) -> Task:
    return execute(compile_program(program), environment, scheduler)


def execute(
    code: Code,
    environment: Environment,
    scheduler: Scheduler,
    observe: Callable[[State], None] | None = None,
) -> Task:
    accumulator: Value = INERT
    frame: Any = (None, None, (Code(EXIT), None))
    stack: Value = None
    turn = TURN
    try:
        while True:
            if observe:
                observe(State(accumulator, environment, frame, stack, code))
            instruction = code.instruction  # tested below from the most common to the least
            if instruction is STACK_CONS:
                accumulator, stack = (stack[0], accumulator), stack[1]
            elif instruction is CONSTANT:
                accumulator = code.operand
            elif instruction is STACK_PUSH:
                stack = (accumulator, stack)
            elif instruction is ENV_LOOKUP:
                accumulator = _lookup(environment, code.operand)
            elif instruction is INVOKE:
                invocation, arguments = INVOCATIONS[code.operand], accumulator
                while (accumulator := invocation(scheduler, arguments)) is BLOCKED:
                    yield code.position
                    turn = TURN
            elif instruction is JUMP:
                code, accumulator = accumulator
                continue
            elif instruction is FRAME_EXIT:
                environment, frame, stack = frame
            elif instruction is ENV_ASSIGN:
                accumulator, environment = environment, _assign(environment, code, accumulator)
            elif instruction is BRANCH:
                if accumulator is not True and accumulator is not False:
                    raise faults.not_a_boolean(accumulator)
                code = code.operand[0 if accumulator else 1]
                continue
            elif instruction is FRAME_SELECT:
                if type(accumulator) is Closure:
                    entry = (accumulator.code, (accumulator, None))
                    frame = (accumulator.environment, frame, entry)
                elif type(accumulator) is Continuation:
                    frame = accumulator.frame
                else:
                    raise faults.not_a_closure(accumulator)
                turn -= 1
                if not turn:
                    yield None
                    turn = TURN
            elif instruction is FRAME_ENTER:
                frame, stack = (environment, frame, (accumulator, stack)), None
            elif instruction is FRAME_CLOSURE:
                accumulator = Closure(accumulator, environment)
            elif instruction is STACK_SWAP:
                accumulator, stack = stack[0], (accumulator, stack[1])
            elif instruction is ENV_SWAP:
                accumulator, environment = environment, accumulator
            elif instruction is STACK_POP:
                accumulator, stack = stack
            elif instruction is ENV_COPY:
                accumulator = environment
            elif instruction is FRAME_CONTINUATION:
                accumulator = Continuation(frame)
            else:
                assert instruction is EXIT
                return accumulator
            code = code.next
    except faults.Fault as fault:
        fault.position = code.position
        raise


def _lookup(environment: Environment, name: str) -> Value:
    while environment:
        key, value, environment = environment
        if key == name:
            return value
    raise faults.unbound(name)


def _assign(environment: Environment, code: Code, whole: Value) -> Environment:
    pending = [(code.operand, whole)]
    while pending:
        keys, value = pending.pop()
        if type(keys) is str:
            environment = (keys, value, environment)
        elif type(keys) is tuple and type(value) is tuple:
            pending += (keys[1], value[1]), (keys[0], value[0])
        elif keys is not IGNORE and (keys is not None or value is not None):
            raise faults.mismatch(code.operand, whole)
    return environment
