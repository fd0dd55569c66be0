"""`make`, `get`, `set` and `rank`: the slots of each kind of node, and what each may hold."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from falderal_langs.errors import Position
from falderal_langs.pico.checks import (
    ANYTHING,
    FRACTION,
    NOUNS,
    NUMBER,
    TAGS,
    TEXT,
    Kind,
    check_parameters,
    noun,
    offset,
    tag,
)
from falderal_langs.pico.printer import displayed
from falderal_langs.pico.syntax import IDENTIFIER
from falderal_langs.pico.values import (
    END,
    NOWHERE,
    VOID,
    Application,
    Assignment,
    Binding,
    Code,
    Continuation,
    Declaration,
    Definition,
    Fault,
    Frame,
    Function,
    Native,
    Node,
    Primitive,
    Qualification,
    Quotation,
    Reference,
    Step,
    Table,
    Tabulation,
    Value,
    named_by,
)

_NAME = Kind(
    "a text that spells a name or an operator",
    lambda value: isinstance(value, str) and IDENTIFIER.fullmatch(value),
)
_INDICES = Kind("a table of indices", lambda value: isinstance(value, Table) and value.items)
_NAMED = Kind("an invocation of a name", named_by)
_ASSIGNABLE = Kind(
    "an invocation of a name, or a tabulation",
    lambda value: named_by(value) or isinstance(value, Tabulation),
)
_ENVIRONMENT = Kind("a dictionary or void", lambda value: value is VOID or type(value) is Binding)
_THREAD = Kind("a thread or void", lambda value: value is VOID or type(value) is Frame)
_STEP = Kind("the step of a frame", lambda value: isinstance(value, Step))


class _Slot(NamedTuple):
    attribute: str
    kind: Kind


def _slots(**kinds: Kind) -> tuple[_Slot, ...]:
    return tuple(_Slot(*item) for item in kinds.items())


_BINDING = _slots(name=_NAME, value=ANYTHING, rest=_ENVIRONMENT)
# By tag. A table is missing: it has as many slots as items.
_SLOTS = {
    TAGS[Reference]: _slots(name=_NAME),
    TAGS[Application]: _slots(head=ANYTHING, arguments=ANYTHING),
    TAGS[Tabulation]: _slots(head=ANYTHING, indices=_INDICES),
    TAGS[Qualification]: _slots(head=ANYTHING, invocation=_NAMED),
    TAGS[Declaration]: _slots(invocation=_NAMED, expression=ANYTHING),
    TAGS[Definition]: _slots(invocation=_NAMED, expression=ANYTHING),
    TAGS[Assignment]: _slots(invocation=_ASSIGNABLE, expression=ANYTHING),
    TAGS[Binding]: _BINDING,
    TAGS[Binding] + 1: _BINDING,
    TAGS[Continuation]: _slots(environment=_ENVIRONMENT, thread=_THREAD),
    TAGS[Frame]: _slots(site=ANYTHING, step=_STEP, rest=_THREAD),
    TAGS[Primitive]: _slots(name=TEXT, number=NUMBER),
    TAGS[Function]: _slots(
        name=_NAME, parameters=ANYTHING, body=ANYTHING, environment=_ENVIRONMENT
    ),
    TAGS[Quotation]: _slots(expression=ANYTHING),
    TAGS[str]: _slots(itself=TEXT),
    TAGS[float]: _slots(itself=FRACTION),
    TAGS[int]: _slots(itself=NUMBER),
    TAGS[Node]: _slots(),
}
_CODE = {number: kind for kind, number in TAGS.items() if issubclass(kind, Code)}
_BUILDERS: dict[int, Callable[..., Value]] = {
    TAGS[Binding]: lambda name, value, rest: Binding(name, value, rest, constant=True),
    TAGS[Binding] + 1: Binding,
    TAGS[Continuation]: Continuation,
    TAGS[Frame]: lambda site, step, rest: Frame(site, step.resume, step.saved, rest),
    TAGS[Function]: Function,
    TAGS[str]: str,
    TAGS[float]: float,
    TAGS[int]: int,
    TAGS[Node]: lambda: VOID,
}


def rank(node: Value) -> int:
    return len(node.items if isinstance(node, Table) else _SLOTS[tag(node)])


def get(node: Value, index: Value) -> Value:
    if type(node) is Table:
        return node.items[offset(node, index)]
    attribute = _slot("get", node, index).attribute
    if attribute == "itself":
        return node
    value: Value = getattr(node, attribute)
    return VOID if value is NOWHERE or value is END else value


def set_(node: Value, index: Value, value: Value) -> Value:
    if type(node) is Table:
        node.items[offset(node, index)] = value
        return VOID
    slot = _slot("set", node, index)
    if isinstance(node, str | int | float | Native):
        raise Fault(f"set cannot change {noun(node)}")
    content = _admit(tag(node), slot, value)
    if isinstance(node, Binding) and slot.attribute != "value":
        if isinstance(content, Binding) and node in content.chain():
            raise Fault("a dictionary cannot be made to contain itself")
        node.shortcuts.forget()
    setattr(node, slot.attribute, content)
    return VOID


def make(natives: Sequence[Native], position: Position, number: Value, *values: Value) -> Value:
    if not isinstance(number, int):
        raise NUMBER.refusal("make", number)
    if not 0 <= number < len(NOUNS):
        raise Fault(f"there is no tag {displayed(number)}")
    if number == TAGS[Table]:
        return Table(list(values))
    slots = _SLOTS[number]
    if len(values) != len(slots):
        raise Fault(f"{NOUNS[number]} has {_count(slots)}, not {len(values)}")
    contents = [_admit(number, slot, value) for slot, value in zip(slots, values, strict=True)]
    if number in _CODE:
        return _CODE[number](position, *contents)
    if number != TAGS[Primitive]:
        return _BUILDERS[number](*contents)
    for native in natives:
        if [native.name, native.number] == contents:
            return native
    raise Fault(f"there is no native {values[0]} with the number {displayed(values[1])}")


def _slot(who: str, node: Value, index: Value) -> _Slot:
    slots = _SLOTS[TAGS[type(node)]]
    if type(index) is not int:
        raise NUMBER.refusal(who, index)
    if not 0 < index <= len(slots):
        raise Fault(f"{noun(node)} has {_count(slots)}, so no slot {displayed(index)}")
    return slots[index - 1]


def _count(slots: Sequence[_Slot]) -> str:
    return "1 slot" if len(slots) == 1 else f"{len(slots)} slots"


def _admit(number: int, slot: _Slot, value: Value) -> Any:
    """What the machine keeps in a slot that a program fills with `value`."""
    if not slot.kind.accepts(value):
        raise slot.kind.refusal(f"slot {_SLOTS[number].index(slot) + 1} of {NOUNS[number]}", value)
    if slot.attribute == "parameters":
        check_parameters(value)
    if value is VOID and slot.kind is _ENVIRONMENT:
        return NOWHERE
    return END if value is VOID and slot.kind is _THREAD else value
