"""Render a file as a stream of pieces, with a slot in the place of each case.

Markdown knows nothing of cases. So the lines of each case are blanked, which ends
a paragraph but no list or fence, and the slots go in afterwards by line number.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from html import escape
from pathlib import PurePosixPath
from typing import NamedTuple

from markdown_it.token import Token

from falderal_py.documents.markdown.fence import wrappers
from falderal_py.documents.markdown.outline import (
    Outline,
    blanked,
    lines_of,
    read_outline,
    without_attributes,
)
from falderal_py.model.case import Case
from falderal_py.model.text import printable
from falderal_py.reports.html.highlighting import Highlighter, known
from falderal_py.reports.html.inline import MARKDOWN, Inline

_MARKDOWN_SUFFIXES = {"", ".md", ".markdown", ".mdown", ".mkd", ".falderal"}
_WITH_TEXT = ("heading_open", "paragraph_open", "th_open", "td_open", "dt_open")
_UNSHOWN = ("attrs_block", "front_matter")
_FENCE = re.compile(r"[-*+.)\d \t>]*+(?:```|~~~|:::)")
_QUOTED = re.compile(r"[-*+.)\d \t]*>")
_QUOTE_MARKS = re.compile(r"[ \t>]*")


class Markup(NamedTuple):
    html: str


class Open(NamedTuple):
    html: str
    tag: str


class Close(NamedTuple):
    tag: str


class HeadingPiece(NamedTuple):
    level: int
    text: str
    html: str


class CasePlace(NamedTuple):
    number: int
    # Which of a session's fences it is.
    fence: int = 0


Piece = Markup | Open | Close | HeadingPiece | CasePlace


def pieces(
    source: str, cases: Mapping[int, Case], inline: Inline, highlighter: Highlighter
) -> Iterator[Piece]:
    """Each of the numbered `cases` gets one slot, even if its lines are not in `source`."""
    text, slots = printable(source), _Slots(cases, highlighter)
    lines = text.split("\n")
    fenced, others = _by_shape(cases.values(), lines)
    if fenced or PurePosixPath(inline.spec).suffix.lower() in _MARKDOWN_SUFFIXES:
        outline = read_outline(text)
        if outline.title:
            yield HeadingPiece(1, outline.title, escape(outline.title))
        hidden = [outline.front_matter, *outline.comments, *_fences_of(fenced, outline)]
        yield from _Renderer(outline, slots, inline).blocks(
            blanked(_without(others, lines), hidden)
        )
    else:
        yield from slots.among(_without(others, lines), 0)
    yield from slots.before(float("inf"))


def fences(case: Case) -> list[range]:
    """The lines that a case takes up. A session has one range for each of its fences."""
    if not case.entries:
        return [range(case.line, case.end_line + 1)]
    spans: list[range] = []
    for entry in case.entries:
        start = spans.pop().start if spans and spans[-1].stop == entry.line else entry.line
        spans.append(range(start, entry.end_line + 1))
    return spans


def _by_shape(cases: Collection[Case], lines: list[str]) -> tuple[list[Case], list[Case]]:
    """The cases that are made of whole fences, and the others."""
    openers = {number for number, line in enumerate(lines, 1) if _FENCE.match(line)}
    fenced = [case for case in cases if case.line in openers]
    return fenced, [case for case in cases if case.line not in openers]


def _fences_of(cases: Iterable[Case], outline: Outline) -> Iterator[range]:
    """Prose between the fences of one case stays."""
    taken = {line for case in cases for line in range(case.line, case.end_line + 1)}
    return (fence.lines for fence in outline.fences if fence.line in taken)


def _without(cases: Iterable[Case], lines: list[str]) -> list[str]:
    for span in (span for case in cases for span in fences(case)):
        # A fence in a quote needs its marks to stay open.
        quoted = 2 <= span.start <= len(lines) and _QUOTED.match(lines[span.start - 2])
        for index in range(max(span.start - 1, 0), min(span.stop - 1, len(lines))):
            marks = _QUOTE_MARKS.match(lines[index]) if quoted else None
            lines[index] = marks[0] if marks else ""
    return lines


class _Slots:
    """The cases that are still to be placed. Lines count from 0 here, as markdown-it's do."""

    def __init__(self, cases: Mapping[int, Case], highlighter: Highlighter) -> None:
        self._highlighter = highlighter
        self.waiting = deque(
            sorted(
                (span.start - 1, CasePlace(number, fence), span.stop - 1)
                for number, case in cases.items()
                for fence, span in enumerate(fences(case))
            )
        )
        self.taken = 0

    def before(self, line: float) -> Iterator[CasePlace]:
        while self.waiting and self.waiting[0][0] < line:
            _, place, end = self.waiting.popleft()
            self.taken = max(self.taken, end)
            yield place

    def among(self, code: list[str], start: int, language: str = "") -> Iterator[Piece]:
        """Lines of code that begin at line `start`, split where a case stands among them."""
        while self.waiting and (line := self.waiting[0][0]) < start + len(code):
            above = code[max(self.taken - start, 0) : max(line - start, 0)]
            yield from self._verbatim(above, language)
            yield from self.before(line + 1)
        yield from self._verbatim(code[max(self.taken - start, 0) :], language)

    def _verbatim(self, lines: list[str], language: str) -> Iterator[Markup]:
        filled = [index for index, line in enumerate(lines) if line.strip()]
        if not filled:
            return
        text = "\n".join(lines[filled[0] : filled[-1] + 1])
        pragmas = all(lines[index].lstrip().startswith("->") for index in filled)
        attributes = f'class="{"pragma" if pragmas else "code"}"'
        if colours := self._highlighter.colours(text, language):
            attributes += f' data-colours="{colours}"'
        yield Markup(f"<pre {attributes}>{escape(text, quote=False)}</pre>")


class _Renderer:
    def __init__(self, outline: Outline, slots: _Slots, inline: Inline) -> None:
        self._slots, self._inline = slots, inline
        self._heading_ends = {heading.end_line for heading in outline.headings}
        self._languages = {fence.line: known(fence.language) for fence in outline.fences}
        self._wrappers = {fence.line: fence for fence in wrappers(outline.fences)}

    def blocks(self, lines: list[str], offset: int = 0) -> Iterator[Piece]:
        """`offset` lines of the file come before these."""
        parsed: list[Token] = []
        MARKDOWN.block.parse("\n".join(lines), MARKDOWN, self._inline.env, parsed)
        for token in parsed:
            token.map = token.map and [line + offset for line in token.map]
        tokens = deque(token for token in parsed if token.type not in _UNSHOWN)
        while tokens:
            token = tokens.popleft()
            yield from self._slots.before(_start(token))
            if token.type in ("code_block", "fence", "colon_fence"):
                yield from self._code(token)
            elif token.type in _WITH_TEXT:
                yield self._text(token, tokens.popleft().content)
                tokens.popleft()
            else:
                yield from self._structure(token, tokens)

    def _code(self, token: Token) -> Iterator[Piece]:
        code = token.content.removesuffix("\n").split("\n")
        start = _start(token) + (token.type != "code_block")
        if wrapper := self._wrappers.pop(start, None):
            yield from self._aside(wrapper.info.partition("}")[2] or wrapper.language)
            skipped = wrapper.first_line - wrapper.line - 1
            yield from self.blocks(code[skipped:], start + skipped)
            yield Close("blockquote")
        else:
            yield from self._slots.among(code, start, self._languages.get(start, ""))

    def _text(self, token: Token, text: str) -> Piece:
        if token.type == "heading_open":
            if token.level or lines_of(token)[-1] in self._heading_ends:
                text = without_attributes(text)
                inline = self._inline
                return HeadingPiece(int(token.tag[1]), inline.plain(text), inline.html(text))
            token.tag = "p"  # It is in a block of HTML, which is shown as text.
        html = self._inline.html(text)
        return Markup(html if token.hidden else f"{_tag(token)}{html}</{token.tag}>")

    def _structure(self, token: Token, following: deque[Token]) -> Iterator[Piece]:
        if token.type == "container_open":
            yield from self._aside(token.info)
        elif token.nesting == -1:
            # Nothing may stand between two items, so a case there joins the first.
            if following and following[0].type == "list_item_open":
                yield from self._slots.before(_start(following[0]))
            yield Close(token.tag)
        else:
            yield Open(_tag(token), token.tag) if token.nesting else Markup(_tag(token))

    def _aside(self, label: str) -> Iterator[Piece]:
        """Opens an admonition. Its title is the quoted part of its label, if there is one."""
        title = re.sub(r'^[\w -]*"(.*)"$', r"\1", label.strip())
        yield Open("<blockquote>", "blockquote")
        yield Markup(f"<p><strong>{self._inline.html(title)}</strong></p>")


def _start(token: Token) -> int:
    return token.map[0] if token.map else 0


def _tag(token: Token) -> str:
    attributes = "".join(f' {name}="{escape(str(value))}"' for name, value in token.attrs.items())
    return f"<{token.tag}{attributes}>"
