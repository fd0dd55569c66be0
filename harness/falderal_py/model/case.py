"""A case: one example of a document, and what it expects."""

from __future__ import annotations

from typing import Literal, NamedTuple

Comparison = Literal["exact", "whitespace", "regex"]


class Expectation(NamedTuple):
    kind: Literal["output", "error"]
    text: str
    comparison: Comparison = "exact"


class Case(NamedTuple):
    """The case is written at `spec:line`. It runs for `document`, which may have included it."""

    id: str
    functionality: str
    document: str
    spec: str
    line: int
    end_line: int
    # The headings above it in `spec`, outermost first, without the title of the whole.
    section: tuple[str, ...]
    description: str
    body: str
    input: str | None
    expectation: Expectation

    @property
    def location(self) -> str:
        return f"{self.spec}:{self.line}"

    @property
    def included(self) -> bool:
        return self.document != self.spec

    @property
    def key(self) -> str:
        """The part of the id that is unique within the document."""
        return self.id.rpartition("::")[2]
