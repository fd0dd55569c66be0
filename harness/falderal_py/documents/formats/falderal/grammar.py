"""Read one block's lines as an example, a pragma, or ordinary text."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from falderal_py.model.problems import Remark

# A bare introducer is what an editor leaves of an empty line when it trims trailing spaces.
_INTRODUCERS = {"->": ">"} | {mark + space: mark for mark in "|+=?" for space in ("", " ")}
FREESTYLE = re.compile(r"(?:<={1,3}|={1,3}>|\?{1,3}>) ")
_BARE_ARROW = re.compile(r"<={1,3}|={1,3}>|\?{1,3}>")
_EXAMPLE = re.compile(r"(\|*)(\+*)(=*)(\?*)")
MALFORMED = "incorrectly formatted test block"


class Block(NamedTuple):
    """Consecutive lines, from `line` on, without the `margin` that sets them off."""

    line: int
    lines: list[str]
    margin: str

    @property
    def end_line(self) -> int:
        return self.line + len(self.lines) - 1

    def part(self, start: int, stop: int) -> Block:
        return Block(self.line + start, self.lines[start:stop], self.margin)


class WrittenTest(NamedTuple):
    """A test as it is written. Its expectation is its last lines."""

    line: int
    end_line: int
    # None when it reuses the last body.
    body: str | None
    input: str | None
    output: str | None
    error: str | None
    # The introducer of the expectation's first line.
    introducer: str
    # The options of its fence.
    options: Mapping[str, str] = {}
    # If it has no expectation: the error that this is, unless its comparison needs none.
    incomplete: Remark | None = None
    # Whether its fence is one only in some dialects of Markdown.
    tentative: bool = False

    @property
    def expectation_lines(self) -> int:
        return sum(text.count("\n") + 1 for text in (self.output, self.error) if text is not None)


class PragmaText(NamedTuple):
    line: int
    end_line: int
    # What follows each arrow.
    parts: list[str]


def shape(lines: list[str]) -> str:
    """One character for each line: its introducer, `>` for a pragma, `*` freestyle, `.` none."""
    return "".join(
        [_INTRODUCERS.get(line[:2]) or ("*" if FREESTYLE.match(line) else ".") for line in lines]
    )


def is_freestyle(lines: list[str]) -> bool:
    last = lines[-1]
    if not _BARE_ARROW.fullmatch(last):
        return bool(FREESTYLE.match(last))
    # A lone arrow may be part of a diagram, and `?>` may end a piece of PHP or XML.
    ends_markup = last == "?>" and any("<?" in line for line in lines)
    return len(lines) > 1 and last[0] != "<" and not ends_markup


def _untrimmed(lines: list[str]) -> list[str]:
    """Give back the space that an editor trimmed from an arrow on an otherwise empty line.

    At the end of a body, a bare arrow stays in the body, as in 0.14, unless the same one follows.
    """
    start = len(lines)
    while start and FREESTYLE.match(lines[start - 1] + " "):
        start -= 1
    trimmed = not FREESTYLE.match(lines[-1])
    while not trimmed and _is_end_of_body(lines, start):
        start += 1
    arrows = [line + " " if _BARE_ARROW.fullmatch(line) else line for line in lines[start:]]
    return lines[:start] + arrows


def _is_end_of_body(lines: list[str], index: int) -> bool:
    line = lines[index]
    if not _BARE_ARROW.fullmatch(line):
        return False
    return index == 0 or lines[index + 1].partition(" ")[0] != line


def read_block(block: Block) -> WrittenTest | PragmaText | Remark | None:
    """None is ordinary text, and a remark is a syntax error."""
    lines = block.lines
    if is_freestyle(lines):
        return _read_perhaps_trimmed(block)
    marks = shape(lines)
    if "." in marks:
        return None
    if not marks.strip(">"):
        return PragmaText(block.line, block.end_line, [line[2:] for line in lines])
    match = _EXAMPLE.fullmatch(marks)
    if not match or not match.start(3):
        return _syntax_error(block.line, marks)
    body, input, output, error = (_text(lines[slice(*match.span(part))]) for part in (1, 2, 3, 4))
    mark = marks[match.start(3) :][:1]
    test = WrittenTest(block.line, block.end_line, body, input, output, error, mark + " ")
    return test if mark else test._replace(incomplete=_syntax_error(block.line, marks))


def _read_perhaps_trimmed(block: Block) -> WrittenTest | Remark | None:
    test = _read_freestyle(block._replace(lines=_untrimmed(block.lines)))
    if isinstance(test, WrittenTest):
        return test
    # Bare arrows that make no test were not trimmed ones.
    return _read_freestyle(block) if FREESTYLE.match(block.lines[-1]) else None


def _text(lines: list[str]) -> str | None:
    return "\n".join([line[2:] for line in lines]) if lines else None


def _read_freestyle(block: Block) -> WrittenTest | Remark:
    def introducer(line: str) -> str:
        match = FREESTYLE.match(line)
        return match[0] if match else ""

    body: list[str] = []
    parts: list[tuple[str, str]] = []
    for mark, lines in groupby(block.lines, introducer):
        if mark:
            parts.append((mark, "\n".join(line[len(mark) :] for line in lines)))
        else:
            body.extend(lines)
    if not re.fullmatch(r"<?(=\??|\?)", "".join(mark[0] for mark, _ in parts)):
        message = (
            "a freestyle test is a body, an optional input and an expectation, each with one"
            " spelling of its introducer; put a blank line between tests"
        )
        return Remark(block.line, message, legacy=MALFORMED)
    texts = {mark[0]: text for mark, text in parts}
    input, output, error = map(texts.get, "<=?")
    first = parts[input is not None][0]
    return WrittenTest(block.line, block.end_line, "\n".join(body), input, output, error, first)


def _syntax_error(line: int, marks: str) -> Remark:
    legacy = MALFORMED
    if ">" in marks:
        message = "a pragma and a test share this block; put a blank line between them"
    elif "*" in marks:
        message = "this block mixes freestyle introducers with the others; keep to one style"
    elif re.fullmatch(r"\|*\+*", marks):
        message = 'this test has no expectation; end it with "= output" or "? error", same indent'
        if "+" not in marks:
            legacy = "test body must be followed by expectation or test input"
    elif re.fullmatch(r"=+|\?+", marks):
        message = 'this expectation has no test; put "| body" right above it, same indent'
        legacy = "expectation must be preceded by test body or test input"
    else:
        message = (
            'a test is "| body", then "+ input" if any, then "= output", "? error" or both;'
            " keep that order, and put a blank line between tests"
        )
    return Remark(line, message, legacy=legacy)
