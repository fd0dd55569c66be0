"""The values that both implementations and the invocations share.

Python's own types serve where they can: a pair is a 2-tuple, `#null` is None, a symbol is a
str and a blob is bytes. Test for them with `type(x) is`, since a Python bool is also an int.
"""

from __future__ import annotations

from collections.abc import Reversible
from dataclasses import dataclass
from enum import Enum
from typing import Any, TypeAlias

Value: TypeAlias = Any
Environment: TypeAlias = Any
"""None when empty, else (name, value, parent)."""


class Inert(Enum):
    INERT = "#inert"


class Ignore(Enum):
    IGNORE = "#ignore"


INERT = Inert.INERT
IGNORE = Ignore.IGNORE


@dataclass(frozen=True, slots=True)
class Text:
    """A PLES string."""

    text: str


@dataclass(slots=True, eq=False)
class Tuple:
    """Never empty: the tuple of no items is `#null`."""

    items: list[Value]


@dataclass(slots=True, eq=False)
class Sealed:
    name: str
    content: Value


@dataclass(slots=True, eq=False)
class Closure:
    """`code` belongs to the implementation that made the closure."""

    code: Any
    environment: Environment


@dataclass(slots=True, eq=False)
class Continuation:
    """`frame` belongs to the implementation that made it. To a program it is a closure."""

    frame: Any


@dataclass(slots=True, eq=False)
class Pid:
    number: int


@dataclass(slots=True, eq=False)
class Monitor:
    number: int


@dataclass(slots=True, eq=False)
class Timer:
    number: int


TYPES: dict[str, set[type]] = {
    "inert": {Inert},
    "ignore": {Ignore},
    "null": {type(None)},
    "boolean": {bool},
    "integer": {int},
    "symbol": {str},
    "string": {Text},
    "blob": {bytes},
    "pair": {tuple},
    "tuple": {Tuple, type(None)},
    "closure": {Closure, Continuation},
    "pid": {Pid},
    "monitor": {Monitor},
    "timer": {Timer},
}


def make_list(items: Reversible[Value], tail: Value = None) -> Value:
    for item in reversed(items):
        tail = (item, tail)
    return tail


def make_tuple(items: list[Value]) -> Value:
    return Tuple(items) if items else None


def equal(left: Value, right: Value) -> bool:
    """Structural for data, to any depth; identity for closures, pids, monitors and timers."""
    pending = [(left, right)]
    while pending:
        left, right = pending.pop()
        if left is right:
            continue
        kind = type(left)
        if kind is not type(right):
            return False
        if kind is tuple:
            pending += (left[1], right[1]), (left[0], right[0])
        elif kind is Tuple:
            pending.append((make_list(left.items), make_list(right.items)))
        elif kind is Sealed:
            pending += (left.content, right.content), (left.name, right.name)
        elif left != right:
            return False
    return True
