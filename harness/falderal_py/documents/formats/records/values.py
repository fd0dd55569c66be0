"""The values of a data file, whatever its syntax: texts, lists, tables, None, and these types."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from falderal_py.model.problems import Remark

MAX_DEPTH = 200
TOO_DEEP = f"this is nested past the limit of {MAX_DEPTH} levels"
# The first and the last line of a value.
Span = tuple[int, int]
_SURROGATE = re.compile("[\ud800-\udfff]")
_DECIMAL = re.compile(r"\+?(-?)0*([0-9]*)(\.?)([0-9]*)([eE][-+]?[0-9]+)?")
_quote = json.JSONEncoder(ensure_ascii=False).encode


class Data(NamedTuple):
    root: Any
    # Takes a list or a table, and gives the lines of its items by index or key. Ask for those of
    # the outer ones first.
    spans: Callable[[Any], Mapping[Any, Span]]
    # Whether the root is only the list of the file's lines or documents.
    is_stream: bool = False


class Malformed(Exception):
    """The file cannot be parsed."""

    def __init__(self, *remarks: Remark) -> None:
        self.remarks = remarks


class Word(NamedTuple):
    """A number, a boolean or a date. It is never converted, so 1.0 and 1e400 stay as they are."""

    written: str
    json: str


def number(written: str) -> Word:
    """Its JSON is as written too, but for what only YAML and TOML allow, such as +1 and 0xff."""
    plain = written.replace("_", "")
    if decimal := _DECIMAL.fullmatch(plain):
        sign, whole, dot, fraction, exponent = decimal.groups("")
        return Word(written, f"{sign}{whole or 0}{dot}{dot and (fraction or 0)}{exponent}")
    if plain.lower().endswith("inf"):
        return Word(written, "-Infinity" if plain[0] == "-" else "Infinity")
    return Word(written, "NaN" if plain.lower().endswith("nan") else str(int(plain, 0)))


class RepeatedKeys(dict[str, Any]):
    """A table that has some key twice. It may be a test's data, but that key cannot be read."""

    def __init__(self, pairs: Sequence[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs
        self.repeated = {
            key for key, times in Counter(key for key, _ in pairs).items() if times > 1
        }

    def __getitem__(self, key: str) -> Any:
        if key in self.repeated:
            raise ValueError(f'the key "{key}" is given twice; keep one')
        return super().__getitem__(key)


def table(pairs: Sequence[tuple[str, Any]]) -> dict[str, Any]:
    plain = dict(pairs)
    return plain if len(plain) == len(pairs) else RepeatedKeys(pairs)


def as_json(value: Any, depth: int = 0) -> str:
    if isinstance(value, Word):
        return value.json
    if depth > MAX_DEPTH:
        raise ValueError(TOO_DEEP)
    if isinstance(value, list):
        return "[" + ", ".join([as_json(item, depth + 1) for item in value]) + "]"
    if isinstance(value, dict):
        pairs = value.pairs if isinstance(value, RepeatedKeys) else value.items()
        members = [f"{as_json(key)}: {as_json(item, depth + 1)}" for key, item in pairs]
        return "{" + ", ".join(members) + "}"
    # Half of a surrogate pair has no UTF-8, so it stays an escape.
    return _SURROGATE.sub(lambda half: f"\\u{ord(half[0]):04x}", _quote(value))


def as_text(value: Any) -> str | None:
    """None for a list, a table or null."""
    if isinstance(value, str):
        return value
    if isinstance(value, Word):
        return value.written
    return as_json(value) if isinstance(value, int | float) else None


def is_true(value: Any) -> bool:
    """All but false, null, zero and what is empty."""
    if isinstance(value, Word):
        return not re.fullmatch(r"false|-?0(\.0+)?([eE].*)?", value.json)
    return bool(value)
