"""Pixley's values, and how they are read and printed.

A value is a `Symbol`, a `bool`, `None` for the empty list, a 2-tuple for a pair, or a procedure.
Only a pair can be subscripted and only a procedure called, which translated code relies on.
Never hash a pair or compare it with `==`: both recurse on the C stack.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from falderal_langs import sexp
from falderal_langs.errors import LanguageError

Value: TypeAlias = object

# What Scheme would read as a number, a boolean, a character or a quasiquotation.
_NOT_A_SYMBOL = re.compile(r"[+-]?\.?[0-9]|#|.*[`,\[\]{}|]")


@dataclass(frozen=True, slots=True, eq=False)
class Symbol:
    """Made only by `symbol`, so that equal symbols are the same object."""

    name: str


@cache
def symbol(name: str) -> Symbol:
    return Symbol(name)


def make_list(items: Sequence[Value], tail: Value = None) -> Value:
    for item in reversed(items):
        tail = (item, tail)
    return tail


def symbol_of(node: sexp.Atom | sexp.String) -> Symbol:
    if isinstance(node, sexp.String):
        raise LanguageError("Pixley has no strings", node.position)
    if _NOT_A_SYMBOL.match(node.text):
        message = f"{node.text} is not a symbol, and Pixley has only symbols and lists as literals"
        raise LanguageError(message, node.position)
    return symbol(node.text)


def _list_of(form: sexp.Form, items: list[Value], tail: Value) -> Value:
    if form.prefix:
        raise LanguageError(f"Pixley has no {form.prefix}(...) syntax", form.position)
    return make_list(items, tail)


def datum(node: sexp.Node) -> Value:
    """The value that quoting this syntax gives."""
    return sexp.fold(node, symbol_of, _list_of)


def read(text: str) -> Value:
    return datum(sexp.read_one(text))


def _view(value: Value) -> str | tuple[Value, Value]:
    if isinstance(value, tuple):
        return value
    if isinstance(value, Symbol):
        return value.name
    if isinstance(value, bool):
        return "#t" if value else "#f"
    return "()" if value is None else "#<procedure>"


def show(value: Value) -> str:
    return sexp.write(value, _view, None)
