"""A rule of a suite: a pattern for a comment, and what a comment that matches it says."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import compress
from typing import Any, NamedTuple

from falderal_adapters.keys import FLAG, TEXT, Key, check_table, suggestion
from falderal_py.documents.formats.pieces import compiled
from falderal_py.documents.options import OPTIONS

_PARTS = ("input", "output", "error")
_TEMPLATE = Key(lambda value: isinstance(value, str), 'text such as "$1"')
_OPTION = Key(lambda value: isinstance(value, str | int | float), "text, a number, true or false")
_KEYS = {
    "pattern": TEXT,
    "skip": FLAG,
    "escape": FLAG,
    "strip": FLAG,
    **dict.fromkeys(_PARTS, _TEMPLATE),
    **dict.fromkeys(OPTIONS, _OPTION),
}
_HOLE = re.compile(r"\$(\d|line|\$)")
# The start of a pattern, as far as it is plain text or the opening of a group.
_PLAIN_START = re.compile(r"\^?(?:\\s[*+?]?| [*+?]?|\\\W|\((?!\?)|[^\\.^$*+?{\[()|](?![*?{]))*")
# Spaces need no backslash, and reports read better without.
_SPECIAL = re.compile(r"[][\\.^$*+?{}()|]")
_MIN_LETTERS = 4
_NEAR_START = 0.85


class Comment(NamedTuple):
    # Counted from the start of the body.
    line: int
    rule: Rule
    match: re.Match[str]

    def options(self) -> dict[str, str]:
        values = self.match[0], *self.match.groups("")
        return {
            key: each.format(*values, line=self.line) for key, each in self.rule.options.items()
        }

    def text(self, part: str) -> str:
        """The line that it adds to this part of the case."""
        values: Iterable[str] = self.match[0], *self.match.groups("")
        if self.rule.escape:
            values = (_SPECIAL.sub(r"\\\g<0>", value) for value in values)
        return self.rule.texts[part].format(*values, line=self.line)


class Rule:
    """A file may have 100,000 lines, so each pattern goes through them all in one call."""

    def __init__(self, table: Mapping[str, Any]) -> None:
        self.pattern: str = table["pattern"]
        self.skip, self.strip, self.escape = map(table.get, ("skip", "strip", "escape"))
        self.texts = {key: _as_format(table[key]) for key in table if key in _PARTS}
        self.options = {key: _as_format(str(table[key])) for key in table if key in OPTIONS}
        self.sign = _sign(self.pattern)
        self._search = re.compile(self.pattern).search

    def comments(self, lines: Mapping[int, str]) -> list[Comment]:
        matches = list(map(self._search, lines.values()))
        found = zip(compress(lines, matches), filter(None, matches), strict=True)
        return [Comment(number, self, match) for number, match in found]

    def near_misses(self, lines: Mapping[int, str]) -> Iterator[int]:
        """The lines that would match but for their spaces, their capitals or one slip in a word."""
        yield from compress(lines, map(_loosened(self.pattern).search, lines.values()))
        mark, start = _comment_start(self.pattern)
        marked = [number for number, line in lines.items() if mark in line] if mark else []
        for number in marked:
            for rest in lines[number].split(mark)[1:]:
                if _is_near(_squeezed(mark + rest)[: len(start)], start):
                    yield number


@cache
def _sign(pattern: str) -> str:
    """A character that every match and near miss has, such as the `/` of `//`; or else ""."""
    outside_groups, groups = re.sub(r"\\.|\[\^?\]?(?:\\.|[^]])*\]", "", pattern), 1
    while groups:
        outside_groups, groups = re.subn(r"\([^()]*\)", "", outside_groups)
    first = re.match(r"\^?(?:(?:\\s| )[*+?]?)*([-/#;%!<])(?![*?{])", pattern)
    return first[1] if first and "|" not in outside_groups else ""


@cache
def _as_format(template: str) -> str:
    """The same template, for str.format."""
    braced = template.replace("{", "{{").replace("}", "}}")
    return _HOLE.sub(lambda hole: "$" if hole[1] == "$" else f"{{{hole[1]}}}", braced)


@cache
def _loosened(pattern: str) -> re.Pattern[str]:
    with suppress(re.error):
        return re.compile(re.sub(r"(?<!\\) (?![*+?{])(?![^[]*])", r"\\s*", pattern), re.IGNORECASE)
    return re.compile(pattern)


@cache
def _comment_start(pattern: str) -> tuple[str, str]:
    """The comment mark that the pattern starts with, and that mark with the keyword after it."""
    plain = _PLAIN_START.match(pattern)
    start = re.sub(r"^\^|(?:\\s| )[*+?]?|\\(\W)|\(", r"\1", plain[0] if plain else "").lower()
    parts = re.fullmatch(rf"(\W+)\w{{{_MIN_LETTERS},}}.*", start)
    return (parts[1], start) if parts else ("", "")


def _squeezed(text: str) -> str:
    return "".join(text.split()).lower()


@cache
def _is_near(comment: str, start: str) -> bool:
    # Most comments are prose, and share too few letters to be worth the slow test.
    shared = sum(min(comment.count(letter), start.count(letter)) for letter in set(start))
    may_be = 2 * shared >= _NEAR_START * (len(comment) + len(start))
    return may_be and bool(suggestion(comment, [start], _NEAR_START))


def _are_rules(tables: object) -> bool:
    """Raises a ValueError where it can say more than that they are not."""
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        return False
    for number, table in enumerate(tables, 1):
        try:
            _check_pattern(check_table(table, _KEYS, ["pattern"]))
        except ValueError as error:
            raise ValueError(f'rule {number} of "expect": {error}') from None
    return bool(tables)


def _check_pattern(table: Mapping[str, Any]) -> None:
    groups = compiled(table["pattern"]).groups
    templates = " ".join(str(value) for key, value in table.items() if key != "pattern")
    for hole in _HOLE.findall(templates):
        if hole.isdigit() and int(hole) > groups:
            raise ValueError(f"its pattern has no group for ${hole}; write $$ for a dollar sign")


RULES = Key(_are_rules, "a list of rules such as { pattern = '// expect: (.*)', output = '$1' }")
