"""Render a file as a stream of pieces, with a slot in the place of each case.

Markdown has no notion of where a case may sit. So the lines of each case are blanked, which ends
a paragraph but no list or fence, and the slots go in afterwards by line number.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from pathlib import PurePosixPath
from typing import NamedTuple

from markdown_it.token import Token

from falderal_py.model.case import Case
from falderal_py.model.text import printable
from falderal_py.reports.html.inline import MARKDOWN, Inline

_MARKDOWN_SUFFIXES = {"", ".md", ".markdown", ".mdown", ".mkd", ".falderal"}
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


Piece = Markup | Open | Close | HeadingPiece | CasePlace


def pieces(source: str, cases: Mapping[int, Case], inline: Inline) -> Iterator[Piece]:
    """Each of the numbered `cases` gets one slot, even if its lines are not in `source`."""
    lines = _without(cases.values(), printable(source).split("\n"))
    slots = _Slots(cases)
    if PurePosixPath(inline.spec).suffix.lower() in _MARKDOWN_SUFFIXES:
        tokens: list[Token] = []
        MARKDOWN.block.parse("\n".join(lines), MARKDOWN, inline.env, tokens)
        yield from _blocks(deque(tokens), slots, inline)
    else:
        yield from slots.among(lines, 0)
    yield from slots.before(float("inf"))


def _without(cases: Iterable[Case], lines: list[str]) -> list[str]:
    for case in cases:
        # A fence in a quote needs its marks to stay open.
        quoted = 2 <= case.line <= len(lines) and _QUOTED.match(lines[case.line - 2])
        for index in range(max(case.line - 1, 0), min(case.end_line, len(lines))):
            marks = _QUOTE_MARKS.match(lines[index]) if quoted else None
            lines[index] = marks[0] if marks else ""
    return lines


class _Slots:
    """The cases yet to be placed. Lines count from 0 here, as markdown-it's do."""

    def __init__(self, cases: Mapping[int, Case]) -> None:
        self.waiting = deque(
            sorted((c.line - 1, number, c.end_line) for number, c in cases.items())
        )
        self.taken = 0

    def before(self, line: float) -> Iterator[CasePlace]:
        while self.waiting and self.waiting[0][0] < line:
            _, number, end = self.waiting.popleft()
            self.taken = max(self.taken, end)
            yield CasePlace(number)

    def among(self, code: list[str], start: int) -> Iterator[Piece]:
        """Verbatim lines from line `start` on, parted by the cases in them."""
        while self.waiting and (line := self.waiting[0][0]) < start + len(code):
            yield from _verbatim(code[max(self.taken - start, 0) : max(line - start, 0)])
            yield from self.before(line + 1)
        yield from _verbatim(code[max(self.taken - start, 0) :])


def _verbatim(lines: list[str]) -> Iterator[Markup]:
    filled = [index for index, line in enumerate(lines) if line.strip()]
    if filled:
        text = escape("\n".join(lines[filled[0] : filled[-1] + 1]), quote=False)
        pragmas = all(lines[index].lstrip().startswith("->") for index in filled)
        yield Markup(f'<pre class="{"pragma" if pragmas else "code"}">{text}</pre>')


def _blocks(tokens: deque[Token], slots: _Slots, inline: Inline) -> Iterator[Piece]:
    while tokens:
        token = tokens.popleft()
        start = token.map[0] if token.map else 0
        yield from slots.before(start)
        if token.type in ("code_block", "fence"):
            code = token.content.removesuffix("\n").split("\n")
            yield from slots.among(code, start + (token.type == "fence"))
        elif token.type in ("heading_open", "paragraph_open", "th_open", "td_open"):
            text = tokens.popleft().content
            tokens.popleft()
            html = inline.html(text)
            if token.type == "heading_open":
                yield HeadingPiece(int(token.tag[1]), inline.plain(text), html)
            else:
                yield Markup(html if token.hidden else f"{_tag(token)}{html}</{token.tag}>")
        elif token.nesting == -1:
            # Nothing may stand between two items, so a case there joins the first.
            if tokens and tokens[0].type == "list_item_open" and tokens[0].map:
                yield from slots.before(tokens[0].map[0])
            yield Close(token.tag)
        else:
            yield Open(_tag(token), token.tag) if token.nesting else Markup(_tag(token))


def _tag(token: Token) -> str:
    attributes = "".join(f' {name}="{escape(str(value))}"' for name, value in token.attrs.items())
    return f"<{token.tag}{attributes}>"
