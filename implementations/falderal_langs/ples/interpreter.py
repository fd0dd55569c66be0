"""`ples`: evaluates the forms directly, as section II of the description defines them.

Every form takes an environment and leaves one, which is how a `$define` outlives itself. What
remains to be done is an immutable chain of frames `(step, form, saved, next)`, so capturing a
continuation copies nothing and it can be resumed any number of times.
"""

from __future__ import annotations

from typing import Any

from falderal_langs.ples import faults
from falderal_langs.ples.primitives import INVOCATIONS
from falderal_langs.ples.scheduler import BLOCKED, TURN, Scheduler, Task
from falderal_langs.ples.syntax import (
    Apply,
    Cons,
    Define,
    Form,
    If,
    Invoke,
    Let,
    LetCC,
    Lookup,
    MakeClosure,
    Quote,
    Scope,
    Sequence,
)
from falderal_langs.ples.values import IGNORE, INERT, Closure, Continuation, Environment, Value

# The step of a frame is the class of the form that waits for its first operand, or one of these.
_PAIR = "pair the saved head with the value"
_CALL = "call the saved closure with the value"
_RESTORE = "go back to the saved environment"
_FINISH = "end the process"

# These steps drop the environment they are handed. So a form that one of them waits for is in a
# tail position, and need not restore anything itself.
_TAIL = frozenset({_CALL, _RESTORE, _FINISH})


def interpret(program: Form, environment: Environment, scheduler: Scheduler) -> Task:
    # One function, since a Python call for each form would double the run time.
    form: Any = program
    frame: Any = (_FINISH, None, None, None)
    value: Value
    turn = TURN
    try:
        while True:
            # Go down to the first form that has a value at once.
            kind = type(form)
            if kind is Lookup:
                name, scope = form.name, environment
                while scope and scope[0] != name:
                    scope = scope[2]
                if not scope:
                    raise faults.unbound(name)
                value = scope[1]
            elif kind is Quote:
                value = form.value
            elif kind is MakeClosure:
                value = Closure(form, environment)
            else:
                if kind is Cons:
                    frame, form = (Cons, form, None, frame), form.head
                elif kind is Invoke:
                    frame, form = (Invoke, form, None, frame), form.arguments
                elif kind is If:
                    frame, form = (If, form, None, frame), form.test
                elif kind is Sequence:
                    frame, form = (Sequence, form, None, frame), form.first
                elif kind is Let or kind is Define:
                    frame, form = (kind, form, None, frame), form.values
                else:
                    if frame[0] not in _TAIL:
                        frame = (_RESTORE, None, environment, frame)
                    if kind is Apply:
                        frame, form = (Apply, form, None, frame), form.operator
                    elif kind is LetCC:
                        environment = (form.name, Continuation(frame), environment)
                        form = form.body
                    else:
                        assert kind is Scope
                        form = form.body
                continue

            # Hand the value up until a frame has another form to evaluate.
            while True:
                step, form, saved, frame = frame
                if step is Cons:
                    form = form.tail
                    if type(form) is not Quote:
                        frame = (_PAIR, None, value, frame)
                        break
                    value = (value, form.value)  # how nearly every argument list ends
                elif step is Invoke:
                    invocation, arguments = INVOCATIONS[form.operation], value
                    while (value := invocation(scheduler, arguments)) is BLOCKED:
                        yield form.position
                        turn = TURN
                elif step is If:
                    if type(value) is not bool:
                        raise faults.not_a_boolean(value)
                    form = form.then if value else form.otherwise
                    break
                elif step is Apply:
                    if type(value) is Closure:
                        frame = (_CALL, value.code, value, frame)
                    elif type(value) is Continuation:
                        frame = value.frame
                    else:
                        raise faults.not_a_closure(value)
                    form = form.arguments
                    turn -= 1
                    if not turn:
                        yield None
                        turn = TURN
                    break
                elif step is _CALL:
                    environment = _match(form.parameters, (saved, value), saved.environment)
                    form = form.body
                    break
                elif step is _RESTORE:
                    environment = saved
                elif step is _PAIR:
                    value = (saved, value)
                elif step is Sequence:
                    form = form.rest
                    break
                elif step is Let:
                    if frame[0] not in _TAIL:
                        frame = (_RESTORE, None, environment, frame)
                    environment = _match(form.keys, value, environment)
                    form = form.body
                    break
                elif step is Define:
                    environment = _match(form.keys, value, environment)
                    value = INERT
                else:
                    return value
    except faults.Fault as fault:
        fault.position = form.position
        raise


def _match(tree: Value, whole: Value, environment: Environment) -> Environment:
    """Walks along each list of the tree, and puts its remainder aside to enter an inner one."""
    keys, values = tree, whole
    aside: Any = None
    while True:
        while type(keys) is tuple and type(values) is tuple:
            key, keys = keys
            value, values = values
            if type(key) is str:
                environment = (key, value, environment)
            elif key is not IGNORE:
                keys, values, aside = key, value, (keys, values, aside)
        if type(keys) is str:
            environment = (keys, values, environment)
        elif not (keys is IGNORE or (keys is None and values is None)):
            raise faults.mismatch(tree, whole)
        if not aside:
            return environment
        keys, values, aside = aside
