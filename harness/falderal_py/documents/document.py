"""A document that has been read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from falderal_py.documents.formats import Example, Format
from falderal_py.documents.markdown.sections import DoubtfulSection
from falderal_py.documents.options import Options
from falderal_py.documents.pragma import Declaration
from falderal_py.documents.source import Source, unix
from falderal_py.model.case import Case
from falderal_py.model.problems import Problem


class Origin(NamedTuple):
    """How a case is written."""

    example: Example
    format: Format
    options: Options
    # The headings that enclose it, here and in the files that it came through.
    scope: tuple[str, ...]


class Document(NamedTuple):
    path: str
    source: Source
    # With the included ones in their place. One that precedes any `Tests for` has no functionality.
    cases: tuple[Case, ...] = ()
    # One for each case.
    origins: tuple[Origin, ...] = ()
    # Every heading, here and in the included files.
    titles: frozenset[str] = frozenset()
    # The places in `cases` of what each `Include` brought, by line.
    inclusions: Mapping[int, range] = {}
    declarations: tuple[Declaration, ...] = ()
    # The line that first names each functionality.
    functionalities: Mapping[str, int] = {}
    problems: tuple[Problem, ...] = ()
    # Set if it has tests before any `Tests for`. That is no fault if it is only ever included.
    stray: Problem | None = None
    # The format of each of its readings.
    formats: tuple[Format, ...] = ()
    # Here and in the included files.
    doubtful: frozenset[DoubtfulSection] = frozenset()

    @property
    def is_whole_file(self) -> bool:
        """Whether the file is one case, among many like it."""
        return any(format.whole_file for format in self.formats)

    @property
    def shown_text(self) -> str:
        """Its text with LF for each line end, as its cases count lines."""
        keeps_cr = any(format.verbatim for format in self.formats)
        return self.source.text.replace("\r\n", "\n") if keeps_cr else unix(self.source.text)

    def own_cases(self) -> Iterator[tuple[Case, Origin]]:
        """The cases that are written in it, and not included."""
        pairs = zip(self.cases, self.origins, strict=True)
        return ((case, origin) for case, origin in pairs if not case.included)
