"""The tag of each node, the kinds of value that an operation may need, and the words for a miss."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from falderal_langs.pico.printer import displayed
from falderal_langs.pico.values import (
    MANY,
    Application,
    Assignment,
    Binding,
    Boolean,
    Continuation,
    Control,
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
)

# In the order of their tags.
_GRAMMAR: list[tuple[str, tuple[type, ...]]] = [
    ("a reference", (Reference,)),
    ("an application", (Application,)),
    ("a tabulation", (Tabulation,)),
    ("a qualification", (Qualification,)),
    ("a declaration", (Declaration,)),
    ("a definition", (Definition,)),
    ("an assignment", (Assignment,)),
    ("a dictionary", (Binding,)),  # Headed by a constant.
    ("a dictionary", ()),  # Headed by a variable.
    ("a continuation", (Continuation,)),
    ("a thread", (Frame,)),
    ("a native", (Primitive, Control, Boolean, Step)),
    ("a function", (Function,)),
    ("a quotation", (Quotation,)),
    ("a table", (Table,)),
    ("a text", (str,)),
    ("a fraction", (float,)),
    ("a number", (int,)),
    ("void", (Node,)),
]
TAGS = {kind: number for number, (_, kinds) in enumerate(_GRAMMAR) for kind in kinds}
NOUNS = [noun for noun, _ in _GRAMMAR]


def tag(node: Value) -> int:
    if type(node) is Binding and not node.constant:
        return TAGS[Binding] + 1
    return TAGS[type(node)]


def noun(value: Value) -> str:
    return "a boolean" if isinstance(value, Boolean) else NOUNS[tag(value)]


class Kind(NamedTuple):
    description: str
    accepts: Callable[[Value], object]

    def refusal(self, who: str, value: Value) -> Fault:
        return Fault(f"{who} needs {self.description}, not {noun(value)}")

    def check(self, who: str, value: Value) -> None:
        if not self.accepts(value):
            raise self.refusal(who, value)


ANYTHING = Kind("a value", lambda value: True)
NUMBER = Kind("a number", lambda value: isinstance(value, int))
FRACTION = Kind("a fraction", lambda value: isinstance(value, float))
NUMERIC = Kind("a number or a fraction", lambda value: isinstance(value, int | float))
TEXT = Kind("a text", lambda value: isinstance(value, str))
TABLE = Kind("a table", lambda value: isinstance(value, Table))
DICTIONARY = Kind("a dictionary", lambda value: isinstance(value, Binding))
CONTINUATION = Kind("a continuation", lambda value: isinstance(value, Continuation))
FUNCTION = Kind("a function", lambda value: isinstance(value, Function | Native))
BOOLEAN = Kind("a boolean", lambda value: isinstance(value, Boolean))


def wrong_count(who: str, least: int, most: int, count: int) -> Fault:
    if most == MANY:
        wanted = f"at least {least}"
    else:
        wanted = f"{least}" if least == most else f"{least} or {most}"
    noun = "argument" if least == 1 and most in (1, MANY) else "arguments"
    return Fault(f"{who} takes {wanted} {noun}, not {count}")


def offset(table: Table, index: Value) -> int:
    """Where in `table.items` a Pico index points."""
    if type(index) is not int:
        raise NUMBER.refusal("an index", index)
    if not 0 < index <= len(table.items):
        raise Fault(f"index {displayed(index)} is outside a table of size {len(table.items)}")
    return index - 1


def parameter_name(parameter: Value) -> str:
    """The `f` of the parameter `f`, `f(x)` or `f@x`."""
    head = parameter.head if type(parameter) is Application else parameter
    if type(head) is not Reference:
        raise Fault(f"a parameter must look like x or f(x), not {noun(head)}")
    return head.name


def check_parameters(parameters: Value) -> None:
    for parameter in parameters.items if isinstance(parameters, Table) else [parameters]:
        parameter_name(parameter)
