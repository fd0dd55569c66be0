"""Describe the keys of a configuration table, and check a table against them."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple


class Key(NamedTuple):
    """`wanted` ends the sentence "The value must be ..."."""

    accepts: Callable[[Any], bool]
    wanted: str

    def check(self, name: str, value: object) -> None:
        if not self.accepts(value):
            raise ValueError(f'"{name}" must be {self.wanted}, not {value!r}')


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


TEXT = Key(is_text, "text")
COMMAND = Key(is_text, "a shell command")
REFERENCE = Key(is_reference, 'a name such as "module:attribute"')
PATTERN = Key(_is_pattern, "a regular expression that no empty text matches")
FLAG = Key(lambda value: isinstance(value, bool), "true or false")
ENVIRONMENT = Key(_is_environment, 'a table of texts, such as { TZ = "UTC" }')
STATUSES = Key(_is_statuses, "a list of exit statuses from 1 to 255, such as [65, 70]")
SECONDS = Key(lambda value: type(value) in (int, float) and 0 < value < 1e9, "seconds, above 0")
MEGABYTES = Key(lambda value: type(value) is int and 0 < value < 2**40, "megabytes, above 0")
