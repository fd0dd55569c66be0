"""Text to lines of items, with the position of whatever cannot be read."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from falderal_langs.errors import IncompleteError, LanguageError, Position
from falderal_langs.peg.literals import BadEscapeError, read_characters, read_integer
from falderal_langs.peg.values import Bracket, Char, Group, Item, Quote, Var

_TOKEN = re.compile(
    r"""(?P<newline> \r\n? | \n ) | (?P<blank> [^\S\r\n]+ | --[^\r\n]* ) | (?P<comment> \{- )
      | (?P<brackets> [][{};] )
      | (?P<float> -?[0-9]+ (?: \.[0-9]+ (?:[eE][-+]?[0-9]+)? | [eE][-+]?[0-9]+ )
                 | (?: -?Infinity | NaN ) (?![\w?'\#]) )
      | (?P<point> -?[0-9]+\. )
      | (?P<integer> -? (?: 0[xX][0-9a-fA-F]+ | 0[oO][0-7]+ | [0-9]+ ) )
      | (?P<variable> \?_?[a-z]+ )
      | (?P<word> [-!@\#$%^&*()_+=<>.~/?\\|]+ | (?:[^\W\d_]|:) [\w?'\#]* )
      | (?P<character> ' (?: [^'\\\r\n] | \\[^\r\n][^'\s]* ) ' )
      | (?P<string> " (?: [^"\\\r\n] | \\\s+\\ | \\\^\\ | \\[^\r\n] )*+ " )
      | (?P<backquotes> `+ )""",
    re.VERBOSE,
)
_COMMENT_MARK = re.compile(r"\{-|-\}")
_BRACKETS = {"[": "[", "]": "]", "{": "[[", ";": "][", "}": "]]"}
_LITERALS = {"float", "integer", "variable", "word", "character", "string"}
_UNREADABLE = {
    '"': "this string is not closed on its line",
    "'": "a character literal holds exactly one character",
}


class _Token(NamedTuple):
    item: Item
    start: int
    end: int


@dataclass(frozen=True)
class Line:
    """One expression. `gaps` says where in the program each bracketed stack begins."""

    items: list[Item]
    text: str
    start: int
    gaps: dict[Quote, int]


def read_program(text: str, new_io: Callable[[], Item]) -> list[Line]:
    """The lines that hold anything. Only here does the word `IO` make a token."""
    lines = []
    for tokens in _join(_rows(text, new_io)):
        items, gaps = _gather(tokens)
        start = tokens[0].start
        lines.append(Line(items, text[start : tokens[-1].end], start, gaps))
    return lines


def read_items(text: str) -> list[Item] | None:
    """What the word `read` makes of a text: None unless it is well formed."""
    try:
        items, _ = _gather([token for row in _rows(text, lambda: "IO") for token in row])
    except LanguageError:
        return None
    return None if any(type(item) is Bracket for item in items) else items


def _rows(text: str, new_io: Callable[[], Item]) -> list[list[_Token]]:
    """The tokens of each line of text."""
    rows: list[list[_Token]] = [[]]
    offset = 0
    while offset < len(text):
        match = _match(text, offset)
        end = match.end()
        if match.lastgroup == "newline":
            rows.append([])
        elif match.lastgroup == "comment":
            end = _comment_end(text, offset)
        elif match.lastgroup == "brackets":
            rows[-1] += (
                _Token(Bracket(bracket, end if bracket == "[" else 0), offset, end)
                for bracket in _BRACKETS[match[0]]
            )
        elif match.lastgroup == "backquotes":
            item, end = _quoted(text, match, new_io)
            rows[-1].append(_Token(item, offset, end))
        elif match.lastgroup != "blank":
            rows[-1].append(_Token(_literal(match, new_io), offset, end))
        offset = end
    return [row for row in rows if row]


def _match(text: str, offset: int) -> re.Match[str]:
    match = _TOKEN.match(text, offset)
    if match is None:
        message = _UNREADABLE.get(text[offset], f"unreadable token {text[offset]!r}")
    elif match.lastgroup == "point":
        message = f"unreadable token {match[0]!r}: a digit must follow the point"
    else:
        return match
    raise LanguageError(message, Position.of(text, offset))


def _comment_end(text: str, start: int) -> int:
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "{-" else -1
        if depth == 0:
            return mark.end()
    raise IncompleteError("this comment is never closed", Position.of(text, start))


def _quoted(text: str, marks: re.Match[str], new_io: Callable[[], Item]) -> tuple[Item, int]:
    match = _match(text, marks.end()) if marks.end() < len(text) else marks
    if match.lastgroup not in _LITERALS:
        message = "a backquote must touch one token, and not a bracket"
        raise LanguageError(message, Position.of(text, marks.start()))
    item = _literal(match, new_io)
    for _ in marks[0]:
        item = Quote.of([item])
    return item, match.end()


def _literal(match: re.Match[str], new_io: Callable[[], Item]) -> Item:
    token = match[0]
    if match.lastgroup == "word":
        return new_io() if token == "IO" else token
    if match.lastgroup == "integer":
        return read_integer(token)
    if match.lastgroup == "float":
        return float(token)
    if match.lastgroup == "variable":
        return Var(token)
    try:
        codes = read_characters(token[1:-1])
    except BadEscapeError as error:
        position = Position.of(match.string, match.start() + 1 + error.offset)
        raise LanguageError("unreadable escape", position) from None
    if match.lastgroup == "string":
        return Quote.of([Char(code) for code in reversed(codes)])
    if len(codes) != 1:
        raise LanguageError(_UNREADABLE["'"], Position.of(match.string, match.start()))
    return Char(codes[0])


def _join(rows: list[list[_Token]]) -> Iterator[list[_Token]]:
    """Rows belong together while a pair of brackets spans them, or until a stranded `:def`."""
    reach = list(range(len(rows)))
    opened = []
    for number, row in enumerate(rows):
        if number and _only_names_a_definition(row):
            reach[number - 1] = number
        for token in row:
            if type(token.item) is Bracket and token.item.text == "[":
                opened.append(number)
            elif type(token.item) is Bracket and opened:
                reach[opened.pop()] = number
    tokens: list[_Token] = []
    last = 0
    for number, row in enumerate(rows):
        tokens += row
        last = max(last, reach[number])
        if number == last:
            yield tokens
            tokens = []


def _only_names_a_definition(row: list[_Token]) -> bool:
    return row[-1].item == ":def" and [type(token.item) for token in row[:-1]] in ([], [Quote])


def _gather(tokens: list[_Token]) -> tuple[list[Item], dict[Quote, int]]:
    items: list[Item] = []
    gaps = {}
    opened: list[tuple[int, int]] = []
    for item, _, end in tokens:
        if type(item) is Bracket and item.text == "[":
            opened.append((len(items), end))
        elif type(item) is Bracket and opened:
            index, gap = opened.pop()
            item = Group(Quote.of(items[index + 1 :]))
            gaps[item.quote] = gap
            del items[index:]
        items.append(item)
    return items, gaps
