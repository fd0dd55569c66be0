"""The natives from values to values, and the environment in which every program starts."""

from __future__ import annotations

import random
import re
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from falderal_langs.errors import LanguageError, Position
from falderal_langs.pico import reflection
from falderal_langs.pico.arithmetic import ARITHMETIC, join
from falderal_langs.pico.checks import (
    CONTINUATION,
    DICTIONARY,
    FRACTION,
    FUNCTION,
    NUMBER,
    TABLE,
    TEXT,
    Kind,
    tag,
)
from falderal_langs.pico.control import CONTROLS
from falderal_langs.pico.printer import displayed, printed
from falderal_langs.pico.syntax import NUMERAL, numeral_value, read
from falderal_langs.pico.values import (
    FALSE,
    MANY,
    NOWHERE,
    TRUE,
    VOID,
    Binding,
    Fault,
    Native,
    Primitive,
    Shortcuts,
    Table,
    Value,
    identical,
)

_SIGNED_NUMERAL = re.compile(rf"\s*([+-]?)({NUMERAL})\s*")
# These are bound last, where meta.pico's search meets them first.
_COMMONEST = ("if", "+", "-", "=", "begin", "<", "*", "table", ">", "size", "void")


class Console(NamedTuple):
    write: Callable[[str], object]
    read_line: Callable[[], str]  # Like a file's readline: "" at the end of the input.


def _unary(name: str, kind: Kind, function: Callable[..., Value]) -> Primitive:
    def checked(value: Value) -> Value:
        if not kind.accepts(value):
            raise kind.refusal(name, value)
        return function(value)

    return Primitive(name, 1, 1, checked)


def _predicate(name: str, holds: Callable[[Value], object]) -> Primitive:
    return Primitive(name, 1, 1, lambda value: TRUE if holds(value) else FALSE)


def _table(*values: Value) -> Value:
    return Table(list(values))


def _char(code: int) -> Value:
    if not 0 <= code <= sys.maxunicode or 0xD800 <= code <= 0xDFFF:
        raise Fault(f"there is no character with the code {displayed(code)}")
    return chr(code)


def _ord(text: str) -> Value:
    if len(text) != 1:
        raise Fault(f"ord needs a text of length 1, not {len(text)}")
    return ord(text)


def _number(text: str) -> Value:
    match = _SIGNED_NUMERAL.fullmatch(text)
    if not match or (value := numeral_value(match[2])) is None:
        return VOID
    return -value if match[1] == "-" else value


def _read(position: Position, text: Value) -> Value:
    if not isinstance(text, str):
        raise TEXT.refusal("read", text)
    try:
        return read(text, position)
    except LanguageError as error:
        raise Fault(f"read failed at {error}") from None


def _error(*values: Value) -> Value:
    raise Fault(displayed(*values))


_PRIMITIVES = [
    Primitive("table", 0, MANY, _table),
    _unary("size", TABLE, lambda table: len(table.items)),
    *ARITHMETIC,
    Primitive("~", 2, 2, lambda left, right: TRUE if identical(left, right) else FALSE),
    Primitive("!~", 2, 2, lambda left, right: FALSE if identical(left, right) else TRUE),
    Primitive("#", 2, 2, _table),
    _predicate("is_void", lambda value: value is VOID),
    _predicate("is_number", NUMBER.accepts),
    _predicate("is_fraction", FRACTION.accepts),
    _predicate("is_text", TEXT.accepts),
    _predicate("is_table", TABLE.accepts),
    _predicate("is_function", FUNCTION.accepts),
    _predicate("is_dictionary", DICTIONARY.accepts),
    _predicate("is_continuation", CONTINUATION.accepts),
    _unary("length", TEXT, len),
    _unary("explode", TEXT, lambda text: Table(list(text))),
    _unary("implode", TABLE, lambda table: join("implode", table.items)),
    _unary("char", NUMBER, _char),
    _unary("ord", TEXT, _ord),
    _unary("number", TEXT, _number),
    Primitive("text", 1, 1, displayed),
    Primitive("random", 0, 0, random.random),
    Primitive("clock", 0, 0, time.process_time),
    Primitive("error", 1, MANY, _error),
    Primitive("read", 1, 1, _read, located=True),
    Primitive("tag", 1, 1, tag),
    Primitive("rank", 1, 1, reflection.rank),
    Primitive("get", 2, 2, reflection.get),
    Primitive("set", 3, 3, reflection.set_),
]


def _console_primitives(console: Console) -> list[Primitive]:
    def write(text: str) -> Value:
        console.write(text)
        return ""

    def accept() -> Value:
        line = console.read_line()
        return line.removesuffix("\n").removesuffix("\r") if line else VOID

    return [
        Primitive("display", 0, MANY, lambda *values: write(displayed(*values))),
        Primitive("print", 1, 1, lambda value: write(printed(value))),
        Primitive("accept", 0, 0, accept),
    ]


def global_environment(console: Console, *extras: Native) -> Binding:
    """Fresh bindings for all natives, headed by the variable `root`, which holds them."""
    natives: list[Native] = [TRUE, FALSE, *CONTROLS, *_PRIMITIVES, *_console_primitives(console)]
    natives.append(Primitive("make", 1, MANY, partial(reflection.make, natives), located=True))
    for number, native in enumerate(natives, 1):
        native.number = number  # The same on every call, so the shared natives never change.
    constants: dict[str, Value] = dict.fromkeys(_COMMONEST, VOID)
    constants |= {native.name: native for native in [*natives, *extras]}
    constants |= {"void": VOID, "empty": Table([]), "eoln": "\n", "null": "", "quote": '"'}

    # Each of these bindings must be able to cancel the shortcuts, but only `root` has any.
    family: list[Shortcuts] = []
    shortcuts, no_shortcuts = Shortcuts({}, family), Shortcuts({}, family)
    env = NOWHERE
    for name, value in reversed(constants.items()):
        env = shortcuts.bindings[name] = Binding(name, value, env, constant=True)
        env.shortcuts = no_shortcuts
    root = shortcuts.bindings["root"] = Binding("root", VOID, env)
    root.value, root.shortcuts = root, shortcuts
    return root
