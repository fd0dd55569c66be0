"""The one kind of exception that blames the program rather than the implementation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Position(NamedTuple):
    """A place in a program's text; both numbers count from 1."""

    line: int
    column: int

    @classmethod
    def of(cls, text: str, offset: int) -> Position:
        return cls(text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}"


class LanguageError(Exception):
    """The program is at fault. Any other exception from a bundled language is a crash."""

    # What the program printed before it failed.
    output = ""

    def __init__(self, message: str, position: Position | None = None) -> None:
        super().__init__(f"{position}: {message}" if position else message)
        self.message = message
        self.position = position


class IncompleteError(LanguageError):
    """The text stops in the middle of a form, so a REPL should ask for another line."""


@contextmanager
def keeping_output(printed: Callable[[], str]) -> Iterator[None]:
    """Attach what the program has printed to an error that ends it."""
    try:
        yield
    except LanguageError as error:
        error.output = printed()
        raise


def is_finished(read: Callable[[str], object], text: str) -> bool:
    """Whether a REPL should submit the text. No further line can mend any other error."""
    try:
        read(text)
    except LanguageError as error:
        return not isinstance(error, IncompleteError)
    return True
