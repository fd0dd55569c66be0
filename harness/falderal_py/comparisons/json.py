"""Both texts are a sequence of JSON values. Key order and the spelling of numbers do not count."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from decimal import Decimal, DecimalException
from itertools import repeat
from operator import itemgetter
from typing import Any

from falderal_py.comparisons import Comparison

# Python's decoder recurses, and this leaves its callers room under the limit of 1,000 calls.
MAX_DEPTH = 800
# Deeper items are indented no further, so that the text stays linear in size.
_MAX_INDENT = 20
_MAX_PLAIN_EXPONENT = 40
_VALUE_START = re.compile(r"[^ \t\r\n]")
# Without a space, `01` and `truefalse` would each read as two values.
_JOINED = re.compile(r"[\w.+-]{2}")

# Values with their keys. Those of an array have none.
_Items = Iterator[tuple[str | None, Any]]


class PastLimit(Exception):
    """The text may well be JSON, but it cannot be compared."""


_TOO_DEEP = f"JSON that nests more than {MAX_DEPTH} deep"


class _Number(str):
    """A number in its one spelling. It is exact, so that large integers stay distinct."""

    @classmethod
    def read(cls, text: str) -> _Number:
        sign, digits, exponent = Decimal(text).as_tuple()
        written = "".join(map(str, digits))
        significant = written.rstrip("0")
        if not significant:
            return cls("0")
        exponent = int(exponent) + len(written) - len(significant)
        number = Decimal(f"{'-' * sign}{significant}e{exponent}")
        return cls(format(number, "f" if abs(exponent) <= _MAX_PLAIN_EXPONENT else "e"))


# An object is a tuple of pairs, since a dict would hide a repeated key.
# NaN and Infinity are not JSON, but some programs print them; each equals only itself.
_DECODER = json.JSONDecoder(
    object_pairs_hook=lambda pairs: tuple(sorted(pairs, key=itemgetter(0))),
    parse_int=_Number.read,
    parse_float=_Number.read,
    parse_constant=_Number,
)
_spell = json.JSONEncoder(ensure_ascii=False).encode


def _values(text: str) -> Iterator[Any]:
    end = 0
    while start := _VALUE_START.search(text, end):
        value, end = _DECODER.raw_decode(text, start.start())
        if _JOINED.match(text, end - 1):
            raise json.JSONDecodeError("Expecting a space between values", text, end)
        yield value


def _lines(top: Any) -> Iterator[str]:
    """One item to a line, so that a diff points at the item."""
    # For each open bracket: the items that are left, and the line that ends it.
    stack: list[tuple[_Items, str]] = [(iter([(None, top)]), "")]
    while stack:
        item = next(stack[-1][0], None)
        if item is None:
            yield stack.pop()[1]
            continue
        key, value = item
        indent = "  " * min(len(stack) - 1, _MAX_INDENT)
        start = indent if key is None else f"{indent}{_spell(key)}: "
        if not isinstance(value, list | tuple):
            yield start + (value if isinstance(value, _Number) else _spell(value))
            continue
        if len(stack) > MAX_DEPTH:
            raise PastLimit(_TOO_DEEP)
        opening, items, closing = _container(value)
        if value:
            stack.append((items, indent + closing))
        yield start + opening + ("" if value else closing)


def _container(value: Any) -> tuple[str, _Items, str]:
    if isinstance(value, list):
        return "[", zip(repeat(None), value), "]"
    return "{", iter(value), "}"


def _normalise(text: str) -> str:
    try:
        return "\n".join(line for value in _values(text) for line in _lines(value) if line)
    except json.JSONDecodeError as error:
        raise ValueError(f"not JSON ({error.msg}, at line {error.lineno} of it)") from None
    except RecursionError:
        raise PastLimit(_TOO_DEEP) from None
    except DecimalException:
        raise PastLimit("JSON with too large an exponent") from None


def _for_diff(expected: str, actual: str) -> tuple[str, str]:
    """An expectation that is past a limit raises, and so fails its own case alone."""
    wanted = _normalise(expected)
    try:
        return wanted, _normalise(actual)
    except (ValueError, PastLimit) as error:
        return expected, f"{actual}\n({error})"


def _matches(expected: str, actual: str) -> bool:
    wanted, given = _for_diff(expected, actual)
    return wanted == given


def _check(expected: str) -> None:
    try:
        _normalise(expected)
    except ValueError as error:
        raise ValueError(f"the expectation is {error}") from None
    except PastLimit:
        pass


COMPARISON = Comparison(_matches, "as JSON", _for_diff, _check)
