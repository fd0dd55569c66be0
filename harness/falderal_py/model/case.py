"""A case: one example of a document, and what it expects."""

from __future__ import annotations

import os
from typing import Any, Literal, NamedTuple

from falderal_adapters.adapter import Request
from falderal_adapters.outcome import Outcome, tidy

DEFAULT_COMPARISON = "exact"
DEFAULT_ERROR_COMPARISON = "substring"


class Expectation(NamedTuple):
    kind: Literal["output", "error"]
    text: str
    # How output is compared.
    comparison: str = DEFAULT_COMPARISON
    # The rest is for an expected error: how its text is compared, its exit status, and the output
    # that must come before it. None leaves that part unchecked.
    error_comparison: str = DEFAULT_ERROR_COMPARISON
    status: int | None = None
    output: str | None = None
    # The expected output with the newlines at its ends, where the format keeps them.
    untrimmed: str | None = None
    # For a session: what each entry expects. Only these are then judged.
    answers: tuple[Expectation, ...] = ()
    # Whether an expected output must come with nothing on standard error.
    quiet: bool = False
    # A pattern whose matches count in neither the expected texts nor the actual ones.
    ignore: str = ""
    # Other outputs that are just as right, with the newlines at their ends.
    alternatives: tuple[str, ...] = ()

    @property
    def text_comparison(self) -> str:
        """The comparison that applies to `text`."""
        return self.comparison if self.kind == "output" else self.error_comparison

    def each_alternative(self) -> list[Expectation]:
        """An answer must meet one of these. The first has the expectation's own output."""
        field = "text" if self.kind == "output" else "output"
        first = self._replace(alternatives=())
        changes: list[dict[str, Any]] = [
            {field: tidy(text), "untrimmed": None if self.untrimmed is None else text}
            for text in self.alternatives
        ]
        return [first, *(first._replace(**each) for each in changes)]

    def as_outcome(self) -> Outcome:
        """The outcome that is just what is written."""
        answers = tuple(answer.as_outcome() for answer in self.answers)
        return Outcome(self.kind, self.text, stdout=self.output or "", answers=answers)


class Entry(NamedTuple):
    """One entry of a session. Its lines include those of its answer."""

    line: int
    end_line: int
    text: str
    # The text as the document shows it, with its prompts.
    shown: str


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
    name: str = ""
    tags: tuple[str, ...] = ()
    args: tuple[str, ...] = ()
    # Text that is run before the body, and never shown.
    prelude: str = ""
    # Where each file is one case: the suite's folder, which reports show as one document.
    folder: str = ""
    # For a session: its entries. `body` then has their texts, one after another.
    entries: tuple[Entry, ...] = ()
    # The language that its format implies for the body, as Pygments names it.
    language: str = ""
    # Of its temporary file.
    suffix: str = ""
    timeout: float | None = None
    # Whether its location is that of another case too, and so does not select it alone.
    shares_line: bool = False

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

    @property
    def shown_under(self) -> str:
        """The document or folder under which reports count it."""
        return self.folder or self.document

    @property
    def request(self) -> Request:
        """All that an adapter may see of it."""
        if self.entries:
            texts = tuple(entry.text for entry in self.entries)
            return Request(self.prelude, None, self.args, texts)
        origin = os.path.abspath(self.spec) if self.folder else ""
        return Request(self.prelude + self.body, self.input, self.args, (), self.suffix, origin)

    @property
    def identity(self) -> tuple[object, ...]:
        """What it asks. Two cases with one identity must get one answer, wherever they stand."""
        typed = tuple(entry.text for entry in self.entries)
        return self.functionality, self.prelude + self.body, self.input or "", self.args, typed
