"""The `Options` pragma, for the Markdown formats that have no other pragma."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile

from falderal_py.documents.markdown.fence import wrappers
from falderal_py.documents.markdown.outline import Outline, blanked
from falderal_py.documents.options import split_options
from falderal_py.documents.pragma import Pragma, SetOptions
from falderal_py.documents.source import Source
from falderal_py.model.problems import Remark

_OPTIONS = re.compile(r"(?P<margin>[\s>]*+)->\s*Options\s+(?=[\w-]+\s*=)")
_ARROW = re.compile(r"(?: {4}|\t)->")
_MISPLACED = "ignored: this looks like a pragma; indent it by four spaces, outside any quote"


def section_options(source: Source, outline: Outline | None = None) -> Iterator[Pragma | Remark]:
    """One in a fence is a part of that fence's text."""
    if "Options" not in source.text:
        return
    fences = (outline or source.outline()).fences
    wrapping = {fence.line for fence in wrappers(fences)}
    lines = blanked(source.lines(), (each.lines for each in fences if each.line not in wrapping))
    for number, line in enumerate(lines, 1):
        if not (start := _OPTIONS.match(line)):
            continue
        if _ARROW.match(line):
            yield _pragma(number, [line[start.end() :], *_continued(lines, number)])
        else:
            yield Remark(number, _MISPLACED, "warning")


def _continued(lines: list[str], number: int) -> list[str]:
    """The text of the lines that continue the pragma on this line."""
    below = (lines[index] for index in range(number, len(lines)))
    ours = takewhile(lambda line: _ARROW.match(line) and not _OPTIONS.match(line), below)
    return [line.partition("->")[2] for line in ours]


def _pragma(line: int, parts: list[str]) -> Pragma | Remark:
    try:
        return Pragma(line, line + len(parts) - 1, SetOptions(split_options(" ".join(parts))))
    except ValueError as error:
        return Remark(line, str(error))
