"""A document that has been read."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from falderal_py.documents.formats.falderal.grammar import Example
from falderal_py.documents.formats.falderal.pragmas import Declaration
from falderal_py.documents.source import Source
from falderal_py.model.case import Case
from falderal_py.model.problems import Problem


class Document(NamedTuple):
    path: str
    source: Source
    # With the included ones in their place. One that precedes any `Tests for` has no functionality.
    cases: tuple[Case, ...]
    # For each case, the headings that enclose it, here and in the files that it came through.
    scopes: tuple[tuple[str, ...], ...]
    # Every heading, here and in those files.
    titles: frozenset[str]
    # How each of the document's own cases is written, by line.
    examples: Mapping[int, Example]
    # The places in `cases` of what each `Include` brought, by line.
    inclusions: Mapping[int, range]
    declarations: tuple[Declaration, ...]
    # The line that first names each functionality.
    functionalities: Mapping[str, int]
    # Those of its own text. A file that is only ever included needs no `Tests for`, hence `stray`.
    problems: tuple[Problem, ...]
    stray: Problem | None
