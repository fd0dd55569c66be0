"""The operations of `$invoke`: one table, and the checks on their arguments."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TypeAlias

from falderal_langs.ples.faults import Fault
from falderal_langs.ples.notation import brief
from falderal_langs.ples.scheduler import Scheduler
from falderal_langs.ples.values import (
    TYPES,
    Sealed,
    Text,
    Tuple,
    Value,
    equal,
    make_list,
    make_tuple,
)

Invocation: TypeAlias = Callable[[Scheduler, Value], Value]

_ACCEPTED = TYPES | {"value": {Sealed}.union(*TYPES.values())}


def _has_type(name: str, value: Value) -> bool:
    if name in TYPES:
        return type(value) in TYPES[name]
    return type(value) is Sealed and value.name == name


def _seal(name: str, value: Value) -> Sealed:
    if name in TYPES:
        raise Fault(f"seal refuses the built-in type {name}")
    return Sealed(name, value)


def _unseal(name: str, value: Value) -> Value:
    if name in TYPES:
        raise Fault(f"unseal refuses the built-in type {name}")
    if not _has_type(name, value):
        raise Fault(f"unseal needs a value sealed as {brief(name)}, not {brief(value)}")
    return value.content


def _tuple_items(value: Tuple | None) -> Value:
    return make_list(value.items) if value else None


def _blob(*numbers: int) -> bytes:
    for number in numbers:
        if not 0 <= number <= 255:
            raise Fault(f"blob needs integers from 0 to 255, not {brief(number)}")
    return bytes(numbers)


def _decode(blob: bytes) -> Text:
    try:
        return Text(blob.decode())
    except UnicodeDecodeError as error:
        raise Fault(f"blob->string found invalid UTF-8 at byte {error.start}") from None


# Each row: the types of the arguments ("..." repeats the only one), and the function.
_ON_DATA: dict[str, tuple[str, Callable[..., Value]]] = {
    "type?": ("symbol value", _has_type),
    "equal?": ("value value", equal),
    "seal": ("symbol value", _seal),
    "unseal": ("symbol value", _unseal),
    "car": ("pair", operator.itemgetter(0)),
    "cdr": ("pair", operator.itemgetter(1)),
    "+": ("integer integer", operator.add),
    "-": ("integer integer", operator.sub),
    "*": ("integer integer", operator.mul),
    "<?": ("integer integer", operator.lt),
    "tuple": ("value...", lambda *items: make_tuple(list(items))),
    "tuple->list": ("tuple", _tuple_items),
    "symbol->string": ("symbol", Text),
    "string->symbol": ("string", lambda string: string.text),
    "string-append": ("string...", lambda *strings: Text("".join(s.text for s in strings))),
    "string->blob": ("string", lambda string: string.text.encode()),
    "blob->string": ("blob", _decode),
    "blob": ("integer...", _blob),
    "blob->list": ("blob", make_list),
}
_ON_SCHEDULER: dict[str, tuple[str, Callable[..., Value]]] = {
    "print": ("value", Scheduler.print),
    "spawn": ("closure", Scheduler.spawn),
    "process": ("", Scheduler.process),
    "alive?": ("pid", Scheduler.is_alive),
    "send": ("pid value", Scheduler.send),
    "receive": ("", Scheduler.receive),
    "exit": ("value", Scheduler.exit),
    "link": ("pid", Scheduler.link),
    "unlink": ("pid", Scheduler.unlink),
    "monitor": ("pid", Scheduler.monitor),
    "demonitor": ("monitor", Scheduler.demonitor),
    "send-after": ("integer pid value", Scheduler.send_after),
    "cancel-timer": ("timer", Scheduler.cancel_timer),
}


def _checked(name: str, signature: str, arguments: Value) -> list[Value]:
    items = []
    rest = arguments
    while type(rest) is tuple:
        item, rest = rest
        items.append(item)
    if rest is not None:
        raise Fault(f"the arguments of {name} must be a list, not {brief(arguments)}")
    types = [signature[:-3]] * len(items) if signature.endswith("...") else signature.split()
    if len(items) != len(types):
        noun = "argument" if len(types) == 1 else "arguments"
        raise Fault(f"{name} takes {len(types)} {noun}, not {len(items)}")
    for wanted, item in zip(types, items, strict=True):
        if type(item) not in _ACCEPTED[wanted]:
            article = "an" if wanted == "integer" else "a"
            raise Fault(f"{name} needs {article} {wanted}, not {brief(item)}")
    return items


def _on_scheduler(name: str, signature: str, method: Callable[..., Value]) -> Invocation:
    return lambda scheduler, arguments: method(scheduler, *_checked(name, signature, arguments))


def _on_data(name: str, signature: str, function: Callable[..., Value]) -> Invocation:
    """Sound calls of one or two arguments are most of any program, so they skip `_checked`."""
    types = [] if signature.endswith("...") else [_ACCEPTED[word] for word in signature.split()]

    def general(scheduler: Scheduler, arguments: Value) -> Value:
        return function(*_checked(name, signature, arguments))

    def unary(scheduler: Scheduler, arguments: Value) -> Value:
        if type(arguments) is tuple and arguments[1] is None and type(arguments[0]) in types[0]:
            return function(arguments[0])
        return general(scheduler, arguments)

    def binary(scheduler: Scheduler, arguments: Value) -> Value:
        if type(arguments) is tuple and type(arguments[1]) is tuple:
            left, (right, end) = arguments
            if end is None and type(left) in types[0] and type(right) in types[1]:
                return function(left, right)
        return general(scheduler, arguments)

    return (general, unary, binary)[len(types)]


class _Invocations(dict[str, Invocation]):
    def __missing__(self, name: str) -> Invocation:
        raise Fault(f"unknown invocation {name}")


INVOCATIONS = _Invocations(
    {name: _on_data(name, *row) for name, row in _ON_DATA.items()}
    | {name: _on_scheduler(name, *row) for name, row in _ON_SCHEDULER.items()}
)
