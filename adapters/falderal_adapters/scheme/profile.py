"""What the adapter must know about one Scheme; docs/schemes.md describes each key."""

from __future__ import annotations

import difflib
import functools
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from falderal_adapters.scheme.source import inspect

DRIVER_FILE = "%(driver-file)"
PROGRAM = "%(program)"
# The keys that hold one Scheme expression; the driver's come in the order of its parameters.
DRIVER_HOOKS = ("top_level", "scratch", "eval", "bound", "forget", "catch", "describe", "flush")
_HOOKS = (*DRIVER_HOOKS, "unpack")


class Profile(NamedTuple):
    """The defaults suit an R7RS system, and restart it whenever they cannot rule out a leak."""

    program: tuple[str, ...]
    arguments: tuple[str, ...] = (DRIVER_FILE,)
    version: str = f"{PROGRAM} --version"
    install: str = ""
    memory_mb: int = 1024
    ignores_shadowing: bool = False
    fatal_error: str = ""
    exhausted: str = r"(?i)out of (memory|heap|stack)|(stack|heap) overflow|recursion depth"
    setup: str = ""
    top_level: str = "(interaction-environment)"
    scratch: str = "#f"
    eval: str = """
        (let ((call call-with-values))
          (lambda (form env) (call (lambda () (eval form env)) list)))"""
    bound: str = "(lambda (name env) #t)"
    forget: str = "(lambda (name) #f)"
    catch: str = "with-exception-handler"
    describe: str = """
        (lambda (condition port)
          (cond ((error-object? condition)
                 (display (error-object-message condition) port)
                 (for-each (lambda (irritant) (display " " port) (write irritant port))
                           (or (error-object-irritants condition) '())))
                (else (write condition port))))"""
    flush: str = "flush-output-port"
    unpack: str = "(lambda (items) (if (string? items) (string->list items) (vector->list items)))"


def read_profile(value: object) -> Profile:
    """The profile that a `scheme` key names or spells out. Raises ValueError."""
    if isinstance(value, str):
        value = {"base": value}
    if not isinstance(value, Mapping):
        raise ValueError(f"scheme must be the name of a bundled Scheme or a table, not {value!r}")
    table = dict(value)
    if "base" in table:
        inherited = _bundled_table(table.pop("base"))
        table = {**inherited, **table}
    fields = {key: _read_field(key, setting) for key, setting in table.items()}
    if "program" not in fields:
        raise ValueError('scheme needs "program", or a bundled Scheme to start from as "base"')
    return Profile(**fields)


@functools.cache
def _bundled() -> dict[str, dict[str, object]]:
    return tomllib.loads(Path(__file__).with_name("profiles.toml").read_text("utf-8"))


def _bundled_table(name: object) -> dict[str, object]:
    if not isinstance(name, str):
        raise ValueError(f"scheme.base must be the name of a bundled Scheme, not {name!r}")
    if name not in _bundled():
        raise ValueError(f'no bundled Scheme is called "{name}"; {_suggest(name, _bundled())}')
    return _bundled()[name]


def _suggest(word: str, known: Iterable[str]) -> str:
    choices = sorted(known)
    if nearest := difflib.get_close_matches(word.lower(), choices, n=1):
        return f'did you mean "{nearest[0]}"?'
    return f"choose from {', '.join(choices)}"


def _read_field(key: str, value: object) -> Any:
    def wrong(wanted: str) -> ValueError:
        return ValueError(f"scheme.{key} must be {wanted}, not {value!r}")

    if key not in Profile._fields:
        hint = _suggest(str(key), ("base", *Profile._fields))
        raise ValueError(f'scheme has no key "{key}"; {hint}')
    if key == "program":
        names = [value] if isinstance(value, str) else value
        if not (isinstance(names, list) and names and all(_is_text(n) and n for n in names)):
            raise wrong("a program's name or path, or a list of them to try in turn")
        return tuple(names)
    if key == "arguments":
        if not (isinstance(value, list) and all(map(_is_text, value))):
            raise wrong("a list of strings")
        return tuple(value)
    if key == "memory_mb":
        if type(value) is not int or value < 1:
            raise wrong("a positive whole number")
        return value
    if key == "ignores_shadowing":
        if not isinstance(value, bool):
            raise wrong("true or false")
        return value
    if not (isinstance(value, str) and _is_text(value)):
        raise wrong("a string")
    if problem := _problem(key, value):
        raise ValueError(f"scheme.{key} {problem}")
    return value


def _is_text(value: object) -> bool:
    return isinstance(value, str) and "\0" not in value


def _problem(key: str, text: str) -> str | None:
    if key in ("fatal_error", "exhausted"):
        try:
            re.compile(text)
        except re.error as error:
            return f"is not a regular expression: {error}"
    elif key == "setup" or key in _HOOKS:
        source = inspect(text)
        if source.fault:
            return f"cannot be read as Scheme: {source.fault}"
        if key in _HOOKS and source.forms not in (1, None):
            return f"must be one Scheme expression, not {source.forms}"
    return None
