"""The reader: from text to a tree of the abstract grammar."""

from __future__ import annotations

import math
import re
from collections.abc import Generator, Iterator
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from falderal_langs.errors import IncompleteError, LanguageError, Position
from falderal_langs.pico.values import (
    Application,
    Assignment,
    Declaration,
    Definition,
    Invocation,
    Qualification,
    Quotation,
    Reference,
    Store,
    Table,
    Tabulation,
    Value,
    named_by,
)

# An operator's first character decides its class; later classes bind tighter.
PRECEDENCE = {
    character: rank
    for rank, characters in enumerate(["<=>#~", "$%+-|", "&*/\\", "!?^"])
    for character in characters
}
STORES: dict[str, type[Store]] = {"::": Declaration, ":": Definition, ":=": Assignment}

NUMERAL = r"[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
_NAME = r"[^\W\d]\w*"
_OPERATOR = f"[{re.escape(''.join(PRECEDENCE))}]+"
IDENTIFIER = re.compile(f"{_NAME}|{_OPERATOR}")
_TOKEN = re.compile(
    rf"""(?P<newline>\r\n?|\n)
       | (?P<blank>(?:[^\S\r\n]|\ufeff)+|`[^`\r\n]*`?)
       | (?P<numeral>{NUMERAL})
       | (?P<name>{_NAME})
       | (?P<operator>{_OPERATOR})
       | (?P<text>"[^"\r\n]*")
       | (?P<mark>::|:=|[:()\[\]{{}},;.@'])
       | (?P<stray>.)""",
    re.VERBOSE,
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_STARTS_OPERAND = {"numeral", "name", "operator", "text", "[", "{", "'"}


def read(text: str, origin: Position | None = None) -> Value:
    """The one expression in a text. With an `origin`, every node is said to stand there."""
    # Each rule yields the rules that it would call, so nesting costs no Python stack.
    rules = [_Parser(text, origin).program()]
    tree: Value | None = None
    while rules:
        try:
            rules.append(next(rules[-1]) if tree is None else rules[-1].send(tree))
            tree = None
        except StopIteration as finished:
            rules.pop()
            tree = finished.value
    assert tree is not None
    return tree


def is_blank(text: str) -> bool:
    """Whether a text holds nothing but space and comments."""
    return all(match.lastgroup in ("newline", "blank") for match in _TOKEN.finditer(text))


def numeral_value(numeral: str) -> int | float | None:
    """The value of a numeral, or None for a fraction that is too large."""
    if numeral.isdigit():
        return int(Decimal(numeral))  # int() alone refuses long numerals.
    fraction = float(numeral)
    return fraction if math.isfinite(fraction) else None


class _Token(NamedTuple):
    kind: str  # A group of _TOKEN, the mark itself, or "end".
    text: str
    position: Position


def _tokens(text: str) -> Iterator[_Token]:
    line, line_start, after_last = 1, 0, Position(1, 1)
    for match in _TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match.group()
        position = Position(line, match.start() - line_start + 1)
        if kind == "newline":
            line, line_start = line + 1, match.end()
        elif word == '"':
            raise LanguageError("this text is not closed on its line", position)
        elif kind == "stray":
            raise LanguageError(f"unexpected character {word!r}", position)
        elif kind != "blank":
            yield _Token(word if kind == "mark" else kind, word, position)
            after_last = Position(line, position.column + len(word))
    yield _Token("end", "", after_last)


_Rule: TypeAlias = "Generator[_Rule, Value, Value]"


class _Parser:
    def __init__(self, text: str, origin: Position | None) -> None:
        self.tokens = _tokens(text)
        self.token = next(self.tokens)
        self.origin = origin

    def program(self) -> _Rule:
        tree = yield self.expression()
        if self.token.kind != "end":
            raise self.expected("the end of the program")
        return tree

    def expression(self) -> _Rule:
        """operation, or invocation: expression, or the same with :: or :="""
        start = self.token
        left = yield self.operation(0)
        if self.token.kind not in STORES:
            return left
        invocation = self.storable(left)
        store = STORES[self.advance().kind]
        return store(self.place(start), invocation, (yield self.expression()))

    def storable(self, left: Value) -> Invocation:
        mark = self.token
        any_slot = mark.kind == ":=" and isinstance(left, Tabulation)
        if isinstance(left, Invocation) and (any_slot or named_by(left)):
            return left
        if isinstance(left, Qualification):
            raise LanguageError("a qualification cannot be defined or assigned to", mark.position)
        cause = f"the left of {mark.text} must look like x, t[i] or f(x)"
        raise LanguageError(cause, mark.position)

    def operation(self, loosest: int) -> _Rule:
        """operand operator operand ..., where a run of one operator is one call"""
        left = yield self.operand()
        while self.token.kind == "operator" and PRECEDENCE[self.token.text[0]] >= loosest:
            operator, operands = self.token, [left]
            while self.token.text == operator.text:
                self.advance()
                operands.append((yield self.operation(PRECEDENCE[operator.text[0]] + 1)))
            left = self.call(operator, operator.text, operands)
        return left

    def operand(self) -> _Rule:
        """'expression, or operator operand, or a primary with any number of suffixes"""
        start = self.token
        if start.kind == "'":
            self.advance()
            return Quotation(self.place(start), (yield self.expression()))
        tree = yield self.primary()
        if start.kind == "operator" and self.token.kind in _STARTS_OPERAND:
            return self.call(start, start.text, [(yield self.operand())])
        while self.token.kind in ("(", "[", "@", "."):
            if self.token.kind == ".":
                tree = yield self.qualification(tree)
            else:
                tree = yield self.invocation(tree, start)
        return tree

    def primary(self) -> _Rule:
        """a numeral, a text, a name, (expression), [expression, ...] or {expression; ...}"""
        start = self.token
        if start.kind == "numeral":
            if (number := numeral_value(self.advance().text)) is None:
                raise LanguageError("this fraction is too large", start.position)
            return number
        if start.kind == "text":
            return self.advance().text[1:-1]
        if start.kind == "[":
            return self.call(start, "table", (yield from self.sequence(",", may_be_empty=True)))
        if start.kind == "{":
            return self.call(start, "begin", (yield from self.sequence(";")))
        if start.kind == "(":
            return (yield from self.sequence(None))[0]
        return self.reference("an expression")

    def reference(self, wanted: str) -> Reference:
        if self.token.kind not in ("name", "operator"):
            raise self.expected(wanted)
        return Reference(self.place(self.token), self.advance().text)

    def invocation(self, head: Value, start: _Token) -> Generator[_Rule, Value, Invocation]:
        """head(expression, ...), head[expression, ...] or head@operand"""
        place = self.place(start)
        if self.token.kind == "[":
            return Tabulation(place, head, Table((yield from self.sequence(","))))
        if self.token.kind == "(":
            arguments = yield from self.sequence(",", may_be_empty=True)
            return Application(place, head, Table(arguments))
        self.advance()
        return Application(place, head, (yield self.operand()))

    def qualification(self, head: Value) -> _Rule:
        """head.name, or head.invocation"""
        self.advance()
        start = self.token
        invocation: Invocation = self.reference("a name")
        if self.token.kind in ("(", "[", "@"):
            invocation = yield from self.invocation(invocation, start)
        return Qualification(self.place(start), head, invocation)

    def sequence(
        self, separator: str | None, may_be_empty: bool = False
    ) -> Generator[_Rule, Value, list[Value]]:
        """The expressions from this bracket to its mate."""
        opener = self.advance()
        closer = _CLOSERS[opener.kind]
        items = []
        if not (may_be_empty and self.token.kind == closer):
            items.append((yield self.expression()))
            while self.token.kind == separator:
                self.advance()
                items.append((yield self.expression()))
        if self.token.kind != closer:
            wanted = f"{separator} or {closer}" if separator else closer
            raise self.expected(wanted, f" (the {opener.text} at {opener.position} is still open)")
        self.advance()
        return items

    def call(self, token: _Token, name: str, arguments: list[Value]) -> Application:
        place = self.place(token)
        return Application(place, Reference(place, name), Table(arguments))

    def place(self, token: _Token) -> Position:
        return self.origin or token.position

    def advance(self) -> _Token:
        token, self.token = self.token, next(self.tokens)
        return token

    def expected(self, wanted: str, hint: str = "") -> LanguageError:
        kind, text, position = self.token
        if kind == "end":
            return IncompleteError(f"expected {wanted}, but the program ends{hint}", position)
        return LanguageError(f"expected {wanted}, but found {text}{hint}", position)
