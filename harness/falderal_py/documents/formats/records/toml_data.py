"""Parse TOML with tomllib, and then walk its tokens for the lines and spellings that it drops."""

from __future__ import annotations

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from falderal_py.documents.formats.records.values import (
    TOO_DEEP,
    Data,
    Malformed,
    Span,
    Word,
    as_json,
    number,
)
from falderal_py.model.problems import Remark

_STRINGS = (
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{3,5}',
    r"'''(?:[^']++|'(?!''))*+'{3,5}",
    r'"(?:[^"\\]++|\\.)*+"',
    r"'[^']*+'",
)
# A token is a comment, a bracket, an equals sign, or a whole key or simple value.
_WORD = "|".join([*_STRINGS, r"""[^][{}=,#\s"']++"""])
_TOKEN = re.compile(rf"#.*|[][{{}}=]|(?:{_WORD})(?:[ \t]*+(?:{_WORD}))*+")


def parse(text: str) -> Data:
    try:
        root = tomllib.loads(text)
        spans = _Walk(text, root).spans
    except ValueError as error:
        place = re.search(r" \(at (?:line (\d+).*|end of document)\)$", str(error))
        line = int(place[1] or text.rstrip().count("\n") + 1) if place else 1
        problem = str(error).removesuffix(place[0] if place else "")
        raise Malformed(Remark(line, f"not valid TOML: {problem}")) from None
    except RecursionError:
        raise Malformed(Remark(1, TOO_DEEP)) from None
    return Data(root, lambda value: spans[id(value)])


@lru_cache(1024)
def _keys(dotted: str) -> list[str]:
    keys, inner = [], tomllib.loads(f"{dotted} = 0")
    while inner:
        [(key, inner)] = inner.items()
        keys.append(key)
    return keys


class _Walk:
    """The text is valid, and `root` is its value, whose numbers and dates become words."""

    def __init__(self, text: str, root: dict[str, Any]) -> None:
        self.spans: dict[int, dict[Any, Span]] = defaultdict(dict)
        # Of the last token.
        self._first = self._last = 1
        self._tokens = self._tokenise(text)
        table: Any = root
        steps: list[tuple[Any, Any]] = []
        for token in self._tokens:
            first = self._first
            if token == "[":
                table, steps = self._header(root)
            else:
                self._pair(table, token)
            self._extend(steps, first)

    def _tokenise(self, text: str) -> Iterator[str]:
        offset, line = 0, 1
        for match in _TOKEN.finditer(text):
            if match[0][0] != "#":
                self._first = line + text.count("\n", offset, match.start())
                self._last = line = self._first + match[0].count("\n")
                offset = match.end()
                yield match[0]

    def _extend(self, steps: list[tuple[Any, Any]], first: int) -> None:
        """Each step is a list or a table with one of its keys, whose value reaches this far."""
        for outer, key in steps:
            spans = self.spans[id(outer)]
            spans[key] = spans[key][0] if key in spans else first, self._last

    def _header(self, value: Any) -> tuple[Any, list[tuple[Any, Any]]]:
        adds_item = (token := next(self._tokens)) == "["
        keys = _keys(next(self._tokens) if adds_item else token)
        steps: list[tuple[Any, Any]] = []
        for _ in range(1 + adds_item):
            next(self._tokens)
        for place, key in enumerate(keys, 1):
            steps.append((value, key))
            if isinstance(value := value[key], list):
                index = len(self.spans[id(value)]) - 1 + (adds_item and place == len(keys))
                steps.append((value, index))
                value = value[index]
        return value, steps

    def _pair(self, value: Any, dotted: str) -> None:
        first, steps = self._first, []
        for key in _keys(dotted):
            steps.append((value, key))
            value = value[key]
        next(self._tokens)
        self._value(*steps[-1], token=next(self._tokens))
        self._extend(steps, first)

    def _value(self, outer: Any, key: Any, token: str) -> None:
        value = outer[key]
        if token == "{":
            for dotted in iter(self._tokens.__next__, "}"):
                self._pair(value, dotted)
        elif token == "[":
            for index, start in enumerate(iter(self._tokens.__next__, "]")):
                first = self._first
                self._value(value, index, start)
                self._extend([(value, index)], first)
        elif not isinstance(value, str | bool):
            is_number = isinstance(value, int | float)
            outer[key] = number(token) if is_number else Word(token, as_json(token))
