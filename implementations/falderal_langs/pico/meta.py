"""Runs meta.pico on the machine, and programs on meta.pico."""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from typing import Any

from falderal_langs.errors import LanguageError, Position
from falderal_langs.pico.machine import Ending, perform
from falderal_langs.pico.primitives import Console, global_environment
from falderal_langs.pico.rules import execute
from falderal_langs.pico.syntax import read
from falderal_langs.pico.values import (
    END,
    FALSE,
    NOWHERE,
    TRUE,
    VOID,
    Application,
    Binding,
    Code,
    Frame,
    Function,
    Primitive,
    State,
    Table,
    Tabulation,
    Value,
)


class _ProgramError(Exception):
    """Carries the interpreted program's error out, so that it is not taken for meta.pico's own."""


def _perform(primitive: Primitive, values: Table, site: Code) -> Value:
    try:
        return perform(primitive, values.items, site)
    except LanguageError as error:
        raise _ProgramError(error) from None


def _foreign(value: Value, step: Function, env: Binding, thread: Frame) -> State:
    raise RuntimeError("the machine was given a frame of meta.pico")


def _frame(site: Value, step: Function, thread: Any) -> Value:
    return Frame(site, _foreign, step, END if thread is VOID else thread)


# What meta.pico needs besides the natives; its opening comment describes them.
LOANS = (
    Primitive("perform", 3, 3, _perform),
    Primitive("is_binary", 1, 1, lambda native: TRUE if native.is_binary else FALSE),
    Primitive("frame", 3, 3, _frame),
    Primitive("step", 1, 1, lambda frame: frame.saved),
)


def source() -> str:
    return files(__package__).joinpath("meta.pico").read_text(encoding="utf-8")


@cache
def _definition() -> Value:
    return read(source())


class MetaEvaluator:
    """One loaded copy of meta.pico. Its dictionary is out of reach of the programs that it runs."""

    def __init__(self) -> None:
        silence = Console(write=lambda text: None, read_line=lambda: "")
        self._run = execute(_definition(), global_environment(silence, *LOANS)).value

    def __call__(self, program: Value, env: Binding) -> Ending:
        # The program comes out of a table, since as an argument it would be evaluated.
        here = Position(1, 1)
        argument = Tabulation(here, Table([program]), Table([1]))
        try:
            result = execute(Application(here, self._run, Table([argument, env])), NOWHERE).value
        except _ProgramError as carrier:
            raise carrier.args[0] from None
        except LanguageError as error:
            raise RuntimeError(f"meta.pico is at fault: {error}") from error
        assert isinstance(result, Table)
        value, left, finished = result.items
        return Ending(value, left, finished) if isinstance(left, Binding) else Ending(value)
