"""What the adapter must know about one Scheme; docs/schemes.md describes each key."""

from __future__ import annotations

import difflib
import functools
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeGuard

from falderal_adapters.outcome import Outcome, tidy
from falderal_adapters.scheme.source import inspect

DRIVER_FILE = "%(driver-file)"
DRIVER = "%(driver)"
PROGRAM = "%(program)"
# The keys whose Scheme expressions are passed to driver.scm, in the order of its parameters.
DRIVER_HOOKS = (
    "top_level",
    "scratch",
    "eval",
    "bound",
    "forget",
    "catch",
    "describe",
    "flush",
    "reopen",
    "prepare_port",
    "is_console",
)


class Profile(NamedTuple):
    """The defaults suit an R7RS system, and restart it whenever they cannot rule out a leak."""

    program: tuple[str, ...]
    arguments: tuple[str, ...] = (DRIVER_FILE,)
    version: str = f"{PROGRAM} --version"
    install: str = ""
    memory_mb: int = 1024
    plain: bool = False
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
    reopen: str = "open-output-file"
    prepare_port: str = "(lambda (port) #f)"
    # Where `eq?` cannot compare ports, every port counts as the console.
    is_console: str = """
        (let ((console (current-output-port)))
          (if (eq? console (current-output-port))
              (lambda (port) (eq? port console))
              (lambda (port) #t)))"""
    wrapper: str = DRIVER

    def fatal_message(self, printed: str) -> str | None:
        """The message of an error that could not be caught, if `fatal_error` finds one."""
        match = self._last_fatal_error(printed)
        return match[match.lastindex or 0] if match else None

    def before_fatal_error(self, printed: str) -> str:
        """What the body displayed, in a Scheme that reports a fatal error on the same stream."""
        match = self._last_fatal_error(printed)
        return printed[: match.start()] if match else printed

    def _last_fatal_error(self, printed: str) -> re.Match[str] | None:
        """The body may have printed something that looks like an error."""
        matches = list(re.finditer(self.fatal_error, printed)) if self.fatal_error else []
        return matches[-1] if matches else None

    def error(self, message: str) -> Outcome:
        """An error of the case, unless the message means that the Scheme ran out of room."""
        text = tidy(message).strip()
        if self.exhausted and re.search(self.exhausted, text):
            return Outcome("crash", text, "ran out of memory or stack, or faulted")
        return Outcome("error", text)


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
    if fields.get("fatal_error"):  # Opening an existing file may be an error that ends it.
        fields.setdefault("reopen", "#f")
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
    if key not in Profile._fields:
        hint = _suggest(str(key), ("base", *Profile._fields))
        raise ValueError(f'scheme has no key "{key}"; {hint}')
    try:
        return _READERS.get(key, _read_text)(value)
    except ValueError as error:
        raise ValueError(f"scheme.{key} {error}") from None


def _wrong_type(wanted: str, value: object) -> ValueError:
    return ValueError(f"must be {wanted}, not {value!r}")


def _is_text(value: object) -> TypeGuard[str]:
    return isinstance(value, str) and "\0" not in value


def _is_text_list(value: object) -> TypeGuard[list[str]]:
    return isinstance(value, list) and all(map(_is_text, value))


def _read_text(value: object) -> str:
    if not _is_text(value):
        raise _wrong_type("a string", value)
    return value


def _read_program(value: object) -> tuple[str, ...]:
    names = [value] if isinstance(value, str) else value
    if not (_is_text_list(names) and names and all(names)):
        raise _wrong_type("a program's name or path, or a list of them to try in turn", value)
    return tuple(names)


def _read_arguments(value: object) -> tuple[str, ...]:
    if not _is_text_list(value):
        raise _wrong_type("a list of strings", value)
    return tuple(value)


def _read_size(value: object) -> int:
    if type(value) is not int or value < 1:
        raise _wrong_type("a positive whole number", value)
    return value


def _read_flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise _wrong_type("true or false", value)
    return value


def _read_pattern(value: object) -> str:
    pattern = _read_text(value)
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(f"is not a regular expression: {error}") from None
    return pattern


def _read_code(value: object) -> str:
    code = _read_text(value)
    if fault := inspect(code).fault:
        raise ValueError(f"cannot be read as Scheme: {fault}")
    return code


def _read_expression(value: object) -> str:
    code = _read_code(value)
    forms = inspect(code).forms
    if forms not in (1, None):
        raise ValueError(f"must be one Scheme expression, not {forms}")
    return code


def _read_wrapper(value: object) -> str:
    code = _read_code(value)
    if code.count(DRIVER) != 1:
        raise ValueError(f"must have {DRIVER} in it once")
    return code


_READERS: dict[str, Callable[[object], object]] = {
    "program": _read_program,
    "arguments": _read_arguments,
    "memory_mb": _read_size,
    "plain": _read_flag,
    "ignores_shadowing": _read_flag,
    "fatal_error": _read_pattern,
    "exhausted": _read_pattern,
    "setup": _read_code,
    "wrapper": _read_wrapper,
    "unpack": _read_expression,
    **dict.fromkeys(DRIVER_HOOKS, _read_expression),
}
