"""Both texts are HTML, compared token by token as the CommonMark spec's runner compares them.

The tree is never repaired, so a missing end tag counts.
"""

from __future__ import annotations

import re
import sys
from html import escape
from html.entities import name2codepoint
from html.parser import HTMLParser

from falderal_py.comparisons import by_form

_BLOCK_TAGS = re.compile(
    "article|aside|blockquote|body|button|canvas|caption|col|colgroup|dd|div|dl|dt|embed|fieldset"
    "|figcaption|figure|footer|form|h[1-6]|header|hgroup|hr|iframe|li|map|object|ol|output|p|pre"
    "|progress|script|section|style|table|tbody|td|textarea|tfoot|th|thead|tr|ul|video"
)
_SPACE = " \t\n\r\f"
_SPACES = re.compile(f"[{_SPACE}]+")
_STAY_ESCAPED = {"<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;"}


class _Normaliser(HTMLParser):
    """Writes each token in one spelling. A block starts a line, so that diffs are short."""

    def __init__(self) -> None:
        super().__init__(convert_charrefs=False)
        self._lines: list[list[str]] = [[]]
        self._in_pre = False
        # The characters to drop from the start of the next text.
        self._ignored = ""

    def result(self) -> str:
        self.close()
        self.handle_data(self.rawdata)  # What an unclosed <script> leaves unread.
        return "\n".join(filter(None, map("".join, self._lines)))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = sorted(
            f" {name}" if value is None else f' {name}="{escape(value)}"' for name, value in attrs
        )
        if _BLOCK_TAGS.fullmatch(tag):
            self._trim_end()
            self._lines.append([])
        self._in_pre |= tag == "pre"
        self._add_tag(tag, f"<{tag}{''.join(attributes)}>")

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)

    def handle_endtag(self, tag: str) -> None:
        if _BLOCK_TAGS.fullmatch(tag) and tag != "pre":
            self._trim_end()
        self._in_pre &= tag != "pre"
        self._add_tag(tag, f"</{tag}>")

    def handle_data(self, data: str) -> None:
        data = data.lstrip(self._ignored)
        if data:
            self._add(data if self._in_pre else _SPACES.sub(" ", data))

    def handle_entityref(self, name: str) -> None:
        self._add_reference(name2codepoint.get(name), f"&{name};")

    def handle_charref(self, name: str) -> None:
        number = None if name[0] == "X" else int(name[1:], 16) if name[0] == "x" else int(name)
        self._add_reference(number, f"&#{name};")

    def handle_comment(self, data: str) -> None:
        self._add(f"<!--{data}-->")

    def handle_decl(self, decl: str) -> None:
        self._add(f"<!{decl}>")

    def unknown_decl(self, data: str) -> None:
        self._add(f"<![{data}]]>")

    def handle_pi(self, data: str) -> None:
        self._add(f"<?{data}>")

    def _add(self, text: str) -> None:
        self._lines[-1].append(text)
        self._ignored = ""

    def _add_tag(self, tag: str, spelling: str) -> None:
        self._add(spelling)
        if tag == "br":
            self._ignored = "\n"
        elif _BLOCK_TAGS.fullmatch(tag) and not self._in_pre:
            self._ignored = _SPACE

    def _add_reference(self, code: int | None, reference: str) -> None:
        """That runner decodes the names of HTML 4 and `&#x`, but not later names or `&#X`."""
        character = reference if code is None or code > sys.maxunicode else chr(code)
        self._add(_STAY_ESCAPED.get(character, character))

    def _trim_end(self) -> None:
        line = self._lines[-1]
        while line and not line[-1].strip(_SPACE):
            line.pop()
        if line:
            line[-1] = line[-1].rstrip(_SPACE)


def _normalise(text: str) -> str:
    parser = _Normaliser()
    try:
        parser.feed(text)
        return parser.result()
    except (AssertionError, ValueError):  # The parser gives up on an odd `<![`, or a huge `&#`.
        return text


COMPARISON = by_form(_normalise, "as HTML", _normalise)._replace(untrimmed=True)
