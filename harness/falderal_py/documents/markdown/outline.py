"""What Markdown knows about a document: its title, and where its headings and its fences are."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from falderal_py.documents.markdown.fence import Fence, read_fence

if TYPE_CHECKING:
    from markdown_it.token import Token

    from falderal_py.documents.markdown.parser import Parsed

_TEST_LINE = re.compile(r"(?m)^(?: {4}|\t)(?:[|+?=] |=+> |->).*")
_MAY_HAVE_OUTLINE = re.compile(r"(?m)^ {0,3}(?:#|<!--|[=-]+[ \t]*$)|```|~~~|:::")
_TOML_FRONT_MATTER = re.compile(r"\+\+\+[ \t]*\n(?s:.*?)\n\+\+\+[ \t]*\n")
_TITLE = re.compile(r"""(?m)^title *[:=] *(?:"(.*)"|'(.*)'|(?:[>|][+-]?\n +)?(.*?)(?: +#.*)?) *$""")
# As in `# Title {#anchor .class}`.
_HEADING_ATTRIBUTES = re.compile(r" \{ ?(?:[#.:][^{}]*|-)\}$")
# Liquid's; then those of Jinja, MDX, Hugo and Obsidian, where they open on a line of their own.
_TEMPLATE_COMMENT = re.compile(
    r"(?ms)\{%-? *comment *-?%\}.*?(?:endcomment|\Z)"
    r"|^(?:\{#|\{/\*|\{\{[-< ]*/\*|%%)[ \t]*$.*?(?:#\}|\*/|^%%|\Z)"
)
_MAX_NESTED_DIRECTIVES = 20


class Heading(NamedTuple):
    line: int
    end_line: int
    level: int
    title: str


class Outline(NamedTuple):
    headings: list[Heading]
    # In order of their lines. A fence that holds Markdown comes before those in it.
    fences: list[Fence]
    # From the front matter.
    title: str = ""
    # The numbers of the lines that a reader does not see.
    front_matter: range = range(1, 1)
    comments: Sequence[range] = ()
    # What is a heading to some readers only: one in HTML, or in a template's comment.
    doubtful: Sequence[Heading] = ()


@lru_cache(maxsize=1)  # The format and the reader both ask.
def read_outline(text: str) -> Outline:
    lines = text.split("\n")
    prose = _without_tests(text)
    if not _MAY_HAVE_OUTLINE.search(prose) and not prose.startswith("+++"):
        return Outline([], [])
    tokens, html = _parse(prose)
    front = range(1, _front_matter_length(prose, tokens) + 1)
    unseen = {*front, *(line for token in html for line in lines_of(token))}
    headings = list(_headings(tokens, unseen))
    comments = [lines_of(token) for token in html if _is_comment(token, lines)]
    return Outline(
        headings,
        list(_fences(tokens, lines)),
        title_in(lines[: len(front)]),
        front,
        comments,
        _doubtful(_headings(tokens, {*front}.union(*comments)), headings, prose),
    )


def _doubtful(possible: Iterable[Heading], seen: list[Heading], text: str) -> list[Heading]:
    certain = {heading.end_line for heading in seen} - _in_template_comments(text)
    return [heading for heading in possible if heading.end_line not in certain]


def _in_template_comments(text: str) -> set[int]:
    found: set[int] = set()
    line, counted = 1, 0
    for comment in _TEMPLATE_COMMENT.finditer(text):
        line += text.count("\n", counted, comment.start())
        counted = comment.start()
        found.update(range(line, line + comment[0].count("\n") + 1))
    return found


def plain_fences(text: str) -> list[Fence]:
    """Those that a reader sees who knows only CommonMark, and none of the site builders' blocks."""
    from falderal_py.documents.markdown.parser import is_extended, parse

    fences = read_outline(text).fences
    if not is_extended(text) and not any(fence.holds_markdown for fence in fences):
        return fences
    tokens = parse(_without_tests(text), plain=True).tokens
    return list(_fences(tokens, text.split("\n"), depth=_MAX_NESTED_DIRECTIVES))


def _without_tests(text: str) -> str:
    """Blanking the tests is faster, and keeps them out of a heading that they touch."""
    return _TEST_LINE.sub("", text).removesuffix("\n") + "\n"


def plain_title(markdown: str) -> str:
    return without_attributes(" ".join(markdown.replace("`", "").split()))


def without_attributes(heading: str) -> str:
    return _HEADING_ATTRIBUTES.sub("", heading)


def lines_of(token: Token) -> range:
    start, end = token.map or (0, 0)
    return range(start + 1, end + 1)


def _parse(text: str) -> Parsed:
    from falderal_py.documents.markdown.parser import parse

    return parse(text)


def _front_matter_length(text: str, tokens: list[Token]) -> int:
    if tokens and tokens[0].type == "front_matter":
        return len(lines_of(tokens[0]))
    toml = _TOML_FRONT_MATTER.match(text)
    return toml[0].count("\n") if toml else 0


def title_in(front_matter: list[str]) -> str:
    title = _TITLE.search("\n".join(front_matter))
    return plain_title("".join(title.groups(""))) if title else ""


def _headings(tokens: list[Token], unseen: set[int]) -> Iterator[Heading]:
    """What looks like a heading in front matter, a comment or other HTML is none."""
    for index, token in enumerate(tokens):
        if token.type == "heading_open" and token.level == 0:
            # An underlined heading may seem to start in a comment that is right above it.
            numbered = zip(lines_of(token), tokens[index + 1].content.split("\n"), strict=False)
            seen = {line: text for line, text in numbered if line not in unseen}
            if seen:
                title = plain_title(" ".join(seen.values()))
                yield Heading(min(seen), lines_of(token)[-1], int(token.tag[1]), title)


def _fences(
    tokens: list[Token], lines: list[str], offset: int = 0, depth: int = 0
) -> Iterator[Fence]:
    """The tokens are those of the text after line `offset`."""
    above = ""
    for token in tokens:
        span = lines_of(token)
        if token.type in ("fence", "colon_fence"):
            last = span[0] + token.content.count("\n")
            closed = last < span[-1]
            fence = read_fence(lines, offset + span[0], offset + last, closed, token.markup, above)
            yield fence
            if fence.holds_markdown and depth < _MAX_NESTED_DIRECTIVES:
                yield from _fences(_inside(fence.content), lines, fence.first_line - 2, depth + 1)
        elif token.type == "front_matter":
            yield from _fences(_inside(lines[1 : span[-1]]), lines)
        above = lines[offset + span[0] - 1].lstrip(" \t>") if token.type == "attrs_block" else ""


def _inside(content: list[str]) -> list[Token]:
    """A blank line goes first, so that nothing is taken for front matter."""
    return _parse("\n".join(["", *content, ""])).tokens


def _is_comment(html: Token, lines: list[str]) -> bool:
    """Whether its lines hold one comment, and nothing else."""
    text = html.content.strip()
    opens = lines[lines_of(html)[0] - 1].lstrip().startswith("<!--")
    return opens and text.find("-->") == len(text) - len("-->")


def blanked(lines: Sequence[str], spans: Iterable[range]) -> list[str]:
    """A copy in which the lines with these numbers are empty."""
    copy = list(lines)
    for span in spans:
        copy[span.start - 1 : span.stop - 1] = [""] * len(span)
    return copy
