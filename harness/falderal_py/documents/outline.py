"""What Markdown knows about a document: where its headings and its fences are."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_TEST_LINE = re.compile(r"(?m)^(?: {4}|\t)(?:[|+?] |=+>? |->).*")
_MAY_HAVE_OUTLINE = re.compile(r"(?m)^ {0,3}(?:#|[=-]+[ \t]*$)|```|~~~")


class Heading(NamedTuple):
    line: int
    end_line: int
    level: int
    title: str


class Fence(NamedTuple):
    """`line` has the opening `marker`; the content is the lines after it, up to `last_line`."""

    line: int
    last_line: int
    closed: bool
    marker: str
    tag: str
    # What follows the tag.
    attributes: str = ""


class Outline(NamedTuple):
    headings: list[Heading]
    fences: list[Fence]


@cache
def _parser() -> MarkdownIt:
    from markdown_it import MarkdownIt

    # Without HTML, a fence counts inside a comment or a <details>, as an indented block does.
    return MarkdownIt("commonmark", {"html": False}).disable(["inline", "reference"])


@lru_cache(maxsize=1)  # The format and the reader both ask.
def read_outline(text: str) -> Outline:
    outline = Outline([], [])
    # Blanking the tests is faster, and keeps them out of a heading that they touch.
    text = _TEST_LINE.sub("", text).removesuffix("\n") + "\n"
    if not _MAY_HAVE_OUTLINE.search(text):
        return outline
    tokens = _parser().parse(text)
    for index, token in enumerate(tokens):
        start, end = token.map or (0, 0)
        if token.type == "heading_open" and token.level == 0:
            title = plain_title(tokens[index + 1].content)
            outline.headings.append(Heading(start + 1, end, int(token.tag[1]), title))
        elif token.type == "fence":
            last = start + 1 + token.content.count("\n")
            tag, attributes, *_ = [*token.info.split(maxsplit=1), "", ""]
            fence = Fence(start + 1, last, last < end, token.markup, tag, attributes)
            outline.fences.append(fence)
    return outline


def plain_title(markdown: str) -> str:
    return " ".join(markdown.replace("`", "").split())
