"""Cut a program in any language into lines, tokens and balanced brackets."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

_LINE = re.compile(r"[^\n]*\n|[^\n]+")
# A number, a word such as `list->string` or `eq?`, a run of blanks, or any one character.
_TOKEN = re.compile(r"\d+|\w+(?:(?:->|-)[^\W\d]\w*)*[?!]?|[ \t]+|.", re.DOTALL)
SIGNS = r"[-+*/\\<>=!&|^~%#@]+"
_FEATURE = re.compile(rf"[^\W\d]\w+|{SIGNS}")
QUOTED = re.compile(r"""\"(?:[^"\\\n]|\\.)*+\"|'(?:[^'\\\s()]|\\.)*+'""")
_NEARBY = 3
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Span(NamedTuple):
    start: int
    stop: int

    def of(self, text: str) -> str:
        return text[self.start : self.stop]

    def replaced(self, text: str, new: str) -> str:
        return text[: self.start] + new + text[self.stop :]

    def holds(self, other: Span) -> bool:
        return self != other and self.start <= other.start and other.stop <= self.stop


class Units(NamedTuple):
    """The lines, and likewise the tokens, cover the whole text."""

    text: str
    lines: list[Span]
    tokens: list[Span]
    # Balanced brackets and quoted strings, in the order of their starts.
    groups: list[Span]
    # The tokens that are not blank.
    marks: list[Span]

    @property
    def terms(self) -> list[Span]:
        """What may well be an expression: a group, a word or a number."""
        return self.groups + [mark for mark in self.marks if self.text[mark.start].isalnum()]

    def around(self, span: Span) -> Units:
        """Only the units that start in a span or close by."""
        before = [mark.start for mark in self.marks if mark.start < span.start][-_NEARBY:]
        after = [mark.start for mark in self.marks if mark.start >= span.stop][:_NEARBY]
        reach = range(min([span.start, *before]), max([span.start, *after]) + 1)
        lists = self.lines, self.tokens, self.groups, self.marks
        return Units(self.text, *([u for u in units if u.start in reach] for units in lists))


@lru_cache(maxsize=4096)
def cut(text: str) -> Units:
    tokens = spans(_TOKEN, text)
    marks = [token for token in tokens if not text[token.start].isspace()]
    return Units(text, spans(_LINE, text), tokens, _groups(text), marks)


def tokens_of(text: str) -> list[str]:
    return _TOKEN.findall(text)


def marks_of(text: str) -> list[str]:
    return [token for token in tokens_of(text) if not token.isspace()]


def features_of(text: str) -> dict[str, Span]:
    """The last place of each operator, and of each word of two letters or more."""
    return {match[0]: Span(*match.span()) for match in _FEATURE.finditer(text)}


def kind_of(token: str) -> str:
    """Tokens of one kind can often stand for each other."""
    if token.isdecimal():
        return "number"
    if token[0].isalnum():
        return "word"
    return "bracket" if token in "()[]{}" else "sign"


def ending_like(model: str, text: str) -> str:
    """Some formats end every body with a newline, and others end none with one."""
    if not model.endswith("\n"):
        return text.rstrip("\n")
    return text if text.endswith("\n") else text + "\n"


def spans(pattern: re.Pattern[str], text: str) -> list[Span]:
    return [Span(*match.span()) for match in pattern.finditer(text)]


def _groups(text: str) -> list[Span]:
    """A bracket that has no partner, or is in a string, is an ordinary token."""
    groups = spans(QUOTED, text)
    unquoted = QUOTED.sub(lambda match: " " * len(match[0]), text)
    opened: list[int] = []
    for bracket in re.finditer(r"[][(){}]", unquoted):
        if bracket[0] in _CLOSERS:
            opened.append(bracket.start())
        elif opened and _CLOSERS[text[opened[-1]]] == bracket[0]:
            groups.append(Span(opened.pop(), bracket.end()))
    return sorted(groups)
