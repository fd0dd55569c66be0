"""Read one block's lines as an example, a pragma, or ordinary text."""

from __future__ import annotations

import re
from itertools import groupby
from typing import Literal, NamedTuple

from falderal_py.model.problems import Remark

# A bare introducer is what an editor leaves of an empty line when it trims trailing spaces.
_INTRODUCERS = {"->": ">"} | {mark + space: mark for mark in "|+=?" for space in ("", " ")}
FREESTYLE = re.compile(r"(?:<={1,3}|={1,3}>|\?{1,3}>) ")
_EXAMPLE = re.compile(r"(\|*)(\+*)(=+|\?+)")
_MALFORMED = "incorrectly formatted test block"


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


class Example(NamedTuple):
    """A test as it is written. Its expectation is the last lines, each after `introducer`."""

    line: int
    end_line: int
    # None when it reuses the last body.
    body: str | None
    input: str | None
    kind: Literal["output", "error"]
    expected: str
    introducer: str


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


def read_block(block: Block) -> Example | PragmaText | Remark | None:
    """None is ordinary text, and a remark is a syntax error."""
    lines = block.lines
    if FREESTYLE.match(lines[-1]):
        return _read_freestyle(block)
    marks = shape(lines)
    if "." in marks:
        return None
    if not marks.strip(">"):
        return PragmaText(block.line, block.end_line, [line[2:] for line in lines])
    match = _EXAMPLE.fullmatch(marks)
    if not match or match.start(3) == 0:
        return _syntax_error(block.line, marks)
    texts = [line[2:] for line in lines]
    body_end, input_end = match.end(1), match.end(2)
    return Example(
        block.line,
        block.end_line,
        "\n".join(texts[:body_end]) if match[1] else None,
        "\n".join(texts[body_end:input_end]) if match[2] else None,
        "output" if marks[-1] == "=" else "error",
        "\n".join(texts[input_end:]),
        marks[-1] + " ",
    )


def _read_freestyle(block: Block) -> Example | Remark:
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
    if not re.fullmatch("<?[=?]", "".join(mark[0] for mark, _ in parts)):
        message = (
            "a freestyle test is a body, an optional input and one expectation, each with one"
            " spelling of its introducer; put a blank line between tests"
        )
        return Remark(block.line, message, legacy=_MALFORMED)
    mark, expected = parts[-1]
    return Example(
        block.line,
        block.end_line,
        "\n".join(body),
        parts[0][1] if len(parts) == 2 else None,
        "output" if mark[0] == "=" else "error",
        expected,
        mark,
    )


def _syntax_error(line: int, marks: str) -> Remark:
    legacy = _MALFORMED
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
            'a test is "| body", then "+ input" if any, then either "= output" or "? error";'
            " keep that order, and put a blank line between tests"
        )
    return Remark(line, message, legacy=legacy)
