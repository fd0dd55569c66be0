"""The natives that steer evaluation. Each is given its arguments unevaluated."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from falderal_langs.pico.checks import BOOLEAN, CONTINUATION, DICTIONARY
from falderal_langs.pico.machine import apply, at_once, deliver, enclose, evaluate, gather, wait
from falderal_langs.pico.values import (
    END,
    FALSE,
    MANY,
    NOWHERE,
    TRUE,
    VOID,
    Application,
    Binding,
    Continuation,
    Control,
    Frame,
    Function,
    Resume,
    State,
    Value,
    identical,
)

Arguments: TypeAlias = list[Value]
Rule: TypeAlias = Callable[[Arguments, Application, Binding, Frame], State]
Call: TypeAlias = tuple[Arguments, Application]
# A call whose arguments are taken one at a time, and the index of the one in hand.
Progress: TypeAlias = tuple[Arguments, Application, int]
# The call that has a condition, and how it goes on once that is the native true or false.
Question: TypeAlias = tuple[Application, Resume, Any]


def _aside(
    expression: Value, site: Application, then: Resume, saved: object, env: Binding, thread: Frame
) -> State:
    """Like `wait`, but the definitions that the expression makes vanish."""
    return enclose(expression, env, site, env, Frame(site, then, saved, thread))


def _decide(condition: Value, question: Question, env: Binding, thread: Frame) -> State:
    site = question[0]
    if type(condition) is Function:
        return apply(condition, [TRUE, FALSE], site, env, Frame(site, _decided, question, thread))
    return _decided(condition, question, env, thread)


def _decided(verdict: Value, question: Question, env: Binding, thread: Frame) -> State:
    site, then, saved = question
    if verdict is not TRUE and verdict is not FALSE:
        raise BOOLEAN.refusal("a condition", verdict).at(site)
    return then(verdict, saved, env, thread)


def _begin(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    return _sequence(VOID, (arguments, site, -1), env, thread)


def _sequence(_: Value, progress: Progress, env: Binding, thread: Frame) -> State:
    arguments, site, done = progress
    for index in range(done + 1, len(arguments) - 1):
        if at_once(arguments[index], env) is None:
            return wait(arguments[index], site, _sequence, (arguments, site, index), env, thread)
    return evaluate(arguments[-1], env, thread)


def _if(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    condition = at_once(arguments[0], env)
    if condition is TRUE:
        return enclose(arguments[1], env, site, env, thread)
    if condition is FALSE and len(arguments) == 3:
        return enclose(arguments[2], env, site, env, thread)
    question = site, _branch, (arguments, site)
    if condition is None:
        return wait(arguments[0], site, _decide, question, env, thread)
    return _decide(condition, question, env, thread)


def _branch(verdict: Value, call: Call, env: Binding, thread: Frame) -> State:
    arguments, site = call
    if verdict is TRUE:
        return enclose(arguments[1], env, site, env, thread)
    return enclose(arguments[2] if len(arguments) == 3 else VOID, env, site, env, thread)


def _connective(decisive: Value) -> Rule:
    """`&` stops at the first false operand, and `|` at the first true one."""

    def start(operands: Arguments, site: Application, env: Binding, thread: Frame) -> State:
        return wait(operands[0], site, _decide, (site, go_on, (operands, site, 0)), env, thread)

    def go_on(verdict: Value, progress: Progress, env: Binding, thread: Frame) -> State:
        operands, site, done = progress
        if verdict is decisive:
            return deliver, verdict, env, thread
        if done + 2 == len(operands):
            return enclose(operands[-1], env, site, env, thread)
        question = site, go_on, (operands, site, done + 1)
        return _aside(operands[done + 1], site, _decide, question, env, thread)

    return start


def _not(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    return wait(arguments[0], site, _decide, (site, _negate, None), env, thread)


def _negate(verdict: Value, _: None, env: Binding, thread: Frame) -> State:
    return deliver, FALSE if verdict is TRUE else TRUE, env, thread


class _Loop(NamedTuple):
    site: Application
    test: Value
    stop: Value  # The verdict that ends the loop.
    body: Value
    step: Value | None = None


def _while(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    test, body = arguments
    return _test(VOID, _Loop(site, test, FALSE, body), env, thread)


def _until(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    return _aside(arguments[1], site, _start_until, (arguments, site), env, thread)


def _start_until(last: Value, call: Call, env: Binding, thread: Frame) -> State:
    (test, body), site = call
    return _test(last, _Loop(site, test, TRUE, body), env, thread)


def _for(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    return wait(arguments[0], site, _start_for, (arguments, site), env, thread)


def _start_for(_: Value, call: Call, env: Binding, thread: Frame) -> State:
    (_, test, step, body), site = call
    return _test(VOID, _Loop(site, test, FALSE, body, step), env, thread)


def _test(last: Value, loop: _Loop, env: Binding, thread: Frame) -> State:
    return _aside(loop.test, loop.site, _decide, (loop.site, _round, (loop, last)), env, thread)


def _round(verdict: Value, saved: tuple[_Loop, Value], env: Binding, thread: Frame) -> State:
    loop, last = saved
    if verdict is loop.stop:
        return deliver, last, env, thread
    return _aside(loop.body, loop.site, _step, loop, env, thread)


def _step(last: Value, loop: _Loop, env: Binding, thread: Frame) -> State:
    if loop.step is None:
        return _test(last, loop, env, thread)
    return _aside(loop.step, loop.site, _stepped, (loop, last), env, thread)


def _stepped(_: Value, saved: tuple[_Loop, Value], env: Binding, thread: Frame) -> State:
    loop, last = saved
    return _test(last, loop, env, thread)


def _case(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    return wait(arguments[0], site, _try_label, (arguments, site, 1), env, thread)


def _try_label(key: Value, progress: Progress, env: Binding, thread: Frame) -> State:
    arguments, site, index = progress
    if index + 1 < len(arguments):
        return _aside(arguments[index], site, _match_label, (key, progress), env, thread)
    return enclose(arguments[index] if index < len(arguments) else VOID, env, site, env, thread)


def _match_label(label: Value, saved: tuple[Value, Progress], env: Binding, thread: Frame) -> State:
    key, (arguments, site, index) = saved
    if identical(key, label):
        return enclose(arguments[index + 1], env, site, env, thread)
    return _try_label(key, (arguments, site, index + 2), env, thread)


def _call(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    inner = Binding("continuation", Continuation(env, thread), env)
    return enclose(arguments[0], inner, site, env, thread)


def _capture(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    return deliver, VOID if env is NOWHERE else env, env, thread


def _by_value(rule: Rule) -> Rule:
    """Evaluate the arguments, and give a rule their values."""

    def start(arguments: Arguments, site: Application, env: Binding, thread: Frame) -> State:
        return gather((site, arguments, None, finish, None), [], env, thread)

    def finish(values: Arguments, _: None, site: Application, env: Binding, thread: Frame) -> State:
        return rule(values, site, env, thread)

    return start


@_by_value
def _continue(values: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    continuation, value = values
    if not isinstance(continuation, Continuation):
        raise CONTINUATION.refusal("continue", continuation).at(site)
    return deliver, value, continuation.environment, continuation.thread


@_by_value
def _commit(values: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    if not isinstance(values[0], Binding):
        raise DICTIONARY.refusal("commit", values[0]).at(site)
    return deliver, VOID, values[0], thread


@_by_value
def _eval(values: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    return evaluate(values[0], env, thread)


@_by_value
def _escape(values: Arguments, site: Application, env: Binding, thread: Frame) -> State:
    return deliver, values[0] if values else VOID, env, END


# meta.pico relies on these having the lowest numbers, and on `escape` being the last of them.
CONTROLS = [
    Control("begin", 1, MANY, _begin),
    Control("if", 2, 3, _if),
    Control("&", 2, MANY, _connective(FALSE)),
    Control("|", 2, MANY, _connective(TRUE)),
    Control("!", 1, 1, _not),
    Control("while", 2, 2, _while),
    Control("until", 2, 2, _until),
    Control("for", 4, 4, _for),
    Control("case", 1, MANY, _case),
    Control("call", 1, 1, _call),
    Control("continue", 2, 2, _continue),
    Control("capture", 0, 0, _capture),
    Control("commit", 1, 1, _commit),
    Control("eval", 1, 1, _eval),
    Control("escape", 0, 1, _escape),
]
