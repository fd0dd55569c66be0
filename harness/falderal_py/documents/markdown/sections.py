"""What a document's prose says about an example: its section, and its description."""

from __future__ import annotations

import re
import sys
from bisect import bisect
from collections.abc import Iterator
from typing import NamedTuple

from falderal_py.documents.markdown.outline import Heading, Outline, blanked

_MAX_DESCRIPTION_LINES = 12
_NOT_PROSE = re.compile(r"[\s>]*(?:```.*|~~~.*|<!--|-->)?\s*")


class DoubtfulSection(NamedTuple):
    """What would be a section, to a reader who sees its heading."""

    path: str
    title: str
    lines: range


def doubtful_sections(path: str, outline: Outline) -> Iterator[DoubtfulSection]:
    for heading in outline.doubtful:
        later = outline.headings[bisect(outline.headings, heading) :]
        end = next((each.line for each in later if each.level <= heading.level), sys.maxsize)
        yield DoubtfulSection(path, heading.title, range(heading.line, end))


class Prose:
    """Walks down a document once: call `advance` with each block, in order."""

    def __init__(self, lines: list[str], outline: Outline) -> None:
        headings = outline.headings
        self._lines = blanked(lines, [outline.front_matter])
        self._ahead = headings[::-1]
        self.enclosing: list[Heading] = []
        self._read = 0
        self._titled = _first_heading_is_title(outline)
        self.description = ""
        # Every heading that encloses this place, and the same without the document's title.
        self.scope: tuple[str, ...] = ()
        self.section: tuple[str, ...] = ()

    def pass_headings(self, line: int) -> None:
        while self._ahead and self._ahead[-1].line < line:
            self._enter(self._ahead.pop())

    def advance(self, line: int, end_line: int) -> None:
        self.pass_headings(line)
        between = self._lines[self._read : line - 1]
        self._read = end_line
        if any(between):
            kept = ["" if _NOT_PROSE.fullmatch(text) else text.rstrip() for text in between]
            text = "\n".join(kept).strip().split("\n")[-_MAX_DESCRIPTION_LINES:]
            self.description = "\n".join(text).strip() or self.description

    def _enter(self, heading: Heading) -> None:
        self.enclosing = [
            *(outer for outer in self.enclosing if outer.level < heading.level),
            heading,
        ]
        self._read = heading.end_line
        self.description = heading.title
        self.scope = tuple(outer.title for outer in self.enclosing)
        self.section = self.scope[self._titled :] or self.scope


def _first_heading_is_title(outline: Outline) -> bool:
    levels = [heading.level for heading in outline.headings]
    if not levels or (outline.title and levels[0] > 1):
        return False
    return all(level > levels[0] for level in levels[1:])
