"""Turn one document's text into its cases, in a single pass over its blocks."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from hashlib import blake2s

from falderal_py.documents.document import Document
from falderal_py.documents.formats.falderal.blocks import read_blocks
from falderal_py.documents.formats.falderal.grammar import Example, PragmaText
from falderal_py.documents.formats.falderal.near_misses import find_near_misses
from falderal_py.documents.formats.falderal.pragmas import (
    Compare,
    Declaration,
    Include,
    TestsFor,
    read_pragmas,
)
from falderal_py.documents.outline import plain_title, read_outline
from falderal_py.documents.prose import Prose
from falderal_py.documents.source import Source
from falderal_py.model.case import Case, Comparison, Expectation
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.model.problems import Problem, Remark

_WORD = re.compile("[A-Za-z0-9]+")


def read_document(
    path: str, source: Source, name: str, include: Callable[[str], Document]
) -> Document:
    """`name` starts the id of each case; `include` fetches a file, or raises FalderalError."""
    return _Reader(path, source, name, include).read()


class _Reader:
    def __init__(
        self, path: str, source: Source, name: str, include: Callable[[str], Document]
    ) -> None:
        self.path, self.source, self.name, self.fetch = path, source, name, include
        self.lines = source.lines()
        self.outline = read_outline(self.lines)
        self.prose = Prose(self.lines, self.outline.headings)
        self.titles = {heading.title for heading in self.outline.headings}
        self.functionality: str | None = None
        self.comparison: Comparison = "exact"
        self.body: str | None = None
        self.cases: list[Case] = []
        self.scopes: list[tuple[str, ...]] = []
        self.keys: Counter[str] = Counter()
        self.examples: dict[int, Example] = {}
        self.inclusions: dict[int, range] = {}
        self.declarations: list[Declaration] = []
        self.functionalities: dict[str, int] = {}
        self.remarks: list[Remark] = []
        self.stray: Problem | None = None

    def read(self) -> Document:
        items = read_blocks(self.lines, self.outline.fences)
        for item in items:
            if isinstance(item, Remark):
                self.remarks.append(item)
                continue
            self.prose.advance(item.line, item.end_line)
            if isinstance(item, Example):
                self.example(item)
            else:
                self.pragmas(item)
        self.remarks += find_near_misses(self.lines, self.outline.fences, items)
        return Document(
            self.path,
            self.source,
            tuple(self.cases),
            tuple(self.scopes),
            frozenset(self.titles),
            self.examples,
            self.inclusions,
            tuple(self.declarations),
            self.functionalities,
            tuple(Problem(self.path, remark) for remark in sorted(self.remarks)),
            self.stray,
        )

    def pragmas(self, text: PragmaText) -> None:
        for line, pragma in read_pragmas(text):
            match pragma:
                case TestsFor(functionality):
                    self.functionality, self.comparison = functionality, "exact"
                    self.functionalities.setdefault(functionality, line)
                case Declaration(functionality):
                    self.declarations.append(pragma)
                    self.functionalities.setdefault(functionality, line)
                case Compare(comparison):
                    self.comparison = comparison
                case Include():
                    self.include(line, pragma)
                case Remark():
                    self.remarks.append(pragma)

    def example(self, example: Example) -> None:
        functionality = self.current_functionality(example.line)
        if example.body is not None:
            self.body = example.body
        if self.body is None:
            message = 'there is no earlier body for this input to reuse; put "| body" above it'
            self.remarks.append(Remark(example.line, message))
            return
        comparison = self.comparison if example.kind == "output" else "exact"
        if comparison == "regex":
            self.check_pattern(example)
        self.examples[example.line] = example
        self.scopes.append(self.prose.scope)
        self.cases.append(
            Case(
                self.new_id(functionality, self.body, example.input),
                functionality,
                self.path,
                self.path,
                example.line,
                example.end_line,
                self.prose.section,
                self.prose.description,
                self.body,
                example.input,
                Expectation(example.kind, example.expected, comparison),
            )
        )

    def check_pattern(self, example: Example) -> None:
        try:
            re.compile(example.expected)
        except (re.error, OverflowError, RecursionError) as error:
            message = f"bad regular expression ({error}); mend it, or escape it with backslashes"
            self.remarks.append(Remark(example.line, message))

    def include(self, line: int, pragma: Include) -> None:
        functionality = self.current_functionality(line)
        try:
            other = self.fetch(pragma.path)
        except FalderalError as error:
            self.remarks.append(Remark(line, str(error)))
            return
        excepted = {plain_title(title) for title in pragma.excepted}
        for title in sorted(excepted - other.titles):
            near = suggestion(title, other.titles) or "; name one of its headings"
            self.remarks.append(Remark(line, f'{other.path} has no section "{title}"{near}'))
        self.titles |= other.titles
        start = len(self.cases)
        for case, scope in zip(other.cases, other.scopes, strict=True):
            if excepted.isdisjoint(scope):
                id = self.new_id(functionality, case.body, case.input)
                self.cases.append(
                    case._replace(id=id, functionality=functionality, document=self.path)
                )
                self.scopes.append(self.prose.scope + scope)
        self.inclusions[line] = range(start, len(self.cases))
        if not self.inclusions[line] and not other.problems:
            self.remarks.append(Remark(line, f"no test is included from {other.path}", "warning"))

    def current_functionality(self, line: int) -> str:
        if self.functionality is None and not self.stray:
            message = (
                'no functionality is under test; put `-> Tests for functionality "NAME"` first'
            )
            remark = Remark(line, message, legacy="functionality under test not specified")
            self.stray = Problem(self.path, remark)
        return self.functionality or ""

    def new_id(self, functionality: str, body: str, input: str | None) -> str:
        """Made of what the case asks alone, so that no edit elsewhere, nor an update, alters it."""
        asked = f"{functionality}\0{body}\0{input or ''}".encode("utf-8", "surrogatepass")
        slug = "-".join(_WORD.findall(body, 0, 80))[:32].strip("-") or "case"
        key = f"{slug}-{blake2s(asked, digest_size=4).hexdigest()}"
        self.keys[key] += 1
        return f"{self.name}::{key}" + (f".{self.keys[key]}" if self.keys[key] > 1 else "")
