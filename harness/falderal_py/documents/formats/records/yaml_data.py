"""Build values from PyYAML's events, by the rules of YAML 1.2: `no` and `12:30` are texts."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count
from typing import Any

import yaml

from falderal_py.documents.formats.records.values import (
    MAX_DEPTH,
    TOO_DEEP,
    Data,
    Malformed,
    Span,
    Word,
    number,
    table,
)
from falderal_py.documents.source import MAX_BYTES
from falderal_py.model.problems import Remark

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NUMBER = re.compile(
    r"[-+]?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?:[eE][-+]?[0-9]+)?|0o[0-7]+|0x[0-9a-fA-F]+"
    r"|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN)"
)
_CONSTANTS = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **{
        text: Word(text, text.lower())
        for text in ("true", "True", "TRUE", "false", "False", "FALSE")
    },
    "<<": Word("<<", '"<<"'),
}
_MERGE = _CONSTANTS["<<"]
_TAGS_OF_WORDS = {f"tag:yaml.org,2002:{name}" for name in ("int", "float", "bool", "null")}
# PyYAML takes these for line breaks, as YAML 1.1 did.
_OLD_BREAKS = "\x85\u2028\u2029"


def parse(text: str) -> Data:
    builder = _Builder(text)
    try:
        documents, spans = builder.documents()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise Malformed(Remark(line, f"not valid YAML: {error.problem}")) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, max(text.find(chr(error.character)), 0)) + 1
        raise Malformed(Remark(line, f"not valid YAML: {error.reason}")) from None
    except ValueError as error:
        raise Malformed(Remark(builder.line, str(error))) from None
    builder.spans[id(documents)] = spans
    is_stream = len(documents) != 1
    root = documents if is_stream else documents[0]
    return Data(root, lambda value: builder.spans[id(value)], is_stream)


class _Builder:
    def __init__(self, text: str) -> None:
        unused = (character for character in map(chr, count(0xF0000)) if character not in text)
        self._stand_ins = {each: next(unused) for each in _OLD_BREAKS if each in text}
        for character, stand_in in self._stand_ins.items():
            text = text.replace(character, stand_in)
        self._events: Iterator[Any] = yaml.parse(text, _LOADER)
        # Each with its size, as `_size` counts it.
        self._anchors: dict[str, tuple[Any, int]] = {}
        # About how many characters the values so far would take with no alias.
        self._size = 0
        self.spans: dict[int, dict[Any, Span]] = {}
        # The last line of the last value.
        self.line = 1

    def documents(self) -> tuple[list[Any], dict[int, Span]]:
        starts = (event for event in self._events if isinstance(event, yaml.NodeEvent))
        found = [each for start in starts if (each := self._placed(start, 0))[0] is not None]
        return [value for value, _ in found], dict(enumerate(span for _, span in found))

    def _placed(self, event: Any, depth: int) -> tuple[Any, Span]:
        self.line = first = event.start_mark.line + 1
        if depth > MAX_DEPTH:
            raise ValueError(TOO_DEEP)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event.anchor), (first, first)
        size_before = self._size
        self._size += 1
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event)
        else:
            value = self._collection(event, depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - size_before
        return value, (first, self.line)

    def _alias(self, name: Any) -> Any:
        if name not in self._anchors:
            raise ValueError(f"no value before this has the anchor &{name}")
        value, size = self._anchors[name]
        self._size += size
        if self._size > MAX_BYTES:
            raise ValueError(f"its aliases expand past the limit of {MAX_BYTES >> 20} MiB")
        return value

    def _scalar(self, event: Any) -> Any:
        text = event.value
        self._size += len(text)
        # A block of text ends at the start of the line after it.
        self.line = max(self.line, event.end_mark.line + bool(event.end_mark.column))
        for character, stand_in in self._stand_ins.items():
            text = text.replace(stand_in, character)
        if event.tag not in _TAGS_OF_WORDS and (event.tag or event.style):
            return text
        return number(text) if _NUMBER.fullmatch(text) else _CONSTANTS.get(text, text)

    def _collection(self, start: Any, depth: int) -> Any:
        items = []
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            items.append(self._placed(event, depth))
        if start.flow_style and event.start_mark:
            self.line = event.start_mark.line + 1
        if isinstance(start, yaml.MappingStartEvent):
            return self._table(items)
        values = [value for value, _ in items]
        self.spans[id(values)] = dict(enumerate(span for _, span in items))
        return values

    def _table(self, items: list[tuple[Any, Span]]) -> dict[str, Any]:
        pairs, spans, merged = [], {}, []
        for (key, (first, _)), (value, (_, last)) in zip(items[::2], items[1::2], strict=True):
            if key is _MERGE:
                merged += [(other, (first, last)) for other in _tables(value, first)]
            else:
                pairs.append((name := _key(key, first), value))
                spans[name] = first, last
        for other, span in merged:
            added = [key for key in other if key not in spans]
            pairs += [(key, other[key]) for key in added]
            spans |= dict.fromkeys(added, span)
        built = table(pairs)
        self.spans[id(built)] = spans
        return built


def _key(value: Any, line: int) -> str:
    if isinstance(value, list | dict):
        raise Malformed(Remark(line, "a key must be text; quote it"))
    return value.written if isinstance(value, Word) else "null" if value is None else value


def _tables(value: Any, line: int) -> list[dict[str, Any]]:
    tables = value if isinstance(value, list) else [value]
    if not all(isinstance(each, dict) for each in tables):
        raise Malformed(Remark(line, "only tables can be merged with <<"))
    return tables
