"""The Falderal format: indented or fenced blocks of tests and pragmas, in any text file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from falderal_adapters.outcome import Outcome, tidy
from falderal_py.documents.formats import Edit, Example, Format, Item
from falderal_py.documents.formats.falderal.blocks import Parsed, read_blocks
from falderal_py.documents.formats.falderal.grammar import PragmaText, WrittenTest
from falderal_py.documents.formats.falderal.near_misses import find_near_misses
from falderal_py.documents.formats.falderal.pragmas import read_pragmas
from falderal_py.documents.formats.falderal.prose_tests import find_prose_tests
from falderal_py.documents.formats.falderal.recognition import recognises, suspects
from falderal_py.documents.formats.falderal.transcripts import (
    interruptions,
    read_sessions,
    rewrite_session,
    session_lines,
)
from falderal_py.documents.formats.falderal.writing import write
from falderal_py.documents.markdown.outline import blanked
from falderal_py.documents.pragma import Pragma, TestsFor
from falderal_py.documents.source import Source
from falderal_py.model.problems import Remark, advice

_NO_BODY = 'there is no earlier body for this input to reuse; put "| body" above it'


def _read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    lines, fences = source.lines(), source.outline().fences
    sessions = read_sessions(source)
    blocks = read_blocks(blanked(lines, session_lines(sessions)), source)
    yield from (*sessions, *interruptions(sessions, blocks))
    pragmas = [
        each for block in blocks if isinstance(block, PragmaText) for each in read_pragmas(block)
    ]
    yield from (*pragmas, *_examples(blocks, any(map(_names_functionality, pragmas))))
    yield from find_near_misses(lines, fences, blocks)


def _names_functionality(item: Pragma | Remark) -> bool:
    return isinstance(item, Pragma) and isinstance(item.meaning, TestsFor)


def _examples(blocks: list[Parsed], has_tests_for: bool) -> Iterator[Example | Remark]:
    """A file with no `Tests for` is there to be included, and so has no introduction."""
    body = None
    for block in blocks:
        if isinstance(block, WrittenTest):
            body = body if block.body is None else block.body
            yield _no_body(block) if body is None else _example(block, body, has_tests_for)
        elif isinstance(block, Remark):
            yield block


def _no_body(test: WrittenTest) -> Remark:
    if test.tentative:
        return advice(test.line, f"ignored: {_NO_BODY}", unread=1)
    return Remark(test.line, _NO_BODY)


def _example(test: WrittenTest, body: str, has_tests_for: bool) -> Example:
    return Example(
        test.line,
        test.end_line,
        body,
        test.input,
        test.output,
        test.error,
        test.options,
        layout=test,
        otherwise=[test.incomplete] if test.incomplete else None,
        tentative=test.tentative and has_tests_for,
    )


def _rewrite(source: Source, example: Example, answer: Outcome) -> list[Edit]:
    if example.entries:
        return rewrite_session(example, answer)
    test: WrittenTest = example.layout
    first = test.end_line - test.expectation_lines + 1
    margin = source.lines()[first - 1].partition(test.introducer[0])[0]

    def introduced(mark: str, text: str) -> list[str]:
        introducer = test.introducer.replace(test.introducer[0], mark)
        return [margin + introducer + line for line in text.split("\n")]

    lines = introduced("=" if answer.kind == "output" else "?", answer.text)
    if answer.kind == "error" and test.error is not None and test.output is not None:
        lines = introduced("=", tidy(answer.stdout)) + lines
    return [Edit(first, test.end_line, lines)]


FORMAT = Format(
    _read, _rewrite, recognises, suspects, markdown=True, lint=find_prose_tests, write=write
)
