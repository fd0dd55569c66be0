"""Turn the items that a format finds in a file into a document of cases."""

from __future__ import annotations

import os
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from hashlib import blake2s
from typing import Any, NamedTuple

from falderal_py.comparisons import ANY
from falderal_py.documents.document import Document, Origin
from falderal_py.documents.expectations import check_expectation, expectation_of
from falderal_py.documents.finding.format_choice import Reading
from falderal_py.documents.formats import DEFAULT_FORMAT, FORMATS, Example, Format, Item
from falderal_py.documents.markdown.outline import Outline, plain_title
from falderal_py.documents.markdown.sections import DoubtfulSection, Prose, doubtful_sections
from falderal_py.documents.options import NO_OPTIONS, Options, read_options
from falderal_py.documents.pragma import Compare, Declaration, Include, Pragma, SetOptions, TestsFor
from falderal_py.documents.scopes import OptionScopes
from falderal_py.documents.source import Source
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.model.extensions import Extensions
from falderal_py.model.problems import Problem, Remark, advice, not_read, skipped

_WORD = re.compile("[A-Za-z0-9]+")
_ILLUSTRATION = "ignored: this comes before any `Tests for`, so it is taken for an illustration"


class Surroundings(NamedTuple):
    """What a document can reach beyond its own text. The functions raise FalderalError."""

    # Starts the id of each case.
    name: str
    include: Callable[[str], Document]
    prelude: Callable[[str], str]
    extensions: Extensions


class Reader:
    """Call `read` for each reading of the file, and then `document`."""

    def __init__(self, source: Source, surroundings: Surroundings) -> None:
        self.source, self.path, self.surroundings = source, source.path, surroundings
        self.cases: list[Case] = []
        self.origins: list[Origin] = []
        self.titles: set[str] = set()
        self.keys: Counter[str] = Counter()
        self.inclusions: dict[int, range] = {}
        self.declarations: list[Declaration] = []
        self.functionalities: dict[str, int] = {}
        self.remarks: set[Remark] = set()
        self.stray: Problem | None = None
        self.formats: list[Format] = []
        self.doubtful: set[DoubtfulSection] = set()

    def read(self, reading: Reading) -> None:
        outline = _outline(self.source, reading)
        self.doubtful.update(doubtful_sections(self.path, outline))
        self.titles |= {heading.title for heading in outline.headings}
        self.formats.append(reading.format)
        if self.path.endswith(reading.beside):  # It belongs to another file's case.
            return
        self.reading, self.functionality = reading, reading.functionality
        self.prose = Prose(self.source.lines(), outline)
        self.scopes = OptionScopes(reading.options)
        for item in self._items():
            try:
                self._take(item)
            except (ValueError, FalderalError) as error:
                self.remarks.add(Remark(item.line, str(error)))

    def document(self) -> Document:
        return Document(
            self.path,
            self.source,
            _with_shared_lines(self.cases),
            tuple(self.origins),
            frozenset(self.titles),
            self.inclusions,
            tuple(self.declarations),
            self.functionalities,
            tuple(Problem(self.path, remark) for remark in sorted(self._standing_remarks())),
            self.stray,
            tuple(self.formats),
            frozenset(self.doubtful),
        )

    def _standing_remarks(self) -> set[Remark]:
        """With several formats, one may warn that it ignores what another has read."""
        if len(self.formats) < 2:
            return self.remarks | self._unread_tests()
        read = {origin.example.line for origin in self.origins if origin.example.entries}
        others = (each for each in self.remarks if not each.lines)
        standing = {each for each in others if each.severity == "error" or each.line not in read}
        return standing | self._skipped_by_all()

    def _skipped_by_all(self) -> set[Remark]:
        lines = {line for each in self.remarks for line in each.lines}
        lines -= {origin.example.line for origin in self.origins}
        return {skipped(sorted(lines))} if lines else set()

    def _unread_tests(self) -> set[Remark]:
        """A suite in another format of Markdown must not hide the file's own tests."""
        default = self.surroundings.extensions.find(FORMATS, DEFAULT_FORMAT)
        by_another = any(format.markdown and format != default for format in self.formats)
        if not (by_another and default.recognises and default.recognises(self.source)):
            return set()
        message = f'ignored: its Falderal tests; add a suite of format "{DEFAULT_FORMAT}" for them'
        tests = sum(isinstance(item, Example) for item in default.read(self.source, {}))
        return {not_read(1, message, tests)}

    def _items(self) -> list[Item]:
        try:
            items = self.reading.format.read(self.source, self.reading.settings)
            return sorted(items, key=lambda item: item.line)
        except FalderalError as error:
            return [Remark(1, str(error))]
        except Exception as error:  # A user's format may have any fault.
            return [Remark(1, f"its format failed to read it: {error!r}")]

    def _take(self, item: Item) -> None:
        if isinstance(item, Remark):
            self.remarks.add(item)
            return
        if self.reading.format.markdown:
            self.prose.pass_headings(item.line)
            self.scopes.enter(self.prose.enclosing)
        if isinstance(item, Example) and item.otherwise is not None and not self._takes_any(item):
            self.remarks.update(item.otherwise)
            return
        if self.reading.format.markdown:
            self.prose.advance(item.line, item.end_line)
        if isinstance(item, Example):
            self._example(item)
        else:
            self._pragma(item)

    def _takes_any(self, example: Example) -> bool:
        return bool(example.options.get("compare", self.scopes.options.compare) == ANY)

    def _pragma(self, pragma: Pragma) -> None:
        match pragma.meaning:
            case TestsFor(functionality):
                self.functionality = functionality
                self.functionalities.setdefault(functionality, pragma.line)
                self.scopes.set_comparison(None)
            case Declaration(functionality) as declaration:
                self.declarations.append(declaration)
                self.functionalities.setdefault(functionality, pragma.line)
            case Compare(comparison):
                self.scopes.set_comparison(comparison)
            case SetOptions(values):
                self.scopes.set_for_section(self._options(values))
            case Include() as include:
                self._include(pragma.line, include)
            case Remark() as remark:
                self.remarks.add(remark)

    def _example(self, example: Example) -> None:
        if example.tentative and self.functionality is None:
            self.remarks.add(advice(example.line, _ILLUSTRATION, unread=1))
            return
        options = self.scopes.options.narrowed_by(self._own_options(example))
        functionality = self._current_functionality(example.line)
        whole_file = self.reading.format.whole_file
        case = Case(
            self._new_id(functionality, example),
            functionality,
            self.path,
            self.path,
            example.line,
            example.end_line,
            tuple(example.section) or (self._subfolders() if whole_file else self.prose.section),
            example.description or self.prose.description,
            example.body,
            example.input,
            expectation_of(example, options, self.reading.format, self.surroundings.extensions),
            name=os.path.basename(self.path) if whole_file else "",
            folder=self.reading.folder if whole_file else "",
            entries=tuple(entry for entry, _ in example.entries),
            language=self.reading.format.language,
            suffix=os.path.splitext(self.path)[1] if whole_file else "",
        )
        self._add(case, Origin(example, self.reading.format, options, self.prose.scope))

    def _include(self, line: int, pragma: Include) -> None:
        functionality = self._current_functionality(line)
        other = self.surroundings.include(pragma.path)
        excepted = {plain_title(title) for title in pragma.excepted}
        self.remarks.update(_check_exceptions(line, excepted, other) if excepted else ())
        self.doubtful |= other.doubtful
        self.titles |= other.titles
        start, around = len(self.cases), self.scopes.options_for_included()
        for case, origin in zip(other.cases, other.origins, strict=True):
            if excepted.isdisjoint(origin.scope):
                options = around.narrowed_by(origin.options)
                case = case._replace(
                    id=self._new_id(functionality, origin.example),
                    functionality=functionality,
                    document=self.path,
                    expectation=expectation_of(
                        origin.example, options, origin.format, self.surroundings.extensions
                    ),
                )
                scope = self.prose.scope + origin.scope
                self._add(case, origin._replace(options=options, scope=scope))
        self.inclusions[line] = range(start, len(self.cases))
        if not self.inclusions[line] and not other.problems:
            self.remarks.add(Remark(line, f"no test is included from {other.path}", "warning"))

    def _add(self, case: Case, origin: Origin) -> None:
        options = origin.options
        if options != NO_OPTIONS:
            check_expectation(case.expectation, self.surroundings.extensions)
            prelude = self.surroundings.prelude(options.prelude) if options.prelude else ""
            case = case._replace(**options.for_case())._replace(prelude=prelude)
        self.cases.append(case)
        self.origins.append(origin)

    def _options(self, values: Mapping[str, Any]) -> Options:
        if not values:
            return NO_OPTIONS
        return read_options(values, os.path.dirname(self.path), self.surroundings.extensions)

    def _own_options(self, example: Example) -> Options:
        """Other tools have attributes of fences too, so one that we cannot use stops no run."""
        if not self.reading.format.markdown:
            return self._options(example.options)
        options = NO_OPTIONS
        for key, value in example.options.items():
            try:
                options = options.narrowed_by(self._options({key: value}))
            except ValueError as error:
                self.remarks.add(advice(example.line, f"ignored: {error}"))
        return options

    def _subfolders(self) -> tuple[str, ...]:
        inner = os.path.relpath(os.path.dirname(self.path) or ".", self.reading.folder)
        return () if inner == "." else tuple(inner.split(os.sep))

    def _current_functionality(self, line: int) -> str:
        if self.functionality is not None:
            self.functionalities.setdefault(self.functionality, line)
        elif not self.stray:
            message = (
                'no functionality is under test; put `-> Tests for functionality "NAME"` first'
            )
            remark = Remark(line, message, legacy="functionality under test not specified")
            self.stray = Problem(self.path, remark)
        return self.functionality or ""

    def _new_id(self, functionality: str, example: Example) -> str:
        """It depends only on what the case asks, so that other edits do not change it."""
        asked = f"{functionality}\0{example.body}\0{example.input or ''}"
        asked += example.distinction and f"\0{example.distinction}"
        digest = blake2s(asked.encode("utf-8", "surrogatepass"), digest_size=4).hexdigest()
        slug = "-".join(_WORD.findall(example.body, 0, 80))[:32].strip("-") or "case"
        key = f"{slug}-{digest}"
        self.keys[key] += 1
        suffix = f".{self.keys[key]}" if self.keys[key] > 1 else ""
        return f"{self.surroundings.name}::{key}{suffix}"


def _outline(source: Source, reading: Reading) -> Outline:
    if reading.format.outline:
        return reading.format.outline(source, reading.settings)
    return source.outline() if reading.format.markdown else Outline([], [])


def _check_exceptions(line: int, excepted: set[str], other: Document) -> Iterator[Remark]:
    """Each must be a section, and no case may be taken or left out by a doubtful heading."""
    for title in excepted - other.titles - {each.title for each in other.doubtful}:
        near = suggestion(title, other.titles) or "; name one of its headings"
        yield Remark(line, f'{other.path} has no section "{title}"{near}')
    for path, title, lines in other.doubtful:
        left_out = [
            not excepted.isdisjoint(origin.scope)
            for case, origin in zip(other.cases, other.origins, strict=True)
            if case.spec == path and case.line in lines
        ]
        if left_out:
            message = (
                f'"{title}" at {path}:{lines.start} is a heading to some readers only, and decides'
                " what is included; remove it, or set it apart from the HTML or the comment"
            )
            yield advice(line, message, unread=sum(left_out))


def _with_shared_lines(cases: list[Case]) -> tuple[Case, ...]:
    """Mark each case whose first line is also a line of another."""
    own = [case for case in cases if not case.included]
    starts, ends = sorted(case.line for case in own), sorted(case.end_line for case in own)
    return tuple(
        case._replace(shares_line=True)
        if not case.included and bisect_right(starts, case.line) - bisect_left(ends, case.line) > 1
        else case
        for case in cases
    )
