"""Both texts are a sequence of JSON values. Key order and the spelling of numbers do not count."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from decimal import Decimal, DecimalException
from typing import Any

from falderal_py.comparisons import Comparison

_SPACE = re.compile(r"[ \t\r\n]*")
# Without a space, `01` and `truefalse` would each read as two values.
_JOINED = re.compile(r"[\w.+-]{2}")
_MAX_PLAIN_EXPONENT = 40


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


# NaN and Infinity are not JSON, but some programs print them; each equals only itself.
_DECODER = json.JSONDecoder(
    parse_int=_Number.read, parse_float=_Number.read, parse_constant=_Number
)


def _values(text: str) -> Iterator[Any]:
    position = _after_space(text, 0)
    while position < len(text):
        value, end = _DECODER.raw_decode(text, position)
        if _JOINED.match(text, end - 1):
            raise json.JSONDecodeError("Expecting a space between values", text, end)
        yield value
        position = _after_space(text, end)


def _after_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position


def _spell(value: Any, indent: str = "") -> str:
    """One item to a line, so that a diff points at the item."""
    if isinstance(value, _Number):
        return value
    if not value or not isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + "  "
    if isinstance(value, list):
        opening, items, closing = "[", [_spell(item, inner) for item in value], "]"
    else:
        items = [f"{_spell(key)}: {_spell(value[key], inner)}" for key in sorted(value)]
        opening, closing = "{", "}"
    return "\n".join([opening, *(inner + item for item in items), indent + closing])


def _normalise(text: str) -> str:
    try:
        return "\n".join(map(_spell, _values(text)))
    except json.JSONDecodeError as error:
        raise ValueError(f"not JSON ({error.msg}, at line {error.lineno} of it)") from None
    except (RecursionError, DecimalException):
        raise ValueError("JSON that nests too deeply, or has too large an exponent") from None


def _matches(expected: str, actual: str) -> bool:
    try:
        return _normalise(expected) == _normalise(actual)
    except ValueError:
        return False


def _for_diff(expected: str, actual: str) -> tuple[str, str]:
    try:
        return _normalise(expected), _normalise(actual)
    except ValueError as error:
        return expected, f"{actual}\n({error})"


def _check(expected: str) -> None:
    try:
        _normalise(expected)
    except ValueError as error:
        raise ValueError(f"the expectation is {error}") from None


COMPARISON = Comparison(_matches, "as JSON", _for_diff, _check)
