"""Lay out a document, and after it the files that it includes, on pages that draw quickly."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from html import escape

from falderal_py.model.case import Case
from falderal_py.model.text import one_line, printable
from falderal_py.reports.html.document import (
    CasePlace,
    Close,
    HeadingPiece,
    Markup,
    Open,
    Piece,
    pieces,
)
from falderal_py.reports.html.highlighting import Highlighter
from falderal_py.reports.html.inline import Inline
from falderal_py.reports.matrix import is_bare, section_label

# The size of a page. A piece of prose weighs 1.
PAGE_WEIGHT = 3000
_CASE_WEIGHT = 5


class Pages:
    def __init__(
        self,
        path: str,
        cases: Sequence[Case],
        sources: Mapping[str, str],
        documents: Container[str],
        highlighter: Highlighter | None = None,
    ) -> None:
        self.title = ""
        self.pages: list[str] = []
        # The level, text, anchor and page of each heading.
        self.headings: list[tuple[int, str, str, int]] = []
        # For the number of each case, its page and the anchor of the heading above it.
        self.places: dict[int, tuple[int, str]] = {}
        self._parts: list[str] = []
        self._open: list[Open] = []
        self._weight = 0
        self._after_case = False
        self._slugs: Counter[str] = Counter()

        specs: dict[str, dict[int, Case]] = defaultdict(dict)
        bare: dict[int, Case] = {}
        for number, case in enumerate(cases):
            (bare if is_bare(case) else specs[case.spec])[number] = case
        for piece in _listed(bare):
            self._add(piece)
        for spec, numbered in (specs if bare else {path: {}} | specs).items():
            inline = Inline(spec, path, documents)
            stream = pieces(sources.get(spec, ""), numbered, inline, highlighter or Highlighter())
            for piece in _under_one_title(stream) if spec == path else _included(spec, stream):
                self._add(piece)
        self._turn_page()

    def _add(self, piece: Piece) -> None:
        if self._is_full_before(piece):
            self._turn_page()
        self._weight += _CASE_WEIGHT if isinstance(piece, CasePlace) else 1
        self._after_case = isinstance(piece, CasePlace)
        match piece:
            case CasePlace():
                self._add_case(piece)
            case HeadingPiece():
                self._add_heading(piece)
            case Open(html):
                self._open.append(piece)
                self._parts.append(html)
            case Close(tag):
                self._open.pop()
                self._parts.append(f"</{tag}>")
            case Markup(html):
                self._parts.append(html)

    def _add_case(self, place: CasePlace) -> None:
        if place.fence:
            self._parts.append(f"<i data-case={place.number} data-fence={place.fence}></i>")
            return
        anchor = self.headings[-1][2] if self.headings else ""
        self.places[place.number] = len(self.pages), anchor
        self._parts.append(f"<i data-case={place.number}></i>")

    def _add_heading(self, heading: HeadingPiece) -> None:
        is_first = not (self.title or self.headings or self.places)
        if heading.level == 1 and is_first:
            self.title = heading.text
            return
        anchor, level = self._anchor(heading.text), min(max(heading.level, 2), 6)
        self.headings.append((level, heading.text, anchor, len(self.pages)))
        self._parts.append(f'<h{level} data-anchor="{anchor}">{heading.html}</h{level}>')

    def _is_full_before(self, piece: Piece) -> bool:
        """A page ends best at a heading, or else after a case: the next needs its description."""
        if isinstance(piece, HeadingPiece):
            return self._weight > PAGE_WEIGHT * 0.8
        if self._after_case:
            return self._weight > PAGE_WEIGHT and not isinstance(piece, Close)
        return self._weight > PAGE_WEIGHT * 1.5 and not isinstance(piece, Close)

    def _turn_page(self) -> None:
        self._parts += [f"</{container.tag}>" for container in reversed(self._open)]
        self.pages.append("".join(self._parts))
        self._parts = [container.html for container in self._open]
        self._weight = 0

    def _anchor(self, text: str) -> str:
        """Anchors are made as on GitHub, so that a document's links to its own sections work."""
        anchor = slug = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") or "section"
        while anchor in self._slugs:
            self._slugs[slug] += 1
            anchor = f"{slug}-{self._slugs[slug]}"
        self._slugs[anchor] = 0
        return anchor


def _under_one_title(stream: Iterable[Piece]) -> Iterable[Piece]:
    """Only the title is shown at level 1. Where chapters use that level too, all move down."""
    whole = list(stream)
    headings = [piece for piece in whole if isinstance(piece, HeadingPiece)]
    if not any(heading.level == 1 for heading in headings[1:]):
        return whole
    title = headings[0] if headings[0].level == 1 else None
    return (
        piece._replace(level=piece.level + 1)
        if isinstance(piece, HeadingPiece) and piece is not title
        else piece
        for piece in whole
    )


def _listed(cases: Mapping[int, Case]) -> Iterator[Piece]:
    """Cases with no prose around them, under their sections and descriptions."""
    section: tuple[str, ...] = ()
    description = ""
    for number, case in cases.items():
        if case.section != section:
            section, label = case.section, one_line(section_label(case))
            yield HeadingPiece(2, label, escape(label))
        if case.description not in ("", description, *section):
            yield Markup(f"<p>{escape(printable(case.description))}</p>")
        description = case.description
        yield CasePlace(number)


def _included(spec: str, stream: Iterable[Piece]) -> Iterator[Piece]:
    """Only the sections with a case that was included, and the headings above them."""
    label = f"Included from {one_line(spec)}"
    yield HeadingPiece(2, label, escape(label))
    above: list[HeadingPiece] = []
    for heading, content in _sections(stream):
        if heading:
            level = heading.level + 1
            above = [outer for outer in above if outer.level < level]
            above.append(heading._replace(level=level))
        if any(isinstance(piece, CasePlace) for piece in content):
            # The file's own title would only repeat the label.
            yield from (outer for outer in above if outer.level > 2)
            yield from content
            above = []


def _sections(stream: Iterable[Piece]) -> Iterator[tuple[HeadingPiece | None, list[Piece]]]:
    heading: HeadingPiece | None = None
    content: list[Piece] = []
    depth = 0
    for piece in stream:
        depth += isinstance(piece, Open) - isinstance(piece, Close)
        if isinstance(piece, HeadingPiece) and not depth:
            yield heading, content
            heading, content = piece, []
        else:
            content.append(piece)
    yield heading, content
