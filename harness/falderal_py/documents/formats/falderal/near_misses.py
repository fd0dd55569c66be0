"""Warn about what looks like a test or a pragma, but is not read as one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby

from falderal_py.documents.formats.falderal.blocks import INDENT, TAG, Parsed
from falderal_py.documents.formats.falderal.pragmas import KEYWORD
from falderal_py.documents.outline import Fence
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import Remark

# Whatever can stand left of an introducer: blanks, quote marks, a list's bullet, a comment's start.
_LINE = re.compile(
    r"(?P<margin>(?:[\s>\ufeff\u200b]|(?:--|//|[#;%]+)(?=  |\t)"
    r"|(?:[-*]|\d+[.)]|<!--)(?=\s)|\+(?=\s+(?:\||->)))*+)"
    r"(?:(?P<free>(?:=+|\?+)>(?=[\s\w(\"']|$))|(?P<arrow>->)|(?P<test>\||\+(?=\s))"
    r"|(?P<expectation>[=?]{1,2}(?![=?])))"
)
_OPENER = re.compile(rf"[\s>*+\-\d.)]*+(`{{3,}}|~{{3,}})\s*{TAG}\s*$")


def find_near_misses(
    lines: list[str], fences: list[Fence], items: list[Parsed]
) -> Iterator[Remark]:
    taken = bytearray(len(lines) + 2)
    for item in items:
        if not isinstance(item, Remark):
            taken[item.line : item.end_line + 1] = b"\1" * (item.end_line - item.line + 1)
    remarked = {item.line for item in items if isinstance(item, Remark)}
    prose = ["" if taken[number] else line for number, line in enumerate(lines, 1)]
    for fence in fences:
        yield from _check_fence(fence, lines)
        if fence.tag == TAG or (fence.tag and fence.closed):  # Its content is meant as it is.
            prose[fence.line - 1 : fence.last_line] = [""] * (fence.last_line - fence.line + 1)
    number = 1
    for filled, group in groupby(prose, lambda line: bool(line.strip())):
        run = list(group)
        if filled and remarked.isdisjoint(range(number, number + len(run))):
            yield from _check_run(run, number, taken)
        number += len(run)


def _check_fence(fence: Fence, lines: list[str]) -> Iterator[Remark]:
    if fence.tag == TAG:
        return
    if near := suggestion(fence.tag, [TAG], 0.7):
        yield Remark(fence.line, f'ignored: unknown fence tag "{fence.tag}"{near}', "warning")
    for number in range(fence.line + 1, fence.last_line + 1):
        inner = _OPENER.match(lines[number - 1])
        # Whoever shows a fence inside a fence closes the outer one, with another marker.
        if inner and (inner[1].startswith(fence.marker) or not fence.closed):
            message = f"ignored: inside the fence of line {fence.line}; close that one first"
            yield Remark(number, message, "warning")


def _check_run(run: list[str], first: int, taken: bytearray) -> Iterator[Remark]:
    """At most one warning for a run of lines."""
    start: int | None = None
    for index, line in enumerate(run):
        number, match = first + index, _LINE.match(line)
        if not match:
            if _OPENER.match(line):
                message = "ignored: Markdown sees no fence here; check its indent and nesting"
                yield Remark(number, message, "warning")
                return
            continue
        kind = match.lastgroup
        if kind == "test" and start is None:
            start = index
        if kind == "arrow":
            if KEYWORD.match(line, match.end()):
                yield _miss(run, first, index, index, "a pragma")
                return
        elif kind == "free" or (kind == "expectation" and start is not None):
            yield _miss(run, first, index if start is None else start, index, "a test")
            return
        elif taken[number - 1] or (taken[number + 1] and index == len(run) - 1):
            yield _miss(run, first, index, index, "a line of the test beside it")
            return


def _miss(run: list[str], first: int, start: int, stop: int, what: str) -> Remark:
    why = _cause(run[start : stop + 1])
    return Remark(first + start, f"ignored: this looks like {what}, but {why}", "warning")


def _cause(lines: list[str]) -> str:
    for match in filter(None, map(_LINE.match, lines)):
        margin, after = match["margin"], match.string[match.end() : match.end() + 1]
        if odd := re.search(r"[^\x20-\x7e\t]", margin + after.strip(after.strip())):
            name = "a non-breaking space" if odd[0] in "\xa0\u202f" else "an invisible character"
            return f"it has {name} (U+{ord(odd[0]):04X}); use ordinary spaces"
        if margin.strip():
            return f"it is in a list, a quote or a comment; put it in a {TAG} fence"
        if margin not in (INDENT, "\t"):
            return f"it is indented by {len(margin.expandtabs(4))}; indent it by four spaces"
        if match["expectation"] and len(match["expectation"]) > 1:
            return f'"{match["expectation"]}" is no introducer; write "{match["expectation"][0]}"'
        if match.lastgroup != "arrow" and after != " " and (after or match.lastgroup == "free"):
            return f'"{match[0].strip()}" lacks the space after it; add one'
    return "a line of its block has no introducer; add one, or set that line off with a blank line"
