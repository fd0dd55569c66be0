"""What a document can say besides its examples."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from falderal_py.model.problems import Remark


class TestsFor(NamedTuple):
    functionality: str


class Declaration(NamedTuple):
    """A functionality is implemented by a shell command, if the `check` command succeeds."""

    functionality: str
    command: str
    check: str | None = None


class Include(NamedTuple):
    path: str
    excepted: tuple[str, ...]


class Compare(NamedTuple):
    """Lasts until the next `Compare` or `TestsFor`, and does not reach included cases."""

    comparison: str


class SetOptions(NamedTuple):
    """Lasts to the end of the current section."""

    values: Mapping[str, Any]


Meaning = TestsFor | Declaration | Include | Compare | SetOptions | Remark


class Pragma(NamedTuple):
    line: int
    end_line: int
    meaning: Meaning | None
