"""The machine: the thread of frames, and how names are found and functions are applied.

Each function here does a bounded amount of work and returns the next state, so Pico's depth costs
no Python stack. A value goes to the thread together with an environment: that is how a definition
inside an argument reaches the expressions after it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from falderal_langs.errors import LanguageError
from falderal_langs.pico.checks import (
    FUNCTION,
    TABLE,
    check_parameters,
    parameter_name,
    wrong_count,
)
from falderal_langs.pico.syntax import PRECEDENCE
from falderal_langs.pico.values import (
    END,
    NOWHERE,
    Application,
    Binding,
    Boolean,
    Code,
    Control,
    Fault,
    Frame,
    Function,
    Native,
    Primitive,
    Reference,
    Resume,
    State,
    Table,
    Value,
)

# The rule for each kind of code, filled in by rules.py. Any other node is its own value.
RULES: dict[type, Callable[[Any, Binding, Frame], State]] = {}


class Ending(NamedTuple):
    """How a run ended. After `escape` there is a value, but no environment and no program."""

    value: Value
    environment: Binding = NOWHERE
    program: Value | None = None  # An earlier one, if a continuation of that was resumed.


class Halt(Exception):
    def __init__(self, ending: Ending) -> None:
        self.ending = ending


def deliver(value: Value, env: Binding, thread: Frame) -> State:
    """Give a value to the frame that waits for it."""
    if thread.resume is _restore:  # Every call leaves one, so it gets no turn of its own.
        env, thread = thread.saved, thread.rest
    return thread.resume(value, thread.saved, env, thread.rest)


def _escape(value: Value, _: None, env: Binding, thread: Frame) -> State:
    raise Halt(Ending(value))


END.resume, END.saved, END.rest = _escape, None, END


def evaluate(expression: Value, env: Binding, thread: Frame) -> State:
    return RULES.get(type(expression), deliver), expression, env, thread


def wait(
    expression: Value, site: Value, then: Resume, saved: object, env: Binding, thread: Frame
) -> State:
    """Evaluate an expression on behalf of `site`, and go on with `then`."""
    return RULES.get(type(expression), deliver), expression, env, Frame(site, then, saved, thread)


def enclose(expression: Value, inner: Binding, site: Code, env: Binding, thread: Frame) -> State:
    """Evaluate an expression in `inner`, and come back to `env`.

    If the next frame comes back to an environment of its own, this is a tail call and needs none.
    """
    if thread.resume is not _restore:
        thread = Frame(site, _restore, env, thread)
    return RULES.get(type(expression), deliver), expression, inner, thread


def _restore(value: Value, env: Binding, inner: Binding, thread: Frame) -> State:
    return deliver, value, env, thread


def lookup(reference: Reference, env: Binding) -> Binding:
    name = reference.name
    natives = env.shortcuts.bindings
    if name in natives:
        return natives[name]
    while env is not NOWHERE:
        if env.name == name:
            return env
        env = env.rest
    raise LanguageError(f"undefined identifier: {name}", reference.position)


def at_once(expression: Any, env: Binding) -> Value | None:
    """The value of a literal, a name, or a primitive applied to those: no frame is needed.

    For anything else, None, and nothing has been done.
    """
    if type(expression) is not Application:
        if type(expression) is Reference:
            return lookup(expression, env).value
        return None if type(expression) in RULES else expression
    head, arguments, natives = expression.head, expression.arguments, env.shortcuts.bindings
    if type(head) is not Reference or head.name not in natives or type(arguments) is not Table:
        return None
    primitive = natives[head.name].value
    if type(primitive) is not Primitive:
        return None
    if primitive.on_numbers is not None and len(arguments.items) == 2:
        left, right = arguments.items
        if type(left) is Reference:
            left = lookup(left, env).value
        if type(left) is int and type(right) is Reference:
            right = lookup(right, env).value
        if type(left) is int and type(right) is int:
            return primitive.on_numbers(left, right)
    return _perform_at_once(primitive, arguments.items, expression, env)


def _perform_at_once(
    primitive: Primitive, arguments: list[Value], site: Code, env: Binding
) -> Value | None:
    if len(arguments) > primitive.most:  # The call may have to be folded.
        return None
    values = []
    for argument in arguments:
        if type(argument) is Reference:
            argument = lookup(argument, env).value
        elif type(argument) in RULES:
            return None
        values.append(argument)
    return perform(primitive, values, site)


def perform(primitive: Primitive, values: list[Value], site: Code) -> Value:
    if primitive.on_numbers is not None and len(values) == 2:
        left, right = values
        if type(left) is int and type(right) is int:
            return primitive.on_numbers(left, right)
    try:
        if not primitive.least <= len(values) <= primitive.most:
            raise wrong_count(primitive.name, primitive.least, primitive.most, len(values))
        if primitive.located:
            return primitive.function(site.position, *values)
        return primitive.function(*values)
    except Fault as fault:
        raise fault.at(site) from None


def closure(invocation: Application, body: Value, env: Binding, site: Code) -> Function:
    """The function that `invocation: body` describes."""
    try:
        name = parameter_name(invocation)
        check_parameters(invocation.arguments)
    except Fault as fault:
        raise fault.at(site) from None
    return Function(name, invocation.arguments, body, env)


# Expressions to evaluate in order: on whose behalf, the expressions, the parameter that each one
# meets (or None), and what to call with their values and one more argument.
Job: TypeAlias = tuple[
    Any,
    list[Value],
    list[Value] | None,
    Callable[[list[Value], Any, Any, Binding, Frame], State],
    Any,
]


def gather(job: Job, values: list[Value], env: Binding, thread: Frame) -> State:
    """Carry on with a job whose first `values` are known."""
    site, expressions, parameters, then, subject = job
    value: Value | None
    while (index := len(values)) < len(expressions):
        expression = expressions[index]
        if parameters and type(parameter := parameters[index]) is Application:
            value = closure(parameter, expression, env, site)
        elif (value := at_once(expression, env)) is None:
            waiting = Frame(site, _gathered, (job, values, index), thread)
            return RULES[type(expression)], expression, env, waiting
        values.append(value)
    return then(values, subject, site, env, thread)


def _gathered(
    value: Value, saved: tuple[Job, list[Value], int], env: Binding, thread: Frame
) -> State:
    job, values, index = saved
    # The list only ever grows, so a frame that is resumed again finds its own values at the front.
    if len(values) > index:
        values = values[:index]
    values.append(value)
    return gather(job, values, env, thread)


def application(site: Application, env: Binding, thread: Frame) -> State:
    """f(x, y) or f@t"""
    head, arguments = site.head, site.arguments
    if type(head) is Reference and type(arguments) is Table:
        return apply(lookup(head, env).value, arguments.items, site, env, thread)
    return wait(head, site, apply_to_arguments, site, env, thread)


def apply_to_arguments(callee: Value, site: Application, env: Binding, thread: Frame) -> State:
    # The arguments of f(x, y) are a table, which is its own value.
    return wait(site.arguments, site, _spread, (callee, site), env, thread)


def _spread(table: Value, saved: tuple[Value, Application], env: Binding, thread: Frame) -> State:
    callee, site = saved
    if type(table) is not Table:
        raise TABLE.refusal("@", table).at(site)
    return apply(callee, table.items, site, env, thread)


def apply(
    callee: Value, arguments: list[Value], site: Application, env: Binding, thread: Frame
) -> State:
    """Apply a function to arguments that are not yet evaluated."""
    count = len(arguments)
    if type(callee) is Control:
        if callee.least <= count <= callee.most:
            return callee.rule(arguments, site, env, thread)
    elif type(callee) is Function:
        parameters = callee.parameters
        if type(parameters) is not Table:
            job: Job = site, arguments, [parameters] * count, _enter_variadic, (callee, parameters)
            return gather(job, [], env, thread)
        if len(parameters.items) == count:
            job = site, arguments, parameters.items, _enter, (callee, parameters.items)
            return gather(job, [], env, thread)
    elif isinstance(callee, Primitive):
        # A primitive counts its arguments when it has their values.
        if count <= 2 or not (callee.is_binary and _is_operation(site)):
            return gather((site, arguments, None, _perform, callee), [], env, thread)
    elif not isinstance(callee, Boolean):
        raise FUNCTION.refusal("a call", callee).at(site)
    elif count == 2:
        return enclose(arguments[callee.choice], env, site, env, thread)
    return evaluate(_fold(callee, arguments, site), env, thread)


def _fold(callee: Function | Native, arguments: list[Value], site: Application) -> Value:
    """A call with the wrong number of arguments is an error, unless it is `a op b op c` and the
    operator has two parameters. Then it means `(a op b) op c`."""
    if isinstance(callee, Native):
        least, most = callee.least, callee.most
    else:
        assert isinstance(callee.parameters, Table)
        least = most = len(callee.parameters.items)
    if not (least == most == 2 < len(arguments) and _is_operation(site)):
        raise wrong_count(callee.name, least, most, len(arguments)).at(site)
    folded = arguments[0]
    for argument in arguments[1:]:
        folded = Application(site.position, callee, Table([folded, argument]))
    return folded


def _is_operation(site: Application) -> bool:
    return isinstance(site.head, Reference) and site.head.name[0] in PRECEDENCE


def _perform(
    values: list[Value], primitive: Primitive, site: Code, env: Binding, thread: Frame
) -> State:
    return deliver, perform(primitive, values, site), env, thread


def _enter(
    values: list[Value], call: tuple[Function, list[Value]], site: Code, env: Binding, thread: Frame
) -> State:
    function, parameters = call
    inner, index = function.environment, 0
    try:
        for value in values:  # Measurably quicker than zip or enumerate.
            parameter = parameters[index]
            index += 1
            name = parameter.name if type(parameter) is Reference else parameter_name(parameter)
            inner = Binding(name, value, inner)
    except Fault as fault:
        raise fault.at(site) from None
    return enclose(function.body, inner, site, env, thread)


def _enter_variadic(
    values: list[Value], call: tuple[Function, Value], site: Code, env: Binding, thread: Frame
) -> State:
    function, parameter = call
    return _enter([Table(values[:])], (function, [parameter]), site, env, thread)
