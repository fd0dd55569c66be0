"""Pixley to PLES. The output is ordinary source, with the positions of the Pixley it came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files

from falderal_langs import sexp
from falderal_langs.errors import LanguageError, Position
from falderal_langs.ples import notation
from falderal_langs.ples.recursion import Recursive, complete
from falderal_langs.ples.values import Value
from falderal_langs.sexp import Atom, Form, Node, String

_BOOLEANS = {"#t": "#true", "#f": "#false"}
_KEYWORDS = {"quote", "lambda", "let*", "cond", "else", "=>"}
_PRIMITIVES = {"car", "cdr", "cons", "equal?", "list?"}
_INVOCATIONS = {"car", "cdr", "equal?"}

# A symbol that PLES cannot spell, such as `_`, gets this in front, as does one that starts with
# it. So no Pixley name becomes _TEST.
_ESCAPE = "%"
_TEST = "%test"

Visible = frozenset[str]
"""The keywords and primitives that no binding shadows."""


def translate(text: str) -> list[Node]:
    """The forms of a PLES program with the same value."""
    translator = _Translator()
    body = complete(translator.expression(sexp.read_one(text), frozenset(_KEYWORDS | _PRIMITIVES)))
    return [*(_moved(_prelude()[name], at) for name, at in translator.needed.items()), body]


def show(value: Value) -> str:
    """The value of a translated program, as Pixley writes it."""
    return sexp.write(value, _view, None)


def _view(value: Value) -> str | tuple[Value, Value]:
    match value:
        case tuple():
            return value
        case str():
            return value.removeprefix(_ESCAPE)
        case bool():
            return "#t" if value else "#f"
    return "()" if value is None else "#<procedure>"


class _Translator:
    def __init__(self) -> None:
        self.needed: dict[str, Position] = {}
        """Each definition of the prelude that the program uses, and where it first does."""

    def expression(self, node: Node, visible: Visible) -> Recursive[Node]:
        at = node.position
        if isinstance(node, Atom):
            return self._atom(node, visible)
        items = _items(node, "an expression")
        if not items:
            raise LanguageError("() is not an expression", at)
        head, *operands = items
        match _meaning(head, visible), operands:
            case "quote", [datum]:
                return _form(at, "$quote", _datum(datum))
            case "lambda", [parameters, *body] if body:
                tree, names = _parameters(parameters)
                return _form(at, "$closure", tree, (yield self._body(body, visible - names)))
            case "let*", [bindings, *body] if body:
                return (yield self._let(_items(bindings, "a list of bindings"), body, visible))
            case "cond", [_, *_]:
                return (yield self._cond(at, operands, visible))
            case keyword, _ if keyword in _KEYWORDS:
                raise LanguageError(f"malformed {keyword}", at)
        return (yield self._call(at, head, operands, visible))

    def _atom(self, atom: Atom, visible: Visible) -> Node:
        if atom.text in _BOOLEANS:
            return _form(atom.position, "$quote", _datum(atom))
        if _meaning(atom, visible) in _PRIMITIVES:
            self.needed.setdefault(atom.text, atom.position)
        return _form(atom.position, "$lookup", _name(atom))

    def _call(
        self, at: Position, head: Node, operands: list[Node], visible: Visible
    ) -> Recursive[Node]:
        values = []
        for operand in operands:
            values.append((yield self.expression(operand, visible)))
        name = _meaning(head, visible)
        if name == "cons" and len(values) == 2:
            return _form(at, "cons", *values)
        if name in _INVOCATIONS:
            return _form(at, "$invoke", name, _list(at, values))
        return _form(at, "apply", (yield self.expression(head, visible)), _list(at, values))

    def _body(self, nodes: Sequence[Node], visible: Visible) -> Recursive[Node]:
        forms: list[Node] = []
        for node in nodes:
            forms.append((yield self.expression(node, visible)))
        return forms[0] if len(forms) == 1 else _form(nodes[0].position, "$sequence", *forms)

    def _let(self, bindings: Sequence[Node], body: list[Node], visible: Visible) -> Recursive[Node]:
        translated = []
        for binding in bindings:
            match _items(binding, "a binding"):
                case [Atom(text) as name, value]:
                    translated.append((_name(name), (yield self.expression(value, visible))))
                    visible -= {text}
                case _:
                    raise LanguageError("a binding is a name and an expression", binding.position)
        result = yield self._body(body, visible)
        for key, values in reversed(translated):
            result = _form(key.position, "$let", key, values, result)
        return result

    def _cond(self, at: Position, clauses: list[Node], visible: Visible) -> Recursive[Node]:
        result: Node = _form(
            at, "$invoke", "exit", _form(at, "$quote", _form(at, "no-true-clause"))
        )
        for clause in reversed(clauses):
            items = _items(clause, "a clause")
            if not items:
                raise LanguageError("a clause of cond needs a test", clause.position)
            test, *body = items
            if _meaning(test, visible) != "else":
                result = yield self._clause(test, body, result, visible)
            elif body and clause is clauses[-1]:
                result = yield self._body(body, visible)
            else:
                raise LanguageError("else must come last, and have a body", clause.position)
        return result

    def _clause(
        self, test: Node, body: list[Node], otherwise: Node, visible: Visible
    ) -> Recursive[Node]:
        at = test.position
        value = yield self.expression(test, visible)
        kept = _form(at, "$lookup", _TEST)
        if not body:
            then = kept
        elif len(body) == 2 and _meaning(body[0], visible) == "=>":
            then = _form(at, "apply", (yield self.expression(body[1], visible)), _list(at, [kept]))
        else:
            return _branch(value, (yield self._body(body, visible)), otherwise)
        return _form(at, "$let", _TEST, value, _branch(kept, then, otherwise))


def _meaning(node: Node, visible: Visible) -> str:
    """The keyword or primitive that the node names here, or ""."""
    return node.text if isinstance(node, Atom) and node.text in visible else ""


def _items(node: Node, what: str) -> tuple[Node, ...]:
    if not isinstance(node, Form) or node.prefix or node.tail:
        raise LanguageError(f"expected {what}", node.position)
    return node.items


def _name(node: Node) -> Atom:
    if not isinstance(node, Atom) or node.text in _BOOLEANS:
        raise LanguageError("expected a name", node.position)
    plain = notation.is_symbol(node.text) and not node.text.startswith(_ESCAPE)
    return node if plain else Atom(_ESCAPE + node.text, node.position)


def _parameters(node: Node) -> tuple[Node, set[str]]:
    """The parameter tree of a closure with no name of its own, and the names that it binds."""
    items, rest = (
        (node.items, node.tail) if isinstance(node, Form) and not node.prefix else ((), node)
    )
    names = [_name(item) for item in items]
    tail = _name(rest) if rest else None
    tree = Form((Atom("#ignore", node.position), *names), tail, node.position)
    return tree, {name.text for name in (*names, tail) if name}


def _datum(root: Node) -> Node:
    def leaf(node: Atom | String) -> Node:
        if isinstance(node, String):
            raise LanguageError("Pixley has no strings", node.position)
        return replace(node, text=_BOOLEANS[node.text]) if node.text in _BOOLEANS else _name(node)

    def compound(node: Form, items: list[Node], tail: Node | None) -> Node:
        if node.prefix:
            raise LanguageError(f"Pixley has no {node.prefix}(...)", node.position)
        return Form(tuple(items), tail, node.position)

    return sexp.fold(root, leaf, compound)


def _form(at: Position, *items: str | Node) -> Form:
    return Form(
        tuple(Atom(item, at) if isinstance(item, str) else item for item in items), None, at
    )


def _list(at: Position, values: list[Node]) -> Node:
    result = _form(at, "$quote", "#null")
    for value in reversed(values):
        result = _form(at, "cons", value, result)
    return result


def _branch(test: Node, then: Node, otherwise: Node) -> Node:
    """Any value but #f is true in Pixley, while `$if` takes only booleans."""
    at = test.position
    operands = _form(at, "cons", test, _form(at, "$quote", _form(at, "#false")))
    return _form(at, "$if", _form(at, "$invoke", "equal?", operands), otherwise, then)


@cache
def _prelude() -> dict[str, Node]:
    text = files("falderal_langs.ples").joinpath("pixley_prelude.ples").read_text("utf-8")
    return {notation.datum(node)[1][0]: node for node in sexp.read_all(text)}


def _moved(root: Node, at: Position) -> Node:
    """A definition of the prelude, placed so that its errors point into the Pixley program."""
    return sexp.fold(
        root,
        lambda leaf: replace(leaf, position=at),
        lambda _, items, tail: Form(tuple(items), tail, at),
    )
