"""Describe the keys of a configuration table, and check a table against them."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple


class Key(NamedTuple):
    """`wanted` ends the sentence "The value must be ...".

    `accepts` may raise a ValueError that says more. `convert` puts an accepted value into the
    form in which it is used.
    """

    accepts: Callable[[Any], bool]
    wanted: str
    convert: Callable[[Any], Any] = lambda value: value

    def check(self, name: str, value: object) -> Any:
        if not self.accepts(value):
            raise ValueError(f'"{name}" must be {self.wanted}, not {value!r}')
        return self.convert(value)


def check_table(
    table: object, keys: Mapping[str, Key], required: Iterable[str] = (), noun: str = "key"
) -> dict[str, Any]:
    """Its values, converted. A ValueError says what is wrong; the caller adds where."""
    if not isinstance(table, Mapping):
        raise ValueError("must be a table")
    for name in table:
        if name not in keys:
            near = suggestion(str(name), keys) or f"; choose from {', '.join(keys)}"
            raise ValueError(f'unknown {noun} "{name}"{near}')
    values = {name: keys[name].check(name, value) for name, value in table.items()}
    for name in required:
        if name not in table:
            raise ValueError(f'needs "{name}": {keys[name].wanted}')
    return values


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """A clause that offers the nearest known word, or nothing when none is near."""
    spellings = {name.lower(): name for name in known}
    near = difflib.get_close_matches(word.lower(), spellings, 1, cutoff)
    return f'; did you mean "{spellings[near[0]]}"?' if near else ""


def is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value


def is_texts(value: object) -> bool:
    return isinstance(value, list | tuple) and bool(value) and all(map(is_text, value))


def is_reference(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"\w[\w.-]*:\w[\w.]*", value))


def _is_environment(value: object) -> bool:
    return isinstance(value, dict) and all(
        is_text(name) and "=" not in name and isinstance(text, str) and "\0" not in text
        for name, text in value.items()
    )


def _is_statuses(value: object) -> bool:
    if not isinstance(value, list | tuple) or not value:
        return False
    return all(type(status) is int and 0 < status < 256 for status in value)


def _is_pattern(value: Any) -> bool:
    try:
        return is_text(value) and not re.fullmatch(f"(?:{re.compile(value).pattern})", "")
    except (re.error, OverflowError, RecursionError):
        return False


# For a value that is checked elsewhere.
ANYTHING = Key(lambda value: True, "anything")
TEXT = Key(is_text, "text")
FILLED = Key(lambda value: isinstance(value, str) and bool(value.strip()), "text")
COMMAND = Key(is_text, "a shell command")
REFERENCE = Key(is_reference, 'a name such as "module:attribute"')
PATTERN = Key(_is_pattern, "a regular expression that no empty text matches")
TABLE = Key(lambda value: isinstance(value, Mapping), "a table")
TABLES = Key(
    lambda value: isinstance(value, list) and all(map(TABLE.accepts, value)),
    "a list of tables, each under a heading in double brackets",
)
FLAG = Key(lambda value: isinstance(value, bool), "true or false")
ENVIRONMENT = Key(_is_environment, 'a table of texts, such as { TZ = "UTC" }')
STATUSES = Key(_is_statuses, "a list of exit statuses from 1 to 255, such as [65, 70]")
SECONDS = Key(lambda value: type(value) in (int, float) and 0 < value < 1e9, "seconds, above 0")
MEGABYTES = Key(lambda value: type(value) is int and 0 < value < 2**40, "megabytes, above 0")
