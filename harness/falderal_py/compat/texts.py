"""Falderal 0.14's texts, byte for byte: how it numbers, describes, dumps and reports a test."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.documents.document import Document
from falderal_py.documents.formats.falderal.grammar import MALFORMED
from falderal_py.model.case import Case
from falderal_py.model.problems import Problem, Remark
from falderal_py.model.text import encodable


class LegacyPlace(NamedTuple):
    """Where 0.14 sees a test. A test that reuses a body is located at that body."""

    line: int
    body_line: int
    description_line: int | None
    description: str


class LegacyTest(NamedTuple):
    case: Case
    place: LegacyPlace

    @property
    def location(self) -> str:
        return f"{self.case.spec}, line {self.place.body_line}"

    def dump(self) -> str:
        case, place = self

        def block(kind: str, line: int | None) -> str:
            return "None" if line is None else f"{kind}(line_num={line}, filename={case.spec!r})"

        return (
            f"Test(body_block={block('Block', place.body_line)}, "
            f"input_block={block('Block', None if case.input is None else place.line)}, "
            f"expectation={case.expectation.kind.title()}Outcome(u{case.expectation.text!r}), "
            f"functionality=Functionality({case.functionality!r}), "
            f"desc_block={block('InterveningText', place.description_line)}, "
            f"body={case.body!r}, input={case.input!r})"
        )

    def failure(self, command: str, outcome: Outcome) -> str:
        case = self.case
        return "\n".join(
            [
                _field("FAILED  : ", self.place.description),
                _field("Location: ", self.location),
                _field("Function: ", case.functionality),
                _field("Impl    : ", implementation(command)),
                _field("Body    : ", case.body),
                f"Expected: {case.expectation.kind}:\n{case.expectation.text}",
                f"Actual  : {encodable(self._actual(outcome))}\n",
            ]
        )

    def _actual(self, outcome: Outcome) -> str:
        if outcome.answered:
            return f"{outcome.kind}:\n{outcome.text}"
        # To 0.14 a missing command and a signal are errors. Where it fails them too, so say we.
        ended = outcome.kind == "unavailable" or outcome.signal is not None
        expected = self.case.expectation
        met = expected.kind == "error" and expected.text in outcome.text
        if ended and not met:
            return f"error:\n{outcome.text}"
        return f"{outcome.kind}: {outcome.reason}\n{outcome.text}"


def implementation(command: str) -> str:
    return f'shell command "{command}"'


def double_expectations(documents: list[Document]) -> Iterator[Problem]:
    """0.14 refuses a test that expects output and then an error, and its report has no room."""
    for case in (case for document in documents for case in document.cases):
        if case.expectation.output is not None:
            yield Problem(case.spec, Remark(case.line, "", legacy=MALFORMED))


def ignored_sessions(documents: list[Document]) -> Iterator[Problem]:
    message = "ignored: Falderal 0.14 has no sessions; use `falderal-py run`"
    for case in (case for document in documents for case in document.cases if case.entries):
        yield Problem(case.spec, Remark(case.line, message, "warning"))


def syntax_error(document: Document, remark: Remark) -> str:
    line = line_numbers(document)[remark.line] if remark.legacy else remark.line
    message = remark.legacy or f"{remark.message} (in {document.path})"
    return f"FalderalSyntaxError: line {line}: {message}"


def totals(runs: int, failures: int) -> str:
    return f"{'-' * 32}\nTotal test runs: {runs}, failures: {failures}\n{'-' * 32}"


def _field(label: str, text: str) -> str:
    return label + ("\n" if "\n" in text else "") + text


def line_numbers(document: Document) -> list[int]:
    """0.14's number for each line, from index 1: it also ends a line at a form feed."""
    numbers = [0, 1]
    for line in document.source.lines():
        numbers.append(numbers[-1] + len(f"{line}\n".splitlines()))
    return numbers


def tests(documents: list[Document], files: Mapping[str, Document]) -> list[LegacyTest]:
    places = {path: dict(_places(document)) for path, document in files.items()}
    cases = (case for document in documents for case in document.cases)
    return [LegacyTest(case, places[case.spec][case.line]) for case in cases if not case.entries]


def _places(document: Document) -> Iterator[tuple[int, LegacyPlace]]:
    numbers = line_numbers(document)
    texts = list(_intervening_texts(document.source.lines()))[::-1]
    described: tuple[int | None, str] = None, ""
    body_line = 0
    for case, origin in document.own_cases():
        line = case.line
        while texts and texts[-1][0] < line:
            start, text = texts.pop()
            described = numbers[start], text
        if not case.entries and origin.example.layout.body is not None:
            body_line = numbers[line]
        yield line, LegacyPlace(numbers[line], body_line, *described)


def _intervening_texts(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Each run of unindented lines that is not blank, with its first line's number."""
    number = 1
    for indented, group in groupby(lines, lambda line: line.startswith(("    ", "\t"))):
        run = list(group)
        if not indented and any(map(str.strip, run)):
            pieces = (piece for line in run for piece in f"{line}\n".splitlines(keepends=True))
            yield number, "\n".join(piece.removesuffix("\n") for piece in pieces)
        number += len(run)
