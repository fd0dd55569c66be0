"""Find the fences and headings of a spec line by line, as its own runner does.

A Markdown parser would let a stray line of the prose open a fence that swallows examples. Here a
fence of the prose counts only if it is closed before the next example.
"""

from __future__ import annotations

import re
from functools import lru_cache

from falderal_py.documents.markdown.fence import Fence, read_fence, without_margin
from falderal_py.documents.markdown.outline import Heading, Outline, plain_title, title_in

# The length of the spec's own markers, which no illustration can hold.
_SPEC_MARKER = 32
_OPENER = re.compile(
    r"(?:[\s>*+-]|\d+[.)]|(?:\[\^[^\]]+\])?:(?=\s))*+"
    r"(`{3,}+(?!.*`)|~{3,}+|:{3,}+(?= *\{(?:code|sourcecode)))"
)
_ATX = re.compile(r" {0,3}(#{1,6})(?:[ \t]+(.*))?")
_UNDERLINE = re.compile(r" {0,3}(?:=+|-+)[ \t]*")
_PARAGRAPH = re.compile(r" {0,3}(?![-*+]\s|\d+[.)]\s|[>#]|<[!/A-Za-z]|[-*_= ]+$)\S")
_ATTRIBUTES = re.compile(r"[\s>]*(\{.*\})\s*")
_FRONT_MATTER = re.compile(
    r"---+[ \t]*\n(?:#.*\n|\n)*+[\w\"'-][^\n:]*:\s(?s:.*?)(?<=\n)(?:---+|\.\.\.)[ \t]*\n"
    r"|\+\+\+[ \t]*\n(?s:.*?)\n\+\+\+[ \t]*\n"
)


class Scan:
    """The examples are the fences with this tag, or with "" all of them."""

    def __init__(self, text: str, tag: str) -> None:
        self._lines, self.tag = text.removesuffix("\n").split("\n"), tag
        front = _FRONT_MATTER.match(text)
        length = front[0].count("\n") if front else 0
        self.outline = Outline([], [], title_in(self._lines[:length]), range(1, length + 1))
        # The first line that seemed to open a fence, and did not.
        self.stray = len(self._lines)
        # For each kind of opener, the line up to which it is known to stay open.
        self._open_until: dict[object, int] = {}
        self._in_comment = False
        self._paragraph: list[str] = []
        number = 1
        while number <= len(self._lines):
            number = self._take(number) + 1

    def is_example(self, fence: Fence) -> bool:
        return not self.tag or fence.is_tagged(self.tag)

    def _take(self, number: int) -> int:
        """Gives the last line of what starts at this one."""
        opener = self._opener(number)
        if not opener or opener.holds_markdown:
            if number not in self.outline.front_matter:
                self._take_prose(number, self._lines[number - 1])
            return number
        self._paragraph = []
        if last := self._last_line(opener):
            self.outline.fences.append(self._fence(number, last, True, opener.marker))
            return last + 1
        if self.is_example(opener):
            self.outline.fences.append(opener)
        self.stray = min(self.stray, number)
        return number

    def _opener(self, number: int) -> Fence | None:
        """A fence with no content yet."""
        match = _OPENER.match(self._lines[number - 1])
        return self._fence(number, number, False, match[1]) if match else None

    def _fence(self, line: int, last_line: int, closed: bool, marker: str) -> Fence:
        above = _ATTRIBUTES.fullmatch(self._lines[line - 2]) if line > 1 else None
        return read_fence(self._lines, line, last_line, closed, marker, above[1] if above else "")

    def _last_line(self, opener: Fence) -> int | None:
        key = opener.marker, self.is_example(opener), bool(opener.info), opener.margin
        if opener.line < self._open_until.get(key, 0):
            return None
        for number in range(opener.line + 1, len(self._lines) + 1):
            line = self._lines[number - 1]
            if "```" not in line and "~~~" not in line and ":::" not in line:
                continue
            if _closes(line, opener):
                return number - 1
            if self._interrupts(number, opener):
                self._open_until[key] = number
                return None
        self._open_until[key] = len(self._lines) + 1
        return None

    def _interrupts(self, number: int, outer: Fence) -> bool:
        """Whether this line opens an example that the outer fence cannot be showing."""
        inner = self._opener(number) if self.tag else None
        if not inner or not self.is_example(inner):
            return False
        if self.is_example(outer):
            is_alike = (inner.marker, inner.margin) == (outer.marker, outer.margin)
            return is_alike or len(inner.margin) < len(outer.margin)
        is_rule = outer.marker[0] == "~" and not outer.info
        return is_rule or len(inner.marker) >= _SPEC_MARKER or inner.marker.startswith(outer.marker)

    def _take_prose(self, number: int, line: str) -> None:
        above, self._paragraph = self._paragraph, []
        if self._in_comment or line.lstrip().startswith("<!--"):
            self._in_comment = "-->" not in line
        elif atx := _ATX.fullmatch(line):
            title = re.sub(r"(?:^|\s)#+$", "", (atx[2] or "").rstrip())
            self.outline.headings.append(Heading(number, number, len(atx[1]), plain_title(title)))
        elif above and _UNDERLINE.fullmatch(line):
            title, level = plain_title(" ".join(above)), 1 if "=" in line else 2
            self.outline.headings.append(Heading(number - len(above), number, level, title))
        elif _PARAGRAPH.match(line):
            above.append(line)
            self._paragraph = above


def _closes(line: str, opener: Fence) -> bool:
    text = without_margin([line], opener.margin)[0].rstrip(" \t")
    mark = text.lstrip(" ")
    is_marker = mark.startswith(opener.marker) and not mark.strip(opener.marker[0])
    return is_marker and len(text) - len(mark) < 4


scan = lru_cache(maxsize=2)(Scan)  # The format and the reader both ask, perhaps for two tags.
