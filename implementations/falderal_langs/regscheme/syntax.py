"""Microcode text to lines of tokens."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

_TOKEN = re.compile(
    r"""  ;.*                          # a comment
        | "(?:[^"\\]|\\.)*"            # a string
        | '(?:[^'\\]|\\.)'             # a character
        | \#<\S+?>(?=[\s,):]|$)        # a primitive
        | \.?\w+                       # a name, a number or a field
        | [-+=!<>]= | // | \S""",
    re.VERBOSE,
)
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "0": "\0"}

Tokens = Sequence[str]


class MicrocodeError(Exception):
    """The microcode is malformed."""


@dataclass(frozen=True)
class Line:
    file: str
    number: int
    depth: int
    tokens: Tokens

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this line's location to any error."""
        try:
            yield
        except MicrocodeError as error:
            raise MicrocodeError(f"{self.file}:{self.number}: {error}") from None


def lines(file: str, text: str) -> Iterator[Line]:
    for number, line in enumerate(text.splitlines(), 1):
        if tokens := [token for token in _TOKEN.findall(line) if token[0] != ";"]:
            yield Line(file, number, (len(line) - len(line.lstrip())) // 4, tokens)


def unquote(token: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), token[1:-1])


def split_group(tokens: Tokens) -> tuple[Tokens, Tokens]:
    """For tokens that start with `(`: those up to its partner, and those after."""
    depth = 0
    for index, token in enumerate(tokens):
        depth += (token == "(") - (token == ")")
        if depth == 0:
            return tokens[1:index], tokens[index + 1 :]
    raise MicrocodeError("a parenthesis is never closed")


def split_commas(tokens: Tokens) -> list[Tokens]:
    parts: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token == "(") - (token == ")")
        if token == "," and depth == 0:
            parts.append([])
        else:
            parts[-1].append(token)
    return [part for part in parts if part]
