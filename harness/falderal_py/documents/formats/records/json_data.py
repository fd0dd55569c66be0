"""Parse JSON and JSON Lines. The standard parser gives no lines, so it is asked item by item."""

from __future__ import annotations

import json
import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

from falderal_py.documents.formats.records.values import (
    TOO_DEEP,
    Data,
    Malformed,
    Span,
    Word,
    table,
)
from falderal_py.model.problems import Remark

_BETWEEN_VALUES = re.compile(r"[ \t\n,:]*")
_FILLED_LINE = re.compile(r"[^ \t\n].*")
_DECODER = json.JSONDecoder(
    object_pairs_hook=table,
    parse_int=lambda text: Word(text, text),
    parse_float=lambda text: Word(text, text),
    parse_constant=lambda text: Word(text, text),
)
_next_value = json.JSONDecoder(parse_int=str).raw_decode


def parse(text: str) -> Data:
    root, places = _decode(text, 1), _Places(text)
    places.starts[id(root)] = len(text) - len(text.lstrip())
    return Data(root, places.spans)


def parse_lines(text: str) -> Data:
    root: list[Any] = []
    remarks: list[Remark] = []
    places, lines = _Places(text), {}
    for match in _FILLED_LINE.finditer(text):
        line = places.line(match.start())
        try:
            root.append(_decode(match[0], line))
            lines[len(root) - 1] = line, line
            places.starts[id(root[-1])] = match.start()
        except Malformed as error:
            remarks += error.remarks
    if remarks:
        raise Malformed(*remarks)
    return Data(root, lambda value: lines if value is root else places.spans(value), True)


def _decode(text: str, first_line: int) -> Any:
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        message = f"not valid JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
        raise Malformed(Remark(first_line + error.lineno - 1, message)) from None
    except RecursionError:
        raise Malformed(Remark(first_line, TOO_DEEP)) from None


class _Places:
    """The text is known to be valid."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._line_ends = [match.start() for match in re.finditer("\n", text)]
        # The offset of each list and table that has been reached, by its id.
        self.starts: dict[int, int] = {}

    def line(self, offset: int) -> int:
        return bisect_left(self._line_ends, offset) + 1

    def spans(self, value: Any) -> dict[Any, Span]:
        spans = {}
        found = self._values_after(self.starts[id(value)] + 1)
        for index, (key, first, end) in enumerate(found):
            if isinstance(value, list):
                key, item, start = index, value[index], first
            else:
                item, (_, start, end) = value.get(key), next(found)
            spans[key] = self.line(first), self.line(end - 1)
            self.starts[id(item)] = start
        return spans

    def _values_after(self, offset: int) -> Iterator[tuple[Any, int, int]]:
        """Each key and value up to the closing bracket, with its start and its end."""
        while True:
            gap = _BETWEEN_VALUES.match(self._text, offset)
            if not gap or self._text[gap.end()] in "]}":
                return
            value, offset = _next_value(self._text, gap.end())
            yield value, gap.end(), offset
