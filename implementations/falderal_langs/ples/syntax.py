"""The twelve forms, and the checks that refuse a malformed program before it runs."""

from __future__ import annotations

import re
from collections import abc
from dataclasses import dataclass
from difflib import get_close_matches

from falderal_langs import sexp
from falderal_langs.errors import LanguageError, Position
from falderal_langs.ples.notation import brief, datum, is_symbol
from falderal_langs.ples.recursion import Recursive, complete
from falderal_langs.ples.values import IGNORE, Value


@dataclass(slots=True, eq=False)
class Form:
    position: Position | None
    """None in a form that the implementation made up."""


@dataclass(slots=True, eq=False)
class Quote(Form):
    value: Value


@dataclass(slots=True, eq=False)
class Lookup(Form):
    name: str


@dataclass(slots=True, eq=False)
class Scope(Form):
    body: Form


@dataclass(slots=True, eq=False)
class Define(Form):
    keys: Value
    values: Form


@dataclass(slots=True, eq=False)
class Let(Form):
    keys: Value
    values: Form
    body: Form


@dataclass(slots=True, eq=False)
class Sequence(Form):
    """Two forms. A longer `$sequence` nests to the right."""

    first: Form
    rest: Form


@dataclass(slots=True, eq=False)
class If(Form):
    test: Form
    then: Form
    otherwise: Form


@dataclass(slots=True, eq=False)
class Invoke(Form):
    operation: str
    arguments: Form


@dataclass(slots=True, eq=False)
class MakeClosure(Form):
    parameters: Value
    body: Form


@dataclass(slots=True, eq=False)
class LetCC(Form):
    name: str
    body: Form


@dataclass(slots=True, eq=False)
class Apply(Form):
    operator: Form
    arguments: Form


@dataclass(slots=True, eq=False)
class Cons(Form):
    head: Form
    tail: Form


_FORMS: dict[str, tuple[abc.Callable[..., Form], list[str]]] = {
    "$quote": (Quote, ["datum"]),
    "$lookup": (Lookup, ["name"]),
    "$scope": (Scope, ["body"]),
    "$define": (Define, ["keys", "values"]),
    "$let": (Let, ["keys", "values", "body"]),
    "$if": (If, ["test", "then", "else"]),
    "$invoke": (Invoke, ["name", "arguments"]),
    "$closure": (MakeClosure, ["parameters", "body"]),
    "$let/cc": (LetCC, ["name", "body"]),
    "apply": (Apply, ["operator", "arguments"]),
    "cons": (Cons, ["head", "tail"]),
}
_SURROGATE = re.compile("[\ud800-\udfff]")


def read(text: str) -> list[sexp.Node]:
    if bad := _SURROGATE.search(text):
        raise LanguageError("this is not valid UTF-8", Position.of(text, bad.start()))
    return sexp.read_all(text)


def parse(text: str) -> Form:
    return parse_nodes(read(text))


def parse_nodes(nodes: abc.Sequence[sexp.Node]) -> Form:
    """A program: the sequence of its top-level forms."""
    if not nodes:
        raise LanguageError("the program is empty", Position(1, 1))
    return complete(_sequence(nodes))


def _sequence(nodes: abc.Sequence[sexp.Node]) -> Recursive[Form]:
    forms = []
    for node in nodes:
        forms.append((yield _form(node)))
    rest = forms.pop()
    for first in reversed(forms):
        rest = Sequence(first.position, first, rest)
    return rest


def _form(node: sexp.Node) -> Recursive[Form]:
    name, operands = _split(node)
    if name == "$sequence":
        if not operands:
            raise LanguageError("$sequence needs at least one form", node.position)
        return (yield _sequence(operands))
    if name not in _FORMS:
        close = get_close_matches(name[:20], [*_FORMS, "$sequence"], 1, 0.7)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise LanguageError(f"unknown form {brief(name)}{hint}", node.position)
    make, roles = _FORMS[name]
    if len(operands) != len(roles):
        raise LanguageError(f"expected ({name} {' '.join(roles)})", node.position)
    parts = []
    for role, operand in zip(roles, operands, strict=True):
        parts.append(_DATA[role](operand) if role in _DATA else (yield _form(operand)))
    return make(node.position, *parts)


def _split(node: sexp.Node) -> tuple[str, tuple[sexp.Node, ...]]:
    """A form's name and operands."""
    if not isinstance(node, sexp.Form) or node.prefix or not node.items:
        value = datum(node)
        text = brief(value)
        lookup = f"($lookup {text}) or " if type(value) is str else ""
        raise LanguageError(f"{text} is not a form; write {lookup}($quote {text})", node.position)
    if node.tail and datum(node.tail) is not None:
        raise LanguageError("a form has no dotted tail", node.tail.position)
    head = node.items[0]
    if not (isinstance(head, sexp.Atom) and is_symbol(head.text)):
        raise LanguageError("a form must begin with its name", head.position)
    return head.text, node.items[1:]


def _name(node: sexp.Node) -> str:
    value = datum(node)
    if type(value) is not str:
        raise LanguageError(f"expected a symbol, found {brief(value)}", node.position)
    return value


def _tree(root: sexp.Node) -> Value:
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, sexp.Form) and not node.prefix:
            pending += [node.tail] if node.tail else []
            pending += reversed(node.items)
        elif not (_is_key(leaf := datum(node)) or leaf is None):
            raise LanguageError(f"{brief(leaf)} cannot be in a parameter tree", node.position)
    return datum(root)


def _parameters(node: sexp.Node) -> Value:
    tree = _tree(node)
    if not (type(tree) is tuple and _is_key(tree[0])):
        message = "the parameters must be a pair that begins with the closure's name or #ignore"
        raise LanguageError(message, node.position)
    return tree


def _is_key(value: Value) -> bool:
    return type(value) is str or value is IGNORE


# How to read each operand that is not itself a form.
_DATA: dict[str, abc.Callable[[sexp.Node], Value]] = {
    "datum": datum,
    "name": _name,
    "keys": _tree,
    "parameters": _parameters,
}
