"""Text to positioned syntax trees, to any depth."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from falderal_langs.errors import IncompleteError, LanguageError, Position

T = TypeVar("T")


@dataclass(frozen=True, slots=True, eq=False)
class Atom:
    """A bare token. Whether it is a symbol, a number or a literal is the language's business."""

    text: str
    position: Position


@dataclass(frozen=True, slots=True, eq=False)
class String:
    text: str
    position: Position


@dataclass(frozen=True, slots=True, eq=False)
class Form:
    """`(items... . tail)`. `prefix` is the `@` or `#` that touches the opening parenthesis."""

    items: tuple[Node, ...]
    tail: Node | None
    position: Position
    prefix: str = ""


Node = Atom | String | Form

_TOKEN = re.compile(
    r"""(?P<blank> \s+ | ;[^\n]* )
      | (?P<open> [@\#]?\( ) | (?P<close> \) ) | (?P<quote> ' )
      | (?P<string> "(?:[^"\\]|\\.)*+" ) | (?P<unclosed> " )
      | (?P<dot> \.(?![^\s()'";]) ) | (?P<atom> [^\s()'";]+ )""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "\\": "\\"}


@dataclass(slots=True)
class _Open:
    """A list, or a quote mark, that still waits for its end."""

    token: str
    position: Position
    items: list[Node] = field(default_factory=list)
    dot: int | None = None

    def add(self, node: Node) -> None:
        if self.dot is not None and len(self.items) > self.dot:
            raise LanguageError("only one item may follow a dot", node.position)
        self.items.append(node)

    def close(self, position: Position) -> Form:
        if self.token == "'":
            raise LanguageError("nothing follows this quote mark", self.position)
        if self.dot == len(self.items):
            raise LanguageError("an item must follow the dot", position)
        tail = None if self.dot is None else self.items.pop()
        if isinstance(tail, Form) and not tail.prefix:
            self.items.extend(tail.items)
            tail = tail.tail
        return Form(tuple(self.items), tail, self.position, self.token[:-1])


def _tokens(text: str) -> Iterator[tuple[str | None, str, Position]]:
    line, line_start = 1, 0
    for match in _TOKEN.finditer(text):
        token = match.group()
        if match.lastgroup != "blank":
            yield match.lastgroup, token, Position(line, match.start() - line_start + 1)
        if "\n" in token:
            line += token.count("\n")
            line_start = match.start() + token.rfind("\n") + 1


def _string(token: str, position: Position) -> String:
    def unescape(match: re.Match[str]) -> str:
        if match[1] not in _ESCAPES:
            raise LanguageError(f"unknown escape {match[0]} in this string", position)
        return _ESCAPES[match[1]]

    return String(re.sub(r"(?s)\\(.)", unescape, token[1:-1]), position)


def read_all(text: str) -> list[Node]:
    """Every S-expression in the text. `'x` reads as `(quote x)`, and `(a . (b))` as `(a b)`."""
    stack = [_Open("", Position(1, 1))]
    for kind, token, position in _tokens(text):
        top = stack[-1]
        node: Node
        if kind in ("open", "quote"):
            stack.append(_Open(token, position))
            continue
        if kind == "dot":
            if len(stack) == 1 or not top.items or top.dot is not None:
                raise LanguageError("unexpected dot", position)
            top.dot = len(top.items)
            continue
        if kind == "unclosed":
            raise IncompleteError("this string is never closed", position)
        if kind == "close":
            if len(stack) == 1:
                raise LanguageError("unexpected closing parenthesis", position)
            node = stack.pop().close(position)
        else:
            node = _string(token, position) if kind == "string" else Atom(token, position)
        while stack[-1].token == "'":
            mark = stack.pop().position
            node = Form((Atom("quote", mark), node), None, mark)
        stack[-1].add(node)
    if stack[-1].token == "'":
        raise IncompleteError("nothing follows this quote mark", stack[-1].position)
    if len(stack) > 1:
        raise IncompleteError("this parenthesis is never closed", stack[-1].position)
    return stack[0].items


def read_one(text: str) -> Node:
    """The only S-expression in the text."""
    nodes = read_all(text)
    if not nodes:
        raise LanguageError("expected an expression", Position.of(text, len(text)))
    if len(nodes) > 1:
        raise LanguageError("expected one expression, found a second", nodes[1].position)
    return nodes[0]


def fold(
    root: Node,
    leaf: Callable[[Atom | String], T],
    form: Callable[[Form, list[T], T | None], T],
) -> T:
    """Build a value from the leaves up; `form` gets the values of the items and of the tail."""
    work: list[tuple[Node, bool]] = [(root, False)]
    values: list[T] = []
    while work:
        node, ready = work.pop()
        if not isinstance(node, Form):
            values.append(leaf(node))
        elif ready:
            tail = values.pop() if node.tail else None
            start = len(values) - len(node.items)
            values[start:] = [form(node, values[start:], tail)]
        else:
            work.append((node, True))
            if node.tail:
                work.append((node.tail, False))
            work.extend((item, False) for item in reversed(node.items))
    return values[0]
