"""A rule of a suite: a pattern for a comment, and what a comment that matches it says."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from falderal_adapters.keys import FLAG, TEXT, Key, check_table, suggestion
from falderal_py.documents.formats.pieces import compiled
from falderal_py.documents.options import Options

_PARTS = ("input", "output", "error")
_TEMPLATE = Key(lambda value: isinstance(value, str), 'text such as "$1"')
_OPTION = Key(lambda value: isinstance(value, str | int | float), "text, a number, true or false")
_KEYS = {
    "pattern": TEXT,
    "skip": FLAG,
    "escape": FLAG,
    "strip": FLAG,
    **dict.fromkeys(_PARTS, _TEMPLATE),
    **dict.fromkeys(Options._fields, _OPTION),
}
_HOLE = re.compile(r"\$(\d|line|\$)")
# The start of a pattern, as far as it is plain text or the opening of a group.
_PLAIN_START = re.compile(r"\^?(?:\\s[*+?]?| [*+?]?|\\\W|\((?!\?)|[^\\.^$*+?{\[()|](?![*?{]))*")
_MIN_LETTERS = 4
_NEAR_START = 0.85


class Comment(NamedTuple):
    line: int
    # A line for each of the case's parts that it adds to.
    texts: Mapping[str, str]
    options: Mapping[str, str]
    skip: bool
    # The part of its line that is left out of the body.
    stripped: tuple[int, int]


class Rule:
    def __init__(self, table: Mapping[str, Any]) -> None:
        self._table = table
        self.pattern: str = table["pattern"]
        self._regex = re.compile(self.pattern)

    def read(self, line: str, number: int) -> Comment | None:
        match = self._regex.search(line)
        if not match:
            return None
        values = {"line": str(number), "$": "$", "0": match[0]}
        values |= {str(index): group for index, group in enumerate(match.groups(""), 1)}
        in_texts = _escaped(values) if self._table.get("escape") else values
        return Comment(
            number,
            self._filled(_PARTS, in_texts),
            self._filled(Options._fields, values),
            self._table.get("skip", False),
            match.span() if self._table.get("strip") else (0, 0),
        )

    def nearly_matches(self, line: str) -> bool:
        """Whether it would match but for its spaces, its capitals or one slip in its keyword."""
        if _loosened(self.pattern).search(line):
            return True
        mark, start = _comment_start(self.pattern)
        if not mark or mark not in line:
            return False
        comments = (_squeezed(mark + rest)[: len(start)] for rest in line.split(mark)[1:])
        return any(_is_near(comment, start) for comment in comments)

    def _filled(self, keys: tuple[str, ...], values: Mapping[str, str]) -> dict[str, str]:
        templates = {key: str(self._table[key]) for key in keys if key in self._table}
        return {
            key: _HOLE.sub(lambda hole: values[hole[1]], each) for key, each in templates.items()
        }


def _escaped(values: Mapping[str, str]) -> dict[str, str]:
    """Spaces need no backslash, and reports read better without."""
    return {name: re.sub(r"[][\\.^$*+?{}()|]", r"\\\g<0>", text) for name, text in values.items()}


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
    return bool(suggestion(comment, [start], _NEAR_START))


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
