"""The printer: from any node to text, as `display` or `print` shows it."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from falderal_langs.pico.syntax import PRECEDENCE, STORES
from falderal_langs.pico.values import (
    Application,
    Binding,
    Boolean,
    Code,
    Continuation,
    Frame,
    Function,
    Native,
    Node,
    Qualification,
    Quotation,
    Reference,
    Store,
    Table,
    Tabulation,
    Value,
)

_MARKS = {store: mark for mark, store in STORES.items()}


def displayed(*values: Value) -> str:
    return "".join(_show(value, "<context>") for value in values)


def printed(value: Value) -> str:
    return _show(value, "<continuation>")


def _show(root: Value, continuation: str) -> str:
    """Walk without recursion. A piece that is a `str` is finished text."""
    output = []
    path: dict[Value, Iterator[Value]] = {}
    pieces: Iterator[Value] = iter([root])
    while True:
        for piece in pieces:
            if not isinstance(piece, Table | Code):
                output.append(continuation if isinstance(piece, Continuation) else _atom(piece))
            elif piece in path:
                output.append("[...]" if isinstance(piece, Table) else "...")
            else:
                path[piece], pieces = pieces, _pieces(piece)
                break
        else:
            if not path:
                return "".join(output)
            _, pieces = path.popitem()


def _atom(value: Value) -> str:
    match value:
        case str():
            return value
        case int():
            return str(Decimal(value))  # str() alone refuses long numbers.
        case float():
            return f"{value:g}"
        case Boolean():
            return value.name
        case Native():
            return f"<native {value.name}>"
        case Function():
            return f"<function {value.name}>"
        case Binding():
            return "<dictionary>"
        case Frame():
            return "<thread>"
    return "<void>"


def _pieces(node: Node) -> Iterator[Value]:
    match node:
        case Table():
            yield from _sequence("[", node.items, "]")
        case Reference():
            yield node.name
        case Application(arguments=Table() as arguments):
            yield from _head(node.head)
            yield from _sequence("(", list(map(_literal, arguments.items)), ")")
        case Application():
            yield from _head(node.head)
            yield "@"
            yield from _grouped(node.arguments, isinstance(node.arguments, Store | Quotation))
        case Tabulation():
            # An operator before a square bracket would read as a prefix.
            prefix = isinstance(node.head, Reference) and node.head.name[0] in PRECEDENCE
            yield from _grouped(node.head, True) if prefix else _head(node.head)
            yield from _sequence("[", list(map(_literal, node.indices.items)), "]")
        case Qualification():
            chained = isinstance(node.head, Qualification) and not _open_ended(node.head)
            yield from [node.head] if chained else _head(node.head)
            yield from (".", node.invocation)
        case Store():
            yield from (node.invocation, f"{_MARKS[type(node)]} ", _literal(node.expression))
        case Quotation():
            yield from ("'", _literal(node.expression))


def _sequence(opener: str, items: list[Value], closer: str) -> Iterator[Value]:
    yield opener
    for index, item in enumerate(items):
        if index:
            yield ", "
        yield item
    yield closer


def _literal(value: Value) -> Value:
    """Inside code, a text or a fraction is written so that it reads back the same."""
    if isinstance(value, str):
        return f'"{value}"'
    return repr(value) if isinstance(value, float) else value


def _head(head: Value) -> list[Value]:
    """What stands before a suffix, in parentheses if the suffix would attach to a part of it."""
    bare_name = isinstance(head, Qualification) and isinstance(head.invocation, Reference)
    return _grouped(head, bare_name or _open_ended(head))


def _open_ended(node: Value) -> bool:
    if isinstance(node, Qualification):
        node = node.invocation
    if isinstance(node, Application):
        return not isinstance(node.arguments, Table)
    return isinstance(node, Store | Quotation)


def _grouped(value: Value, needs_parentheses: bool) -> list[Value]:
    return ["(", value, ")"] if needs_parentheses else [_literal(value)]
