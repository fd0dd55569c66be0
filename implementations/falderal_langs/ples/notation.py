"""How values are written: from the reader's nodes to values, and from values to text."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from itertools import count

from falderal_langs import sexp
from falderal_langs.errors import LanguageError
from falderal_langs.ples.values import (
    IGNORE,
    INERT,
    Closure,
    Continuation,
    Monitor,
    Pid,
    Sealed,
    Text,
    Timer,
    Tuple,
    Value,
    make_list,
    make_tuple,
)

View = Callable[[Value], str | tuple[Value, Value]]

_LITERALS: dict[str, Value] = {
    "#null": None,
    "#true": True,
    "#t": True,
    "#false": False,
    "#f": False,
    "#inert": INERT,
    "#ignore": IGNORE,
    "_": IGNORE,
}
_INTEGER = re.compile(r"[+-]?[0-9]+")
_FRACTION = re.compile(r"[+-]?[0-9]*[./][0-9]+")
_BYTE = re.compile(r"[0-9a-fA-F]{2}")
_TOKEN = re.compile(r"""(?!#|[._]\Z)[^\s()'";]+""")
_ESCAPES = str.maketrans({"\n": r"\n", "\t": r"\t", "\r": r"\r", '"': r"\"", "\\": r"\\"})
_BRIEF_ITEMS = 40
_BRIEF_LENGTH = 100


def is_symbol(text: str) -> bool:
    """Whether this text, in a program, reads as a symbol."""
    return bool(_TOKEN.fullmatch(text)) and not (
        _INTEGER.fullmatch(text) or _FRACTION.fullmatch(text)
    )


def datum(node: sexp.Node) -> Value:
    """The value that a node stands for when it is quoted."""
    return sexp.fold(node, _leaf, _compound)


def _leaf(node: sexp.Atom | sexp.String) -> Value:
    if isinstance(node, sexp.String):
        return Text(node.text)
    if node.text in _LITERALS:
        return _LITERALS[node.text]
    if _INTEGER.fullmatch(node.text):
        return int(Decimal(node.text))  # int() alone refuses thousands of digits
    if _FRACTION.fullmatch(node.text):
        raise LanguageError(f"the only numbers are integers, not {node.text}", node.position)
    if node.text.startswith("#"):
        raise LanguageError(f"unknown literal {node.text}", node.position)
    return node.text


def _compound(node: sexp.Form, items: list[Value], tail: Value) -> Value:
    if not node.prefix:
        return make_list(items, tail)
    if node.tail:
        raise LanguageError("a tuple or a blob has no dotted tail", node.tail.position)
    return make_tuple(items) if node.prefix == "#" else bytes(map(_byte, node.items))


def _byte(node: sexp.Node) -> int:
    if not (isinstance(node, sexp.Atom) and _BYTE.fullmatch(node.text)):
        raise LanguageError("a byte of a blob is two hexadecimal digits", node.position)
    return int(node.text, 16)


def view(value: Value) -> str | tuple[Value, Value]:
    """A pair's head and tail, or an atom's text. Only `show` prints the items of a tuple."""
    match value:
        case tuple():
            return value
        case str():
            return value if is_symbol(value) else f"#<symbol {_quoted(value)}>"
        case None:
            return "#null"
        case bool():
            return "#true" if value else "#false"
        case int():
            return str(Decimal(value))
        case Text():
            return _quoted(value.text)
        case bytes():
            return f"@({value.hex(' ')})"
        case Tuple():
            return "#"
        case Sealed():
            return f"#<sealed {view(value.name)}>"
        case Closure() | Continuation():
            return "#<closure>"
        case Pid() | Monitor() | Timer():
            return f"#<{type(value).__name__.lower()} {value.number}>"
    return str(value.value)


def _quoted(text: str) -> str:
    return f'"{text.translate(_ESCAPES)}"'


def show(value: Value, view: View = view) -> str:
    """One line of text, for a value of any depth."""
    # The shared printer knows only lists. So a tuple leaves a numbered gap in the text, between
    # newlines, which no value prints raw; the gap is then filled with the list of its items.
    lists = [value]

    def leave_gap(part: Value) -> str | tuple[Value, Value]:
        seen = view(part)
        if seen != "#":
            return seen
        lists.append(make_list(part.items))
        return f"#\n{len(lists) - 1}\n"

    parts = []
    pending: list[str | int] = [0]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            parts.append(item)
        else:
            pieces = sexp.write(lists[item], leave_gap, None).split("\n")
            pending += reversed([int(piece) if n % 2 else piece for n, piece in enumerate(pieces)])
    return "".join(parts)


def brief(value: Value, view: View = view) -> str:
    """The start of a value's text, for messages: the whole may be astronomically long."""
    seen = count()
    text = show(value, lambda part: view(part) if next(seen) < _BRIEF_ITEMS else "...")
    return text if len(text) <= _BRIEF_LENGTH else text[:_BRIEF_LENGTH] + "..."
